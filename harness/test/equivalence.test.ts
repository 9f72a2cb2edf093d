import { describe, expect, test } from "vitest";
import { firstDifference } from "../toolchain/equivalence.ts";

const printing = (stdout: string, files: Record<string, string> = {}) => ({
  stdout: Buffer.from(stdout),
  stderr: Buffer.from(""),
  exitCode: 0,
  files: new Map(Object.entries(files).map(([name, text]) => [name, Buffer.from(text)])),
});

describe("the first difference", () => {
  test("has its line and column, and shows line endings", () => {
    expect(firstDifference(printing("a\nbc\n"), printing("a\nbc\r\n"))).toBe(
      'stdout differs at line 2, column 3\n  expected: "bc\\r\\n"\n  actual:   "bc\\n"',
    );
  });

  test("may be that the output stops short", () => {
    expect(firstDifference(printing("a\n"), printing("a\nb\n"))).toContain(
      "actual:   nothing more, after 2 bytes",
    );
  });

  test("is cut from a long line", () => {
    const line = (middle: string) => `${"x".repeat(5000)}${middle}${"y".repeat(5000)}`;
    const difference = firstDifference(printing(line("A")), printing(line("B")));
    expect(difference).toContain("column 5001");
    expect(difference?.length).toBeLessThan(300);
  });

  test("may be a file that should not exist", () => {
    expect(firstDifference(printing("", { f: "" }), printing(""))).toBe(
      "file f was written, and should not have been",
    );
  });
});

describe("a tolerance", () => {
  test.for([
    ["x = 1.004\n", "x = 1.000\n", { abs: 0.005 }, true],
    ["x = 1.006\n", "x = 1.000\n", { abs: 0.005 }, false],
    ["1.001e6", "1000000", { rel: 0.002 }, true],
    ["1.003e6", "1000000", { rel: 0.002 }, false],
    ["-0.000", "0.000", { abs: 0 }, true],
    ["x  9.999", "x 10.000", { abs: 0.01 }, true],
    ["y = 1", "x = 1", { abs: 1 }, false],
    ["1 2", "1", { abs: 9 }, false],
    ["1", "1 2", { abs: 9 }, false],
    ["nan", "1.0", { abs: 9 }, false],
    ["1", "1e999", { rel: 1 }, false],
    ["ab12", "ab13", { abs: 9 }, false],
    ["12ab", "13ab", { abs: 9 }, false],
  ] as const)("takes %j for %j under %j: %s", ([actual, wanted, tolerance, equal]) => {
    expect(firstDifference(printing(actual), printing(wanted), tolerance) === undefined).toBe(
      equal,
    );
  });
});
