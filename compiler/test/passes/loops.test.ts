import { describe, expect, test } from "vitest";
import { counters } from "../../passes/loops/counters.ts";
import { extensions } from "../../passes/loops/extensions.ts";
import { induction } from "../../passes/loops/induction.ts";
import { licm } from "../../passes/loops/licm.ts";
import { reassociate } from "../../passes/loops/reassociate.ts";
import { rotate } from "../../passes/loops/rotate.ts";
import { promote } from "../../passes/memory/promote.ts";
import { copies } from "../../passes/scalar/copies.ts";
import { dce } from "../../passes/scalar/dce.ts";
import { countedLoop, optimise } from "./support.ts";

const SQUARES = Array.from({ length: 16 }, (_, i) => (i * i).toString(16).padStart(2, "0"));
const GLOBALS = `
  global @total size(8) align(8)
  global @other size(8) align(8)
  global @squares size(64) align(8) bytes("${SQUARES.join("000000")}")
  function @doubles() {
  b0:
    %0 = load.i64 @total
    %1 = add.i64 %0, %0
    store.i64 @total, %1
    ret
  }`;

/** Trained on twelve iterations. */
function loop(body, passes, { edit = (text) => text, ...parts } = {}) {
  const text = GLOBALS + edit(countedLoop(body.replaceAll("; ", "\n"), parts));
  return optimise(text, [copies, ...passes, dce], { train: [12, 0] });
}

/** Runs `work`, in block 3, when the counter is 20: never in training. */
const rarely = (work) =>
  `%20 = cmp.eq.i32 %1, 20; branch %20 -> b3, b4; b3:; ${work}; jump -> b4; b4:`;

describe("rotation", () => {
  const WHILE = `
    function @f(%0:i64) -> i64 {
    b0:
      jump -> b1
    b1:
      %1 = add.i64 %1, 1
      %2 = cmp.gt.i64 %0, 0
      branch %2 -> b2, b3
    b2:
      %0 = sub.i64 %0, 1
      jump -> b1
    b3:
      ret.i64 %1
    }`;

  test("copies the test ahead of the loop, once", () => {
    const result = optimise(WHILE, [rotate, rotate], { train: [9] });
    expect(result.counters.rotate.rotated).toBe(1);
    expect(result.fn.blocks.find(({ id }) => id === 1).weight).toBeCloseTo(9);
    expect([result.run(0), result.run(3)]).toEqual([1n, 4n]);
  });

  test("leaves a loop that tests at the bottom", () => {
    expect(loop(rarely(""), [rotate]).counters.rotate.rotated).toBe(0);
  });

  test("copies no test above maxOps", () => {
    const { remarks } = optimise(WHILE, [rotate], { settings: { "rotate.maxOps": 2 } });
    expect(remarks).toEqual(["the loop's test is larger than maxOps"]);
  });
});

describe("invariant motion", () => {
  test("hoists a chain of operations", () => {
    const result = loop("%4 = mul.i64 %9, 3; %5 = xor.i64 %4, 1; %2 = add.i64 %2, %5", [licm]);
    expect([result.where("mul"), result.where("xor")]).toEqual([[0], [0]]);
    expect(result.run(3, 2)).toBe(21n);
  });

  test("hoists no more than the registers could hold", () => {
    const steps = Array.from(
      { length: 200 },
      (_, i) => `%4 = xor.i64 %9, ${i}; %2 = add.i64 %2, %4`,
    );
    const result = loop(steps.join("; "), [licm]);
    expect(result.where("xor").filter((block) => block === 0)).toHaveLength(128);
    expect(result.run(2, 0)).toBe(39_800n);
  });

  test.each([
    ["that varies", "mul", "%2 = mul.i64 %2, %9", 1],
    ["that may trap", "div", "%4 = add.i64 %9, 1; %2 = div.i64 7, %4", 1],
    ["in a block colder than the preheader", "mul", rarely("%2 = mul.i64 %9, %9"), 3],
    [
      "inside a region",
      "itof",
      "regionbegin; %4 = itof.i64.f64 %9; %2 = ftoi.f64.i64 %4; regionend",
      1,
    ],
  ])("leaves an operation %s", (_, op, body, block) => {
    expect(loop(body, [licm]).where(op)).toEqual([block]);
  });
});

