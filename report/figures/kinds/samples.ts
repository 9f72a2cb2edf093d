/** A sweep's points, as the figures that draw them along an axis need them. */
import { compareSettings } from "../../key.ts";
import type { Series } from "../../statistics/comparison.ts";
import type { Sweep } from "../../statistics/sweep.ts";
import { at, distinct, groupBy } from "../../support.ts";
import { qualified } from "../../wording.ts";
import { PLAIN, SHAPES, tinted } from "../palette.ts";
import type { DataRow, Material } from "../plot.ts";
import { type Line, type LineChart, type Stop, tieKey } from "../plots/lines.ts";
import {
  type Absence,
  exclusionKey,
  fieldsOf,
  intervalKey,
  NO_MEAN,
  type Reading,
  readingOf,
  signKey,
  UNCHANGED,
} from "../reading.ts";

/** More lines than this in one panel cannot be told apart. */
export const MAX_LINES = 6;

/** One config's geomean at one point. */
export interface Sample {
  readonly sweep: Sweep;
  readonly config: string;
  readonly series: Series;
  readonly point: ReadonlyMap<string, string>;
  readonly reading: Reading | Absence;
  readonly unchanged: boolean;
  readonly isBaseline: boolean;
}

export function samplesOf(sweeps: readonly Sweep[]): Sample[] {
  return sweeps.flatMap((sweep) =>
    sweep.configs.flatMap((config, index) =>
      sweep.points.flatMap(({ values, baseline, series }) => {
        const one = series[index];
        if (one === undefined) return [];
        return {
          ...{ sweep, config, series: one, isBaseline: one === baseline },
          point: new Map(sweep.axes.map((axis, place) => [axis, at(values, place)])),
          reading: one.means ? readingOf(one.means) : NO_MEAN,
          unchanged: one.means?.unchanged ?? false,
        };
      }),
    ),
  );
}

/** What a sample shares with the others of its line, where these axes tell lines apart. */
export function lineName(sample: Sample, axes: readonly string[]): string {
  return qualified(sample.config, labelsAt(sample, axes));
}

/** A line that is its own baseline throughout would only repeat the rule at 1. */
export function withoutBaselines(samples: readonly Sample[], axes: readonly string[]): Sample[] {
  const compared = samples.filter(({ isBaseline }) => !isBaseline);
  const names = new Set(compared.map((one) => lineName(one, axes)));
  return samples.filter((one) => names.has(lineName(one, axes)));
}

export function valueAt({ point }: Sample, axis: string): string {
  return point.get(axis) ?? "";
}

export function labelsAt(sample: Sample, axes: readonly string[]): string[] {
  return axes.map((axis) => `${axis}=${valueAt(sample, axis)}`);
}

function isNumeric(values: readonly string[]): boolean {
  return values.every((value) => String(Number(value)) === value);
}

/** Numbers in rising order, and other values in the study's. */
export function valuesAlong(samples: readonly Sample[], axis: string): string[] {
  const values = distinct(samples.map((one) => valueAt(one, axis)));
  return isNumeric(values) ? values.sort((a, b) => compareSettings(Number(a), Number(b))) : values;
}

/** Those that vary: the numeric ones first, and among equals the longest. */
export function axesOf(samples: readonly Sample[]): string[] {
  return distinct(samples.flatMap(({ point }) => [...point.keys()]))
    .map((axis) => ({ axis, values: valuesAlong(samples, axis) }))
    .filter(({ values }) => values.length > 1)
    .sort(
      (a, b) =>
        Number(isNumeric(b.values)) - Number(isNumeric(a.values)) ||
        b.values.length - a.values.length,
    )
    .map(({ axis }) => axis);
}

/** A line has its config's colour. The other axes vary its shade, marker and dashes. */
export function linesOf(
  samples: readonly Sample[],
  along: string,
  axes: readonly string[],
  { palettes }: Material,
) {
  const settingOf = (one: Sample) => labelsAt(one, axes).join(", ");
  const settings = distinct(samples.map(settingOf));
  const isAlone = distinct(samples.map(({ config }) => config)).length === 1 && settings.length > 1;
  const labelOf = (one: Sample) => (isAlone ? settingOf(one) : lineName(one, axes));
  const lines = groupBy(samples, labelOf).map((members, index): Line => {
    const one = at(members, 0);
    const { colour, shape } = palettes.configs?.get(one.config) ?? PLAIN;
    if (settings.length === 1) return { label: labelOf(one), colour, shape, dash: 0 };
    const dash = settings.indexOf(settingOf(one));
    const shade = tinted(colour, 0.35 - (0.85 * dash) / (settings.length - 1));
    return { label: labelOf(one), colour: shade, shape: at(SHAPES, index), dash };
  });
  const labels = lines.map(({ label }) => label);
  const steps = valuesAlong(samples, along);
  const stopOf = (one: Sample): Stop => ({
    line: labels.indexOf(labelOf(one)),
    step: steps.indexOf(valueAt(one, along)),
    reading: one.reading,
  });
  return { lines, steps, stopOf };
}

/** The end of a line chart's caption. */
export function linesKey(
  chart: LineChart,
  samples: readonly Sample[],
  { sweeps }: Material,
): string[] {
  const readings = samples.map(({ reading }) => reading);
  return [
    ...tieKey(chart),
    ...intervalKey(at(samples, 0).sweep.layouts),
    ...commonKey(sweeps, readings),
  ];
}

export function commonKey(sweeps: readonly Sweep[], readings: readonly object[]): string[] {
  const inert = sweeps.flatMap(({ title, inert, N }) =>
    inert
      .filter(({ benchmarks }) => benchmarks.length === N)
      .map(({ axis }) => `In ${title}, ${axis} changed no code.`),
  );
  return [
    ...inert.slice(0, 3),
    ...exclusionKey(sweeps.flatMap(({ exclusions }) => exclusions)),
    ...signKey(readings),
  ];
}

export function dataRow({ sweep, config, point, reading, unchanged }: Sample): DataRow {
  return {
    ...{ panel: sweep.title, config },
    ...Object.fromEntries(
      [...point].map(([axis, value]) => [
        `point.${axis}`,
        isNumeric([value]) ? Number(value) : value,
      ]),
    ),
    ...fieldsOf(reading, "speedup"),
    ...(unchanged && { note: UNCHANGED.reason }),
    covers: `${sweep.n} of ${sweep.N}`,
  };
}
