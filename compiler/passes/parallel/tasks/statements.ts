/** Gives each plain statement to a call or a loop beside it, or else to the code around the graph. */
import { type Task, type TaskGraph, union } from "./graph.ts";

/** `large` is the mask of the calls and loops. Returns the items that left the graph, in order. */
export function placeStatements(
  graph: TaskGraph,
  large: bigint,
): { before: number[]; after: number[] } {
  const isPlain = ({ mask }: Task): boolean => (mask & large) === 0n;
  const leading = graph.tasks.filter((task) => isPlain(task) && (task.needs & large) === 0n);
  const gone = union(leading.map(({ mask }) => mask));
  graph.tasks = graph.tasks.filter(({ mask }) => (mask & gone) === 0n);
  for (const task of graph.tasks.filter(isPlain)) {
    const [only, another] = graph.predecessors(task);
    if (only && !another) graph.merge([only, task]);
  }
  const after: number[] = [];
  for (const task of graph.tasks.filter(isPlain).reverse()) {
    const [only, another] = graph.successors(task);
    if (another) continue;
    if (only) graph.merge([task, only]);
    else {
      graph.remove(task);
      after.push(...task.members);
    }
  }
  return { before: leading.flatMap(({ members }) => members), after: after.sort((a, b) => a - b) };
}
