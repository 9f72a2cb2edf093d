/** Cycle accounting: each cell's time as a stack of categories, with its baseline's time as 1. */
import type { TopLevelSpec } from "vega-lite";
import { CATEGORY_INFO } from "../categories.ts";
import type { Accounting } from "../format.ts";
import { baselineOf, type Comparison, usedCategories } from "../statistics/comparison.ts";
import { relativeTime, totalTime } from "../statistics/means.ts";
import { at } from "../support.ts";
import { printable, rounded } from "../wording.ts";
import { timeAxis } from "./axis.ts";
import { allBars, sectionsOf } from "./bars.ts";
import { BAR_POSITION, chartSpec, HAS_BAR, labelRoom, NAME_TOOLTIPS, spoken } from "./chart.ts";
import { layOut } from "./layout.ts";

export function accountingSpec(comparisons: readonly Comparison[], width: number): TopLevelSpec {
  const baseline = printable(baselineOf(at(comparisons, 0)).label);
  const categories = usedCategories(comparisons);
  const labels = categories.map((category) => CATEGORY_INFO[category].label);
  const stack = (time: Accounting) => ({
    value: rounded(totalTime(time)),
    ...Object.fromEntries(categories.map((name, index) => [labels[index], rounded(time[name])])),
  });
  const sections = sectionsOf(comparisons, {
    meanName: "mean",
    showsBaseline: true,
    ofCell: (outcome) => stack(relativeTime(outcome)),
    ofMeans: ({ time }) => stack(time),
  });
  const layout = layOut(sections, width);
  const totals = allBars(sections).flatMap(({ figures }) => figures?.value ?? []);

  return chartSpec({
    description: `Cycles by category for each benchmark and config, relative to ${baseline}.`,
    width,
    layout,
    axis: timeAxis(totals, labelRoom(layout)),
    axisTitle: `Cycles relative to ${baseline}`,
    namesBars: true,
    legendLabels: labels,
    bars: {
      transform: [
        HAS_BAR,
        { fold: labels, as: ["category", "time"] },
        { calculate: `indexof(${JSON.stringify(labels)}, datum.category)`, as: "level" },
        { calculate: "datum.time / datum.value", as: "share" },
        spoken("datum.category + ' ' + format(datum.time, '.3f')"),
        {
          stack: "time",
          groupby: ["group", "offset"],
          sort: [{ field: "level" }],
          as: ["from", "to"],
        },
      ],
      mark: { type: "bar", orient: "vertical", width: layout.barWidth - 2, align: "center" },
      encoding: {
        ...BAR_POSITION,
        y: { field: "from" },
        y2: { field: "to" },
        fill: {
          field: "category",
          type: "nominal",
          scale: { domain: labels, range: categories.map((name) => CATEGORY_INFO[name].colour) },
        },
        description: { field: "spoken" },
        tooltip: [
          ...NAME_TOOLTIPS,
          { field: "category", title: "Category" },
          { field: "share", type: "quantitative", title: "Share of this bar", format: ".1%" },
          { field: "time", type: "quantitative", title: "Relative to baseline", format: ".3f" },
        ],
      },
    },
  });
}
