import { describe, expect, test } from "vitest";
import { cleanup } from "../../passes/control/cleanup.ts";
import { correlate } from "../../passes/control/correlate.ts";
import { tailCalls } from "../../passes/control/tail-calls.ts";
import { thread } from "../../passes/control/thread.ts";
import { copies } from "../../passes/scalar/copies.ts";
import { countedLoop, optimise } from "./support.ts";

describe("cleanup", () => {
  const choice = (exit) => `
    function @f(%0:i64) -> i64 {
    b0:
      %1 = cmp.gt.i64 %0, 0
      ${exit}
    b1:
      %2 = mov.i64 10
      jump -> b3
    b2:
      %2 = mov.i64 20
      jump -> b3
    b3:
      jump -> b4
    b4:
      ret.i64 %2
    }`;

  test.each([
    ["branch 0 -> b1, b2", 20n],
    ["branch %1 -> b1, b1", 10n],
    ["switch.i64 5 -> b2, b2, b1 cases(4, 5)", 10n],
    ["switch.i64 6 -> b2, b1, b1 cases(4, 5)", 20n],
  ])("leaves one block after %s", (exit, value) => {
    const result = optimise(choice(exit), [copies, cleanup]);
    expect(result.fn.blocks).toHaveLength(1);
    expect(result.run(1)).toBe(value);
  });

  test("keeps an empty block that tells two inputs of a phi apart", () => {
    const result = optimise(choice("branch %1 -> b1, b2"), [copies, cleanup]);
    expect(result.fn.blocks).toHaveLength(3);
    expect([result.run(1), result.run(0)]).toEqual([10n, 20n]);
  });

  test("keeps an endless loop", () => {
    const text = "function @f() -> i64 {\nb0:\njump -> b1\nb1:\njump -> b2\nb2:\njump -> b1\n}";
    expect(optimise(text, [cleanup]).text).toMatch(/b1:\s+jump -> b1/);
  });
});

describe("correlated tests", () => {
  const nested = (outer, inner) =>
    optimise(
      `function @f(%0:i32, %1:i32) -> i32 {
      b0:
        %2 = ${outer}
        branch %2 -> b1, b2
      b1:
        ${inner}
        ret.i32 %4
      b2:
        ret.i32 -1
      }`,
      [correlate],
    );
  const VALUES = [-7, 0, 5, 6];

  test.each([
    ["cmp.lt.i32 %0, %1", "cmp.ne.i32 %0, %1", 1],
    ["cmp.lt.i32 %0, %1", "cmp.le.i32 %1, %0", 1],
    ["cmp.gt.i32 %0, 5", "cmp.gt.i32 %0, 0", 1],
    ["cmp.ltu.i32 %0, 6", "cmp.lt.i32 %0, 0", 1],
    ["cmp.lt.i32 %0, %1", "cmp.ltu.i32 %0, %1", 0],
    ["cmp.le.i32 %0, %1", "cmp.lt.i32 %0, %1", 0],
    ["cmp.gt.i32 %0, 0", "cmp.gt.i32 %0, 5", 0],
    ["cmp.lt.i32 %0, 6", "cmp.ltu.i32 %0, 6", 0],
  ])("under %s, %s is decided %i times", (outer, inner, decided) => {
    const result = nested(outer, `%3 = ${inner}\n%4 = select.i32 %3, 1, 0`);
    expect(result.counters.correlate.decided).toBe(decided);
    for (const a of VALUES) result.run(a, 5);
  });

  test.each([
    ["cmp.gt.i32 %0, 0", "divu"],
    ["cmp.gt.i32 %0, -9", "div"],
  ])("under %s, half of one less is a %s", (outer, op) => {
    const result = nested(outer, "%3 = add.nsw.i32 %0, -1\n%4 = div.i32 %3, 2");
    expect(result.where(op)).toEqual([1]);
    for (const a of VALUES) result.run(a, 0);
  });

  test("a counter that rises from zero is never negative", () => {
    const result = optimise(countedLoop("%4 = rem.i32 %1, 4\n%2 = sext.32.i64 %4"), [
      copies,
      correlate,
    ]);
    expect(result.where("remu")).toEqual([1]);
    expect(result.run(7, 0)).toBe(2n);
  });
});

