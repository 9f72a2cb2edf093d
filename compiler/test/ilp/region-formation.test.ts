import { describe, expect, test } from "vitest";
import { branchCombine } from "../../passes/ilp/branch-combine.ts";
import { expand } from "../../passes/ilp/expand.ts";
import { hyperblock } from "../../passes/ilp/hyperblock.ts";
import { peel } from "../../passes/ilp/peel.ts";
import { regionCleanup } from "../../passes/ilp/region-cleanup.ts";
import { transformed, upTo } from "./region-support.ts";

describe("path selection", () => {
  const on = { "hyperblock.enabled": true, "hyperblock.selection": "paths" };
  const chain = (length: number) => Array(length).fill("%1 = xor.i64 %1, %0").join(" / ");
  /** Runs `arm` where `%0 & mask` is zero. */
  const diamond = (mask: number, arm: string) => `%1 = mov.i64 5 / jump -> b1
    b1: / %2 = and.i64 %0, ${mask} / %3 = cmp.eq.i64 %2, 0 / (%3) jump -> b3 / jump -> b2
    b2: / %1 = add.i64 %1, 1 / jump -> b4
    b3: / ${arm} / jump -> b4
    b4: / ret.i64 %1`;

  test("an arm is left out if its compare would clear a predicate that the other arm reads", () => {
    const body = `%1 = mov.i64 5 / %5 = cmp.gt.i64 %0, 9 / jump -> b1
      b1: / %2 = and.i64 %0, 1 / %3 = cmp.eq.i64 %2, 0 / (%3) jump -> b3 / jump -> b2
      b2: / %5 = cmp.lt.i64 %0, 30 / (%5) %1 = mov.i64 6 / jump -> b4
      b3: / %6 = cmp.eq.i64 %0, 20 / (%6) jump -> b5 / jump -> b4
      b4: / ret.i64 %1
      b5: / (%5) %1 = mov.i64 7 / ret.i64 %1`;
    expect(transformed(body, upTo(64), [hyperblock], on).reasons).toMatch(/shares a predicate/);
  });

  test.for([
    [1, 3, 1],
    [3, 1, 1],
    [31, 21, 0],
  ])("with mask %i, an arm of height %i makes %i hyperblocks", ([mask, height, formed]) => {
    const { counters, reasons } = transformed(
      diamond(mask, chain(height)),
      upTo(64),
      [hyperblock],
      on,
    );
    expect(counters.hyperblock.formed).toBe(formed);
    expect(reasons.includes("would cost more than the branch")).toBe(formed === 0);
  });

  test("two tests that lead to one call keep a single branch", () => {
    const body = `%1 = and.i64 %0, 1 / %2 = cmp.eq.i64 %1, 0 / (%2) jump -> b3 / jump -> b1
      b1: / %3 = and.i64 %0, 2 / %4 = cmp.eq.i64 %3, 0 / (%4) jump -> b3 / jump -> b2
      b2: / call @g() / ret.i64 1
      b3: / ret.i64 %0`;
    const { text } = transformed(body, upTo(64), [hyperblock], on);
    expect(text.match(/\) jump/g)).toHaveLength(1);
  });

  test("paths that each return can meet, and keep their returns if they do not", () => {
    const body = (arm: string) => `%1 = and.i64 %0, 1 / %2 = cmp.eq.i64 %1, 0 / (%2) jump -> b1
      jump -> b2 / b1: / ${arm} / ret.i64 %0 / b2: / ret.i64 -1`;
    const joined = transformed(body("%0 = add.i64 %0, 1"), upTo(64), [hyperblock], on);
    expect(joined.text).not.toContain("jump");
    const apart = transformed(body("call @g()"), upTo(64), [hyperblock], on);
    expect(apart.text.match(/ret.*/g)).toEqual(["ret.i64 %0", "ret.i64 -1"]);
  });

  test("loop mode takes both diamonds of a body, and leaves out a tall rare path", () => {
    const body = `%1 = mov.i64 0 / jump -> b1
      b1: / %2 = and.i64 %0, 1 / %3 = cmp.eq.i64 %2, 0 / (%3) jump -> b2 / jump -> b3
      b2: / %1 = add.i64 %1, 3 / jump -> b3
      b3: / %4 = and.i64 %0, 63 / %5 = cmp.eq.i64 %4, 0 / (%5) jump -> b4 / jump -> b5
      b4: / ${chain(21)} / jump -> b5
      b5: / %6 = and.i64 %0, 2 / %7 = cmp.eq.i64 %6, 0 / (%7) jump -> b6 / jump -> b7
      b6: / %1 = add.i64 %1, 5 / jump -> b7
      b7: / %0 = add.i64 %0, -1 / %8 = cmp.gt.i64 %0, 0 / (%8) jump -> b1 / jump -> b8
      b8: / ret.i64 %1`;
    const { fn, counters } = transformed(body, [256], [hyperblock], on);
    expect(counters.hyperblock).toMatchObject({ formed: 1, blocks: 6 });
    const exits = fn.blocks[1].instrs.flatMap(({ targets }) => targets.map(({ id }) => id));
    expect(exits).toEqual([4, 8, 1]);
    const apart = transformed(body, [256], [hyperblock], { ...on, "hyperblock.loopMode": false });
    expect(apart.counters.hyperblock.formed).toBe(2);
  });
});

