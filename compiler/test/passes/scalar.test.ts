import { describe, expect, test } from "vitest";
import { copies } from "../../passes/scalar/copies.ts";
import { dce } from "../../passes/scalar/dce.ts";
import { gvn } from "../../passes/scalar/gvn.ts";
import { sccp } from "../../passes/scalar/sccp.ts";
import { signs } from "../../passes/scalar/signs.ts";
import { sink } from "../../passes/scalar/sink.ts";
import { countedLoop, optimise } from "./support.ts";

/** Runs `ifTrue` if %0 is positive and `ifFalse` if not, and returns %2. */
const diamond = ({ before = "", ifTrue = "", ifFalse = "", after = "", form = "" }) => `
  global @g size(8) align(8)
  function @f(%0:i64, %1:i64) -> i64 ${form} {
  b0:
    ${before}
    %3 = cmp.gt.i64 %0, 0
    branch %3 -> b1, b2
  b1:
    ${ifTrue}
    jump -> b3
  b2:
    ${ifFalse}
    jump -> b3
  b3:
    ${after}
    ret.i64 %2
  }`;

describe("copy propagation", () => {
  test("removes moves, and the phis that they leave with one value", () => {
    const result = optimise(diamond({ ifTrue: "%2 = mov.i64 %1", ifFalse: "%2 = mov.i64 %1" }), [
      copies,
    ]);
    expect(result.text).toContain("ret.i64 %1");
    expect(result.run(1, 8)).toBe(8n);
  });

  test("keeps a phi of two values", () => {
    const result = optimise(diamond({ ifTrue: "%2 = mov.i64 %0", ifFalse: "%2 = mov.i64 %1" }), [
      copies,
    ]);
    expect(result.where("phi")).toEqual([3]);
    expect([result.run(1, 8), result.run(0, 8)]).toEqual([1n, 8n]);
  });
});

describe("constant propagation", () => {
  const loop = (start) =>
    countedLoop(
      `%4 = cmp.eq.i64 %2, 3
      branch %4 -> b4, b3
    b3:
      %2 = add.i64 %2, 1
      jump -> b4
    b4:`,
      { before: `%2 = mov.i64 ${start}` },
    );

  test("finds a constant that only an edge never taken could change", () => {
    const result = optimise(loop(3), [sccp]);
    expect(result.text).toContain("ret.i64 3");
    expect(result.run(4, 0)).toBe(3n);
  });

  test("leaves a value that does change", () => {
    const result = optimise(loop(1), [sccp]);
    expect([result.run(1, 0), result.run(4, 0)]).toEqual([2n, 3n]);
  });

  test("leaves a division by zero to trap", () => {
    expect(optimise(diamond({ after: "%2 = div.i64 1, 0" }), [sccp]).run(0, 0)).toBe("trapped");
  });
});

describe("value numbering", () => {
  test("reuses a dominating operation, whichever way round its operands are", () => {
    const text = diamond({ before: "%2 = add.nsw.i64 %0, %1", ifTrue: "%2 = add.i64 %1, %0" });
    const result = optimise(text, [gvn]);
    expect(result.instrs("add")).toMatchObject([{ noOverflow: false }]);
    expect(result.run(3, 4)).toBe(7n);
  });

  test.each([
    ["in another branch", "mul", { ifTrue: "%2 = mul.i64 %0, %1", ifFalse: "%2 = mul.i64 %0, %1" }],
    [
      "with its operands exchanged",
      "sub",
      { before: "%2 = sub.i64 %0, %1", ifTrue: "%2 = sub.i64 %1, %0" },
    ],
    ["that reads memory", "load", { before: "%2 = load.i64 @g", ifTrue: "%2 = load.i64 @g" }],
    [
      "on floats across a region marker",
      "itof",
      {
        before: "%4 = itof.i64.f64 %0\nregionbegin",
        after: "%5 = itof.i64.f64 %0\n%2 = mov.i64 0",
      },
    ],
  ])("keeps an operation %s", (_, op, parts) => {
    expect(optimise(diamond(parts), [gvn]).instrs(op)).toHaveLength(2);
  });

  test("at machine level, shares constants within a register file and folds none", () => {
    const text = diamond({
      form: "ssa machine",
      before: "%4 = mov.i64 100000\n%5:f64 = mov.i64 100000\n%6:f64 = mov.i64 %4",
      after: "%7 = mov.i64 100000\n%8:f64 = mov.i64 %7\n%2 = add.i64 %7, %1",
    });
    const result = optimise(text, [gvn]);
    expect(result.where("mov")).toEqual([0, 0, 0]);
    expect(result.text).toContain("add.i64 %4, %1");
  });
});

