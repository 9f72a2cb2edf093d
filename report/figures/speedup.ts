/** Speedup by benchmark: bars that grow from 1, with each suite's geomean set apart. */
import type { TopLevelSpec } from "vega-lite";
import { baselineOf, type Comparison } from "../statistics/comparison.ts";
import { cyclesOf } from "../statistics/speedup.ts";
import { at, distinct } from "../support.ts";
import { printable, rounded } from "../wording.ts";
import { speedupAxis } from "./axis.ts";
import { allBars, sectionsOf } from "./bars.ts";
import { BAR_POSITION, chartSpec, HAS_BAR, labelRoom, NAME_TOOLTIPS, spoken } from "./chart.ts";
import { layOut } from "./layout.ts";
import { PLAIN_BAR, seriesColours } from "./palette.ts";

export function speedupSpec(comparisons: readonly Comparison[], width: number): TopLevelSpec {
  const baseline = printable(baselineOf(at(comparisons, 0)).label);
  const sections = sectionsOf<{ value: number; cycles?: number; baselineCycles?: number }>(
    comparisons,
    {
      meanName: "geomean",
      showsBaseline: false,
      ofCell: (outcome) => ({
        value: rounded(outcome.speedup),
        cycles: Math.round(cyclesOf(outcome)),
        baselineCycles: Math.round(cyclesOf(outcome, "baseline")),
      }),
      ofMeans: ({ speedup }) => ({ value: rounded(speedup) }),
    },
  );
  const bars = allBars(sections);
  const series = distinct(bars.map((bar) => bar.series));
  const colours = seriesColours(series);
  const layout = layOut(sections, width);
  const axis = speedupAxis(
    bars.flatMap(({ figures }) => figures?.value ?? []),
    labelRoom(layout),
  );
  const count = (field: string) => ({
    calculate: `isValid(datum.${field}) ? format(datum.${field}, ',') : '–'`,
    as: `${field}Text`,
  });

  return chartSpec({
    description: `Speedup over ${baseline} by benchmark, with each suite's geometric mean.`,
    width,
    layout,
    axis,
    axisTitle: `Speedup over ${baseline}${axis.type === "log" ? " (log scale)" : ""}`,
    namesBars: colours === undefined,
    legendLabels: series,
    bars: {
      transform: [HAS_BAR, count("cycles"), count("baselineCycles"), spoken("datum.label")],
      mark: { type: "bar", orient: "vertical", width: layout.barWidth - 1, align: "center" },
      encoding: {
        ...BAR_POSITION,
        y: { field: "value", stack: null },
        y2: { datum: 1 },
        fill: colours
          ? { field: "config", type: "nominal", scale: { domain: series, range: colours } }
          : { value: PLAIN_BAR },
        description: { field: "spoken" },
        tooltip: [
          ...NAME_TOOLTIPS,
          { field: "value", type: "quantitative", title: "Speedup", format: ".3f" },
          { field: "cyclesText", title: "Cycles" },
          { field: "baselineCyclesText", title: "Baseline cycles" },
        ],
      },
    },
  });
}
