/** Rules that remove extensions, truncations and changes of type. */

import { signedRange, unsignedRange, within } from "../../../analysis/ranges.ts";
import { isReg } from "../../../ir/instr.ts";
import type { Instr, Operand } from "../../../ir/ir.ts";
import { changeAccess } from "../../../ir/memory.ts";
import { isFloat, sizeOf } from "../../../ir/ops.ts";
import { at, must } from "../../../ir/support.ts";
import { simplerUnder } from "./bitwise.ts";
import type { Outcome, Peephole, Rules } from "./peephole.ts";

export const conversionRules: Rules = {
  sext: simplifyExtension,
  zext: simplifyExtension,
  trunc: simplifyTruncation,
  bitcast: simplifyBitcast,
  store: simplifyStore,
};

/** An integer of any size with the same low `width` bits, which takes less to compute. */
function lowBitsSource(operand: Operand, width: number, peephole: Peephole): Operand | undefined {
  const instr = peephole.defs.of(operand);
  if (instr?.op === "trunc" || (instr?.width ?? 0) >= width) return instr?.args[0];
  return simplerUnder(unsignedRange(width).max, operand, peephole);
}

function simplifyExtension(instr: Instr, peephole: Peephole): Outcome {
  const { op, type } = instr;
  const source = at(instr.args, 0);
  const width = must(instr.width, "width");
  const sourceSize = sizeOf(peephole.typeOf(source) ?? "i64");
  const kept = op === "sext" ? signedRange(width) : unsignedRange(width);
  if (width === sizeOf(type) * 8 || within(peephole.range(source, "i64"), kept)) {
    if (sourceSize === sizeOf(type)) return source;
    if (type === "i32") return peephole.become(instr, "trunc", [source]);
    // The one way to write "this i32, in 64 bits", so that equal values look equal.
    if (op !== "sext" || width !== 32)
      return peephole.become(instr, "sext", [source], { width: 32 });
  }
  const simpler = lowBitsSource(source, width, peephole);
  if (simpler !== undefined) return peephole.setArgs(instr, [simpler]);
  return extendInLoad(instr, source, peephole);
}

/** A narrow load that is only extended again can extend that way itself. */
function extendInLoad(instr: Instr, source: Operand, peephole: Peephole): Outcome {
  const load = peephole.match(source, "load");
  if (!load?.memory || load.memory.size * 8 !== instr.width) return undefined;
  if (load.type !== instr.type || !peephole.usedOnce(source)) return undefined;
  load.memory = changeAccess(load.memory, { signed: instr.op === "sext" });
  return source;
}

function simplifyTruncation(instr: Instr, peephole: Peephole): Outcome {
  const source = at(instr.args, 0);
  const inner = peephole.defs.of(source);
  if (inner?.width)
    return peephole.become(instr, inner.op, [...inner.args], { width: inner.width });
  const simpler = simplerUnder(unsignedRange(32).max, source, peephole);
  return simpler === undefined ? undefined : peephole.setArgs(instr, [simpler]);
}

function simplifyBitcast(instr: Instr, peephole: Peephole): Outcome {
  const source = at(instr.args, 0);
  if (isFloat(must(instr.from, "source type")) === isFloat(instr.type)) return source;
  const inner = peephole.defs.of(source);
  if (inner?.op === "bitcast") return inner.args[0];
  const isWholeLoad = inner?.op === "load" && inner.memory?.size === sizeOf(instr.type);
  if (!isWholeLoad || !isReg(source) || !peephole.usedOnce(source)) return undefined;
  inner.type = instr.type;
  peephole.fn.regTypes[source] = instr.type;
  return source;
}

/** A store needs neither the bits above its size nor a particular register file. */
function simplifyStore(instr: Instr, peephole: Peephole): Outcome {
  const value = at(instr.args, 1);
  const { size } = must(instr.memory, "access");
  let simpler = size === sizeOf(instr.type) ? peephole.match(value, "bitcast")?.args[0] : undefined;
  if (size < 8 && !isFloat(instr.type)) simpler ??= lowBitsSource(value, size * 8, peephole);
  const type = peephole.typeOf(simpler);
  if (simpler === undefined || !type) return undefined;
  instr.type = type;
  return peephole.setArgs(instr, [at(instr.args, 0), simpler]);
}
