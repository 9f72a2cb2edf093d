import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { constantArithmetic } from "../../backend/lower/constant-arithmetic.ts";
import { parseProgram } from "../../index.ts";
import { wrap } from "../../ir/bits.ts";
import { evaluate } from "../../ir/evaluate.ts";
import { runPasses } from "../../run-passes.ts";
import { machine } from "../support.ts";

function rewritten(op, type, constant) {
  const program = parseProgram(
    `function @f(%0:${type}) -> ${type} ssa {\nb0:\n%1 = ${op}.${type} %0, ${constant}\nret.${type} %1\n}`,
  );
  runPasses(program, [constantArithmetic], { settings: {}, machine, verify: true });
  return program.functions[0].blocks[0].instrs.slice(0, -1);
}

function resultFor(instrs, input) {
  const values = [input];
  for (const instr of instrs) {
    const args = instr.args.map((arg) => (typeof arg === "number" ? values[arg] : arg));
    values[instr.dests[0]] = evaluate(instr, args);
  }
  return values[1];
}

const nearPowerOfTwo = fc
  .tuple(fc.bigInt(0n, 64n), fc.bigInt(-2n, 2n), fc.constantFrom(1n, -1n))
  .map(([power, offset, sign]) => sign * (1n << power) + offset);
const integers = fc.oneof(nearPowerOfTwo, fc.bigInt(-1000n, 1000n), fc.bigInt(0n, 2n ** 64n));

describe.for(["i32", "i64"] as const)("%s", (type) => {
  test.for(["mul", "div", "divu", "rem", "remu"] as const)("%s by a constant is exact", (op) => {
    const property = fc.property(integers, fc.array(integers, { minLength: 8 }), (raw, inputs) => {
      const constant = wrap(type, raw);
      const instrs = rewritten(op, type, constant);
      for (const input of [...inputs, constant, constant - 1n].map((value) => wrap(type, value))) {
        expect(resultFor(instrs, input)).toBe(evaluate({ op, type }, [input, constant]));
      }
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });
});

test("a short multiplication needs no multiplier, and a long one keeps it", () => {
  const multiplies = (constant) => rewritten("mul", "i64", constant).some(({ op }) => op === "mul");
  expect([10, 31, -24, 1000].some(multiplies)).toBe(false);
  expect(multiplies(6364136223846793005n)).toBe(true);
});

test("only a division that may trap stays", () => {
  const stays = (constant) => rewritten("div", "i32", constant).some(({ op }) => op === "div");
  expect([7, -8, 0, -1].map(stays)).toEqual([false, false, true, true]);
});
