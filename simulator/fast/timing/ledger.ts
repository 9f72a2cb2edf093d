/**
 * The figures of a timed run. Rare events have a cell each. What every pass through a stretch of
 * code adds is known in advance, so the code only counts its passes, and they are multiplied out.
 */
import { sum } from "../../../compiler/ir/support.ts";
import { FIGURES, type Figure, type Totals, zeroTotals } from "../../timing/meter.ts";
import { CATEGORIES } from "../../types.ts";
import { EPOCH, type Runtime } from "../runtime.ts";
import { type Code, type Local, when } from "../wasm/code.ts";
import type { Cell, Table } from "../wasm/memory.ts";
import { i64, plus } from "../wasm/numeric.ts";

/** A counter, and what each of its counts adds to the figures. */
export class Tally {
  readonly worth = new Map<Figure, number>();

  constructor(readonly counter: Cell) {}

  add(figure: Figure, amount: number): void {
    this.worth.set(figure, (this.worth.get(figure) ?? 0) + amount);
  }
}

export class Ledger {
  /** Self time: a function takes the cycle off when it starts running, and adds it when it stops. */
  readonly functions: Table;
  private readonly figures: Table;
  private readonly tallies: Tally[] = [];

  constructor(
    private readonly runtime: Runtime,
    private readonly functionCount: number,
  ) {
    this.figures = runtime.state.table("i64", FIGURES.length);
    this.functions = runtime.state.table("i64", functionCount);
  }

  cell(figure: Figure): Cell {
    return this.figures.fixed(FIGURES.indexOf(figure));
  }

  tally(): Tally {
    const tally = new Tally(this.runtime.state.table("i64", 1).fixed(0));
    this.tallies.push(tally);
    return tally;
  }

  /** Stalls the time in `now` for a fixed number of cycles. */
  spend(now: Local, cycles: number, category: Figure): Code {
    return [now.set(plus(now.get, cycles)), this.cell(category).increment(cycles)];
  }

  waitUntil(now: Local, cycle: Code, category: Figure): Code {
    const waited = i64.sub(cycle, now.get);
    return when(i64.gt(cycle, now.get), [this.cell(category).add(waited), now.set(cycle)]);
  }

  /** Waits for loads are the commonest stall, so they are not counted: they are all that is left. */
  totals(read: (cell: Cell) => number): Totals {
    const { figures } = zeroTotals(0);
    for (const figure of FIGURES) figures[figure] = read(this.cell(figure));
    for (const { counter, worth } of this.tallies) {
      const count = read(counter);
      if (count !== 0) for (const [figure, amount] of worth) figures[figure] += count * amount;
    }
    const cycles = read(this.runtime.now) - EPOCH;
    figures.loadBubble = cycles - sum(CATEGORIES.map((category) => figures[category]));
    const selfTime = (_: unknown, index: number): number => read(this.functions.fixed(index));
    return { figures, functions: Array.from({ length: this.functionCount }, selfTime) };
  }
}
