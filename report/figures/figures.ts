/** Chooses a study's figures by its shape. */
import type { TopLevelSpec } from "vega-lite";
import { baselineOf, type Comparison } from "../statistics/comparison.ts";
import { at } from "../support.ts";
import { accountingSpec } from "./accounting.ts";
import { EXCLUDED_MARK } from "./bars.ts";
import { speedupSpec } from "./speedup.ts";

/** In CSS pixels: the 7 inches across a two-column page. */
export const PAGE_WIDTH = 672;

export interface Figure {
  /** Names its files. */
  readonly id: string;
  readonly title: string;
  readonly caption: string;
  spec(width: number): TopLevelSpec;
}

export function figuresOf(comparisons: readonly Comparison[]): Figure[] {
  if (comparisons.length === 0) return [];
  const baseline = baselineOf(at(comparisons, 0)).label;
  const excluded = comparisons.some(({ n, N }) => n < N)
    ? ` It leaves out the benchmarks marked ${EXCLUDED_MARK}, which lack a result in some config.`
    : "";
  const contested = comparisons.filter(({ series }) => series.length > 1);
  const speedup: Figure = {
    id: "speedup",
    title: "Speedup",
    caption:
      `Cycles under ${baseline} divided by cycles under each config; higher is faster. ` +
      `The shaded group is each suite's geometric mean.${excluded}`,
    spec: (width) => speedupSpec(contested, width),
  };
  const accounting: Figure = {
    id: "accounting",
    title: "Where the cycles go",
    caption:
      `Every cycle by what it was spent on, with the total under ${baseline} as 1; lower is faster. ` +
      `The shaded group is each suite's arithmetic mean.${excluded}`,
    spec: (width) => accountingSpec(comparisons, width),
  };
  return contested.length > 0 ? [speedup, accounting] : [accounting];
}
