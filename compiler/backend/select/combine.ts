/** Patterns of one or two operations that the machine does better as one other. */
import { wrap } from "../../ir/bits.ts";
import { isReg, rewriteInstr, SWAPPED } from "../../ir/instr.ts";
import type { Instr, Operand } from "../../ir/ir.ts";
import { isFloat, OPS } from "../../ir/ops.ts";
import { at } from "../../ir/support.ts";
import { acceptsConstant, MAX_SHLADD_COUNT } from "../../target/encoding.ts";

type DefinitionOf = (operand: Operand) => Instr | undefined;

/** Returns whether it absorbed another operation. The instruction keeps its meaning. */
export function combine(instr: Instr, definitionOf: DefinitionOf): boolean {
  moveConstantRight(instr);
  if (isFloat(instr.type)) return false;
  if (instr.op === "add") return fuseShift(instr, definitionOf);
  if (instr.width) return fuseExtension(instr, BigInt(instr.width), definitionOf);
  if (instr.op !== "and" && instr.op !== "sub" && instr.op !== "shl") return false;
  const left = at(instr.args, 0);
  const right = instr.args[1];
  if (typeof right !== "bigint") return false;
  if (instr.op === "and") return fuseMask(instr, right, definitionOf);
  if (instr.op === "sub") rewriteInstr(instr, "add", instr.type, [left, wrap("i64", -right)]);
  // Unlike a shift, shladd runs on any M or I port.
  else if (instr.op === "shl" && right > 0n && right <= MAX_SHLADD_COUNT) {
    rewriteInstr(instr, "shladd", instr.type, [left, right, 0n]);
  }
  return false;
}

function moveConstantRight(instr: Instr): void {
  if (typeof instr.args[0] !== "bigint" || typeof instr.args[1] === "bigint") return;
  if (instr.condition) instr.condition = SWAPPED[instr.condition];
  // Which of two NaNs a floating operation returns depends on their order.
  else if (!OPS[instr.op].commutative || isFloat(instr.type)) return;
  instr.args.reverse();
}

function fuseShift(add: Instr, definitionOf: DefinitionOf): boolean {
  for (let side = 1; side >= 0; side--) {
    const shift = definitionOf(at(add.args, side));
    const other = at(add.args, 1 - side);
    if (shift?.op !== "shladd" || shift.args[2] !== 0n || typeof other === "bigint") continue;
    rewriteInstr(add, "shladd", add.type, [at(shift.args, 0), at(shift.args, 1), other]);
    return true;
  }
  return false;
}

function fuseExtension(extension: Instr, width: bigint, definitionOf: DefinitionOf): boolean {
  const field = shiftedField(definitionOf(at(extension.args, 0)));
  if (!field || width > field.length) return false;
  const op = extension.op === "sext" ? "extract" : "extractu";
  rewriteInstr(extension, op, "i64", [field.source, field.start, width]);
  return true;
}

function fuseMask(and: Instr, mask: bigint, definitionOf: DefinitionOf): boolean {
  if (mask <= 0n || (mask & (mask + 1n)) !== 0n) return false;
  const length = BigInt(mask.toString(2).length);
  const value = at(and.args, 0);
  const field = shiftedField(definitionOf(value));
  if (field && length <= field.length) {
    rewriteInstr(and, "extractu", "i64", [field.source, field.start, length]);
    return true;
  }
  if (acceptsConstant(and, 1, mask)) return false;
  const width = ([8, 16, 32] as const).find((bits) => BigInt(bits) === length);
  if (width) rewriteInstr(and, "zext", "i64", [value], { width });
  else rewriteInstr(and, "extractu", "i64", [value, 0n, length]);
  return false;
}

/** The bits of another register that a right shift has brought to the bottom. */
function shiftedField(
  instr: Instr | undefined,
): { source: Operand; start: bigint; length: bigint } | undefined {
  const [source, start, length] = instr?.args ?? [];
  if (!instr || !isReg(source) || typeof start !== "bigint") return undefined;
  if (instr.op === "shr" || instr.op === "sar") {
    return { source, start: start & 63n, length: 64n - (start & 63n) };
  }
  const extracts = instr.op === "extract" || instr.op === "extractu";
  return extracts && typeof length === "bigint" ? { source, start, length } : undefined;
}
