/** The corners where C leaves a choice. The expected values are those of x86-64. */
import { expect, test } from "vitest";
import { floatToBits } from "../../ir/bits.ts";
import { evaluate } from "../../ir/evaluate.ts";
import { isExit, kindOf, OPS } from "../../ir/ops.ts";

const double = (value: number) => floatToBits("f64", value);
const INT_MIN = -(2n ** 31n);
const DEFAULT_NAN = BigInt.asIntN(64, 0xfff8000000000000n);

test.for([
  ["wraps", { op: "add", type: "i32" }, [2n ** 31n - 1n, 1n], INT_MIN],
  ["ignores the upper half", { op: "cmp", type: "i32", condition: "eq" }, [1n << 32n, 0n], 1n],
  ["masks a shift count", { op: "shl", type: "i32" }, [1n, 33n], 2n],
  ["shifts in zeros", { op: "shr", type: "i32" }, [-1n, 28n], 15n],
  ["rounds a quotient to zero", { op: "div", type: "i64" }, [-7n, 2n], -3n],
  ["traps on zero", { op: "remu", type: "i32" }, [1n, 0n], undefined],
  ["traps on overflow", { op: "div", type: "i32" }, [INT_MIN, -1n], undefined],
  ["makes a negative NaN", { op: "div", type: "f64" }, [0n, 0n], DEFAULT_NAN],
  ["keeps a NaN's sign", { op: "add", type: "f64" }, [0n, double(NaN)], double(NaN)],
  [
    "finds NaN unequal",
    { op: "cmp", type: "f64", condition: "ne" },
    [DEFAULT_NAN, DEFAULT_NAN],
    1n,
  ],
  ["converts out of range", { op: "ftoi", type: "i32", from: "f64" }, [double(3e9)], INT_MIN],
  [
    "converts above 2^63",
    { op: "ftou", type: "i64", from: "f64" },
    [double(2 ** 63 * 1.5)],
    -(2n ** 62n),
  ],
  // Through a double this would be a tie, and round down.
  [
    "rounds once",
    { op: "itof", type: "f32", from: "i64" },
    [2n ** 60n + 2n ** 36n + 1n],
    0x5d800001n,
  ],
] as const)("%s", ([, operation, args, expected]) => {
  expect(evaluate(operation, args)).toBe(expected);
});

test("the quick lookups agree with the table of operations", () => {
  for (const [op, { kind }] of Object.entries(OPS)) {
    expect([op, kindOf(op), isExit({ op })]).toEqual([op, kind, kind === "exit"]);
  }
});
