/** When two operations give the same value in the same register file. */
import { regType } from "../../ir/function.ts";
import { isReg, SWAPPED, sameOperand } from "../../ir/instr.ts";
import type { Block, Fn, Instr, Operand, Slot } from "../../ir/ir.ts";
import { isFloat, OPS } from "../../ir/ops.ts";
import { at, must } from "../../ir/support.ts";
import { operandKey } from "../ssa/edit.ts";

export interface Numbered {
  instr: Instr;
  block: Block;
  readonly stretch: number;
  readonly hash: number;
  readonly next: Numbered | undefined;
}

/** Finds operations that have the same `valueKey`, several times as fast as making that text. */
export class ValueTable {
  private readonly buckets: (Numbered | undefined)[];
  private readonly slotNumbers: ReadonlyMap<Slot, number> | undefined;

  constructor(
    private readonly fn: Fn,
    capacity: number,
  ) {
    this.buckets = new Array(2 << Math.log2(capacity + 1));
    if (fn.slots.length > 1) this.slotNumbers = new Map(fn.slots.map((slot, i) => [slot, i]));
  }

  /** The entry of an equal operation in the same stretch, or else a new one for `instr`. */
  enter(instr: Instr, block: Block, stretch: number): Numbered {
    const home = instr.slot ? this.slotNumbers?.get(instr.slot) : instr.incoming && block.id;
    const hash = hashOf(instr, home ?? 0);
    const index = (hash ^ (hash >>> 15)) & (this.buckets.length - 1);
    const next = this.buckets[index];
    for (let entry = next; entry; entry = entry.next) {
      if (entry.hash !== hash || entry.stretch !== stretch) continue;
      if (instr.op === "phi" && entry.block !== block) continue;
      if (sameValue(this.fn, entry.instr, instr)) return entry;
    }
    const entry = { instr, block, stretch, hash, next };
    this.buckets[index] = entry;
    return entry;
  }
}

/** Text that is equal for operations that give the same value. */
export function valueKey(fn: Fn, instr: Instr, block: Block): string {
  const { op, type, args, slot } = instr;
  const head = `${op}.${type}.${isInFloatFile(fn, instr) ? "f" : "r"}`;
  if (op === "phi") return `${head} ${block.id} ${inputsKey(instr)}`;
  if (isSwapped(instr)) return `${head} ${detailOf(instr, true)} %${args[1]} %${args[0]}`;
  let key = `${head} ${slot ? fn.slots.indexOf(slot) : detailOf(instr, false)}`;
  for (const arg of args) key += ` ${operandKey(arg)}`;
  return key;
}

function sameValue(fn: Fn, a: Instr, b: Instr): boolean {
  if (a.op !== b.op || a.type !== b.type || a.slot !== b.slot) return false;
  if (a.args.length !== b.args.length || isInFloatFile(fn, a) !== isInFloatFile(fn, b))
    return false;
  if (a.op === "phi") return inputsKey(a) === inputsKey(b);
  const crossed = isSwapped(a) !== isSwapped(b);
  if (detailOf(a, crossed) !== detailOf(b, false)) return false;
  return a.args.every((arg, i) => sameOperand(arg, b.args[crossed ? 1 - i : i]));
}

function isInFloatFile(fn: Fn, { dests }: Instr): boolean {
  return isFloat(regType(fn, at(dests, 0)));
}

function inputsKey({ incoming, args }: Instr): string {
  const inputs = must(incoming, "phi edges").map(
    (from, i) => `${from.id}:${operandKey(at(args, i))}`,
  );
  return inputs.sort().join();
}

/** Whether it stands for the same with the lower register first. */
function isSwapped({ op, type, args }: Instr): boolean {
  const left = args[0];
  const right = args[1];
  if (!isReg(left) || !isReg(right) || left <= right) return false;
  // The order of floating operands picks the NaN, and that of a pointer sum names the address.
  return op === "cmp" || (type !== "ptr" && !isFloat(type) && OPS[op].commutative === true);
}

function detailOf({ condition, width, from, sequence }: Instr, swap: boolean): string | number {
  return (swap && condition ? SWAPPED[condition] : condition) ?? width ?? from ?? sequence ?? "";
}

/** The order of the operands does not count. `home` numbers a phi's block or an address's slot. */
function hashOf({ op, args }: Instr, home: number): number {
  let hash = home + op.charCodeAt(0);
  for (let i = 0; i < args.length; i++) {
    const mixed = Math.imul(operandHash(args[i] ?? 0) + 1, 0x2c1b3c6d);
    hash = (hash + (mixed ^ (mixed >>> 13))) & 0x3fffffff;
  }
  return hash;
}

function operandHash(operand: Operand): number {
  if (typeof operand === "number") return operand;
  if (typeof operand === "bigint") {
    const value = Number(operand);
    return ~(value ^ (value / 2 ** 32));
  }
  let hash = operand.offset | 0;
  for (let i = 0; i < operand.symbol.length; i++) {
    hash = (Math.imul(hash, 31) + operand.symbol.charCodeAt(i)) | 0;
  }
  return hash;
}
