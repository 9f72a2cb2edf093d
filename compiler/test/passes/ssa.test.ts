import { expect, test } from "vitest";
import { countedLoop, optimise } from "./support.ts";

test("a variable that a loop assigns gets a phi", () => {
  const result = optimise(countedLoop("%2 = add.i64 %2, %9"), []);
  expect(result.fn.form).toBe("ssa");
  expect(result.where("phi")).toEqual([1, 1]);
  expect(result.run(5, 7)).toBe(35n);
});

test("a variable that is dead at a join gets none there", () => {
  const result = optimise(countedLoop("%4 = mov.i64 1", { before: "%4 = mov.i64 2" }), []);
  expect(result.counters.ssa.phis).toBe(1);
});

test("a variable reads as zero where nothing has assigned it", () => {
  const result = optimise(
    `function @f(%0:i64) -> i64 {
    b0:
      %1 = cmp.gt.i64 %0, 0
      branch %1 -> b1, b2
    b1:
      %2 = add.i64 %0, 1
      jump -> b2
    b2:
      ret.i64 %2
    }`,
    [],
  );
  expect([result.run(4), result.run(-4)]).toEqual([5n, 0n]);
});

test("two variables may swap, and a cycle may have two entries", () => {
  const result = optimise(
    `function @f(%0:i64, %1:i64, %2:i64) -> i64 {
    b0:
      %3 = cmp.gt.i64 %2, 5
      branch %3 -> b1, b2
    b1:
      %4 = mov.i64 %0
      %0 = mov.i64 %1
      %1 = mov.i64 %4
      jump -> b2
    b2:
      %2 = sub.i64 %2, 1
      %3 = cmp.gt.i64 %2, 0
      branch %3 -> b1, b3
    b3:
      ret.i64 %0
    }`,
    [],
  );
  expect([3, 4, 6, 7].map((n) => result.run(10, 20, n))).toEqual([10n, 20n, 10n, 20n]);
});

test.each([
  ["guards", "(%3) %2 = mov.i64 1"],
  ["compare modes or second targets", "%4, %5 = cmp.eq.i64 %2, 0"],
  ["post-increment", "%4 = store.i64 %9, 0, 8"],
  ["speculative loads", "%2 = load.spec.i64 %9"],
])("IR with %s is refused, by name", (feature, line) => {
  const message = `error: @f cannot be compiled, because SSA has no ${feature}: ${line}`;
  expect(() => optimise(countedLoop(line), [])).toThrow(message);
});
