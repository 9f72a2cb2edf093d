/** The CSV files that hold what is worked out from the records. */
import type { Results } from "../format.ts";
import {
  type Ablation,
  ablate,
  type Effect,
  type Effects,
  type Gap,
  isEffect,
  shareOf,
} from "../statistics/ablation.ts";
import { baselineOf, type Comparison, compare, exclusionsOf } from "../statistics/comparison.ts";
import { type Estimate, isWithinNoise } from "../statistics/estimate.ts";
import { cyclesOf, isMeasured, layoutsOf } from "../statistics/speedup.ts";
import { workloadsOf } from "../statistics/workload.ts";
import { at } from "../support.ts";
import { NO_CODE_CHANGED } from "../wording.ts";
import { type Column, count, csv, keyColumns, ratio } from "./columns.ts";

/** `summary.csv`, and the files that the study's shape calls for. */
export function statisticsFiles(results: Results): [name: string, text: string][] {
  const workloads = workloadsOf(results);
  const comparisons = workloads.flatMap((workload) => compare(results, workload));
  const ablations = workloads.flatMap((workload) => ablate(results, workload));
  const files: [string, string][] = [["summary.csv", summaryCsv(comparisons)]];
  if (layoutsOf(results).length > 1) files.push(["intervals.csv", intervalsCsv(comparisons)]);
  if (results.study.ablation) files.push(["ablation.csv", ablationCsv(ablations)]);
  if (results.study.ablation?.mode === "factorial")
    files.push(["interactions.csv", interactionsCsv(ablations)]);
  return files;
}

/** A row for each series of each comparison. */
function summaryCsv(comparisons: readonly Comparison[]): string {
  const rows = comparisons.flatMap((comparison) => {
    const excluded = exclusionsOf(comparison).join("; ");
    return comparison.series.map(({ key, means }, column) => ({
      comparison,
      excluded,
      key,
      // The baseline's 1 is exact under every layout.
      means: means && column === 0 ? { ...means, interval: null } : means,
    }));
  });
  return csv(rows, [
    ["suite", ({ key }) => key.suite],
    ...keyColumns(rows, ({ key }) => key),
    ["layouts", ({ comparison }) => comparison.layouts],
    ["baseline", ({ comparison }) => baselineOf(comparison).label],
    ["baselineCycles", ({ comparison }) => count(baselineOf(comparison).means?.cycles)],
    ["cycles", ({ means }) => count(means?.cycles)],
    ...estimateColumns("geomean", ({ means }: (typeof rows)[number]) => means),
    ["n", ({ comparison }) => comparison.n],
    ["N", ({ comparison }) => comparison.N],
    ["sameCode", ({ means }) => means?.sameCode],
    ["excluded", ({ excluded }) => excluded],
  ]);
}

/** A row for each benchmark of each series but the baseline's, with its layouts folded. */
function intervalsCsv(comparisons: readonly Comparison[]): string {
  const rows = comparisons.flatMap((comparison) =>
    comparison.rows.flatMap(({ benchmark, outcomes }) =>
      outcomes
        .map((outcome, column) => ({
          comparison,
          benchmark,
          outcome,
          key: at(comparison.series, column).key,
        }))
        .slice(1),
    ),
  );
  return csv(rows, [
    ["suite", ({ key }) => key.suite],
    ["benchmark", ({ benchmark }) => benchmark],
    ...keyColumns(rows, ({ key }) => key),
    ["layouts", ({ comparison }) => comparison.layouts],
    ["baseline", ({ comparison }) => baselineOf(comparison).label],
    [
      "baselineCycles",
      ({ outcome }) => (isMeasured(outcome) ? count(cyclesOf(outcome, "baseline")) : null),
    ],
    ["cycles", ({ outcome }) => (isMeasured(outcome) ? count(cyclesOf(outcome)) : null)],
    ...estimateColumns("speedup", ({ outcome }: (typeof rows)[number]) => outcome),
  ]);
}

