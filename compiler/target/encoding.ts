/** What the machine's instructions can hold: each operand's register file, and the immediates. */
import { floatToBits } from "../ir/bits.ts";
import { isParallelCompare, isSymbol } from "../ir/instr.ts";
import type { Bits, Instr, SymbolRef, Type } from "../ir/ir.ts";
import { isDivision, isFloat, type Op, operandType, resultType } from "../ir/ops.ts";
import { fitsSigned } from "./op-class.ts";
import { fileOfType, type RegisterFile } from "./registers.ts";

export const ADD_IMMEDIATE_BITS = 14;
export const POST_INCREMENT_BITS = 9;
const SMALL_IMMEDIATE_BITS = 8;
export const MAX_SHLADD_COUNT = 4n;

const ABSENT_OPS: readonly Op[] = ["trunc", "bitcast", "select", "frame", "branch", "switch"];

/** Integers are multiplied, divided and converted in floating registers. */
export function runsInFloatUnit(instr: Instr): boolean {
  const { op } = instr;
  if (op === "mul" || op === "mulhi" || op === "mulhiu" || isDivision(instr)) return true;
  return op === "itof" || op === "utof" || op === "ftoi" || op === "ftou";
}

/** A `mov` may read either file, and so has no rule. */
export function operandFile(instr: Instr, index: number): RegisterFile {
  if (runsInFloatUnit(instr)) return "float";
  const type = operandType(instr, index);
  return type === "integer" ? "integer" : fileOfType(type);
}

export function resultFile(instr: Instr, index: number): RegisterFile {
  return runsInFloatUnit(instr) ? "float" : fileOfType(resultType(instr, index));
}

const FLOAT_ONE = floatToBits("f32", 1);
const DOUBLE_ONE = floatToBits("f64", 1);

/** Zero is always at hand in r0 and f0, and one in f1. */
export function moveAccepts(type: Type, value: Bits | SymbolRef): boolean {
  return !isFloat(type) || value === 0n || value === (type === "f32" ? FLOAT_ONE : DOUBLE_ONE);
}

export function acceptsConstant(instr: Instr, index: number, value: Bits | SymbolRef): boolean {
  const { op } = instr;
  if (op === "mov") return moveAccepts(instr.type, value);
  if (isSymbol(value)) return op === "call" && index === 0;
  if (op === "call" || op === "ret") return false;
  if (value === 0n) return true;
  if (operandFile(instr, index) === "float") {
    const type = operandType(instr, index);
    return type !== "integer" && isFloat(type) && moveAccepts(type, value);
  }
  switch (op) {
    case "add":
      return index === 1 && fitsSigned(value, ADD_IMMEDIATE_BITS);
    case "sub":
      return index === 0 && fitsSigned(value, SMALL_IMMEDIATE_BITS);
    case "and":
    case "or":
    case "xor":
    case "cmp":
      return index === 1 && fitsSigned(value, SMALL_IMMEDIATE_BITS);
    case "shl":
    case "shr":
    case "sar":
      return index === 1;
    case "shladd":
      return index === 1 && value > 0n && value <= MAX_SHLADD_COUNT;
    case "extract":
    case "extractu":
      return index > 0;
    case "load":
    case "store":
      return index === (op === "load" ? 1 : 2) && fitsSigned(value, POST_INCREMENT_BITS);
    default:
      return op === "alloc";
  }
}

/** The parallel types test only equality, inequality, or an integer's sign. */
export function mayBeParallel({ type, condition, args }: Instr): boolean {
  if (isFloat(type) || condition?.endsWith("u")) return false;
  return condition === "eq" || condition === "ne" || args.includes(0n);
}

/** Why the machine has no such instruction, operands aside. */
export function missingForm(instr: Instr): string | undefined {
  if (ABSENT_OPS.includes(instr.op)) return `the machine has no ${instr.op}`;
  if (instr.memory?.signed) return "the machine's loads do not extend the sign";
  if (isParallelCompare(instr) && !mayBeParallel(instr)) return "no parallel compare tests that";
  const narrow = instr.op === "cmp" || instr.op === "ftoi" || isDivision(instr);
  return instr.type === "i32" && !narrow ? "the machine's arithmetic is 64-bit" : undefined;
}
