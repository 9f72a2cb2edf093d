/**
 * The figures of a timed run. Rare events have a cell each, and so has each instruction for each way
 * in which it may stall. What every pass through a stretch of code adds is known in advance, so the
 * code only counts its passes, and they are multiplied out.
 */
import type { Instr } from "../../../compiler/ir/ir.ts";
import { type Books, FIGURES, type Figure, Totals } from "../../timing/meter.ts";
import type { Category } from "../../types.ts";
import { EPOCH, type Runtime } from "../runtime.ts";
import { type Code, type Local, when } from "../wasm/code.ts";
import { Cell, readCount, type Table } from "../wasm/memory.ts";
import { i64, plus } from "../wasm/numeric.ts";

const CELL_BYTES = 8;
/** Generous, since the host touches only those that are used. */
const CELLS_PER_INSTRUCTION = 32;

/** A count, and what each one adds to the figures. */
export class Tally {
  readonly figures: Figure[] = [];
  /** Slots that it adds, which another tally has taken for squashed. */
  enabledSlots = 0;
  /** Set when the counters are read. */
  count = 0;

  /** With a `whole`, its count is what is left of that one's once the counter is taken away. */
  constructor(
    readonly counter: Cell,
    readonly whole?: Tally,
  ) {}

  add(figures: readonly Figure[]): void {
    for (const figure of figures) this.figures.push(figure);
  }
}

/** An instruction is charged `each` cycles for every count of `source`. */
interface Charge {
  readonly instr: Instr;
  readonly category: Category;
  readonly source: Cell | Tally;
  readonly each: number;
}

/** In a shared function: the account whose address it was given, or one of those that follow. */
export function accountAt(address: Local, index = 0): Cell {
  return new Cell("i64", index * CELL_BYTES, address.get);
}

/** Stalls the time in `now` for a fixed number of cycles. */
export function spend(now: Local, cycles: number, account: Cell): Code {
  return [now.set(plus(now.get, cycles)), account.increment(cycles)];
}

export function waitUntil(now: Local, cycle: Code, account: Cell): Code {
  return when(i64.gt(cycle, now.get), [account.add(i64.sub(cycle, now.get)), now.set(cycle)]);
}

export class Ledger {
  /** All in one block, so that a region marker only has to copy it. */
  private readonly cells: Table;
  private readonly capacity: number;
  private used = FIGURES.length;
  private readonly tallies: Tally[] = [];
  private readonly charges: Charge[] = [];

  constructor(
    private readonly runtime: Runtime,
    instructions: number,
  ) {
    this.capacity = FIGURES.length + CELLS_PER_INSTRUCTION * instructions;
    this.cells = runtime.state.table("i64", this.capacity);
  }

  cell(figure: Figure): Cell {
    return this.cells.fixed(FIGURES.indexOf(figure));
  }

  tally(): Tally {
    const tally = new Tally(this.newCell());
    this.tallies.push(tally);
    return tally;
  }

  /** Counts the times that `whole` counted and `part` did not. */
  remainder(whole: Tally, part: Tally): Tally {
    const tally = new Tally(part.counter, whole);
    this.tallies.push(tally);
    return tally;
  }

  /** A new cell for an instruction's cycles. It lies just after the one that was made before. */
  account(instr: Instr, category: Category): Cell {
    const counter = this.newCell();
    this.charge(instr, category, counter, 1);
    return counter;
  }

  charge(instr: Instr, category: Category, source: Cell | Tally, each: number): void {
    this.charges.push({ instr, category, source, each });
  }

  /** Entering a region puts back the counts with which the last one was left, at first zeros. */
  books(memory: ArrayBuffer): Books {
    const { now } = this.runtime;
    const view = new DataView(memory);
    const live = new Uint8Array(memory, this.cells.address, this.used * CELL_BYTES);
    const kept = new Uint8Array(live.length);
    return {
      get cycles() {
        return readCount(view, now) - EPOCH;
      },
      enterRegion: () => live.set(kept),
      leaveRegion: () => kept.set(live),
      totals: (scope) => {
        if (scope === "region") live.set(kept);
        return this.totals((cell) => readCount(view, cell));
      },
    };
  }

  private newCell(): Cell {
    if (this.used === this.capacity) throw new Error("the ledger is full");
    return this.cells.fixed(this.used++);
  }

  private totals(read: (cell: Cell) => number): Totals {
    const totals = new Totals();
    const { figures } = totals;
    for (const figure of FIGURES) figures[figure] = read(this.cell(figure));
    for (const tally of this.tallies) {
      const count = tally.whole ? tally.whole.count - read(tally.counter) : read(tally.counter);
      tally.count = count;
      if (count === 0) continue;
      for (const figure of tally.figures) figures[figure] += count;
      figures.squashed -= count * tally.enabledSlots;
    }
    for (const { instr, category, source, each } of this.charges) {
      totals.charge(
        instr,
        category,
        each * (source instanceof Tally ? source.count : read(source)),
      );
    }
    return totals;
  }
}
