import fc from "fast-check";
import { expect, test } from "vitest";
import { evaluate } from "../../ir/evaluate.ts";
import { printInstr } from "../../ir/text/print.ts";
import { dce } from "../../passes/scalar/dce.ts";
import { simplify } from "../../passes/scalar/simplify.ts";
import { optimise } from "./support.ts";

/** The lines define %10 onwards from two i32s, two i64s and a double; the last is the result. */
function source(lines) {
  const last = lines.at(-1).split(" ")[0].split(".");
  const type = last[0] === "cmp" ? "pred" : last.at(-1);
  const result = `%${9 + lines.length}`;
  return `
    global @g size(64) align(8)
    function @f(%0:i32, %1:i32, %2:i64, %3:i64, %4:f64) -> ${type === "pred" ? "i32" : type} {
    b0:
      ${lines.map((line, i) => `%${10 + i} = ${line}`).join("\n")}
      ${type === "pred" ? `%9 = select.i32 ${result}, 7, 9\nret.i32 %9` : `ret.${type} ${result}`}
    }`;
}

/** What is left, without the names of the temporaries. */
function simplified(lines) {
  const { fn } = optimise(source(lines), [simplify, dce]);
  const { instrs } = fn.blocks[0];
  return (instrs.length > 1 ? instrs.slice(0, -1) : instrs)
    .map((instr) =>
      printInstr(fn, instr)
        .replace(/^.* = /, "")
        .replace(/%\d\d+(:\w+)?/g, "_"),
    )
    .filter((line) => !line.endsWith("7, 9"))
    .join("; ");
}

test.each([
  ["mul.i32 6, 7", "ret.i32 42"],
  ["add.i32 3, %0; sub.i32 %10, 5", "add.i32 %0, -2"],
  ["add.i64 %2, %3; sub.i64 %10, %3", "ret.i64 %2"],
  ["add.ptr @g, 8; add.ptr %10, 8", "ret.ptr @g+16"],
  ["mul.i32 %0, 3; mul.i32 %10, 5", "mul.i32 %0, 15"],
  ["remu.i32 %0, 8", "and.i32 %0, 7"],
  ["and.i32 %0, 255; div.i32 %10, 4", "and.i32 %0, 255; shr.i32 _, 2"],
  ["rem.i32 %0, 4; cmp.eq.i32 %10, 0", "and.i32 %0, 3; cmp.eq.i32 _, 0"],
  ["div.f64 %4, 4.0", "mul.f64 %4, 0.25"],
  ["shl.i32 %0, 8; shr.i32 %10, 8", "and.i32 %0, 16777215"],
  ["shr.i32 %0, 24; zext.8.i32 %10", "shr.i32 %0, 24"],
  ["sext.32.i64 %0; trunc.i32 %10", "ret.i32 %0"],
  ["load.u8.i32 %2; sext.8.i32 %10", "load.s8.i32 %2"],
  ["load.i64 %2; bitcast.i64.f64 %10", "load.f64 %2"],
  ["zext.8.i32 %0; cmp.lt.i32 %10, 256", "ret.i32 7"],
  ["cmp.lt.i32 %0, %1; select.i32 %10, 1, 0; cmp.ne.i32 %11, 0", "cmp.lt.i32 %0, %1"],
  ["cmp.lt.i32 %0, %1; select.i32 %10, 1, 0; cmp.eq.i32 %11, 0", "cmp.ge.i32 %0, %1"],
  [
    "cmp.lt.f64 %4, 1.0; select.i32 %10, 1, 0; cmp.eq.i32 %11, 0",
    "cmp.lt.f64 %4, 1.0; select.i32 _, 9, 7",
  ],
  [
    "add.nsw.i32 %0, 1; sext.32.i64 %10; mul.i64 %11, 8; add.ptr %2, %12",
    "sext.32.i64 %0; mul.i64 _, 8; add.ptr %2, _; add.ptr _, 8",
  ],
])("%s becomes %s", (before, after) => {
  expect(simplified(before.split("; "))).toBe(after);
});