describe("promotion", () => {
  const ADD = "%4 = load.i64 @total; %5 = add.i64 %4, 1; store.i64 @total, %5";
  const after = "%2 = load.i64 @total";

  test("hoists a load that nothing in the loop overwrites", () => {
    const result = loop("%4 = load.i32 @squares+12; store.i32 @other, %4", [promote]);
    expect(result.where("load")).toEqual([0]);
  });

  test("keeps a global in a register, and stores it at the exit", () => {
    const result = loop(ADD, [promote], { after });
    expect([result.where("load"), result.where("store")]).toEqual([[0, 2], [2]]);
    expect(result.run(7, 0)).toBe(7n);
  });

  test("brings memory up to date around a rare call", () => {
    const result = loop(`${ADD}; ${rarely("call @doubles()")}`, [promote], { after });
    expect(result.where("store")).toEqual([3, 2]);
    expect(result.run(25, 0)).toBe(46n);
  });

  test("gives up when the call is frequent", () => {
    const result = loop(`${ADD}; call @doubles()`, [promote], { after });
    expect(result.remarks).toEqual([
      "this access stays in its loop: what may alias it runs too often",
    ]);
    expect(result.run(3, 0)).toBe(14n);
  });

  test("loads nothing early through a pointer that the loop may never follow", () => {
    const guarded =
      "%4 = cmp.ne.i64 %9, 0; branch %4 -> b3, b4; b3:; %2 = load.i64 %9; jump -> b4; b4:";
    const text = GLOBALS + countedLoop(guarded.replaceAll("; ", "\n"));
    const result = optimise(text, [promote]);
    expect(result.where("load")).toEqual([3]);
    expect(result.run(3, 0)).toBe(0n);
  });

  test("loads nothing ahead of a call that may end the program", () => {
    const text = countedLoop("call @quits()\n%2 = load.i64 %9");
    const quits = "\nfunction @quits() {\nb0:\ncall @__host_exit(i32 0)\nret\n}";
    expect(optimise(text + quits, [promote]).where("load")).toEqual([1]);
  });

  test("moves nothing across a region marker", () => {
    expect(loop(`regionbegin; ${ADD}; regionend`, [promote]).where("store")).toEqual([1]);
  });
});

/** Adds squares[index] to %2. */
const element = (index, extend = "sext") =>
  `%10 = ${extend}.32.i64 ${index}; %11 = mul.i64 %10, 4; %12 = add.ptr @squares, %11; ` +
  "%13 = load.u32.i64 %12; %2 = add.i64 %2, %13";
const wrapping = (text) => text.replace("add.nsw.i32 %1", "add.i32 %1");
const unsigned = (text) => wrapping(text).replace("cmp.lt.", "cmp.ltu.");

describe("strength reduction", () => {
  const NEIGHBOURS = `${element("%1")}; %4 = add.nsw.i32 %1, 1; ${element("%4")}`;

  test.each([
    ["a pointer for each of two loads", NEIGHBOURS, 2, 19n],
    [
      "one pointer for neighbours of which one is stored",
      `${NEIGHBOURS}; store.i32 %12, 2`,
      1,
      18n,
    ],
  ])("steps %s", (_, body, variables, total) => {
    const result = loop(body, [induction]);
    expect(result.counters.induction).toMatchObject({ variables, reduced: 2 });
    expect([result.where("sext"), result.where("mul")]).toEqual([[], []]);
    expect(result.run(3, 0)).toBe(total);
  });

  test("steps first a pointer that outlives the loop", () => {
    const result = loop(element("%1"), [induction], { after: "%2 = load.u32.i64 %12" });
    expect(result.text).toMatch(/add\.ptr @squares, -4/);
    expect(result.run(4, 0)).toBe(9n);
  });

  test("takes a multiplication by an invariant out of the loop", () => {
    const before = "%5 = trunc.i32 %9";
    const result = loop(`%4 = mul.nsw.i32 %1, %5; ${element("%4")}`, [induction], { before });
    expect(result.where("mul")).not.toContain(1);
    expect(result.run(4, 3)).toBe(126n);
  });

  test("follows an unsigned counter that its bound keeps from wrapping", () => {
    const result = loop(element("%1", "zext"), [induction], { edit: unsigned });
    expect(result.where("zext")).toEqual([]);
    expect(result.run(4, 0)).toBe(14n);
  });

  test.each([
    [
      "that is unsigned and starts below zero",
      "%4 = add.i32 %1, -1; %5 = zext.32.i64 %4; %2 = mul.i64 %5, %9",
      unsigned,
    ],
    ["whose counter may wrap", element("%1"), wrapping],
    ["that may wrap", `%4 = add.i32 %1, 1; ${element("%4")}`, undefined],
    ["that is rarely needed", rarely(element("%1")), undefined],
  ])("leaves an index %s", (_, body, edit) => {
    expect(loop(body, [induction], { edit }).counters.induction.variables).toBe(0);
  });
});

