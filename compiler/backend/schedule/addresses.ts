/** Addresses within a block as sums of unknowns and a constant, to tell neighbouring accesses apart. */
import { ALWAYS, type Cond } from "../../analysis/predication/bdd.ts";
import type { PredicateRelations } from "../../analysis/predication/relations.ts";
import { isReg } from "../../ir/instr.ts";
import type { Instr, Reg, Slot } from "../../ir/ir.ts";
import { isFloat } from "../../ir/ops.ts";
import { at } from "../../ir/support.ts";

/** Two addresses from one list that have one `base` differ by exactly the difference of their offsets. */
export interface Address {
  readonly base: number;
  readonly offset: bigint;
}

interface Term {
  readonly unknown: number;
  readonly times: bigint;
}

interface Sum {
  /** In order of their unknowns. */
  readonly terms: readonly Term[];
  readonly constant: bigint;
}

/** What a register holds since it was last written. */
interface Value {
  readonly sum: Sum | undefined;
  /** When it is that sum. */
  readonly holds: Cond;
  /** An unknown that stands for it otherwise. */
  opaque: Sum | undefined;
}

const MAX_TERMS = 4;
const ZERO: Sum = { terms: [], constant: 0n };

/** The address of each load and store, by its index in `instrs`. */
export function findAddresses(
  instrs: readonly Instr[],
  relations: PredicateRelations,
): (Address | undefined)[] {
  const wanted = findWanted(instrs);
  const evaluator = new Evaluator(relations);
  const addresses: (Address | undefined)[] = [];
  for (const instr of instrs) {
    const index = addresses.length;
    addresses.push(instr.memory && evaluator.addressOf(instr, index));
    if (wanted.pop()) evaluator.write(instr, index);
  }
  return addresses;
}

/** From the last instruction to the first, whether an address may depend on what it writes. */
function findWanted(instrs: readonly Instr[]): boolean[] {
  const wanted: boolean[] = [];
  const regs = new Set<Reg>();
  for (let index = instrs.length - 1; index >= 0; index--) {
    const instr = instrs[index];
    if (!instr) break;
    const { args, dests } = instr;
    let isWanted = false;
    for (const dest of dests) if (regs.delete(dest)) isWanted = true;
    wanted.push(isWanted);
    if (isWanted && isSum(instr)) {
      for (const arg of args) if (isReg(arg)) regs.add(arg);
    } else if (instr.memory && isReg(args[0])) regs.add(args[0]);
  }
  return wanted;
}

/** Whether its last result is a sum of multiples of its operands. */
function isSum({ op, type, args }: Instr): boolean {
  if (op === "load" || op === "store") return args.length > (op === "load" ? 1 : 2);
  if (isFloat(type)) return false;
  if (op === "shl" || op === "shladd") return typeof args[1] === "bigint";
  return op === "mov" || op === "add" || op === "sub" || op === "frame";
}

class Evaluator {
  private readonly values = new Map<Reg, Value>();
  /** The numbers of symbols, slots and sums of several terms. */
  private names: Map<string | Slot, number> | undefined = undefined;
  private unknowns = 0;

  constructor(private readonly relations: PredicateRelations) {}

  addressOf(access: Instr, index: number): Address {
    const { terms, constant } = this.read(access, index, 0);
    const first = terms[0];
    if (terms.length === 1 && first?.times === 1n) return { base: first.unknown, offset: constant };
    let name = "";
    for (const { times, unknown } of terms) name += `${times}*${unknown}+`;
    return { base: this.named(name), offset: constant };
  }

  write(instr: Instr, index: number): void {
    const result = isSum(instr) ? this.evaluate(instr, index) : undefined;
    const holds = instr.guard === undefined ? ALWAYS : this.relations.guard(index);
    let left = instr.dests.length;
    for (const dest of instr.dests) {
      const sum = --left === 0 && result && result.terms.length <= MAX_TERMS ? result : undefined;
      this.values.set(dest, { sum, holds, opaque: undefined });
    }
  }

  private evaluate(instr: Instr, index: number): Sum | undefined {
    const { op, args, slot } = instr;
    const first = this.read(instr, index, 0);
    switch (op) {
      case "mov":
        return first;
      case "frame":
        return slot && unknown(this.named(slot), first.constant);
      case "shl":
      case "shladd": {
        const scale = typeof args[1] === "bigint" ? 1n << (args[1] & 63n) : 1n;
        return addMultiple(op === "shl" ? ZERO : this.read(instr, index, 2), first, scale);
      }
      default: {
        const second = this.read(instr, index, op === "store" ? 2 : 1);
        return addMultiple(first, second, op === "sub" ? -1n : 1n);
      }
    }
  }

  private read({ args }: Instr, index: number, place: number): Sum {
    const operand = at(args, place);
    if (typeof operand === "bigint") return { terms: ZERO.terms, constant: operand };
    if (!isReg(operand)) return unknown(this.named(`@${operand.symbol}`), BigInt(operand.offset));
    let value = this.values.get(operand);
    if (!value) {
      value = { sum: undefined, holds: ALWAYS, opaque: undefined };
      this.values.set(operand, value);
    }
    const { relations } = this;
    if (value.sum && relations.bdd.implies(relations.guard(index), value.holds)) return value.sum;
    value.opaque ??= unknown(this.unknowns++, 0n);
    return value.opaque;
  }

  private named(name: string | Slot): number {
    this.names ??= new Map();
    const number = this.names.get(name) ?? this.unknowns++;
    this.names.set(name, number);
    return number;
  }
}

function unknown(number: number, constant: bigint): Sum {
  return { terms: [{ unknown: number, times: 1n }], constant };
}

function addMultiple(a: Sum, b: Sum, factor: bigint): Sum {
  const constant = BigInt.asIntN(64, a.constant + b.constant * factor);
  if (b.terms.length === 0) return { terms: a.terms, constant };
  const terms: Term[] = [];
  let next = 0;
  for (const { unknown, times } of b.terms) {
    let before = 0n;
    for (; next < a.terms.length; next++) {
      const own = a.terms[next];
      if (!own || own.unknown > unknown) break;
      if (own.unknown < unknown) terms.push(own);
      else before = own.times;
    }
    terms.push({ unknown, times: BigInt.asIntN(64, before + times * factor) });
  }
  while (next < a.terms.length) terms.push(at(a.terms, next++));
  return { terms, constant };
}
