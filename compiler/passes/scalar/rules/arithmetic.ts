/** Rules for sums, products and quotients. Constants end up on the right, combined. */
import { bitsToFloat, floatToBits, wrap } from "../../../ir/bits.ts";
import { isSymbol, sameOperand, symbolRef } from "../../../ir/instr.ts";
import type { Instr, Operand } from "../../../ir/ir.ts";
import { isFloat } from "../../../ir/ops.ts";
import { at } from "../../../ir/support.ts";
import type { Outcome, Peephole, Rules } from "./peephole.ts";

/** Symbol and frame offsets stay well inside what a number holds exactly. */
const MAX_OFFSET = 2n ** 31n;

export const arithmeticRules: Rules = {
  add: (instr, peephole) => (isFloat(instr.type) ? undefined : simplifyAdd(instr, peephole)),
  sub: (instr, peephole) => (isFloat(instr.type) ? undefined : simplifySub(instr, peephole)),
  mul: (instr, peephole) => (isFloat(instr.type) ? undefined : simplifyMul(instr, peephole)),
  div: (instr, peephole) =>
    (isFloat(instr.type) ? byReciprocal : simplifyDivision)(instr, peephole),
  divu: simplifyDivision,
  rem: simplifyDivision,
  remu: simplifyDivision,
  neg: (instr, peephole) => peephole.match(instr.args[0], "neg")?.args[0],
};

export function log2(value: bigint): bigint | undefined {
  if (value <= 0n || (value & (value - 1n)) !== 0n) return undefined;
  return BigInt(value.toString(2).length - 1);
}

export function isOffset(value: bigint): boolean {
  return -MAX_OFFSET < value && value < MAX_OFFSET;
}

function simplifyAdd(instr: Instr, peephole: Peephole): Outcome {
  const left = at(instr.args, 0);
  const right = at(instr.args, 1);
  if (typeof right !== "bigint") {
    if (instr.type === "ptr") return peelIndex(instr, peephole);
    const subtracted = peephole.match(right, "sub");
    if (subtracted?.args[0] === 0n) {
      const noOverflow = instr.noOverflow && subtracted.noOverflow;
      return peephole.become(instr, "sub", [left, at(subtracted.args, 1)], { noOverflow });
    }
    const difference = peephole.match(left, "sub");
    return difference && sameOperand(difference.args[1], right) ? difference.args[0] : undefined;
  }
  if (right === 0n) return left;
  if (isSymbol(left) && isOffset(right)) return symbolRef(left.symbol, left.offset + Number(right));
  const frame = peephole.match(left, "frame");
  if (frame && isOffset(right)) {
    const offset = BigInt(Number(frame.args[0])) + right;
    return peephole.emit("frame", "ptr", [offset], { slot: frame.slot });
  }
  return combineConstants(instr, peephole, (inner) => inner + right);
}

/** `(x op a) op b` becomes `x op combine(a)`. */
function combineConstants(
  instr: Instr,
  peephole: Peephole,
  combine: (inner: bigint) => bigint,
): Outcome {
  const inner = peephole.matchConstant(instr.args[0], instr.op);
  if (!inner) return undefined;
  const exact = combine(inner.constant);
  const constant = wrap(instr.type, exact);
  const noOverflow = instr.noOverflow && inner.instr.noOverflow && constant === exact;
  return peephole.become(instr, instr.op, [inner.value, constant], { noOverflow });
}

/** `p + (i + c) * k` becomes `(p + i * k) + c * k`, so that neighbours share one base. */
function peelIndex(instr: Instr, peephole: Peephole): Outcome {
  const peeled = peelConstant(at(instr.args, 1), false, peephole);
  if (!peeled || !isOffset(peeled.constant)) return undefined;
  const [range, by] = [instr.indexRange, Number(peeled.constant)];
  const indexRange = range && { ...range, min: range.min - by, max: range.max - by };
  const base = peephole.emit("add", "ptr", [at(instr.args, 0), peeled.emitRest()], { indexRange });
  return peephole.become(instr, "add", [base, peeled.constant]);
}

interface Peeled {
  readonly constant: bigint;
  /** Computes the remainder of the index, in 64 bits. */
  emitRest(): Operand;
}

