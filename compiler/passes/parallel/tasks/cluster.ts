/**
 * The `cluster` policy (Herz and Pinkau, "Real-World Clustering for Task Graphs on Shared Memory
 * Systems"). At each join, the paths that lead to it are packed onto the most cores that each still
 * gain `rho`, and the tasks that share a core are merged. A graph holds only control-equivalent code,
 * so any two of its tasks may be merged.
 */
import { must } from "../../../ir/support.ts";
import { type Overheads, parallelTime, speedupWanted } from "../../../target/overheads.ts";
import { precedes, type Task, type TaskGraph, union } from "./graph.ts";
import { type Load, multifit, type Packing, workOf } from "./multifit.ts";

export interface Platform {
  readonly overheads: Overheads;
  readonly cores: number;
}

/** The way to one predecessor of a join, from where it parts from the ways to the others. */
interface Path extends Load {
  readonly end: Task;
  readonly start: number;
}

export function cluster(graph: TaskGraph, platform: Platform, rho: number): void {
  /** For each join that has been packed, the items in each of its bins. */
  const partings: bigint[][] = [];
  const mayShare = ({ end: a }: Path, { end: b }: Path): boolean =>
    !partings.some((bins) =>
      bins.some((x) => a.mask & x && bins.some((y) => y !== x && b.mask & y)),
    );
  // A merged task may be a new join, and it moves the times of those after it.
  const mergeAtNextJoin = (): boolean => {
    graph.mergeChains();
    const times = new Times(graph, platform.overheads);
    for (const join of [...graph.tasks, undefined]) {
      const paths = times.pathsTo(join);
      const ends = paths.map(({ end }) => end.mask);
      const isPacked = partings.some(
        (bins) => bins.length === ends.length && bins.every((bin) => ends.includes(bin)),
      );
      if (paths.length < 2 || isPacked) continue;
      const { bins } = pack(paths, platform, rho, mayShare);
      const groups = bins.map((bin) => bin.map(({ end }) => end));
      partings.push(groups.map((group) => union(group.map(({ mask }) => mask))));
      for (const group of groups) if (group.length > 1) graph.merge(group);
      if (bins.length < paths.length) return true;
    }
    return false;
  };
  while (mergeAtNextJoin());
  // Paths that share a task count it twice, so the whole may gain less than its joins promise.
  for (const stage of graph.stages()) {
    if (predictedTime(stage, platform) > stage.cycles) graph.merge(stage.tasks);
  }
}

/** Herz assumes a core for every task, so a graph that is wider than the machine takes longer. */
export function predictedTime(graph: TaskGraph, { overheads, cores }: Platform): number {
  if (graph.tasks.length < 2) return graph.cycles;
  const unlimited = new Times(graph, overheads).startOf(undefined);
  return Math.max(unlimited, parallelTime(overheads, 2, graph.idealTime(cores)));
}

/** Gives up one core after another, until those that are left are used well. */
function pack(
  paths: readonly Path[],
  { overheads, cores }: Platform,
  rho: number,
  mayShare: (a: Path, b: Path) => boolean,
): Packing<Path> {
  const pays = ({ bins, longest }: Packing<Path>): boolean =>
    bins.length <= cores &&
    workOf(paths) / parallelTime(overheads, bins.length, longest) >=
      speedupWanted(rho, bins.length);
  let packing = must(multifit(paths, paths.length, mayShare), "a bin for each path");
  while (packing.bins.length > 1 && !pays(packing)) {
    const tighter = multifit(paths, packing.bins.length - 1, mayShare);
    if (!tighter) break;
    packing = tighter;
  }
  return packing;
}

/** When each task finishes. No task stands for the graph's end. */
class Times {
  private readonly finishes = new Map<Task, number>();

  constructor(
    private readonly graph: TaskGraph,
    private readonly overheads: Overheads,
  ) {
    for (const task of graph.tasks) this.finishes.set(task, this.startOf(task) + task.cycles);
  }

  startOf(join: Task | undefined): number {
    const paths = this.pathsTo(join);
    if (paths.length === 0) return 0;
    const earliest = Math.min(...paths.map(({ start }) => start));
    const longest = Math.max(...paths.map(({ end }) => this.finishOf(end))) - earliest;
    return earliest + parallelTime(this.overheads, paths.length, longest);
  }

  pathsTo(join: Task | undefined): Path[] {
    const ends = this.graph.predecessors(join);
    return ends.map((end) => {
      const ancestors = this.graph.tasks.filter((task) => precedes(task, end));
      // Of several lowest common ancestors, the last to finish leaves the least to gain.
      const parting = (other: Task): number =>
        Math.max(0, ...ancestors.map((task) => (precedes(task, other) ? this.finishOf(task) : 0)));
      const start = Math.min(...ends.map(parting));
      return { end, start, work: this.finishOf(end) - start };
    });
  }

  private finishOf(task: Task): number {
    return must(this.finishes.get(task), "finish");
  }
}