describe("peeling", () => {
  const on = { "peel.enabled": true, "peel.maxGrowth": 10 };
  const loop = (mask: number, work = "%1 = add.i64 %1, %2") => `%1 = mov.i64 0
    %2 = and.i64 %0, ${mask} / jump -> b1
    b1: / ${work} / %2 = add.i64 %2, -1 / %3 = cmp.ge.i64 %2, 0 / (%3) jump -> b1 / jump -> b2
    b2: / ret.i64 %1`;

  test("the copy takes the entries, and the loop keeps the rest", () => {
    const { fn, counters } = transformed(loop(1), upTo(64), [peel], on);
    expect(counters.peel).toMatchObject({ peeled: 1, iterations: 1 });
    expect(fn.blocks.map(({ weight }) => Math.round(weight))).toEqual([64, 64, 32, 64]);
  });

  test("iterations are peeled while enough entries reach them", () => {
    const { counters } = transformed(loop(3), upTo(64), [peel], { ...on, "peel.minUse": 0.3 });
    expect(counters.peel.iterations).toBe(3);
  });

  test("in one hyperblock, an iteration's test does not overwrite its own guard", () => {
    const testsFirst = `%1 = mov.i64 0 / %2 = and.i64 %0, 3 / jump -> b1
      b1: / %3 = cmp.gt.i64 %2, 0 / %2 = add.i64 %2, -1 / %1 = add.i64 %1, %0 / (%3) jump -> b1 / jump -> b2
      b2: / ret.i64 %1`;
    const settings = {
      ...on,
      "peel.minUse": 0.3,
      "hyperblock.enabled": true,
      "hyperblock.selection": "paths",
    };
    const { text } = transformed(testsFirst, upTo(64), [peel, hyperblock], settings);
    expect(text).toMatch(/\(%3\) .* = cmp\.gt\.unc/);
  });

  test.for([
    [loop(63), {}, /^$/],
    [loop(1, "call @g()"), {}, /makes a call/],
    [loop(1), { "peel.maxOps": 2 }, /peel.maxOps/],
    [loop(1), { "peel.maxGrowth": 1 }, /peel.maxGrowth/],
  ] as const)("loop %# is left alone", ([body, limits, reason]) => {
    const { counters, reasons } = transformed(body, upTo(64), [peel], { ...on, ...limits });
    expect(counters.peel.peeled).toBe(0);
    expect(reasons).toMatch(reason);
  });
});