describe("dead code elimination", () => {
  test("removes a cycle that feeds only itself, and a slot that nothing uses", () => {
    const text = countedLoop("%4 = mul.i64 %4, 3\n%5 = frame.ptr 0 slot(s0)\n%2 = add.i64 %2, 2", {
      slots: "slot s0 size(8) align(8)",
    });
    const result = optimise(text, [dce]);
    expect([result.where("mul"), result.fn.slots]).toEqual([[], []]);
    expect(result.run(3, 0)).toBe(6n);
  });

  test("keeps calls, stores and volatile loads", () => {
    const after =
      "%4 = call.i64 @__host_clock()\nstore.i64 @g, 1\n%5 = load.volatile.i64 @g\n%2 = mov.i64 0";
    expect(optimise(diamond({ after }), [dce]).counters.dce.removed).toBe(0);
  });
});

describe("sinking", () => {
  const sunk = (before) =>
    optimise(diamond({ before, ifTrue: "%2 = add.i64 %5, 1" }), [sink], { train: [0, 0] });

  test("moves a load, and what follows from it, to the rare path that needs them", () => {
    const result = sunk("store.i64 @g, %1\n%4 = load.i64 @g\n%5 = mul.i64 %4, 3");
    expect([result.where("load"), result.where("mul")]).toEqual([[1], [1]]);
    expect(result.run(1, 5)).toBe(16n);
  });

  test("moves no load past a store", () => {
    const result = sunk("%5 = load.i64 @g\nstore.i64 @g, %1");
    expect(result.where("load")).toEqual([0]);
    expect(result.run(1, 5)).toBe(1n);
  });

  test("moves nothing into a loop", () => {
    const text = countedLoop("%2 = add.i64 %2, %4", { before: "%4 = mul.i64 %9, 3" });
    const cold = text.replace("b0:", "b0: weight(10)");
    expect(optimise(cold, [sink]).where("mul")).toEqual([0]);
  });

  test("delays an increment until the old value has been used", () => {
    const body = "%4 = mov.i64 %9\n%9 = add.i64 %9, 1\n%2 = xor.i64 %2, %4";
    const result = optimise(countedLoop(body), [copies, sink]);
    expect(result.text).toMatch(/xor\.i64.*\n.*add\.i64/);
    expect(result.run(3, 4)).toBe(7n);
  });
});

describe("signed loads", () => {
  const used = (use) => {
    const text = diamond({
      before: "store.i64 @g, %1\n%6 = load.s8.i64 @g+2",
      ifTrue: "%4 = load.s8.i64 @g",
      ifFalse: "%4 = load.s8.i64 @g+1",
      after: use.startsWith("cmp") ? `%5 = ${use}\n%2 = select.i64 %5, 1, 0` : `%2 = ${use}`,
    });
    return optimise(text, [dce, signs]);
  };

  test.each([
    ["cmp.ne.i64 %4, 0", 2],
    ["cmp.eq.i64 %4, %6", 3],
    ["and.i64 %4, 240", 2],
    ["cmp.eq.i64 %4, -1", 0],
    ["cmp.eq.i64 %4, 255", 0],
    ["cmp.eq.i64 %4, %1", 0],
    ["cmp.lt.i64 %4, %6", 0],
    ["and.i64 %4, 256", 0],
  ])("under %s, %i turn unsigned", (use, dropped) => {
    const result = used(use);
    expect(result.counters.signs.dropped).toBe(dropped);
    for (const side of [0, 1]) result.run(side, -1);
  });
});
