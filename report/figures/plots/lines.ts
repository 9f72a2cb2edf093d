/** Ratios along a swept axis: a line for each series, with a marker at each point that was run. */
import { at } from "../../support.ts";
import { fixed, rounded } from "../../wording.ts";
import { ratioAxis, ratioScale, type ValueAxis } from "../axis.ts";
import {
  axisTitle,
  axisWidth,
  Frame,
  gridOf,
  type Heading,
  type Layer,
  lowered,
  place,
} from "../frame.ts";
import { type Name, namesUnder, titleUnder } from "../labels.ts";
import { FAINT_INK, GRID, INK } from "../palette.ts";
import type { Drawing } from "../plot.ts";
import { type Absence, extentOf, isAbsent, type Reading, signOf } from "../reading.ts";
import type { Style } from "../style.ts";
import { legible } from "../typography.ts";
import { whiskers } from "../whiskers.ts";
import { placeSteps, spacingOf } from "./steps.ts";
import { shiftsOf, tiesAmong } from "./ties.ts";

export interface Line {
  readonly label: string;
  readonly colour: string;
  readonly shape: string;
  /** Which of the dash patterns; 0 is solid. */
  readonly dash: number;
}

export interface Stop {
  /** Indices into the chart's `lines` and `steps`. */
  readonly line: number;
  readonly step: number;
  readonly reading: Reading | Absence;
}

export interface LineChart {
  readonly panels: readonly (Heading & { readonly stops: readonly Stop[] })[];
  readonly lines: readonly Line[];
  /** The values along the swept axis. */
  readonly steps: readonly string[];
  readonly xTitle: string;
  readonly yTitles: readonly string[];
  /** The steps are counts of cores, and a line shows a speedup of as many. */
  readonly ideal?: boolean;
  /** The least width of a panel, in ems. */
  readonly least?: number;
}

const GAP = 1.6;
/** The most that tied markers spread over, in ems: they stay within the panel. */
const TIE_ROOM = 1.6;
const DASHES = [
  [1, 0],
  [0.6, 0.25],
  [0.15, 0.25],
  [0.6, 0.25, 0.15, 0.25],
  [1.1, 0.3],
  [0.3, 0.45],
];

export function drawLines(chart: LineChart, style: Style): Drawing {
  const frame = new Frame(style);
  const { panels, yTitles } = chart;

  const values = valuesOf(chart);
  // The ideal is straight only if both axes are of one type.
  const spacing = spacingOf(chart.steps, chart.ideal ? ratioScale(values) : undefined);
  const xTitle = spacing.kind === "log" ? `${chart.xTitle} (log scale)` : chart.xTitle;
  const least = Math.max(chart.least ?? 17, spacing.kind === "even" ? 1.3 * chart.steps.length : 0);
  return lowered(style, [panels.length === 1 ? 15 : 12, 9], (height) => {
    const axis = ratioAxis(values, { length: height, tickGap: 1.8, margin: 0.8 });
    const yTitle = axisTitle(axis, yTitles, height);
    const margin = axisWidth(axis.labels, yTitle);
    const legend = frame.legendLabels(
      chart.lines.map(({ label }) => label),
      margin,
    );
    const { rows, width } = gridOf(panels, frame.width - margin, least, GAP);
    const { places, names } = placeSteps(chart.steps, spacing, width);
    const drawn = rows.map((row) =>
      row.map(({ stops, ...heading }, index) => {
        const ticks = namesUnder(frame, names, { top: height, margin: index ? GAP : margin });
        const title = titleUnder(frame, xTitle, width, height + ticks.depth);
        return {
          ...{ ...heading, width, height, depth: ticks.depth + title.depth },
          channels: {
            x: frame.places(width, "across"),
            y: frame.values(axis, index === 0 ? yTitle : undefined),
          },
          layers: [
            // Vega-Lite takes the grid from the first layer that has the axis, which must have both scales.
            guides(frame, names, axis),
            frame.originRule(axis, "y", width),
            ...(chart.ideal ? idealLayers(frame, chart.steps, places, axis) : []),
            ...stopLayers(frame, { ...chart, legend, places, axis }, stops),
            ...ticks.layers,
            ...title.layers,
          ],
        };
      }),
    );
    const cramped = rows.length > 2 || width < least;
    return frame.compose({ rows: drawn, gap: GAP, margin, legend, cramped });
  });
}

/** For the caption. */
export function tieKey(chart: LineChart): string[] {
  const values = valuesOf(chart);
  const hasTies = chart.panels.some(({ stops }) => tiesAmong(stops, values).length > 0);
  return hasTies ? ["Markers that would coincide stand side by side."] : [];
}

function valuesOf({ panels, ideal, steps }: LineChart): number[] {
  return [
    ...extentOf(panels.flatMap(({ stops }) => stops.map(({ reading }) => reading))),
    ...(ideal ? steps.map(Number) : []),
  ];
}