describe("target expansion", () => {
  const on = { "expand.enabled": true };
  const join = `%1 = cmp.lt.i64 %0, 32 / (%1) jump -> b1 / jump -> b2
    b1: / %0 = add.i64 %0, 1 / jump -> b3
    b2: / %0 = add.i64 %0, 2 / jump -> b3
    b3: / %0 = xor.i64 %0, 9 / ret.i64 %0`;

  test.for([0, 1])("an exit on target %i of a guarded compare is inverted without a wait", (n) => {
    const body = `%1 = cmp.gt.i64 %0, 3 / (%1) %2, %3 = cmp.ne.unc.i64 %0, 9
      (%${2 + n}) jump -> b1 / jump -> b2 / b1: / ret.i64 1 / b2: / ret.i64 2`;
    const inputs = [...upTo(12), ...Array(40).fill(n === 0 ? 5 : 9)];
    expect(transformed(body, inputs, [expand], on).text).toMatch(/\(%1\) .* = cmp.ne.i64/);
  });

  test("the unbounded scheme heeds only the size of a block", () => {
    const unbounded = { ...on, "expand.scheme": "unbounded", "expand.growthRatio": 1 };
    expect(transformed(join, upTo(64), [expand], unbounded).counters.expand.expanded).toBe(2);
    const small = transformed(join, upTo(64), [expand], { ...unbounded, "expand.maxBlockOps": 3 });
    expect(small.counters.expand.expanded).toBe(0);
    expect(small.reasons).toContain("expand.maxBlockOps");
  });

  test.for([
    [true, 3],
    [false, 1],
  ])("with dispatch %s an interpreter has %i table jumps", ([dispatch, jumps]) => {
    const body = `jump -> b1
      b1: / %1 = shr.i64 %0, 6 / %2 = and.i64 %0, 1 / %3 = add.i64 %1, %1 / %4 = or.i64 %2, %3
      jumptable %4 -> b2, b3, b4, b4
      b2: / %0 = add.i64 %0, 1 / jump -> b1
      b3: / %0 = add.i64 %0, 3 / jump -> b1
      b4: / ret.i64 %0`;
    const settings = { ...on, "expand.growthRatio": 3, "expand.dispatch": dispatch };
    expect(transformed(body, [0], [expand], settings).text.match(/jumptable/g)).toHaveLength(jumps);
  });
});

describe("branch combining", () => {
  const on = { "branchCombine.enabled": true, "branchCombine.minExits": 3 };
  const exits = (between: string) => `%5 = mov.i64 1
    %1 = cmp.eq.i64 %0, 7 / (%1) jump -> b1 / ${between}
    %2 = cmp.ltu.i64 %0, 2 / (%2) jump -> b2
    %3 = cmp.eq.i64 %0, 99 / (%3) jump -> b3 / ret.i64 %5
    b1: / %6 = load.i64 %9 / %6 = add.i64 %6, %5 / ret.i64 %6
    b2: / %6 = load.i64 %9 / ret.i64 %6
    b3: / ret.i64 -1`;

  test("three rare exits become one, and a store between them sinks", () => {
    const { fn, counters } = transformed(exits("store.i64 %9, %0"), upTo(128), [branchCombine], on);
    expect(counters.branchCombine).toEqual({ combined: 1, exits: 3 });
    expect(fn.blocks[0].instrs.slice(-3).map(({ op }) => op)).toEqual(["jump", "store", "ret"]);
  });

  test.for(["%5 = mov.i64 2", "%0 = add.i64 %0, 0", "%7 = load.i64 %9", "call @g()"])(
    "%s cannot run before an exit",
    (between) => {
      const { counters } = transformed(exits(between), upTo(128), [branchCombine], on);
      expect(counters.branchCombine.combined).toBe(0);
    },
  );

  test("a load can, if it may be speculated", () => {
    const settings = { ...on, "speculation.model": "general" };
    const { text } = transformed(exits("%7 = load.i64 %9"), upTo(128), [branchCombine], settings);
    expect(text).toContain("%7 = load.spec");
  });
});

test.for([
  ["load", 1],
  ["load.spec", 2],
  ["load.safe.promoted", 2],
])(
  "clean-up lets an earlier %s stand for a later load only if it is not speculative",
  ([op, left]) => {
    const body = `%1 = ${op}.i64 %9 / %2 = cmp.eq.i64 %0, 3 / (%2) jump -> b1
    %3 = load.i64 %9 / %4 = add.i64 %1, %3 / ret.i64 %4
    b1: / ret.i64 %1`;
    const { text } = transformed(body, upTo(8), [regionCleanup]);
    expect(text.match(/load\./g)).toHaveLength(left);
  },
);
