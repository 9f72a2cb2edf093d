/** Sorts machine-level instructions into the classes that share ports and latencies. */
import { isReg, isSymbol } from "../ir/instr.ts";
import type { Instr, Reg, Type } from "../ir/ir.ts";
import { isFloat } from "../ir/ops.ts";
import { at } from "../ir/support.ts";

export type OpClass =
  | "alu"
  | "compare"
  | "extend"
  | "bitField"
  | "variableShift"
  | "longConstant"
  | "load"
  | "floatLoad"
  | "store"
  | "toFloat"
  | "fromFloat"
  | "float"
  | "floatCompare"
  | "alloc"
  | "branch"
  | "nop";

export function fitsSigned(value: bigint, bits: number): boolean {
  return BigInt.asIntN(bits, value) === value;
}

/** The widest constant that a move holds without an MLX bundle. */
export const SHORT_CONSTANT_BITS = 22;

function inFloatFile(reg: Reg, regTypes: readonly Type[]): boolean {
  return isFloat(regTypes[reg] ?? "i64");
}

export function opClass(instr: Instr, regTypes: readonly Type[]): OpClass {
  const floatResult = instr.dests.length > 0 && inFloatFile(instr.dests[0] ?? 0, regTypes);
  switch (instr.op) {
    case "mov": {
      const source = at(instr.args, 0);
      if (instr.type === "pred") return "compare";
      if (floatResult) return isReg(source) && !inFloatFile(source, regTypes) ? "toFloat" : "float";
      if (isReg(source)) return inFloatFile(source, regTypes) ? "fromFloat" : "alu";
      return isSymbol(source) || !fitsSigned(source, SHORT_CONSTANT_BITS) ? "longConstant" : "alu";
    }
    case "cmp":
      return isFloat(instr.type) ? "floatCompare" : "compare";
    case "shl":
    case "shr":
    case "sar":
      return isReg(instr.args[1]) ? "variableShift" : "bitField";
    case "extract":
    case "extractu":
    case "fromspecial":
    case "tospecial":
      return "bitField";
    case "sext":
    case "zext":
      return "extend";
    case "load":
      return floatResult ? "floatLoad" : "load";
    case "store":
    case "alloc":
    case "nop":
      return instr.op;
    case "call":
    case "regionbegin":
    case "regionend":
    case "jump":
    case "branch":
    case "switch":
    case "jumptable":
    case "ret":
    case "unreachable":
      return "branch";
    default:
      return floatResult ? "float" : "alu";
  }
}
