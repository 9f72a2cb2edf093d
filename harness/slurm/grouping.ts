/** Which cells share a task. */
import { append } from "../../compiler/ir/support.ts";
import type { OrderedCell } from "./batch.ts";

/**
 * Cells of one workload share its front end, profile and reference run, so they stay together, in
 * as few tasks as `limit` allows. Those tasks are of even size, so that none holds up the rest.
 */
export function groupCells<Cell extends OrderedCell>(
  cells: readonly Cell[],
  limit: number,
): Cell[][] {
  const byWorkload = new Map<string, Cell[]>();
  for (const cell of cells) append(byWorkload, JSON.stringify(cell.job.workload), cell);
  return [...byWorkload.values()].flatMap((group) => {
    const count = Math.ceil(group.length / limit);
    const edge = (nth: number) => Math.ceil((nth * group.length) / count);
    return Array.from({ length: count }, (_, nth) => group.slice(edge(nth), edge(nth + 1)));
  });
}
