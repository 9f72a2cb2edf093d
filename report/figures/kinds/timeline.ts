/** Each core's work, task overhead and idleness over the time of a run. */
import { cellNamer } from "../../findings/cell.ts";
import type { PassedCell } from "../../format.ts";
import { compareKeys } from "../../key.ts";
import { hasLanes, type Lane, lanesOf } from "../../statistics/timeline.ts";
import { at, distinct, groupBy, sum } from "../../support.ts";
import { percent } from "../../wording.ts";
import type { Kind, Material, Plot } from "../plot.ts";
import { drawLanes } from "../plots/lanes.ts";

/** Past this many cells, each benchmark has only its fastest drawn. */
const MAX_CELLS = 12;

export const timeline: Kind = (material) => {
  const cells = material.results.cells
    .filter((cell): cell is PassedCell => cell.status === "ok" && cell.cores > 1)
    .filter((cell) => cell.layout === 0 && hasLanes(cell))
    .sort(compareKeys);
  if (cells.length === 0) return undefined;
  const fastest = groupBy(cells, ({ suite, benchmark, input }) =>
    JSON.stringify([suite, benchmark, input]),
  ).map((rivals) => rivals.reduce((best, cell) => (cell.cycles < best.cycles ? cell : best)));
  const note = ["Each benchmark has its fastest run among those that fork."];
  return {
    detailed: cells.length <= MAX_CELLS ? plotOf(cells, [], material) : undefined,
    summary: plotOf(fastest, note, material),
  };
};

function plotOf(cells: PassedCell[], notes: readonly string[], { results }: Material): Plot {
  const nameOf = cellNamer(
    results.study,
    results.cells.filter(({ layout }) => layout === 0),
  );
  const varying = (["suite", "input"] as const).filter(
    (field) => distinct(cells.map((cell) => cell[field])).length > 1,
  );
  const panels = cells.map((cell) => ({
    title: [cell.benchmark, ...varying.map((field) => cell[field])].join(", "),
    setting: nameOf(cell),
    cycles: cell.cycles,
    lanes: lanesOf(cell),
  }));
  const busy = (lanes: readonly Lane[]) => sum(lanes.map(({ whole }) => whole.work)) / lanes.length;
  return {
    title: "What each core does",
    caption: [
      "Each core's time, from the start of the measured work to its end.",
      "A lane's height is shared among work, task overhead and idleness as each slice of time was.",
      ...notes,
    ].join(" "),
    description: [
      "Timelines with a lane for each core.",
      ...panels.map(
        ({ title, setting, lanes }) =>
          `In ${title} under ${setting}, ${lanes.length} cores work for ${percent(busy(lanes))} of the time.`,
      ),
    ].join(" "),
    rows: panels.flatMap(({ lanes }, index) => {
      const { id, benchmark } = at(cells, index);
      return lanes.flatMap(({ stretches }, core) =>
        stretches.map((stretch) => ({ panel: id, benchmark, core, ...stretch })),
      );
    }),
    continuous: true,
    draw: (style) => drawLanes(panels, style),
  };
}