test.each([
  ["a division that traps", "div.i32 1, 0"],
  ["a signed division of what may be negative", "div.i32 %0, 4"],
  ["a floating sum", "add.f64 %4, 1.0; add.f64 %10, 2.0"],
  ["a floating zero", "add.f64 %4, 0.0"],
  ["an inexact reciprocal", "div.f64 %4, 3.0"],
  ["a float's comparison with itself", "cmp.eq.f64 %4, %4"],
  ["an index that may wrap", "add.i32 %0, 1; sext.32.i64 %10; add.ptr %2, %11"],
  ["a load that is also used as it is", "load.u8.i32 %2; sext.8.i32 %10; add.i32 %10, %11"],
])("%s is left alone", (_, text) => {
  expect(simplified(text.split("; "))).toBe(text.replace(/%\d\d/g, "_"));
});

const EDGES = [0n, 1n, -1n, 2n, 3n, 4n, 8n, 16n, 24n, 31n, 32n, 127n, 255n, 256n, -256n, 65535n];
const constants = fc.constantFrom(
  ...EDGES,
  2n ** 31n - 1n,
  -(2n ** 31n),
  2n ** 32n - 1n,
  -(2n ** 63n),
);
const BINARY = "add sub mul and or xor shl shr sar div divu rem remu".split(" ");
const UNARY = "sext.8 sext.16 sext.32 zext.8 zext.16 zext.32".split(" ");
const TESTS = "eq ne lt le gt ge ltu leu gtu geu".split(" ").map((condition) => `cmp.${condition}`);

const steps = fc.record({
  op: fc.constantFrom(...BINARY, ...BINARY, ...UNARY, ...TESTS, "trunc", "trunc"),
  type: fc.constantFrom("i32", "i64"),
  constant: constants,
  other: fc.nat(7),
});

/** A chain in which each operation works on the one before, so that the rules have much to match. */
function chain(recipe) {
  const lines = [];
  const regs = { i32: ["%1", "%0"], i64: ["%3", "%2"] };
  let type = recipe[0].type;
  const emit = (line, resultType) => {
    type = resultType;
    regs[type].push(`%${9 + lines.push(line)}`);
  };
  for (const { op, type: wanted, constant, other } of recipe) {
    const left = regs[type].at(-1);
    const divides = /div|rem/.test(op);
    const right = (!divides && regs[type][other]) || (divides && constant < 1n ? 8n : constant);
    if (op === "trunc") emit(`trunc.i32 ${regs.i64.at(-1)}`, "i32");
    else if (UNARY.includes(op)) emit(`${op}.${wanted} ${left}`, wanted);
    else if (BINARY.includes(op)) emit(`${op}.${type} ${left}, ${right}`, type);
    else
      emit(`select.${wanted} %${9 + lines.push(`${op}.${type} ${left}, ${right}`)}, 1, 0`, wanted);
  }
  return lines;
}

function resultOf(fn, args) {
  const values = [...args];
  for (const instr of fn.blocks[0].instrs) {
    const operands = instr.args.map((arg) => (typeof arg === "number" ? values[arg] : arg));
    if (instr.op === "ret") return operands[0];
    values[instr.dests[0]] = evaluate(instr, operands);
  }
}

test("no chain of integer operations changes its value", () => {
  const inputs = fc.array(fc.oneof(constants, fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)), {
    minLength: 4,
  });
  const property = fc.property(
    fc.array(steps, { minLength: 2, maxLength: 6 }),
    inputs,
    (recipe, raw) => {
      const text = source(chain(recipe));
      const before = optimise(text, []).fn;
      const after = optimise(text, [simplify]).fn;
      for (let shift = 0; shift < raw.length; shift++) {
        const args = [32, 32, 64, 64].map((bits, i) =>
          BigInt.asIntN(bits, raw[(i + shift) % raw.length]),
        );
        expect(resultOf(after, args), text).toBe(resultOf(before, args));
      }
    },
  );
  fc.assert(property, { seed: 3, numRuns: 2000 });
});
