/** Tables over the whole address space that give each line's slot in a cache, or zero. */
import { type CacheShape, setCount } from "../../timing/geometry.ts";
import { type Code, select, when } from "../wasm/code.ts";
import type { Cell, State, Table } from "../wasm/memory.ts";
import { i32, over } from "../wasm/numeric.ts";

/** A slot is a byte offset into the tables that describe the ways. */
export const SLOT_BYTES = 8;

export interface AddressRange {
  readonly start: number;
  readonly end: number;
}

export interface Directory {
  find(address: Code): Code;
  findFixed(address: number): Code;
  enter(address: Code, slot: Code): Code;
  /** The address may also be zero, as that of an empty way is. */
  remove(address: Code): Code;
}

export function setOf(shape: CacheShape, address: Code): Code {
  const [line, sets] = [over(address, shape.lineBytes), setCount(shape)];
  const isPowerOfTwo = (sets & (sets - 1)) === 0;
  return isPowerOfTwo ? i32.and(line, i32.const(sets - 1)) : i32.remu(line, i32.const(sets));
}

/** Holds the slots themselves, which is quickest. */
export class SlotDirectory implements Directory {
  private readonly slots: Table;

  constructor(
    state: State,
    private readonly shape: CacheShape,
    { end }: AddressRange,
  ) {
    this.slots = state.table("i32", end / shape.lineBytes);
  }

  find(address: Code): Code {
    return this.entry(address).get;
  }

  findFixed(address: number): Code {
    return this.slots.fixed(Math.floor(address / this.shape.lineBytes)).get;
  }

  enter(address: Code, slot: Code): Code {
    return this.entry(address).set(slot);
  }

  remove(address: Code): Code {
    return this.enter(address, i32.const(0));
  }

  private entry(address: Code): Cell {
    return this.slots.at(over(address, this.shape.lineBytes));
  }
}

/** Holds a byte for each line, its way from 1, so that those of 64 cores fit in one memory. */
export class WayDirectory implements Directory {
  private readonly ways: Table;

  constructor(
    state: State,
    private readonly shape: CacheShape,
    private readonly range: AddressRange,
  ) {
    this.ways = state.table("i32u8", (range.end - range.start) / shape.lineBytes);
  }

  find(address: Code): Code {
    const way = this.entry(address).get;
    const slot = i32.mul(i32.add(this.firstOfSet(address), way), i32.const(SLOT_BYTES));
    return select(way, slot, i32.const(0));
  }

  findFixed(address: number): Code {
    return this.find(i32.const(address));
  }

  enter(address: Code, slot: Code): Code {
    return this.entry(address).set(i32.sub(over(slot, SLOT_BYTES), this.firstOfSet(address)));
  }

  remove(address: Code): Code {
    return when(address, this.entry(address).set(i32.const(0)));
  }

  private firstOfSet(address: Code): Code {
    return i32.mul(setOf(this.shape, address), i32.const(this.shape.ways));
  }

  private entry(address: Code): Cell {
    const { start } = this.range;
    const offset = start === 0 ? address : i32.sub(address, i32.const(start));
    return this.ways.at(over(offset, this.shape.lineBytes));
  }
}
