/** Where arguments travel. */
import type { Reg, Type } from "../ir/ir.ts";
import { isFloat } from "../ir/ops.ts";
import { FIRST_FLOAT_ARGUMENT, FIRST_STACKED, STACKED_REGISTERS } from "./registers.ts";

/** `firstInteger` is r32 for the callee, and the first output register for the caller. */
export function argumentRegisters(types: readonly Type[], firstInteger: Reg): Reg[] {
  let integer = firstInteger;
  let float = FIRST_FLOAT_ARGUMENT;
  return types.map((type) => (isFloat(type) ? float++ : integer++));
}

export function isStacked(reg: Reg): boolean {
  return reg >= FIRST_STACKED && reg < FIRST_STACKED + STACKED_REGISTERS;
}