/** A `narrow` index is an i32 that is sign-extended, so it splits only where it cannot overflow. */
function peelConstant(index: Operand, narrow: boolean, peephole: Peephole): Peeled | undefined {
  const instr = peephole.defs.of(index);
  if (!instr || (instr.type === "i32") !== narrow) return undefined;
  const { op, width } = instr;
  const left = instr.args[0];
  const right = instr.args[1];
  if (left === undefined) return undefined;
  if (op === "sext" && width === 32 && !narrow) return peelConstant(left, true, peephole);
  if (narrow && !instr.noOverflow) return undefined;
  if (op === "sub" && left === 0n && right !== undefined) {
    const inner = peelConstant(right, narrow, peephole);
    const emitRest = () => peephole.emit("sub", "i64", [0n, inner?.emitRest() ?? 0n]);
    return inner && { constant: -inner.constant, emitRest };
  }
  if (typeof right !== "bigint") return undefined;
  if (op === "add" && instr.type !== "ptr") {
    const emitRest = () => (narrow ? peephole.emit("sext", "i64", [left], { width: 32 }) : left);
    return { constant: right, emitRest };
  }
  const inner = (op === "mul" || op === "shl") && peelConstant(left, narrow, peephole);
  if (!inner) return undefined;
  return {
    constant: op === "mul" ? inner.constant * right : inner.constant << right,
    emitRest: () => peephole.emit(op, "i64", [inner.emitRest(), right]),
  };
}

function simplifySub(instr: Instr, peephole: Peephole): Outcome {
  const left = at(instr.args, 0);
  const right = at(instr.args, 1);
  if (sameOperand(left, right)) return 0n;
  if (typeof right === "bigint") {
    const negative = wrap(instr.type, -right);
    const noOverflow = instr.noOverflow && negative === -right;
    return peephole.become(instr, "add", [left, negative], { noOverflow });
  }
  if (isSymbol(left) && isSymbol(right) && left.symbol === right.symbol) {
    return BigInt(left.offset - right.offset);
  }
  const total = peephole.match(left, "add");
  if (total && sameOperand(total.args[0], right)) return total.args[1];
  if (total && sameOperand(total.args[1], right)) return total.args[0];
  const difference = peephole.match(right, "sub");
  if (difference && sameOperand(difference.args[0], left)) return difference.args[1];
  // An address minus a constant part of its index is still an address plus a constant.
  const peeled = instr.type === "ptr" ? peelConstant(right, false, peephole) : undefined;
  if (!peeled || !isOffset(peeled.constant)) return undefined;
  const base = peephole.emit("sub", "ptr", [left, peeled.emitRest()]);
  return peephole.become(instr, "add", [base, -peeled.constant]);
}

function simplifyMul(instr: Instr, peephole: Peephole): Outcome {
  const left = at(instr.args, 0);
  const right = at(instr.args, 1);
  if (typeof right !== "bigint") return undefined;
  if (right === 0n) return 0n;
  if (right === 1n) return left;
  if (right === -1n) {
    return peephole.become(instr, "sub", [0n, left], { noOverflow: instr.noOverflow });
  }
  return combineConstants(instr, peephole, (inner) => inner * right);
}

/** The back end expands the other divisions by constants. */
function simplifyDivision(instr: Instr, peephole: Peephole): Outcome {
  const { op, type } = instr;
  const left = at(instr.args, 0);
  const right = at(instr.args, 1);
  const isRemainder = op === "rem" || op === "remu";
  if (typeof right !== "bigint" || right <= 0n) return undefined;
  if (right === 1n) return isRemainder ? 0n : left;
  const { min, max } = peephole.range(left, type);
  if (min >= 0n && max < right) return isRemainder ? left : 0n;
  const count = log2(right);
  if (count === undefined || (min < 0n && (op === "div" || op === "rem"))) return undefined;
  if (isRemainder) return peephole.become(instr, "and", [left, right - 1n]);
  return peephole.become(instr, "shr", [left, count]);
}

/** Dividing by a power of two is exactly multiplying by its reciprocal. */
function byReciprocal(instr: Instr, peephole: Peephole): Outcome {
  const [left, right] = instr.args;
  if (left === undefined || typeof right !== "bigint") return undefined;
  const fractionBits = instr.type === "f32" ? 23 : 52;
  const isPowerOfTwo = (bits: bigint): boolean => {
    const value = bitsToFloat(instr.type, bits);
    return BigInt.asUintN(fractionBits, bits) === 0n && value !== 0 && Number.isFinite(value);
  };
  const reciprocal = floatToBits(instr.type, 1 / bitsToFloat(instr.type, right));
  if (!isPowerOfTwo(right) || !isPowerOfTwo(reciprocal)) return undefined;
  return peephole.become(instr, "mul", [left, reciprocal]);
}
