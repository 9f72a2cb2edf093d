/**
 * The Vega-Lite frame that all figures share: rows of panels under one legend. Figures lay themselves
 * out in ems, and only here do those become points or pixels.
 *
 * Users' names appear only as data and titles, never inside an expression.
 */
import type { Config, TopLevelSpec } from "vega-lite";
import type { UnitSpec } from "vega-lite/types_unstable/spec/unit.js";
import { largest, sum } from "../support.ts";
import { listed } from "../wording.ts";
import { scaleOf, titled, type ValueAxis } from "./axis.ts";
import { FAILURE_INK, GRID, INK } from "./palette.ts";
import type { Drawing } from "./plot.ts";
import type { Style } from "./style.ts";
import {
  BOLD_WIDENING,
  FONT,
  LINE_HEIGHT,
  legible,
  shortened,
  textWidth,
  widest,
  wrap,
} from "./typography.ts";

export type Layer = UnitSpec<string>;
type Encoding = NonNullable<Layer["encoding"]>;
export type Channels = Pick<Encoding, "x" | "y">;

export interface Heading {
  readonly title: string;
  /** What failed, where the panel has no place of its own to mark it. */
  readonly missing?: readonly string[];
}

export interface Panel extends Heading {
  readonly width: number;
  readonly height: number;
  /** What its labels take under the plot. */
  readonly depth: number;
  /** The scales and axes that its layers share. */
  readonly channels: Channels;
  readonly layers: readonly Layer[];
}

export interface Composition {
  readonly rows: readonly (readonly Panel[])[];
  /** Between the plots of a row. */
  readonly gap: number;
  /** What the first plot has to its left. The legend starts where that plot does. */
  readonly margin: number;
  /** The legend's labels, or the height of a legend that lays itself out. */
  readonly legend: readonly string[] | number;
  readonly cramped?: boolean;
}

/** Keeps strokes and rounding inside the page. */
const MARGIN = 0.25;
const ROW_GAP = 0.7;
const TITLE_GAP = 0.4;
const TICK = 0.3;
export const LABEL_GAP = 0.3;
const LEGEND_SYMBOL = 1.85;
const LEGEND_GAP = 1;
const LEGEND_LINE = 1.5;

export class Frame {
  /** What the figure may fill. */
  readonly width: number;

  constructor(readonly style: Style) {
    this.width = (style.width - 2) / style.em - 2 * MARGIN;
  }

  /** A length in the spec's units. */
  units(ems: number): number {
    return Math.round(ems * this.style.em * 100) / 100;
  }

  get ink(): { readonly failure: string } {
    return { failure: this.style.mono ? INK : FAILURE_INK };
  }

  /** The labels as they fit on one line of the legend. */
  legendLabels(labels: readonly string[], margin: number): string[] {
    const short = shortened(labels.map(legible), this.width - margin - LEGEND_SYMBOL - 0.3);
    // Vega-Lite loses a label such as "__proto__". It does not draw the space.
    return short.map((label) => (label in {} ? `${label} ` : label));
  }

  /** A channel whose values are ems from the left or the top of the plot. */
  places(length: number, direction: "across" | "down") {
    const domain = direction === "across" ? [0, length] : [length, 0];
    const scale = { domain: domain.map(place), nice: false, zero: false };
    return { type: "quantitative", axis: null, scale } as const;
  }

  /** An axis with no title is bare, as in all panels of a row but the first. */
  values(axis: ValueAxis, title: readonly string[] | undefined) {
    const labels = title ? { title: [...title] } : { labels: false, ticks: false, title: null };
    return {
      type: "quantitative",
      scale: scaleOf(axis),
      axis: { values: axis.ticks, format: axis.tickFormat, ...labels },
    } as const;
  }

  /** A line across the plot at the axis's origin. */
  originRule(axis: ValueAxis, channel: "x" | "y", length: number): Layer {
    const [from, to, origin] = [
      { value: 0 },
      { value: this.units(length) },
      { datum: axis.origin },
    ];
    return {
      data: { values: [{}] },
      mark: { type: "rule", color: INK, strokeWidth: this.units(0.08), aria: false },
      encoding: channel === "y" ? { x: from, x2: to, y: origin } : { y: from, y2: to, x: origin },
    };
  }

  compose({ rows, gap, margin, legend, cramped = false }: Composition): Drawing {
    const columns = typeof legend === "number" ? 1 : legendColumns(legend, this.width - margin);
    const legendHeight =
      typeof legend === "number" ? legend : Math.ceil(legend.length / columns) * LEGEND_LINE;
    const heights = rows.map(
      (row) =>
        largest(row.map(headingHeight), 0) +
        largest(
          row.map(({ height, depth }) => height + depth),
          0,
        ) +
        ROW_GAP,
    );
    const spec: TopLevelSpec = {
      $schema: "https://vega.github.io/schema/vega-lite/v6.json",
      config: this.config(columns),
      spacing: this.units(ROW_GAP),
      vconcat: rows.map((row) => ({
        bounds: "flush",
        spacing: this.units(gap),
        hconcat: row.map((panel) => this.panelSpec(panel)),
      })),
    };
    const height = this.units(sum(heights) + legendHeight + 2 * MARGIN);
    return { spec, height, cramped };
  }

