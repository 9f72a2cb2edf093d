/** Turns an engine's running totals into statistics, for the whole program or for its regions. */
import type { Instr, Program } from "../../compiler/ir/ir.ts";
import { at, sum } from "../../compiler/ir/support.ts";
import { CATEGORIES, COUNTERS, type Scope, type Statistics } from "../types.ts";

const SLOT_KINDS = ["useful", "squashed", "nop"] as const;
export const FIGURES = [...CATEGORIES, ...SLOT_KINDS, ...COUNTERS] as const;
export type Figure = (typeof FIGURES)[number];
export type Figures = Record<Figure, number>;

/** Everything counted since the program started. */
export interface Totals {
  readonly figures: Figures;
  /** Self time, in the order of the program's functions. */
  readonly functions: number[];
}

function tabulate<K extends string>(keys: readonly K[], value: (key: K) => number) {
  return Object.fromEntries(keys.map((key) => [key, value(key)])) as Record<K, number>;
}

export function zeroTotals(functions: number): Totals {
  return { figures: tabulate(FIGURES, () => 0), functions: new Array<number>(functions).fill(0) };
}

function cyclesOf({ figures }: Totals): number {
  return sum(CATEGORIES.map((category) => figures[category]));
}

export class Meter {
  /** Set once the program has exited. */
  statistics: Statistics | undefined;
  private region: Totals | undefined;
  private nesting = 0;

  constructor(
    private readonly program: Program,
    private readonly codeBytes: number,
    private readonly measure: Scope,
  ) {}

  /** At a region marker. Regions may nest, and only the outermost counts. */
  mark({ op }: Instr, totals: () => Totals): void {
    if (this.measure === "program") return;
    if (op === "regionbegin") {
      if (this.nesting++ === 0) this.addToRegion(totals(), -1);
    } else if (this.nesting > 0 && --this.nesting === 0) this.addToRegion(totals(), 1);
  }

  /** An exit inside a region ends it. */
  exit(whole: Totals): void {
    if (this.nesting > 0) this.addToRegion(whole, 1);
    const measured = this.region ?? whole;
    const figure = (name: Figure): number => measured.figures[name];
    this.statistics = {
      scope: this.region ? "region" : "program",
      cycles: cyclesOf(measured),
      programCycles: cyclesOf(whole),
      codeBytes: this.codeBytes,
      accounting: tabulate(CATEGORIES, figure),
      instructions: tabulate(SLOT_KINDS, figure),
      counters: tabulate(COUNTERS, figure),
      functions: this.program.functions
        .map(({ name }, index) => ({ name, cycles: at(measured.functions, index) }))
        .filter(({ cycles }) => cycles > 0)
        .sort((a, b) => b.cycles - a.cycles),
    };
  }

  private addToRegion(totals: Totals, sign: 1 | -1): void {
    this.region ??= zeroTotals(totals.functions.length);
    const { figures, functions } = this.region;
    for (const name of FIGURES) figures[name] += sign * totals.figures[name];
    totals.functions.forEach((cycles, index) => {
      functions[index] = at(functions, index) + sign * cycles;
    });
  }
}
