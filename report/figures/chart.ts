/**
 * The Vega-Lite frame that the bar figures share: rows of panels on one value axis, with names,
 * values, failure marks and the band behind the means. A figure supplies the bars themselves.
 *
 * Users' names appear only as data and titles, never inside an expression.
 */
import type { Config, TopLevelSpec } from "vega-lite";
import type { NonNormalizedSpec } from "vega-lite/types_unstable/spec/index.js";
import type { UnitSpec } from "vega-lite/types_unstable/spec/unit.js";
import { distinct, largest, sum } from "../support.ts";
import { fixed } from "../wording.ts";
import { PLOT_HEIGHT, type ValueAxis } from "./axis.ts";
import { allBars, type Group } from "./bars.ts";
import { AXIS_WIDTH, type Layout, NAME_GAP, PANEL_GAP, type Section } from "./layout.ts";
import { FAILURE_INK, FAINT_INK, GRID, INK } from "./palette.ts";
import { BOLD_WIDENING, FONT, FONT_SIZE, textWidth, wrap } from "./typography.ts";

export type Layer = UnitSpec<string>;

/** A bar's fields in the spec's data. It ends at `value`. */
export interface Figures {
  readonly value: number;
}

export interface Chart {
  readonly description: string;
  readonly width: number;
  readonly layout: Layout<Group<Figures>>;
  readonly axis: ValueAxis;
  readonly axisTitle: string;
  /** Whether each bar has its series' name under it, for want of a colour that tells it. */
  readonly namesBars: boolean;
  readonly legendLabels: readonly string[];
  readonly bars: Layer;
}

const LINE_HEIGHT = 12;
const LABEL_OFFSET = 3;
export const MAX_BAR_NAME = 240;
const LEGEND_SYMBOL = 16;
const LEGEND_GAP = 14;

export const HAS_BAR = { filter: "isValid(datum.value)" };

/** Where a bar and its labels stand. */
export const BAR_POSITION = {
  x: { field: "group", type: "ordinal" },
  xOffset: { field: "offset", type: "quantitative", scale: null },
} as const;

export const NAME_TOOLTIPS = [
  { field: "benchmark", title: "Benchmark" },
  { field: "config", title: "Config" },
];

/** A transform that gives each bar the words for a screen reader, ending in this expression. */
export function spoken(figure: string) {
  return { calculate: `datum.benchmark + ', ' + datum.config + ': ' + ${figure}`, as: "spoken" };
}

export function chartSpec(chart: Chart): TopLevelSpec {
  return {
    $schema: "https://vega.github.io/schema/vega-lite/v6.json",
    description: chart.description,
    config: styleOf(chart),
    spacing: 14,
    vconcat: chart.layout.rows.map((row) => ({
      bounds: "flush",
      spacing: PANEL_GAP,
      hconcat: row.map((panel, index) => panelSpec(chart, panel, index === 0)),
    })),
  };
}

/** The pixels to leave past the end of a bar for its value. */
export function labelRoom(layout: Layout<Group<Figures>>): number {
  const widest = widestValue(layout);
  return Math.ceil(widest < layout.barWidth - 1 ? FONT_SIZE : widest) + 2 * LABEL_OFFSET;
}

function widestValue({ rows }: Layout<Group<Figures>>): number {
  const labels = allBars(rows.flat()).map(({ figures }) =>
    figures ? fixed(figures.value, 2) : "",
  );
  return largest(
    labels.map((label) => textWidth(label)),
    0,
  );
}

function panelSpec(
  chart: Chart,
  panel: Section<Group<Figures>>,
  leads: boolean,
): NonNormalizedSpec {
  const width = panel.groups.length * chart.layout.groupWidth;
  const { type, domain, ticks, tickFormat, origin } = chart.axis;
  const unlabelled = { labels: false, ticks: false, title: null, minExtent: 0 };
  const title = wrap(chart.axisTitle, PLOT_HEIGHT, 3);
  return {
    title: { text: wrap(panel.title, width / BOLD_WIDENING, 4) },
    width,
    height: PLOT_HEIGHT,
    data: { values: barData(chart, panel) },
    encoding: {
      x: { type: "ordinal", axis: null, scale: { type: "band", padding: 0 } },
      y: {
        type: "quantitative",
        scale: { type, domain, nice: false, ...(type === "linear" && { zero: false }) },
        axis: { values: ticks, format: tickFormat, ...(leads ? { title } : unlabelled) },
      },
    },
    layer: [
      ...summaryBand(panel),
      chart.bars,
      {
        data: { values: [{}] },
        mark: { type: "rule", color: INK, aria: false },
        encoding: { x: { value: 0 }, x2: { value: width }, y: { datum: origin } },
      },
      ...valueLabels(chart),
      missingLabels(chart),
      ...names(chart, panel),
    ],
  };
}

function barData({ layout }: Chart, { groups }: Section<Group<Figures>>): object[] {
  return groups.flatMap(({ name, coverage, bars }, group) =>
    bars.map(({ series, figures, missing, failed }, index) => ({
      benchmark: coverage === undefined ? name : `${name}, ${coverage}`,
      config: series,
      group,
      offset: layout.groupWidth / 2 + (index - (bars.length - 1) / 2) * layout.barWidth,
      ...(figures
        ? { ...figures, label: fixed(figures.value, 2) }
        : { label: failed ? `× ${missing}` : missing, failed }),
    })),
  );
}

