/** All that the printed summary and the report say of a study, by the study's shape. */
import type { Results } from "../format.ts";
import type { MetricTable } from "../tables/format.ts";
import { type Ablation, ablate } from "./ablation.ts";
import { type Comparison, compare, withoutVariants } from "./comparison.ts";
import { type Sweep, sweepOf, withShownBaseline } from "./sweep.ts";
import { workloadsOf } from "./workload.ts";

export interface Analysis {
  /** Every cell against its baseline. */
  readonly comparisons: readonly Comparison[];
  /** What is left of them to tabulate once `ablations` have taken the variants. */
  readonly configs: readonly Comparison[];
  /** The geomeans of `configs` by point, in a study that sweeps. */
  readonly sweeps: readonly Sweep[];
  readonly ablations: readonly Ablation[];
  /** Each is made for each of `comparisons`. */
  readonly metricTables: readonly MetricTable[];
}

export function analyse(stored: Results): Analysis {
  const results = withShownBaseline(stored);
  const parts = workloadsOf(results).map((workload) => {
    const comparisons = compare(results, workload);
    const ablations = ablate(results, workload);
    const configs =
      ablations.length === 0
        ? comparisons
        : comparisons.map(withoutVariants).filter(({ series }) => series.length > 1);
    const isSweep = Boolean(results.study.sweep?.length) && configs.length > 0;
    const sweeps = isSweep ? [sweepOf(results, workload, configs)] : [];
    return { comparisons, configs, sweeps, ablations };
  });
  return {
    comparisons: parts.flatMap((part) => part.comparisons),
    configs: parts.flatMap((part) => part.configs),
    sweeps: parts.flatMap((part) => part.sweeps),
    ablations: parts.flatMap((part) => part.ablations),
    metricTables: results.study.tables ?? [],
  };
}
