/**
 * The tags of a cache, kept so that a hit needs no search: a directory gives each line's slot.
 */
import { type CacheShape, setCount } from "../../timing/geometry.ts";
import { type Code, type Local, select, when } from "../wasm/code.ts";
import type { Cell, State, Table } from "../wasm/memory.ts";
import type { Func } from "../wasm/module.ts";
import { i32, i64 } from "../wasm/numeric.ts";
import {
  type AddressRange,
  type Directory,
  SLOT_BYTES,
  SlotDirectory,
  setOf,
  WayDirectory,
} from "./directory.ts";

/** A way's offset within its set fits in this many bits. */
const WAY_BITS = 8;

export class Cache {
  private readonly directory: Directory;
  private readonly lastUses: Table;
  private readonly arrivals: Table;
  /** Each way's line address, and in the word after it, its mark. */
  private readonly addresses: Table;
  private readonly marks: Table;

  constructor(
    state: State,
    readonly shape: CacheShape,
    range: AddressRange,
  ) {
    const ways = setCount(shape) * shape.ways + 1;
    this.lastUses = state.table("i64", ways);
    this.arrivals = state.table("i64", ways);
    this.addresses = state.table("i32", 2 * ways);
    this.marks = this.addresses.from(1);
    this.directory = new (state.base === undefined ? SlotDirectory : WayDirectory)(
      state,
      shape,
      range,
    );
  }

  slotOf(address: Code): Code {
    return this.directory.find(address);
  }

  slotOfFixed(address: number): Code {
    return this.directory.findFixed(address);
  }

  lastUse(slot: Code): Cell {
    return this.lastUses.atByte(slot);
  }

  arrival(slot: Code): Cell {
    return this.arrivals.atByte(slot);
  }

  address(slot: Code): Cell {
    return this.addresses.atByte(slot);
  }

  /** In L2 and L3: written since it came. In L1I: fetched from. Slot zero is never marked. */
  mark(slot: Code): Cell {
    return this.marks.atByte(slot);
  }

  /** Sets `slot` to the way that a new line takes. What it held is still there to be read. */
  chooseVictim(func: Func, address: Code, slot: Local): Code {
    const { ways } = this.shape;
    const set = setOf(this.shape, address);
    const [least, next] = [func.local("i64"), func.local("i64")];
    // The way's offset in the low bits both names the victim and settles ties.
    const rank = (way: number): Code => {
      const lastUse = this.lastUses.from(way + 1).atByte(slot.get).get;
      return i64.or(i64.shl(lastUse, i64.const(WAY_BITS)), i64.const(way * SLOT_BYTES));
    };
    const others = Array.from({ length: ways - 1 }, (_, way) => [
      next.set(rank(way + 1)),
      least.set(select(i64.lt(next.get, least.get), next.get, least.get)),
    ]);
    const offset = i32.and(i32.wrap(least.get), i32.const(2 ** WAY_BITS - 1));
    return [
      slot.set(i32.mul(set, i32.const(ways * SLOT_BYTES))),
      least.set(rank(0)),
      others,
      slot.set(i32.add(i32.add(slot.get, offset), i32.const(SLOT_BYTES))),
    ];
  }

  install(slot: Code, address: Code, cycle: Code, arrival: Code): Code {
    return [
      this.directory.remove(this.address(slot).get),
      this.directory.enter(address, slot),
      this.address(slot).set(address),
      this.mark(slot).set(i32.const(0)),
      this.lastUse(slot).set(cycle),
      this.arrival(slot).set(arrival),
    ];
  }

  /** Empties the way that holds `address`. If none does, it changes only the unused slot zero. */
  invalidate(address: Code, slot: Local): Code {
    return [
      slot.set(this.slotOf(address)),
      this.directory.remove(address),
      this.address(slot.get).set(i32.const(0)),
      this.lastUse(slot.get).set(i64.const(0)),
    ];
  }

  /** The same for a line that is seldom there, and may be marked. */
  drop(address: Code, slot: Local): Code {
    const empty = [this.invalidate(address, slot), this.mark(slot.get).set(i32.const(0))];
    return when(this.slotOf(address), empty);
  }
}
