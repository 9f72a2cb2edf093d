import { at } from "../../compiler/ir/support.ts";
import { type Figure, type Totals, zeroTotals } from "../timing/meter.ts";
import type { Category } from "../types.ts";

/** Time passes only here, so each cycle lands in one category and one function. */
export class Clock {
  /** The cycle in which the current group issues, counted from 1. */
  now = 0;
  /** The index of the function that is running. */
  running = 0;
  readonly totals: Totals;

  constructor(functions: number) {
    this.totals = zeroTotals(functions);
  }

  spend(cycles: number, category: Category): void {
    const { figures, functions } = this.totals;
    this.now += cycles;
    figures[category] += cycles;
    functions[this.running] = at(functions, this.running) + cycles;
  }

  waitUntil(cycle: number, category: Category): void {
    if (cycle > this.now) this.spend(cycle - this.now, category);
  }

  count(figure: Figure): void {
    this.totals.figures[figure]++;
  }
}