interface EffectRow {
  readonly ablation: Ablation;
  /** Null for the geomean. */
  readonly benchmark: string | null;
  readonly effects: Effects;
  readonly factors: readonly string[];
  readonly effect: Effect | Gap;
}

/** A row for each factor on each benchmark. A row with no factor is for all of them together. */
function ablationCsv(ablations: readonly Ablation[]): string {
  const rows = effectRows(ablations, ({ factors }, { effects, total }) => [
    ...effects.map((effect, index) => ({ factors: [at(factors, index)], effect })),
    ...(total ? [{ factors: [], effect: total }] : []),
  ]);
  return effectsCsv(rows, [
    ["factor", ({ factors }) => factors[0]],
    ["cyclesWithout", ({ effect }) => (isEffect(effect) ? count(effect.cycles?.without) : null)],
    ["cyclesWith", ({ effect }) => (isEffect(effect) ? count(effect.cycles?.with) : null)],
    ...estimateColumns("speedup", ({ effect }: EffectRow) => effect),
    [
      "share",
      ({ ablation, effect, effects }) =>
        ablation.mode === "factorial" ? ratio(shareOf(effect, effects)) : null,
    ],
  ]);
}

function interactionsCsv(ablations: readonly Ablation[]): string {
  const rows = effectRows(ablations, ({ pairs }, { interactions }) =>
    interactions.map((effect, index) => ({ factors: at(pairs, index), effect })),
  );
  return effectsCsv(rows, [
    ["factor", ({ factors }) => factors[0]],
    ["otherFactor", ({ factors }) => factors[1]],
    ...estimateColumns("interaction", ({ effect }: EffectRow) => effect),
  ]);
}

function effectRows(
  ablations: readonly Ablation[],
  select: (ablation: Ablation, effects: Effects) => Pick<EffectRow, "factors" | "effect">[],
): EffectRow[] {
  return ablations.flatMap((ablation) =>
    [
      ...ablation.rows,
      ...(ablation.overall ? [{ ...ablation.overall, benchmark: null }] : []),
    ].flatMap((effects) =>
      select(ablation, effects).map((part) => ({
        ablation,
        benchmark: effects.benchmark,
        effects,
        ...part,
      })),
    ),
  );
}

function effectsCsv(rows: readonly EffectRow[], figures: readonly Column<EffectRow>[]): string {
  const overall = (
    heading: string,
    field: (ablation: Ablation) => string | number,
  ): Column<EffectRow> => [
    heading,
    ({ ablation, benchmark }) => (benchmark === null ? field(ablation) : null),
  ];
  return csv(rows, [
    ["suite", ({ ablation }) => ablation.key.suite],
    ["benchmark", ({ benchmark }) => benchmark],
    ...keyColumns(rows, ({ ablation }) => ablation.key).filter(
      ([heading]) => heading !== "variant",
    ),
    ["layouts", ({ ablation }) => ablation.layouts],
    ["mode", ({ ablation }) => ablation.mode],
    ...figures,
    overall("n", ({ n }) => n),
    overall("N", ({ N }) => N),
    overall("excluded", (ablation) => exclusionsOf(ablation).join("; ")),
  ]);
}

function estimateColumns<Row>(
  heading: string,
  of: (row: Row) => Estimate | Gap | null,
): Column<Row>[] {
  const bound = (side: "low" | "high"): Column<Row> => [
    side,
    (row) => {
      const estimate = of(row);
      return estimate && "interval" in estimate ? ratio(estimate.interval?.[side]) : null;
    },
  ];
  return [
    [heading, (row) => ratio(of(row)?.speedup)],
    bound("low"),
    bound("high"),
    ["note", (row) => noteOn(of(row))],
  ];
}

function noteOn(estimate: Estimate | Gap | null): string | null {
  if (estimate === null) return null;
  if (estimate.speedup === null) return estimate.reason;
  if (estimate.unchanged) return NO_CODE_CHANGED;
  return isWithinNoise(estimate) ? "within interval" : null;
}
