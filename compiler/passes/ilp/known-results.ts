/** The pure operations that a block has computed so far, looked up by their operands' values. */
import { isSymbol, sameOperand } from "../../ir/instr.ts";
import type { Instr, Operand, Slot, Type } from "../../ir/ir.ts";
import type { Op } from "../../ir/ops.ts";

/** An operation, with a value's number in place of each register. */
export interface Computation {
  readonly op: Op;
  readonly type: Type;
  readonly from: Type | undefined;
  readonly width: Instr["width"];
  readonly slot: Slot | undefined;
  readonly inFloatFile: boolean;
  readonly operands: readonly Operand[];
}

/** In a list of those with one hash. */
export interface Known<T> {
  readonly computation: Computation;
  result: T | undefined;
  readonly next: Known<T> | undefined;
}

export class KnownResults<T> {
  private readonly lists = new Map<number, Known<T>>();

  /** The entry for a computation, which is added without a result if it is new. */
  find(computation: Computation): Known<T> {
    const key = hash(computation);
    const next = this.lists.get(key);
    for (let known = next; known; known = known.next) {
      if (isSame(known.computation, computation)) return known;
    }
    const added = { computation, result: undefined, next };
    this.lists.set(key, added);
    return added;
  }

  clear(): void {
    if (this.lists.size > 0) this.lists.clear();
  }
}

function hash({ op, operands }: Computation): number {
  let key = op.length;
  for (const operand of operands) key = hashOperand(key, operand);
  return key;
}

/** Mixes an operand into a hash, and gives a small integer. */
export function hashOperand(seed: number, operand: Operand): number {
  let key = Math.imul(seed, 8191);
  if (!isSymbol(operand)) return (key + (Number(operand) | 0)) & 0x3fffffff;
  const { symbol, offset } = operand;
  for (let i = 0; i < symbol.length; i++) key = Math.imul(key, 31) + symbol.charCodeAt(i);
  return (key + offset) & 0x3fffffff;
}

function isSame(a: Computation, b: Computation): boolean {
  return (
    a.op === b.op &&
    a.type === b.type &&
    a.from === b.from &&
    a.width === b.width &&
    a.slot === b.slot &&
    a.inFloatFile === b.inFloatFile &&
    a.operands.length === b.operands.length &&
    a.operands.every((operand, i) => sameOperand(operand, b.operands[i]))
  );
}