describe("test replacement", () => {
  const passes = [induction, dce, counters];

  test.each([
    ["a signed", undefined, "sext"],
    ["an unsigned", unsigned, "zext"],
    ["an inequality on the", (text) => text.replace("cmp.lt.", "cmp.ne."), "sext"],
  ])("removes %s counter", (_, edit, extend) => {
    const result = loop(element("%1", extend), passes, { edit });
    expect(result.instrs("cmp")).toMatchObject([{ type: "ptr" }]);
    expect(result.instrs("phi").map(({ type }) => type)).not.toContain("i32");
    expect([result.run(1, 0), result.run(4, 0)]).toEqual([0n, 14n]);
  });

  test("still stops when the bound lies behind the start", () => {
    expect(loop(element("%1"), passes).run(-(2 ** 31), 0)).toBe(0n);
  });

  test("turns the test round for a pointer that walks down", () => {
    const result = loop(`%4 = sub.nsw.i32 15, %1; ${element("%4")}`, passes);
    expect(result.instrs("cmp")).toMatchObject([{ type: "ptr", condition: "gt" }]);
    expect(result.run(2, 0)).toBe(421n);
  });

  test("keeps a counter that is needed after the loop", () => {
    const result = loop(element("%1"), passes, { after: "%2 = sext.32.i64 %1" });
    expect(result.counters.counters.replaced).toBe(0);
  });

  test("keeps a 64-bit counter whose bound may be far behind it", () => {
    const wide = (text) => text.replaceAll("i32", "i64").replace("sext.32.i64", "mov.i64");
    const result = loop(element("%1"), passes, { edit: wide });
    expect(result.counters.counters.replaced).toBe(0);
    expect(result.run(-(2n ** 62n) + 4n, 0)).toBe(0n);
  });
});

describe("reassociation", () => {
  const SUM = "%4 = sext.32.i64 %1; %5 = add.i64 %4, %9; %2 = add.i64 %5, 5";

  test("brings invariants together, to be hoisted", () => {
    const result = loop(SUM, [reassociate, licm]);
    expect(result.text).toMatch(/b0:.*\n.*add\.i64 %9, 5/);
    expect(result.run(3, 10)).toBe(17n);
  });

  test("leaves a partial sum that has another use", () => {
    const result = loop(`${SUM}; store.i64 @total, %5`, [reassociate]);
    expect(result.counters.reassociate.regrouped).toBe(0);
  });

  test("leaves floating sums in their order", () => {
    const body =
      "%4 = itof.i32.f64 %1; %5 = add.f64 %4, 0.1; %6 = add.f64 %5, 0.2; store.f64 @total, %6";
    expect(loop(body, [reassociate]).counters.reassociate.regrouped).toBe(0);
  });
});

describe("extension of counters", () => {
  const before = "%1 = trunc.i32 %9";

  test("extends the first value of a counter that the loop extends", () => {
    const result = loop("%2 = sext.32.i64 %1", [extensions], { before });
    expect(result.where("sext")).toEqual([0, 1]);
    expect(result.run(0, -3)).toBe(-1n);
  });

  test.each([
    ["may wrap", "%2 = sext.32.i64 %1", wrapping],
    ["is rarely extended", rarely("%2 = sext.32.i64 %1"), undefined],
  ])("leaves a counter that %s", (_, body, edit) => {
    expect(loop(body, [extensions], { before, edit }).where("sext")).not.toContain(0);
  });
});
