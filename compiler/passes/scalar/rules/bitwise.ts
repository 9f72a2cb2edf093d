/** Rules for masks and shifts. */
import { coveringMask } from "../../../analysis/ranges.ts";
import { unsigned, wrap } from "../../../ir/bits.ts";
import { evaluate } from "../../../ir/evaluate.ts";
import { sameOperand } from "../../../ir/instr.ts";
import type { Instr, Operand, Type } from "../../../ir/ir.ts";
import { sizeOf } from "../../../ir/ops.ts";
import { at, must } from "../../../ir/support.ts";
import type { Outcome, Peephole, Rules } from "./peephole.ts";

export const bitwiseRules: Rules = {
  and: (instr, peephole) => simplifyLogic(instr, peephole) ?? simplifyMask(instr, peephole),
  or: simplifyLogic,
  xor: simplifyLogic,
  shl: simplifyShift,
  shr: simplifyShift,
  sar: simplifyShift,
};

function simplifyLogic(instr: Instr, peephole: Peephole): Outcome {
  const { op } = instr;
  const left = at(instr.args, 0);
  const right = at(instr.args, 1);
  if (sameOperand(left, right)) return op === "xor" ? 0n : left;
  if (typeof right !== "bigint") return undefined;
  if (right === 0n) return op === "and" ? 0n : left;
  if (right === -1n && op !== "xor") return op === "and" ? left : -1n;
  const inner = peephole.matchConstant(left, op);
  if (!inner) return undefined;
  const constant = must(evaluate(instr, [inner.constant, right]), "combined constant");
  return peephole.become(instr, op, [inner.value, constant]);
}

/** The bits of an operand that may be set. */
function possibleBits(operand: Operand, type: Type, peephole: Peephole): bigint {
  const { min, max } = peephole.range(operand, type);
  const shifted = peephole.matchConstant(operand, "shl");
  const masked = peephole.matchConstant(operand, "and");
  const bits = min >= 0n ? coveringMask(max) : -1n;
  return bits & (shifted ? -1n << shifted.constant : -1n) & (masked?.constant ?? -1n);
}

/** An operand that agrees with this one in the bits of `mask`, and takes less to compute. */
export function simplerUnder(
  mask: bigint,
  operand: Operand,
  peephole: Peephole,
): Operand | undefined {
  const instr = peephole.defs.of(operand);
  const left = instr?.args[0];
  const right = instr?.args[1];
  if (!instr || left === undefined) return undefined;
  const { op, type, width } = instr;
  if (width) {
    const sameSize = sizeOf(peephole.typeOf(left) ?? type) === sizeOf(type);
    return sameSize && unsigned(type, mask) >> BigInt(width) === 0n ? left : undefined;
  }
  if (op === "and" && typeof right === "bigint") return (mask & ~right) === 0n ? left : undefined;
  if ((op !== "or" && op !== "xor") || right === undefined) return undefined;
  if ((possibleBits(right, type, peephole) & mask) === 0n) return left;
  return (possibleBits(left, type, peephole) & mask) === 0n ? right : undefined;
}

function simplifyMask(instr: Instr, peephole: Peephole): Outcome {
  const [left, mask] = instr.args;
  if (left === undefined || typeof mask !== "bigint") return undefined;
  const bits = possibleBits(left, instr.type, peephole);
  if ((bits & mask) === 0n) return 0n;
  if ((bits & ~mask) === 0n) return left;
  const simpler = simplerUnder(mask, left, peephole);
  return simpler === undefined ? undefined : peephole.setArgs(instr, [simpler, mask]);
}

function simplifyShift(instr: Instr, peephole: Peephole): Outcome {
  const { op, type } = instr;
  const left = at(instr.args, 0);
  const count = at(instr.args, 1);
  const bits = sizeOf(type) === 4 ? 32n : 64n;
  if (left === 0n) return 0n;
  if (typeof count !== "bigint") {
    const extension = peephole.match(count, "sext") ?? peephole.match(count, "zext");
    return extension?.width === 32
      ? peephole.setArgs(instr, [left, at(extension.args, 0)])
      : undefined;
  }
  if (count < 0n || count >= bits) return peephole.setArgs(instr, [left, count & (bits - 1n)]);
  if (count === 0n) return left;
  const same = peephole.matchConstant(left, op);
  if (same) {
    const total = same.constant + count;
    if (total < bits) return peephole.become(instr, op, [same.value, total]);
    return op === "sar" ? peephole.become(instr, op, [same.value, bits - 1n]) : 0n;
  }
  const opposite = peephole.matchConstant(left, op === "shl" ? "shr" : "shl");
  if (opposite?.constant === count && op !== "sar") {
    const kept = wrap(type, op === "shl" ? -1n << count : unsigned(type, -1n) >> count);
    return peephole.become(instr, "and", [opposite.value, kept]);
  }
  if (op === "shl") return undefined;
  const { min, max } = peephole.range(left, type);
  if (min >= 0n && max >> count === 0n) return 0n;
  const simpler = simplerUnder(wrap(type, -1n << count), left, peephole);
  return simpler === undefined ? undefined : peephole.setArgs(instr, [simpler, count]);
}
