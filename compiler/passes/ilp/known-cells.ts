/** The memory that a block has read or written so far, and the registers that hold its content. */
import { sameOperand } from "../../ir/instr.ts";
import type { MemoryAccess, Operand } from "../../ir/ir.ts";
import { mayAlias } from "../../ir/memory.ts";
import { append, at } from "../../ir/support.ts";
import { hashOperand } from "./known-results.ts";

export interface Cell {
  readonly memory: MemoryAccess;
  /** With a value's number in place of a register. */
  readonly base: Operand;
  readonly offset: number;
}

interface Entry<T> {
  readonly cell: Cell;
  readonly content: T;
  /** How many of the stores came before it, or are known to have spared it. */
  survived: number;
}

/** A store is held against a cell only once a load asks for it, which few do. */
export class KnownCells<T> {
  private readonly entries = new Map<number, Entry<T>[]>();
  private stores: Cell[] = [];

  overwrite(cell: Cell): void {
    if (this.entries.size > 0) this.stores.push(cell);
  }

  add(cell: Cell, content: T): void {
    append(this.entries, hash(cell), { cell, content, survived: this.stores.length });
  }

  /** The latest content of exactly these bytes that `suits`, and that no store may have changed. */
  find(wanted: Cell, suits: (content: T) => boolean): T | undefined {
    const entries = this.entries.get(hash(wanted));
    if (!entries) return undefined;
    for (let place = entries.length - 1; place >= 0; place--) {
      const entry = at(entries, place);
      if (!this.survives(entry)) entries.splice(place, 1);
      else if (isSame(entry.cell, wanted) && suits(entry.content)) return entry.content;
    }
    return undefined;
  }

  clear(): void {
    if (this.entries.size === 0) return;
    this.entries.clear();
    this.stores = [];
  }

  private survives(entry: Entry<T>): boolean {
    for (; entry.survived < this.stores.length; entry.survived++) {
      if (mayOverlap(entry.cell, at(this.stores, entry.survived))) return false;
    }
    return true;
  }
}

function hash({ base, offset }: Cell): number {
  return hashOperand(offset | 0, base);
}

function isSame(a: Cell, b: Cell): boolean {
  return a.offset === b.offset && sameOperand(a.base, b.base) && a.memory.size === b.memory.size;
}

function mayOverlap(cell: Cell, store: Cell): boolean {
  if (!sameOperand(cell.base, store.base)) return mayAlias(cell.memory, store.memory);
  const distance = store.offset - cell.offset;
  return distance < cell.memory.size && -distance < store.memory.size;
}
