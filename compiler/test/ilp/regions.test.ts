import { describe, expect, test } from "vitest";
import { profile } from "../../../simulator/index.ts";
import { callingF, compiled, guest, wordsFrom } from "../support.ts";

const profiler = (program) => profile(program, guest).profile;

/** Counts %0 down; where `%0 & mask` is zero it runs `rare`, and otherwise `usual`. Returns %1. */
function loopWithDiamond(
  mask: number,
  usual = "%1 = add.i64 %1, 1",
  rare = "%1 = add.i64 %1, 1000",
) {
  const text = `global @cell size(8) align(8) bytes("02")
    function @g() noinline {\nb0:\nret\n}
    function @f(%0:i64, %9:ptr) -> i64 noinline {
    b0:\n%1 = mov.i64 0\njump -> b1
    b1:\n%2 = and.i64 %0, ${mask}\n%3 = cmp.eq.i64 %2, 0\nbranch %3 -> b3, b2
    b2:\n${usual}\njump -> b4
    b3:\n${rare}\njump -> b4
    b4:\n%0 = add.i64 %0, -1\n%4 = cmp.gt.i64 %0, 0\nbranch %4 -> b1, b5
    b5:\nret.i64 %1\n}`;
  return callingF(text, [[128, "@cell"]]);
}

function build(source, settings, after = "") {
  return compiled(source, { "postRegion.enabled": true, ...settings }, { profiler, after });
}

const loopsToItself = (fn) =>
  fn.blocks.filter((b) => b.instrs.some(({ targets }) => targets.includes(b)));
const reasons = ({ remarks }) => remarks.map(({ reason }) => reason).join("\n");

describe("superblocks", () => {
  const on = { "superblock.enabled": true };

  test("the likely path becomes one block, and the tail is copied for the other", () => {
    const { fn, counters } = build(loopWithDiamond(15), on, "superblock");
    expect(loopsToItself(fn).map(({ weight }) => weight)).toEqual([128]);
    expect(counters.superblock.duplicated).toBeGreaterThan(0);
    expect(wordsFrom(build(loopWithDiamond(15), on).program)).toEqual([8120n]);
  });

  test("an even branch is not followed", () => {
    const limits = { ...on, "superblock.minPredRatio": 0.7 };
    expect(loopsToItself(build(loopWithDiamond(1), limits, "superblock").fn)).toEqual([]);
  });

  test("the growth limit stops tail duplication, and says so", () => {
    const result = build(loopWithDiamond(15), { ...on, "superblock.maxGrowth": 1 });
    expect(result.counters.superblock.duplicated).toBe(0);
    expect(reasons(result)).toContain("superblock.maxGrowth");
  });
});

describe("target expansion", () => {
  test("copies a shared successor while the budget lasts", () => {
    const grown = (ratio) =>
      build(loopWithDiamond(15), { "expand.enabled": true, "expand.growthRatio": ratio });
    expect(grown(1).counters.expand.duplicated).toBe(0);
    expect(grown(1.5).counters.expand.duplicated).toBeGreaterThan(0);
    expect(wordsFrom(grown(1.5).program)).toEqual([8120n]);
  });
});

describe("unrolling", () => {
  const on = { "superblock.enabled": true, "unroll.enabled": true };

  test("a superblock loop is unrolled, and its copies step from one counter", () => {
    const { counters, program, text } = build(loopWithDiamond(15), on);
    expect(counters.unroll.unrolled).toBe(1);
    expect(text).toMatch(/add.i64 r\d+, -2/);
    expect(wordsFrom(program)).toEqual([8120n]);
  });

  test("a loop with a call is not", () => {
    const result = build(loopWithDiamond(15, "call @g()"), on);
    expect(result.counters.unroll.unrolled).toBe(0);
    expect(reasons(result)).toContain("the loop makes a call");
  });
});

describe("hyperblocks", () => {
  const on = { "hyperblock.enabled": true };

  test("an even diamond loses its branch", () => {
    const { text, program, counters } = build(loopWithDiamond(1), on);
    expect(counters.hyperblock).toEqual({ formed: 1, blocks: 3, duplicated: 0 });
    expect(text.match(/\(p\d+\) r\d+ = add/g)).toHaveLength(2);
    expect(wordsFrom(program)).toEqual([64064n]);
  });

  test("a join of two edges gathers them with parallel compares", () => {
    const either = "%5 = and.i64 %0, 2\n%6 = cmp.eq.i64 %5, 0\nbranch %6 -> b3, b4\nb9:";
    const { text, program } = build(loopWithDiamond(1, either), on);
    expect(text.match(/cmp\.eq\.or/g)).toHaveLength(2);
    expect(wordsFrom(program)).toEqual([96000n]);
  });

  test.for([
    [1, "call @g()", "it makes a call"],
    [63, "%1 = div.i64 %1, %0", "too long for how seldom it runs"],
  ] as const)("with mask %i, %s stays outside", ([mask, rare, reason]) => {
    const result = build(loopWithDiamond(mask, undefined, rare), on);
    expect(result.counters.hyperblock.formed).toBe(0);
    expect(reasons(result)).toContain(reason);
  });
});

describe("control speculation", () => {
  const LOAD = "%7 = load.i64 %9\n%1 = add.i64 %1, %7";
  const general = { "speculation.model": "general" };

  test.for(["superblock", "hyperblock"])(
    "a load in a %s is speculated only if the model allows",
    (pass) => {
      const source = loopWithDiamond(3, LOAD);
      const on = { [`${pass}.enabled`]: true };
      expect(build(source, on).text).not.toContain("load.spec");
      const { text, program } = build(source, { ...on, ...general });
      expect(text).toContain("load.spec");
      expect(wordsFrom(program)).toEqual([32192n]);
    },
  );

  test("the guard keeps back a load through a union member", () => {
    const chase =
      "%7 = load.union.u8.i64 %9\n%7 = add.ptr %9, %7\n%8 = load.u8.i64 %7\n%1 = add.i64 %1, %8";
    const speculated = (guard) =>
      build(loopWithDiamond(3, chase), {
        "hyperblock.enabled": true,
        ...general,
        "speculation.wildLoadGuard": guard,
      }).text.match(/load\.spec/g);
    expect(speculated(false)).toHaveLength(2);
    expect(speculated(true)).toHaveLength(1);
  });

  test("a division is never speculated", () => {
    const source = loopWithDiamond(1, "%7 = div.i64 6, %2\n%1 = add.i64 %1, %7");
    const settings = { "hyperblock.enabled": true, "hyperblock.branchCycles": 1000, ...general };
    const { text, program } = build(source, settings);
    expect(text).toMatch(/\(p\d+\) f\d+ = div/);
    expect(wordsFrom(program)).toEqual([64384n]);
  });
});
