/** What the upper half of each i32 value will hold, once it is computed with 64-bit operations. */
import type { Definitions } from "../../analysis/definitions.ts";
import { rangeOf, typeRange, unsignedRange, within } from "../../analysis/ranges.ts";
import { isReg } from "../../ir/instr.ts";
import type { Fn, Instr, Operand, Reg } from "../../ir/ir.ts";
import { at } from "../../ir/support.ts";

/** A bit set. A value with both is not negative. */
export type UpperBits = number;
const GARBAGE = 0;
export const SIGN_COPIES = 1;
export const ZEROS = 2;
const BOTH = SIGN_COPIES | ZEROS;

/** An instruction with an i32 result. */
interface Producer {
  readonly instr: Instr;
  readonly dest: Reg;
  /** What its range shows if its operands are sign-extended. */
  readonly byRange: UpperBits;
}

interface Use {
  readonly user: Producer;
  readonly next: Use | undefined;
}

/** Starts from the best case and weakens it until it holds, so that loop counters stay extended. */
export function findUpperBits(fn: Fn, defs: Definitions): (operand: Operand) => UpperBits {
  const known = new Uint8Array(fn.regTypes.length);
  const upperBits = (operand: Operand): UpperBits => {
    if (isReg(operand)) return known[operand] ?? GARBAGE;
    if (typeof operand !== "bigint" || operand !== BigInt.asIntN(32, operand)) return GARBAGE;
    return operand < 0n ? SIGN_COPIES : BOTH;
  };
  const uses = new Array<Use | undefined>(known.length).fill(undefined);
  const producers: Producer[] = [];
  for (const { instrs } of fn.blocks) {
    for (const instr of instrs) {
      const dest = instr.dests.length > 0 ? instr.dests[0] : undefined;
      if (dest === undefined || fn.regTypes[dest] !== "i32") continue;
      known[dest] = BOTH;
      const user = { instr, dest, byRange: isBounded(instr) ? bitsByRange(instr, defs) : GARBAGE };
      producers.push(user);
      for (const arg of instr.args) if (isReg(arg)) uses[arg] = { user, next: uses[arg] };
    }
  }
  const changed: Reg[] = [];
  const weaken = (reg: Reg, bits: UpperBits): void => {
    if ((upperBits(reg) & ~bits) === 0) return;
    known[reg] = upperBits(reg) & bits;
    changed.push(reg);
  };
  for (const producer of producers) weaken(producer.dest, evaluate(producer, upperBits));
  for (let reg = changed.pop(); reg !== undefined; reg = changed.pop()) {
    for (let use = uses[reg]; use; use = use.next) {
      const { user } = use;
      // A phi may have thousands of operands, and only this one has changed.
      weaken(user.dest, user.instr.op === "phi" ? upperBits(reg) : evaluate(user, upperBits));
    }
  }
  return upperBits;
}

function evaluate({ instr, byRange }: Producer, upperBits: (operand: Operand) => UpperBits) {
  const operands: UpperBits[] = [];
  for (const arg of instr.args) operands.push(upperBits(arg));
  const exact = instr.op === "trunc" || common(operands) & SIGN_COPIES;
  return resultBits(instr, operands) | (exact ? byRange : GARBAGE);
}

function isBounded({ op }: Instr): boolean {
  return (
    op === "add" || op === "sub" || op === "mul" || op === "shl" || op === "sar" || op === "trunc"
  );
}

function common(operands: readonly UpperBits[]): UpperBits {
  let bits = BOTH;
  for (const each of operands) bits &= each;
  return bits;
}

/** What follows from the range of a result whose operands are sign-extended, if it cannot wrap. */
function bitsByRange({ op, dests, args }: Instr, defs: Definitions): UpperBits {
  const full = typeRange("i32");
  const range =
    op === "trunc" ? rangeOf(defs, at(args, 0), "i64") : rangeOf(defs, at(dests, 0), "i32");
  const signed = within(range, full) && (op === "trunc" || !within(full, range));
  return (signed ? SIGN_COPIES : GARBAGE) | (within(range, unsignedRange(32)) ? ZEROS : GARBAGE);
}

/** Must agree with the code that `widen` makes for each operation. */
function resultBits(instr: Instr, operands: readonly UpperBits[]): UpperBits {
  switch (instr.op) {
    case "mov":
    case "phi":
    case "or":
    case "xor":
      return common(operands);
    case "select":
      return common(operands.slice(1));
    case "and":
      if (operands.includes(BOTH)) return BOTH;
      return common(operands) | (operands.some((bits) => bits & ZEROS) ? ZEROS : GARBAGE);
    case "add":
    case "sub":
    case "mul":
      return instr.noOverflow ? common(operands) & SIGN_COPIES : GARBAGE;
    case "shr": {
      const count = instr.args[1];
      return typeof count === "bigint" && (count & 31n) !== 0n ? BOTH : ZEROS;
    }
    case "load":
      if (instr.memory?.size === 4) return ZEROS;
      return instr.memory?.signed ? SIGN_COPIES : BOTH;
    case "zext":
      return instr.width === 32 ? ZEROS : BOTH;
    case "sext":
    case "sar":
    case "div":
    case "divu":
    case "rem":
    case "remu":
    case "ftoi":
      return SIGN_COPIES;
    default:
      return GARBAGE;
  }
}
