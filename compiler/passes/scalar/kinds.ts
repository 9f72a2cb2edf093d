/** Kinds of operation that the passes which move or share code must tell apart. */
import { regType } from "../../ir/function.ts";
import { isReg } from "../../ir/instr.ts";
import type { Fn, Instr } from "../../ir/ir.ts";
import { isFloat } from "../../ir/ops.ts";
import { at } from "../../ir/support.ts";

export function isRegionMarker({ op }: Instr): boolean {
  return op === "regionbegin" || op === "regionend";
}

/** Such operations stay on their side of a region marker. */
export function isFloating({ type, from }: Instr): boolean {
  return isFloat(type) || (from !== undefined && isFloat(from));
}

/** A move within one register file. Any other move is work that the machine has to do. */
export function isCopy(fn: Fn, { op, dests, args }: Instr): boolean {
  const source = op === "mov" ? args[0] : undefined;
  if (!isReg(source)) return false;
  return isFloat(regType(fn, source)) === isFloat(regType(fn, at(dests, 0)));
}
