import { expect, test } from "vitest";
import { CompileError } from "../errors.ts";
import { parseProgram } from "../index.ts";
import { compiled } from "./support.ts";

const lines = (count, line) => Array.from({ length: count }, (_, i) => line(i + 1)).join("\n");

test("a function with thousands of values live across thousands of blocks is refused by name", () => {
  const count = 4600;
  const program = parseProgram(`function @f(%0:i64) {
    b0:
    ${lines(count, (i) => `%${i} = add.i64 %0, ${i}`)}
    ${lines(count, (i) => `jump -> b${i}\nb${i}:`)}
    ${lines(count, (i) => `store.i64 %0, %${i}`)}
    ret
  }`);
  expect(() => compiled(program)).toThrow(
    new CompileError(
      "error: function 'f' is too complex to compile: it passes the limit of 20000000 values live at the starts of blocks",
    ),
  );
});
