/** Addresses within a block as sums of unknowns and a constant, to tell neighbouring accesses apart. */
import { ALWAYS, type Cond } from "../../analysis/predication/bdd.ts";
import type { PredicateRelations } from "../../analysis/predication/relations.ts";
import { isReg, isSymbol } from "../../ir/instr.ts";
import type { Fn, Instr, Operand, Reg } from "../../ir/ir.ts";
import { isFloat } from "../../ir/ops.ts";
import { at } from "../../ir/support.ts";

/** Two addresses with one `base` differ by exactly the difference of their offsets. */
export interface Address {
  readonly base: string;
  readonly offset: bigint;
}

interface Sum {
  readonly terms: ReadonlyMap<string, bigint>;
  readonly constant: bigint;
}

const MAX_TERMS = 4;
const ZERO: Sum = { terms: new Map(), constant: 0n };

/** The address of each load and store, by its index in `instrs`. */
export function findAddresses(
  fn: Fn,
  instrs: readonly Instr[],
  relations: PredicateRelations,
): (Address | undefined)[] {
  const values = new Map<Reg, { sum: Sum; holds: Cond }>();
  const versions = new Map<Reg, number>();
  return instrs.map((instr, index) => {
    const guard = relations.guard(index);
    const read = (place: number): Sum => {
      const operand: Operand = at(instr.args, place);
      if (isSymbol(operand)) return unknown(`@${operand.symbol}`, BigInt(operand.offset));
      if (!isReg(operand)) return { ...ZERO, constant: operand };
      const value = values.get(operand);
      if (value && relations.bdd.implies(guard, value.holds)) return value.sum;
      return unknown(`%${operand}.${versions.get(operand)}`, 0n);
    };
    const address = instr.memory ? toAddress(read(0)) : undefined;
    const sum = isFloat(instr.type) && !instr.memory ? undefined : evaluate(fn, instr, read);
    for (const dest of instr.dests) {
      values.delete(dest);
      versions.set(dest, index);
    }
    const summed = instr.dests.at(-1);
    if (sum && summed !== undefined && sum.terms.size <= MAX_TERMS) {
      values.set(summed, { sum, holds: instr.guard === undefined ? ALWAYS : guard });
    }
    return address;
  });
}

/** The value of the instruction's last result. */
function evaluate(fn: Fn, instr: Instr, read: (operand: number) => Sum): Sum | undefined {
  const count = instr.args[1];
  const scale = typeof count === "bigint" ? 1n << (count & 63n) : undefined;
  switch (instr.op) {
    case "mov":
      return read(0);
    case "add":
    case "sub":
      return addMultiple(read(0), read(1), instr.op === "add" ? 1n : -1n);
    case "shl":
    case "shladd":
      if (scale === undefined) return undefined;
      return addMultiple(instr.op === "shl" ? ZERO : read(2), read(0), scale);
    case "frame":
      return instr.slot && unknown(`slot ${fn.slots.indexOf(instr.slot)}`, read(0).constant);
    case "load":
    case "store": {
      const step = instr.op === "load" ? 1 : 2;
      return instr.args.length > step ? addMultiple(read(0), read(step), 1n) : undefined;
    }
    default:
      return undefined;
  }
}

function unknown(name: string, constant: bigint): Sum {
  return { terms: new Map([[name, 1n]]), constant };
}

function addMultiple(a: Sum, b: Sum, factor: bigint): Sum {
  const constant = BigInt.asIntN(64, a.constant + b.constant * factor);
  if (b.terms.size === 0) return { terms: a.terms, constant };
  const terms = new Map(a.terms);
  for (const [name, times] of b.terms) {
    terms.set(name, BigInt.asIntN(64, (terms.get(name) ?? 0n) + times * factor));
  }
  return { terms, constant };
}

function toAddress({ terms, constant }: Sum): Address {
  const base = [...terms].map(([name, times]) => `${times}*${name}`).sort();
  return { base: base.join("+"), offset: constant };
}