function summaryBand({ groups }: Section<Group<Figures>>): Layer[] {
  const group = groups.findIndex(({ coverage }) => coverage !== undefined);
  if (group < 0) return [];
  return [
    {
      data: { values: [{ group }] },
      mark: { type: "rect", color: INK, opacity: 0.06, aria: false },
      encoding: { x: BAR_POSITION.x, y: { value: 0 }, y2: { value: PLOT_HEIGHT } },
    },
  ];
}

/** Text that starts at its anchor and leads up or down from it, upright or turned along the bar. */
function leading(up: boolean, turned: boolean) {
  const offset = up ? -LABEL_OFFSET : LABEL_OFFSET;
  return turned
    ? ({ angle: 270, align: up ? "left" : "right", baseline: "middle", yOffset: offset } as const)
    : ({ baseline: up ? "bottom" : "top", yOffset: offset } as const);
}

function valueLabels({ layout, axis }: Chart): Layer[] {
  const turned = widestValue(layout) >= layout.barWidth - 1;
  return (axis.origin > 0 ? [true, false] : [true]).map((up) => ({
    transform: [HAS_BAR, { filter: `datum.value ${up ? ">=" : "<"} ${axis.origin}` }],
    mark: { type: "text", ...leading(up, turned) },
    encoding: { ...BAR_POSITION, y: { field: "value" }, text: { field: "label" } },
  }));
}

function missingLabels({ axis }: Chart): Layer {
  return {
    transform: [{ filter: "!isValid(datum.value)" }],
    mark: { type: "text", ...leading(axis.risesMore, true) },
    encoding: {
      ...BAR_POSITION,
      y: { datum: axis.origin },
      text: { field: "label" },
      color: { condition: { test: "datum.failed", value: FAILURE_INK }, value: FAINT_INK },
      tooltip: [...NAME_TOOLTIPS, { field: "label", title: "No bar" }],
    },
  };
}

/** The names under the plot: each bar's, where the chart asks for them, and then each group's. */
function names({ layout, namesBars }: Chart, panel: Section<Group<Figures>>): Layer[] {
  const series = distinct(allBars(layout.rows.flat()).map((bar) => bar.series));
  const longest = Math.min(
    MAX_BAR_NAME,
    largest(
      series.map((name) => textWidth(name)),
      0,
    ),
  );
  const turned = longest >= layout.barWidth - 2;
  const barNames: Layer = {
    mark: { type: "text", ...leading(false, turned), color: FAINT_INK, limit: MAX_BAR_NAME },
    encoding: { ...BAR_POSITION, y: { value: PLOT_HEIGHT + 1 }, text: { field: "config" } },
  };
  const depth = namesBars ? Math.ceil(turned ? longest : FONT_SIZE) + 2 * LABEL_OFFSET : 0;
  const values = panel.groups.map(({ name, coverage }, group) => ({
    group,
    lines: coverage === undefined ? wrap(name, layout.groupWidth - NAME_GAP, 5) : [name, coverage],
    weight: coverage === undefined ? "normal" : "bold",
  }));
  const groupNames: Layer = {
    data: { values },
    mark: { type: "text", ...leading(false, false), fontWeight: { expr: "datum.weight" } },
    encoding: {
      x: BAR_POSITION.x,
      y: { value: PLOT_HEIGHT + depth + 2 },
      text: { field: "lines" },
    },
  };
  return namesBars ? [barNames, groupNames] : [groupNames];
}

/** The columns that set a legend evenly on the fewest lines. */
function legendColumns(labels: readonly string[], room: number): number {
  const entries = labels.map((label) => textWidth(label) + LEGEND_SYMBOL + LEGEND_GAP);
  if (sum(entries) <= room) return entries.length;
  const most = Math.max(1, Math.floor(room / largest(entries, 0)));
  return Math.ceil(entries.length / Math.ceil(entries.length / most));
}

function styleOf({ width, legendLabels }: Chart): Config {
  const room = width - AXIS_WIDTH;
  return {
    font: FONT,
    padding: 3,
    view: { stroke: null },
    title: {
      fontSize: FONT_SIZE,
      lineHeight: LINE_HEIGHT,
      color: INK,
      anchor: "start",
      frame: "group",
      offset: 4,
    },
    text: { fontSize: FONT_SIZE, lineHeight: LINE_HEIGHT, color: INK, aria: false },
    axis: {
      domain: false,
      gridColor: GRID,
      tickColor: GRID,
      tickSize: 3,
      labelColor: INK,
      labelFontSize: FONT_SIZE,
      labelOverlap: false,
      titleColor: INK,
      titleFontSize: FONT_SIZE,
      titleFontWeight: "normal",
      titlePadding: 6,
      titleLineHeight: LINE_HEIGHT,
    },
    legend: {
      title: null,
      orient: "top",
      offset: 10,
      columns: legendColumns(legendLabels, room),
      columnPadding: LEGEND_GAP,
      labelColor: INK,
      labelFontSize: FONT_SIZE,
      labelLimit: room - LEGEND_SYMBOL,
      symbolType: "square",
      symbolStrokeWidth: 0,
    },
  };
}
