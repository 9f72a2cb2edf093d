/** Each benchmark's speedup along one axis of a sweep, in a panel of its own. */
import type { Comparison } from "../../statistics/comparison.ts";
import { hasFailed, isMeasured, type Outcome } from "../../statistics/speedup.ts";
import { at, distinct, groupBy } from "../../support.ts";
import { fixed, listed, qualified } from "../../wording.ts";
import type { Kind, Material, Plot, Plots } from "../plot.ts";
import { drawLines } from "../plots/lines.ts";
import { type Absence, isAbsent, type Reading, readingOf } from "../reading.ts";
import {
  axesOf,
  dataRow,
  lineName,
  linesKey,
  linesOf,
  MAX_LINES,
  type Sample,
  samplesOf,
  valueAt,
  valuesAlong,
  withoutBaselines,
} from "./samples.ts";

const CORES = "machine.cores";
const PANEL_WIDTH = 12;

/** A sample of one benchmark or, without one, of the geomean. */
interface Own extends Sample {
  readonly benchmark?: string;
}

interface Course {
  /** The axis that the lines run along, and those that tell them apart. */
  readonly along: string;
  readonly rest: readonly string[];
  /** Sentences for the caption. */
  readonly notes: readonly string[];
}

export const curves: Kind = (material) => {
  const all = samplesOf(material.sweeps);
  const [along, ...rest] = axesOf(all);
  if (along === undefined) return undefined;
  return plotsOf(withoutBaselines(all, rest), { along, rest, notes: [] }, material);
};

export const scaling: Kind = (material) => {
  const all = samplesOf(material.sweeps);
  const axes = axesOf(all);
  if (!axes.includes(CORES)) return undefined;
  const rest = axes.filter((axis) => axis !== CORES);
  const samples = withoutBaselines(all, rest);
  const lines = groupBy(samples, (one) => lineName(one, rest));
  if (lines.length <= MAX_LINES)
    return plotsOf(samples, { along: CORES, rest, notes: [] }, material);
  const notes = [`Each config has the ${listed(rest)} that give its best mean on the most cores.`];
  return plotsOf(bestLines(lines), { along: CORES, rest, notes }, material);
};

function bestLines(lines: readonly Sample[][]): Sample[] {
  const most = at(valuesAlong(lines.flat(), CORES), -1);
  const score = (line: readonly Sample[]) => {
    const last = line.find((one) => valueAt(one, CORES) === most)?.reading;
    return last && !isAbsent(last) ? last.value : 0;
  };
  return groupBy(lines, (line) => at(line, 0).config).flatMap((rivals) =>
    rivals.reduce((best, line) => (score(line) > score(best) ? line : best)),
  );
}

function plotsOf(means: readonly Sample[], course: Course, material: Material): Plots {
  const count = distinct(means.map((one) => lineName(one, course.rest))).length;
  if (count === 0 || count > MAX_LINES || material.palettes.configs === undefined) return {};
  const each = groupBy(means, ({ sweep }) => sweep.title).flatMap((suite): Own[] => [
    ...suite.flatMap((sample) => byBenchmark(sample, material.configs)),
    ...(at(suite, 0).sweep.N > 1 ? suite : []),
  ]);
  return { detailed: plotOf(each, course, material), summary: plotOf(means, course, material) };
}

function byBenchmark(sample: Sample, comparisons: readonly Comparison[]): Own[] {
  return comparisons.flatMap(({ series, rows }) => {
    const column = series.indexOf(sample.series);
    return (column < 0 ? [] : rows).map(({ benchmark, outcomes }) => {
      const outcome = at(outcomes, column);
      const unchanged = isMeasured(outcome) && outcome.unchanged;
      return { ...sample, benchmark, reading: readingAt(outcome), unchanged };
    });
  });
}

function readingAt(outcome: Outcome): Reading | Absence {
  if (isMeasured(outcome)) return readingOf(outcome);
  const { reason } = outcome;
  return { reason, failed: hasFailed(outcome) || reason === "baseline failed" };
}

function plotOf(samples: readonly Own[], { along, rest, notes }: Course, material: Material): Plot {
  const { lines, steps, stopOf } = linesOf(samples, along, rest, material);
  const manySuites = material.sweeps.length > 1;
  const titleOf = ({ benchmark, sweep }: Own) =>
    qualified(benchmark ?? `geomean, ${sweep.n} of ${sweep.N}`, manySuites ? [sweep.title] : []);
  const groups = groupBy(samples, titleOf);
  const panels = groups.map((members) => ({
    title: titleOf(at(members, 0)),
    stops: members.map(stopOf),
  }));
  const { baseline } = at(samples, 0).sweep;
  const ideal = along === CORES;
  const axis = ideal ? "cores" : along;
  const chart = {
    ...{ panels, lines, steps, ideal, least: PANEL_WIDTH },
    ...{ xTitle: ideal ? "Cores" : along, yTitles: ["Speedup"] },
  };
  return {
    title: `Speedup against ${axis}${samples.some(({ benchmark }) => benchmark) ? ", by benchmark" : ""}`,
    caption: [
      `Speedup over ${baseline} against ${axis}.`,
      ...(ideal ? ["The ideal is a speedup equal to the number of cores."] : []),
      ...notes,
      ...linesKey(chart, samples, material),
    ].join(" "),
    description: [
      `Line charts of speedup against ${axis}.`,
      ...groups.slice(0, 12).flatMap((members) => peakOf(titleOf(at(members, 0)), members)),
    ].join(" "),
    rows: samples.map((one) => {
      const { panel, covers, ...rest } = dataRow(one);
      const { benchmark = null } = one;
      return { panel, benchmark, ...rest, covers: benchmark === null ? covers : null };
    }),
    draw: (style) => drawLines(chart, style),
  };
}

function peakOf(title: string, samples: readonly Sample[]): string[] {
  return samples
    .flatMap((one) => (isAbsent(one.reading) ? [] : { one, value: one.reading.value }))
    .sort((a, b) => b.value - a.value)
    .slice(0, 1)
    .map(({ one, value }) => {
      const place = lineName(one, [...one.point.keys()]);
      return `For ${title} it peaks at ${fixed(value, 2)}, under ${place}.`;
    });
}
