/** Loads and stores, and the cells and tables that the simulator keeps in linear memory. */
import { alignUp } from "../../../compiler/ir/support.ts";
import { type Code, memoryOperation } from "./bytes.ts";
import { i32, i64 } from "./numeric.ts";

/** By the type of the value, and the bits in memory where those are fewer. */
const LOADS = {
  i32: 0x28,
  i64: 0x29,
  f32: 0x2a,
  f64: 0x2b,
  i32s8: 0x2c,
  i32u8: 0x2d,
  i32s16: 0x2e,
  i32u16: 0x2f,
  i64s8: 0x30,
  i64u8: 0x31,
  i64s16: 0x32,
  i64u16: 0x33,
  i64s32: 0x34,
  i64u32: 0x35,
} as const;

const STORES = {
  i32: 0x36,
  i64: 0x37,
  f32: 0x38,
  f64: 0x39,
  i32u8: 0x3a,
  i32u16: 0x3b,
} as const;

export function load(kind: keyof typeof LOADS, address: Code, offset = 0): Code {
  return memoryOperation(address, LOADS[kind], offset);
}

export function store(kind: keyof typeof STORES, address: Code, value: Code, offset = 0): Code {
  return memoryOperation([address, value], STORES[kind], offset);
}

const ITEM_BYTES = { i32u8: 1, i32: 4, i64: 8 } as const;
type Item = keyof typeof ITEM_BYTES;

const ZERO = i32.const(0);

/** One value in memory, `offset` bytes past a fixed address. */
export class Cell {
  constructor(
    private readonly item: Item,
    readonly address: number,
    private readonly offset: Code = ZERO,
  ) {}

  get get(): Code {
    return load(this.item, this.offset, this.address);
  }

  set(value: Code): Code {
    return store(this.item, this.offset, value, this.address);
  }

  add(amount: Code): Code {
    return this.set((this.item === "i64" ? i64 : i32).add(this.get, amount));
  }

  increment(by = 1): Code {
    return this.add((this.item === "i64" ? i64 : i32).const(by));
  }
}

/** The value of an i64 cell at a fixed address. */
export function readCount(view: DataView, { address }: Cell): number {
  return view.getInt32(address + 4, true) * 2 ** 32 + view.getUint32(address, true);
}

export function writeCount(view: DataView, { address }: Cell, count: number): void {
  view.setUint32(address, count, true);
  view.setInt32(address + 4, Math.floor(count / 2 ** 32), true);
}

export class Table {
  constructor(
    private readonly item: Item,
    readonly address: number,
    private readonly base?: Code,
  ) {}

  /** Its address as an i32. */
  get pointer(): Code {
    return this.based(i32.const(this.address));
  }

  at(index: Code): Cell {
    const shift = Math.log2(ITEM_BYTES[this.item]);
    return this.atByte(shift === 0 ? index : i32.shl(index, i32.const(shift)));
  }

  atByte(offset: Code): Cell {
    return new Cell(this.item, this.address, this.based(offset));
  }

  fixed(index: number): Cell {
    return new Cell(this.item, this.address + index * ITEM_BYTES[this.item], this.base);
  }

  /** The rest of the table. */
  from(index: number): Table {
    return new Table(this.item, this.fixed(index).address, this.base);
  }

  private based(offset: Code): Code {
    return this.base === undefined ? offset : i32.add(this.base, offset);
  }
}

/** Lays out one block of state. The host touches only the pages that are used. */
export class State {
  private readonly initial: { item: Item; address: number; values: readonly number[] }[] = [];

  /** With a `base`, the block has several copies, and its addresses count from that of one. */
  constructor(
    public end: number,
    readonly base?: Code,
  ) {}

  cell(item: Item, value = 0): Cell {
    return this.filled(item, [value]).fixed(0);
  }

  /** A table of zeros. */
  table(item: Item, length: number): Table {
    const address = alignUp(this.end, ITEM_BYTES[item]);
    this.end = address + Math.ceil(length) * ITEM_BYTES[item];
    return new Table(item, address, this.base);
  }

  filled(item: Item, values: readonly number[]): Table {
    const table = this.table(item, values.length);
    this.initial.push({ item, address: table.address, values });
    return table;
  }

  initialise(view: DataView, base = 0): void {
    for (const { item, address, values } of this.initial) {
      values.forEach((value, index) => {
        const place = base + address + index * ITEM_BYTES[item];
        if (item === "i64") view.setBigInt64(place, BigInt(value), true);
        else if (item === "i32") view.setInt32(place, value, true);
        else view.setUint8(place, value);
      });
    }
  }
}