  private panelSpec(panel: Panel) {
    const { title, subtitle } = headingLines(panel);
    return {
      title: { text: title, ...(subtitle.length > 0 && { subtitle }) },
      width: this.units(panel.width),
      height: this.units(panel.height),
      encoding: panel.channels as object,
      layer: [...panel.layers],
    };
  }

  /** The type, lines and spacing of every figure, a user's own included. */
  config(legendColumns?: number): Config {
    const { em } = this.style;
    const lineHeight = this.units(LINE_HEIGHT);
    const labels = { labelColor: INK, labelFontSize: em, titleColor: INK, titleFontSize: em };
    return {
      font: FONT,
      padding: this.units(MARGIN),
      view: { stroke: null },
      title: {
        ...{ fontSize: em, lineHeight, color: INK, anchor: "start", frame: "group" },
        ...{ subtitleFontSize: em, subtitleLineHeight: lineHeight, subtitlePadding: 1 },
        subtitleColor: this.ink.failure,
        offset: this.units(TITLE_GAP),
      },
      text: { fontSize: em, lineHeight, color: INK },
      header: labels,
      axis: {
        ...labels,
        ...{ domain: false, gridColor: GRID, tickColor: GRID, labelFlush: false },
        ...{ gridWidth: this.units(0.07), tickWidth: this.units(0.07), tickSize: this.units(TICK) },
        ...{ titleFontWeight: "normal", titleLineHeight: lineHeight, tickRound: false },
        labelPadding: this.units(LABEL_GAP),
        titlePadding: this.units(TITLE_GAP),
        translate: 0,
      },
      legend: {
        ...labels,
        ...{ orient: "top", offset: this.units(0.4), titleFontWeight: "normal" },
        ...{ columnPadding: this.units(LEGEND_GAP), rowPadding: this.units(0.2) },
        ...{ labelOffset: this.units(0.4), symbolSize: this.units(em), labelLimit: 0 },
        symbolStrokeWidth: this.units(0.05),
        ...(legendColumns !== undefined && { columns: legendColumns, title: null }),
      },
    };
  }
}

/** Ems, as a spec's data holds them. */
export function place(ems: number): number {
  return Math.round(ems * 1000) / 1000;
}

/** The first of the wordings that fits beside the axis in two lines, or else the last. */
export function axisTitle(axis: ValueAxis, wordings: readonly string[], length: number): string[] {
  const titles = wordings.map((text) => wrap(titled(axis, legible(text)), length));
  return titles.find(({ length }) => length <= 2) ?? titles.at(-1) ?? [];
}

/** What a vertical axis takes beside its plot. */
export function axisWidth(labels: readonly string[], title: readonly string[]): number {
  return widest(labels) + TICK + LABEL_GAP + TITLE_GAP + title.length * LINE_HEIGHT + 0.2;
}

/** What a horizontal axis takes under its plot. */
export function axisDepth(title: readonly string[]): number {
  return TICK + LABEL_GAP + TITLE_GAP + (1 + title.length) * LINE_HEIGHT;
}

/** Panels of one width, on the fewest rows and spread evenly over them. */
export function gridOf<T>(items: readonly T[], room: number, least: number, gap: number) {
  const most = Math.max(1, Math.floor((room + gap) / (least + gap)));
  const columns = Math.ceil(items.length / Math.ceil(items.length / most));
  const rows = Array.from({ length: Math.ceil(items.length / columns) }, (_, row) =>
    items.slice(row * columns, (row + 1) * columns),
  );
  return { rows, width: (room - (columns - 1) * gap) / columns };
}

/** Draws with plots of the usual height, or lower ones if the page holds no more. */
export function lowered(style: Style, heights: readonly number[], draw: (ems: number) => Drawing) {
  return heights
    .slice(1)
    .reduce(
      (drawing, height) => (drawing.height <= style.maxHeight ? drawing : draw(height)),
      draw(heights[0] ?? 0),
    );
}

/** The columns that set a legend evenly on the fewest lines. */
function legendColumns(labels: readonly string[], room: number): number {
  const entries = labels.map((label) => textWidth(label) + LEGEND_SYMBOL + LEGEND_GAP);
  if (sum(entries) <= room + LEGEND_GAP) return Math.max(1, entries.length);
  const most = Math.max(1, Math.floor((room + LEGEND_GAP) / largest(entries, 0)));
  return Math.ceil(entries.length / Math.ceil(entries.length / most));
}

function headingLines({ title, missing = [], width }: Panel) {
  return {
    title: wrap(legible(title), width / BOLD_WIDENING, 4),
    subtitle: missing.length > 0 ? wrap(`× ${legible(listed(missing, 3))}`, width, 4) : [],
  };
}

function headingHeight(panel: Panel): number {
  const { title, subtitle } = headingLines(panel);
  return (title.length + subtitle.length) * LINE_HEIGHT + TITLE_GAP + 0.2;
}
