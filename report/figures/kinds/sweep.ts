/** A sweep's geomeans: as lines along one axis, and as heat maps over two. */
import { at, distinct, groupBy } from "../../support.ts";
import { fixed, qualified } from "../../wording.ts";
import type { Kind } from "../plot.ts";
import { drawLines } from "../plots/lines.ts";
import { drawMatrix } from "../plots/matrix.ts";
import { isAbsent, noiseKey, UNCHANGED } from "../reading.ts";
import {
  axesOf,
  commonKey,
  dataRow,
  labelsAt,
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

export const sweep: Kind = (material) => {
  const all = samplesOf(material.sweeps);
  const [along, ...rest] = axesOf(all);
  if (along === undefined) return undefined;
  const samples = withoutBaselines(all, rest);
  const names = distinct(samples.map((one) => lineName(one, rest)));
  const others = rest.filter((axis) => valuesAlong(samples, axis).length > 1);
  const [inLines, inPanels] = names.length <= MAX_LINES ? [rest, []] : [[], others];
  const { lines, steps, stopOf } = linesOf(samples, along, inLines, material);
  if (lines.length === 0 || material.palettes.configs === undefined) return {};
  const panels = panelsOf(samples, (one) => labelsAt(one, inPanels)).map(
    ({ members, ...heading }) => ({
      ...heading,
      stops: members.map(stopOf),
    }),
  );
  const { baseline } = at(samples, 0).sweep;
  const chart = {
    panels,
    lines,
    steps,
    xTitle: along,
    yTitles: [`Speedup over ${baseline}`, "Speedup"],
  };
  return {
    detailed: {
      title: `Speedup against ${along}`,
      caption: [
        `Speedup over ${baseline} against ${along}, as a geometric mean over the benchmarks.`,
        ...linesKey(chart, samples, material),
      ].join(" "),
      description: describe(`Line chart of speedup against ${along}.`, samples),
      rows: samples.map(dataRow),
      draw: (style) => drawLines(chart, style),
    },
  };
};

export const heatmap: Kind = ({ sweeps }) => {
  const samples = samplesOf(sweeps);
  const [across, down, ...rest] = axesOf(samples);
  if (across === undefined || down === undefined) return undefined;
  const columns = valuesAlong(samples, across);
  const rows = valuesAlong(samples, down).reverse();
  const shown = (one: Sample) => (one.unchanged ? UNCHANGED : one.reading);
  const panels = panelsOf(samples, (one) => [one.config, ...labelsAt(one, rest)]).map(
    ({ members, ...heading }) => ({
      ...heading,
      tiles: members.map((one) => ({
        row: rows.indexOf(valueAt(one, down)),
        column: columns.indexOf(valueAt(one, across)),
        reading: shown(one),
      })),
    }),
  );
  const { baseline, layouts } = at(samples, 0).sweep;
  const matrix = {
    ...{ panels, rows, columns, rowTitle: down, columnTitle: across },
    valueTitle: `Speedup over ${baseline}`,
  };
  return {
    detailed: {
      title: `Speedup against ${across} and ${down}`,
      caption: [
        `Speedup over ${baseline} against ${across} and ${down}, as a geometric mean over the benchmarks.`,
        ...noiseKey(layouts),
        ...commonKey(sweeps, samples.map(shown)),
      ].join(" "),
      description: describe(`Heat map of speedup against ${across} and ${down}.`, samples),
      rows: samples.map(dataRow),
      draw: (style) => drawMatrix(matrix, style),
    },
  };
};

function panelsOf(samples: readonly Sample[], detailsOf: (sample: Sample) => string[]) {
  const titleOf = (one: Sample) => qualified(one.sweep.title, detailsOf(one));
  return groupBy(samples, titleOf).map((members) => {
    const { n, N, exclusions } = at(members, 0).sweep;
    return { title: `${titleOf(at(members, 0))}, ${n} of ${N}`, missing: exclusions, members };
  });
}

function describe(opening: string, samples: readonly Sample[]): string {
  const ranges = groupBy(samples, ({ sweep }) => sweep.title).flatMap((members) => {
    const measured = members
      .flatMap((one) => (isAbsent(one.reading) ? [] : { one, value: one.reading.value }))
      .sort((a, b) => a.value - b.value)
      .map(
        ({ one, value }) =>
          `${fixed(value, 2)} for ${qualified(one.config, labelsAt(one, [...one.point.keys()]))}`,
      );
    if (measured.length === 0) return [];
    return `In ${at(members, 0).sweep.title} it ranges from ${at(measured, 0)} to ${at(measured, -1)}.`;
  });
  return [opening, ...ranges.slice(0, 4)].join(" ");
}