describe("jump threading", () => {
  const flagged = (flag, settings) =>
    optimise(
      `function @f(%0:i64, %1:i64) -> i64 {
      b0:
        %2 = mov.i64 %1
        %3 = cmp.gt.i64 %0, 0
        branch %3 -> b1, b2
      b1:
        %2 = ${flag}
        jump -> b2
      b2:
        %4 = add.i64 %2, %0
        %5 = cmp.ne.i64 %2, 0
        branch %5 -> b3, b4
      b3:
        ret.i64 %4
      b4:
        ret.i64 -1
      }`,
      [copies, thread],
      { train: [1, 0], settings },
    );

  test("takes a path that sets a flag past the flag's test", () => {
    const result = flagged("mov.i64 1");
    expect(result.counters.thread.threaded).toBe(1);
    expect(result.fn.blocks.find(({ id }) => id === 2).weight).toBe(0);
    expect([result.run(5, 0), result.run(-5, 0), result.run(-5, 2)]).toEqual([6n, -1n, -3n]);
  });

  test("follows one path past two tests, the second of which is laid out first", () => {
    const result = optimise(
      `function @f(%0:i64, %1:i64) -> i64 {
      b0:
        %2 = mov.i64 %1
        %3 = mov.i64 %1
        switch.i64 %0 -> b2, b1, b3 cases(1, 2)
      b1:
        %4 = cmp.eq.i64 %3, 7
        branch %4 -> b5, b6
      b2:
        %2 = mov.i64 1
        jump -> b3
      b3:
        %3 = mov.i64 7
        %5 = cmp.eq.i64 %2, 1
        branch %5 -> b1, b4
      b4:
        ret.i64 -1
      b5:
        ret.i64 %3
      b6:
        ret.i64 -2
      }`,
      [copies, thread],
    );
    expect(result.counters.thread.threaded).toBe(2);
    expect([result.run(0, 0), result.run(1, 0), result.run(2, 0)]).toEqual([7n, -2n, -1n]);
  });

  test("needs to know the outcome", () => {
    expect(flagged("mul.i64 %0, %1").counters.thread.threaded).toBe(0);
  });

  test("copies no block above maxOps", () => {
    expect(flagged("mov.i64 1", { "thread.maxOps": 2 }).counters.thread.threaded).toBe(0);
  });

  test("gives no loop a second entry", () => {
    const text = countedLoop("").replace("cmp.lt.i32 %1, %0", "cmp.lt.i32 %1, 5");
    expect(optimise(text, [copies, thread]).counters.thread.threaded).toBe(0);
  });
});

describe("tail recursion", () => {
  const gcd = ({ slots = "", after = "" } = {}) =>
    optimise(
      `function @f(%0:i64, %1:i64) -> i64 {
        ${slots}
      b0:
        %2 = cmp.eq.i64 %1, 0
        branch %2 -> b2, b1
      b1:
        %3 = rem.i64 %0, %1
        %0 = call.i64 @f(i64 %1, i64 %3)
        ${after}
        jump -> b2
      b2:
        ret.i64 %0
      }`,
      [tailCalls],
    );

  test("becomes a loop", () => {
    const result = gcd();
    expect(result.where("call")).toEqual([]);
    expect(result.run(84, 60)).toBe(12n);
  });

  test.each([
    ["work follows it", { after: "%0 = add.i64 %0, 1" }],
    ["the function has a frame", { slots: "slot s0 size(8) align(8)" }],
  ])("stays if %s", (_, options) => {
    expect(gcd(options).where("call")).toEqual([1]);
  });
});