function idealLayers(
  frame: Frame,
  steps: readonly string[],
  places: readonly number[],
  { type }: ValueAxis,
): Layer[] {
  const values = steps.map((step, index) => ({ x: place(at(places, index)), y: Number(step) }));
  const encoding = { x: { field: "x" }, y: { field: "y" } };
  // The name stands between two steps, where it is clear of the grid.
  const [from, to] = [values.at(-2) ?? at(values, -1), at(values, -1)];
  const y = type === "log" ? Math.sqrt(from.y * to.y) : (from.y + to.y) / 2;
  const name = { text: "ideal", align: "right", baseline: "bottom", color: FAINT_INK } as const;
  return [
    {
      data: { values },
      mark: { type: "line", stroke: "#a8a8a8", strokeWidth: frame.units(0.09), aria: false },
      encoding,
    },
    {
      data: { values: [{ x: place((from.x + to.x) / 2), y: rounded(y) }] },
      mark: { type: "text", aria: false, ...name },
      encoding,
    },
  ];
}

function guides(frame: Frame, names: readonly Name[], { domain }: ValueAxis): Layer {
  return {
    data: { values: names.map(({ x }) => ({ x: place(x), low: domain[0], high: domain[1] })) },
    mark: { type: "rule", color: GRID, strokeWidth: frame.units(0.07), aria: false },
    encoding: { x: { field: "x" }, y: { field: "low" }, y2: { field: "high" } },
  };
}

interface Setting extends LineChart {
  readonly legend: readonly string[];
  readonly places: readonly number[];
  readonly axis: ValueAxis;
}

function stopLayers(frame: Frame, setting: Setting, stops: readonly Stop[]): Layer[] {
  const { lines, steps, legend, places, axis } = setting;
  const { mono } = frame.style;
  const size = steps.length > 24 ? 0.35 : 0.6;
  const gaps = places.slice(1).map((x, index) => Math.abs(x - at(places, index)));
  const room = Math.min(TIE_ROOM, ...gaps.map((gap) => gap / 2));
  const shifts = shiftsOf(tiesAmong(stops, valuesOf(setting)), size, room);
  const markerAt = (stop: Stop) => at(places, stop.step) + (shifts.get(stop) ?? 0);
  const values = stops.map(({ line, step, reading }) => {
    const result = isAbsent(reading) ? reading.reason : `${fixed(reading.value, 3)}×`;
    return {
      key: at(legend, line),
      colour: mono ? INK : at(lines, line).colour,
      dashes: at(DASHES, (mono ? line : at(lines, line).dash) % DASHES.length).map((ems) =>
        frame.units(ems),
      ),
      x: place(at(places, step)),
      y: isAbsent(reading) ? null : reading.value,
      sign: isAbsent(reading) ? signOf(reading) : null,
      says: legible(`${at(lines, line).label} at ${at(steps, step)}: ${result}`),
    };
  });
  const by = <T>(pick: (line: Line, index: number) => T) =>
    ({
      field: "key",
      type: "nominal",
      scale: { domain: [...legend], range: lines.map(pick) },
    }) as const;

  const position = { x: { field: "x" }, y: { field: "y" } };
  const spans = stops.flatMap((stop) =>
    isAbsent(stop.reading) ? [] : { ...stop.reading, at: markerAt(stop), cap: 0.6 },
  );
  const markers = stops.map((stop, index) => ({ ...at(values, index), x: place(markerAt(stop)) }));
  const signs = new Map(values.filter(({ y }) => y === null).map((one) => [one.x, one]));

  return [
    {
      data: { values },
      mark: {
        type: "line",
        strokeWidth: frame.units(mono ? 0.11 : 0.16),
        aria: false,
        stroke: { expr: "datum.colour" },
        strokeDash: { expr: "datum.dashes" },
      },
      encoding: {
        ...position,
        detail: { field: "key" },
      },
    },
    ...whiskers(frame, spans, "y"),
    {
      data: { values: markers.filter(({ y }) => y !== null) },
      mark: {
        ...{ type: "point", opacity: 1, size: Math.round(frame.units(size) ** 2) },
        ...{ stroke: mono ? INK : "#fff", strokeWidth: frame.units(mono ? 0.08 : 0.04) },
      },
      encoding: {
        ...position,
        fill: by((line, index) => (mono ? at([INK, "#ffffff"], index % 2) : line.colour)),
        shape: by((line) => line.shape),
        description: { field: "says" },
        tooltip: { field: "says" },
      },
    },
    {
      data: { values: [...signs.values()] },
      mark: { type: "text", baseline: "bottom", color: frame.ink.failure },
      encoding: {
        ...{ x: { field: "x" }, y: { datum: axis.origin }, text: { field: "sign" } },
        tooltip: { field: "says" },
      },
    },
  ];
}
