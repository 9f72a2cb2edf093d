/** Chooses a study's figures by its shape. */
import type { TopLevelSpec } from "vega-lite";
import { baselineOf, type Comparison, type Series } from "../statistics/comparison.ts";
import { at, distinct, largest, sum } from "../support.ts";
import { counted } from "../wording.ts";
import { accountingSpec } from "./accounting.ts";
import { barNamer, EXCLUDED_MARK } from "./bars.ts";
import { MAX_BAR_NAME } from "./chart.ts";
import { speedupSpec } from "./speedup.ts";
import { textWidth } from "./typography.ts";

/** In CSS pixels: the 7 inches across a two-column page. */
export const PAGE_WIDTH = 672;

export interface Figure {
  /** Names its files. */
  readonly id: string;
  readonly title: string;
  readonly caption: string;
  spec(width: number): TopLevelSpec;
}

/** Past these, a reader cannot tell the bars apart, or must scroll through pages of them. */
const MAX_SERIES = 10;
const MAX_PANELS = 12;
const MAX_BARS = 600;

/** Why bar figures of these comparisons would be unreadable, if they would. */
export function crowdingOf(comparisons: readonly Comparison[]): string | undefined {
  const perBenchmark = largest(
    comparisons.map(({ series }) => series.length),
    0,
  );
  const bars = sum(comparisons.map(({ series, rows }) => series.length * rows.length));
  if (perBenchmark > MAX_SERIES) return `${counted(perBenchmark, "bar")} for each benchmark`;
  if (comparisons.length > MAX_PANELS) return counted(comparisons.length, "panel");
  if (bars > MAX_BARS) return counted(bars, "bar");
  // Names that differ only in their settings cannot be cut short.
  const nameOf = barNamer(comparisons);
  const isCut = (one: Series) => one.details.length > 0 && textWidth(nameOf(one)) > MAX_BAR_NAME;
  return comparisons.some(({ series }) => series.some(isCut)) ? "such long names" : undefined;
}

export function figuresOf(comparisons: readonly Comparison[]): Figure[] {
  if (comparisons.length === 0 || crowdingOf(comparisons) !== undefined) return [];
  const baseline = baselineOf(at(comparisons, 0)).label;
  const excluded = comparisons.some(({ n, N }) => n < N)
    ? ` It leaves out the benchmarks marked ${EXCLUDED_MARK}, which lack a result in some config.`
    : "";
  const { layouts } = at(comparisons, 0);
  const averaged =
    layouts > 1 ? ` Each bar is a mean over ${layouts} layouts; the tables give intervals.` : "";
  const places = distinct(
    comparisons.map(baselineOf).map(({ key }) => JSON.stringify([key.machine, key.point])),
  );
  const matched = places.length > 1 ? " Each panel's baseline has the settings in its title." : "";
  const contested = comparisons.filter(({ series }) => series.length > 1);
  const speedup: Figure = {
    id: "speedup",
    title: "Speedup",
    caption:
      `Cycles under ${baseline} divided by cycles under each config; higher is faster. ` +
      `The shaded group is each suite's geometric mean.${excluded}${matched}${averaged}`,
    spec: (width) => speedupSpec(contested, width),
  };
  const accounting: Figure = {
    id: "accounting",
    title: "Where the cycles go",
    caption:
      `Every cycle by what it was spent on, with the total under ${baseline} as 1; lower is faster. ` +
      `The shaded group is each suite's arithmetic mean.${excluded}${matched}${averaged}`,
    spec: (width) => accountingSpec(comparisons, width),
  };
  return contested.length > 0 ? [speedup, accounting] : [accounting];
}
