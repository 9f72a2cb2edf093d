/** Timelines: a lane for each core, in which its activities are stacked. */
import { ACTIVITIES, bandOf, type Lane } from "../../statistics/timeline.ts";
import { at, largest } from "../../support.ts";
import { counted } from "../../wording.ts";
import { Frame, gridOf, LABEL_GAP, type Layer, lowered, place } from "../frame.ts";
import { namesBeside, titleUnder } from "../labels.ts";
import { fillOf, INK } from "../palette.ts";
import type { Drawing } from "../plot.ts";
import type { Style } from "../style.ts";
import { LINE_HEIGHT, widest } from "../typography.ts";

export interface Run {
  readonly title: string;
  /** Stands under the lanes. */
  readonly setting: string;
  readonly cycles: number;
  readonly lanes: readonly Lane[];
}

const LEAST_WIDTH = 18;
const MAX_PITCH = 1.5;
/** The share of the pitch that parts two lanes. */
const LANE_GAP = 0.14;
/** Plain greys, since a sliver of overhead would be lost between the lines of a hatching. */
const TEXTURES = [0, 1, 3];

export function drawLanes(runs: readonly Run[], style: Style): Drawing {
  const frame = new Frame(style);
  const most = largest(
    runs.map(({ lanes }) => lanes.length),
    1,
  );
  const margin = widest([`core ${most - 1}`]) + 0.6;
  const gap = margin + 1;
  const { rows, width } = gridOf(runs, frame.width - margin, LEAST_WIDTH, gap);
  const legend = ACTIVITIES.map(({ label }) => label);
  return lowered(style, [12, 8, 5], (room) => {
    const drawn = rows.map((row) =>
      row.map((run) => {
        const height = Math.min(room, run.lanes.length * MAX_PITCH);
        const pitch = height / run.lanes.length;
        const ends = LABEL_GAP + LINE_HEIGHT;
        const setting = titleUnder(frame, run.setting, width, height + ends);
        const every = Math.ceil(LINE_HEIGHT / pitch);
        const names = run.lanes.map((_, core) => (core % every === 0 ? `core ${core}` : ""));
        return {
          ...{ title: run.title, width, height, depth: ends + setting.depth },
          channels: { x: frame.places(width, "across"), y: frame.places(height, "down") },
          layers: [
            bands(frame, run, width, pitch),
            namesBeside(frame, names, pitch),
            endLabel(frame, "0", "left", [0, height]),
            endLabel(frame, counted(run.cycles, "cycle"), "right", [width, height]),
            ...setting.layers,
          ],
        };
      }),
    );
    return frame.compose({ rows: drawn, gap, margin, legend, cramped: rows.length > 3 });
  });
}

/** Areas, since rectangles that abut show seams. */
function bands(frame: Frame, { lanes, cycles }: Run, width: number, pitch: number): Layer {
  const { mono, em } = frame.style;
  const values = lanes.flatMap(({ stretches }, core) =>
    ACTIVITIES.flatMap(({ label }, level) => {
      const down = (share: number) =>
        place((core + 1 - LANE_GAP / 2 - share * (1 - LANE_GAP)) * pitch);
      const last = at(stretches, -1);
      return [...stretches, { ...last, from: last.to }].map((stretch) => {
        const [y, y2] = bandOf(stretch, level).map(down);
        return { core, key: label, x: place((stretch.from / cycles) * width), y, y2 };
      });
    }),
  );
  const scale = {
    domain: ACTIVITIES.map(({ label }) => label),
    range: ACTIVITIES.map(({ colour }, level) =>
      fillOf({ colour, texture: at(TEXTURES, level) }, mono),
    ),
  };
  const symbol = { symbolType: "square", symbolSize: frame.units(1.3 * em) };
  return {
    data: { values },
    mark: { type: "area", interpolate: "step-after", orient: "vertical", aria: false },
    encoding: {
      ...{ x: { field: "x" }, y: { field: "y", stack: null }, y2: { field: "y2" } },
      detail: { field: "core", type: "nominal" },
      fill: {
        ...{ field: "key", type: "nominal", scale },
        legend: { ...symbol, ...(mono && { symbolStrokeColor: INK }) },
      },
    },
  };
}

function endLabel(
  frame: Frame,
  text: string,
  align: "left" | "right",
  [x, y]: [number, number],
): Layer {
  return {
    data: { values: [{}] },
    mark: { type: "text", text, align, baseline: "top", aria: false },
    encoding: { x: { value: frame.units(x) }, y: { value: frame.units(y + LABEL_GAP) } },
  };
}
