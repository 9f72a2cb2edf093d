/** The fast engine computes what the shared evaluator does, on awkward and on random operands. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { floatToBits, wrap } from "../../compiler/ir/bits.ts";
import { evaluate } from "../../compiler/ir/evaluate.ts";
import { CONDITIONS } from "../../compiler/ir/ir.ts";
import { isFloat, OPS, operandType, resultType } from "../../compiler/ir/ops.ts";
import { parseProgram } from "../../compiler/ir/text/parse.ts";
import { run } from "../index.ts";
import { input } from "./support.ts";

const CASES = 60;

const EDGES = [0n, 2n ** 24n, 2n ** 31n, 2n ** 32n, 2n ** 53n, 2n ** 63n, 2n ** 63n + 2n ** 39n];
const integers = fc.oneof(
  fc.constantFrom(...EDGES.flatMap((edge) => [edge - 1n, edge, edge + 1n, -edge])),
  fc.bigInt(-70n, 70n),
  fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
);

function operands(type) {
  if (type === "pred") return fc.constantFrom(0n, 1n);
  if (!isFloat(type)) return integers.map((bits) => wrap(type, bits));
  const odd = type === "f32" ? [0x7f800001n, 0xffc12345n] : [0x7ff0000000000001n, -12345n];
  const numbers = fc.oneof(
    fc.double(),
    integers.map(Number),
    fc.constantFrom(-0, 0.5, 1 / 0, -1 / 0),
  );
  return fc.oneof(
    { arbitrary: numbers.map((value) => floatToBits(type, value)), weight: 4 },
    { arbitrary: fc.constantFrom(...odd).map((bits) => wrap(type, bits)), weight: 1 },
  );
}

const MODIFIERS = {
  cmp: (type) => CONDITIONS.filter((name) => !isFloat(type) || !name.endsWith("u")),
  sext: () => ["8", "16", "32"],
  zext: () => ["8", "16", "32"],
  itof: () => ["i32", "i64"],
  utof: () => ["i32", "i64"],
  ftoi: () => ["f32", "f64"],
  ftou: () => ["f32", "f64"],
  fconv: (type) => [type === "f32" ? "f64" : "f32"],
  bitcast: (type) => [{ i32: "f32", f32: "i32", i64: "f64", f64: "i64" }[type]],
};

/** Operands that must be constants, by their index. */
const CONSTANTS = {
  shladd: { 1: fc.bigInt(1n, 4n) },
  extract: { 1: fc.bigInt(0n, 63n), 2: fc.bigInt(1n, 64n) },
  extractu: { 1: fc.bigInt(0n, 63n), 2: fc.bigInt(1n, 64n) },
};

const families = Object.entries(OPS)
  .filter(([op, { kind }]) => kind === "pure" && op !== "frame")
  .map(([op, { types }]) => ({
    op,
    mnemonics: types
      .filter((type) => type !== "ptr")
      .flatMap((type) =>
        (MODIFIERS[op]?.(type) ?? [[]]).map((word) => [op, word, type].flat().join(".")),
      ),
  }));

function instrOf(mnemonic) {
  const text = `function @f() {\nb0:\n%0 = ${mnemonic}\n}`;
  return parseProgram(text, "test.ir").functions[0].blocks[0].instrs[0];
}

/**
 * Cases that do not trap. An operand is loaded or, at random, a constant, which the host may fold. In
 * allocated code all values sit in 64-bit registers.
 */
function casesOf(mnemonic) {
  const instr = instrOf(mnemonic);
  const types = OPS[instr.op].args.map((_, i) => operandType(instr, i).replace("integer", "i64"));
  const operand = (type, i) => {
    const fixed = CONSTANTS[instr.op]?.[i];
    const constant = fixed || type === "pred" ? fc.constant(true) : fc.boolean();
    return fc.record({ type: fc.constant(type), bits: fixed ?? operands(type), constant });
  };
  return fc
    .sample(fc.tuple(...types.map(operand)), { numRuns: CASES, seed: 1 })
    .map((args) => ({ mnemonic, type: resultType(instr, 0), args }))
    .map((each) => ({
      ...each,
      wanted: evaluate(
        instr,
        each.args.map(({ bits }) => bits),
      ),
    }))
    .filter(({ wanted }) => wanted !== undefined);
}

function programOf(cases, allocated) {
  const typeNames = ["i32", "i64", "f32", "f64", "pred"];
  const register = (type, index) => {
    if (!allocated) return `%${4 * typeNames.indexOf(type) + index}`;
    return `${type === "pred" ? "p" : isFloat(type) ? "f" : "r"}${14 + index}`;
  };
  const hex = (bits) => `0x${BigInt.asUintN(64, bits).toString(16)}`;
  const lines = cases.flatMap(({ mnemonic, type, args }, index) => {
    const result = register(type, 3);
    const place = `@results+${8 * index}`;
    const loads = args.flatMap((arg, i) =>
      arg.constant
        ? []
        : [
            `store.i64 ${place}, ${arg.bits}`,
            `${register(arg.type, i)} = load.${arg.type} ${place}`,
          ],
    );
    const written = args.map((arg, i) => (arg.constant ? hex(arg.bits) : register(arg.type, i)));
    const keep =
      type === "pred" ? `(${result}) store.i64 ${place}, 1` : `store.${type} ${place}, ${result}`;
    return [
      ...loads,
      `${result} = ${mnemonic} ${written.join(", ")}`,
      `store.i64 ${place}, 0`,
      keep,
    ];
  });
  return `global @results size(${8 * cases.length}) align(8)
    function @_start() ${allocated ? "allocated machine" : ""} {
    b0:
      ${lines.join("\n")}
      call @__host_write(i32 1, ptr @results, i64 ${8 * cases.length})
      call @__host_exit(i32 0)
    }`;
}

test.for(families)("$op", ({ mnemonics }) => {
  const cases = mnemonics.flatMap(casesOf);
  for (const allocated of [false, true]) {
    const { stdout } = run(parseProgram(programOf(cases, allocated), "test.ir"), { input }).output;
    const results = new BigInt64Array(stdout.slice().buffer);
    expect(results).toHaveLength(cases.length);
    expect(cases.filter(({ type, wanted }, i) => wrap(type, results[i]) !== wanted)).toEqual([]);
  }
});
