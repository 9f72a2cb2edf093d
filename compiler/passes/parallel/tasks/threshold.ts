/** The `threshold` policy: a task that is too small is merged with whichever other delays the graph least. */
import { areIndependent, precedes, type Task, type TaskGraph } from "./graph.ts";

export function mergeSmallTasks(graph: TaskGraph, leastCycles: number): void {
  for (;;) {
    graph.mergeChains();
    // A task with nothing beside it is not forked.
    const forked = graph.stages().flatMap(({ tasks }) => (tasks.length > 1 ? tasks : []));
    const small = forked.filter(({ cycles }) => cycles < leastCycles);
    if (small.length === 0) return;
    absorb(graph, smallestOf(small));
  }
}

export function mergeDownTo(graph: TaskGraph, count: number): void {
  while (graph.tasks.length > count) absorb(graph, smallestOf(graph.tasks));
}

function smallestOf(tasks: readonly Task[]): Task {
  return tasks.reduce((a, b) => (b.cycles < a.cycles ? b : a));
}

function absorb(graph: TaskGraph, task: Task): void {
  const [heads, tails] = [graph.heads(), graph.tails()];
  const longestPathWith = (partner: Task): number => {
    const others = graph.tasks.filter((other) => other !== task && other !== partner);
    const before = others.filter((other) => precedes(other, task) || precedes(other, partner));
    const after = others.filter((other) => precedes(task, other) || precedes(partner, other));
    const longest = (tasks: Task[], paths: Map<Task, number>) =>
      Math.max(0, ...tasks.map((other) => paths.get(other) ?? 0));
    return longest(before, heads) + partner.cycles + longest(after, tails);
  };
  const partners = [
    ...graph.predecessors(task),
    ...graph.successors(task),
    ...graph.tasks.filter((other) => areIndependent(task, other)),
  ].map((partner) => ({ partner, path: longestPathWith(partner) }));
  const { partner } = partners.reduce((a, b) => (b.path < a.path ? b : a));
  graph.merge([task, partner]);
}
