/** From the items between two barriers to the order in which they are written, with their forks. */
import { sitesIn } from "../../../analysis/nests/body.ts";
import type { Conflicts } from "../../../analysis/nests/conflicts.ts";
import { countedLoop } from "../../../analysis/nests/counted.ts";
import type { Item } from "../../../analysis/nests/sequences.ts";
import type { Work } from "../../../analysis/work.ts";
import { MAX_ORDERED_TASKS } from "../../../ir/fork.ts";
import type { Operand } from "../../../ir/ir.ts";
import { at, sum } from "../../../ir/support.ts";
import { LoopWork } from "../loop-work.ts";
import { cluster, type Platform, predictedTime } from "./cluster.ts";
import type { Edges } from "./edges.ts";
import { areIndependent, precedes, type Task, TaskGraph, union } from "./graph.ts";
import type { TaskSize } from "./sizes.ts";
import { placeStatements } from "./statements.ts";
import { mergeDownTo, mergeSmallTasks } from "./threshold.ts";

/** Below this share of the threshold in training, a loop is not worth a test of its size. */
const LEAST_TESTED_SHARE = 1 / 32;

export interface Policy {
  readonly cores: number;
  /** See `leastTaskCycles`. */
  readonly least: number;
  readonly clustering?: Platform & { readonly rho: number };
}

export interface PlannedTask extends TaskSize {
  readonly items: readonly Item[];
  /** The mask of the fork's earlier tasks that it waits for. */
  readonly order: bigint;
}

export interface Group {
  readonly tasks: readonly PlannedTask[];
  /** For one execution: on one core, with free forks, and by Herz's model under `cluster`. */
  readonly cycles: { readonly serial: number; readonly ideal: number; readonly predicted?: number };
}

export type Step = Item | Group;

export interface Plan {
  readonly steps: readonly Step[];
  /** The tasks that the policy was given, and how many fewer it left. */
  readonly nodes: number;
  readonly merged: number;
  /** Tasks that could have run at once, and are now one. */
  readonly serial: readonly (readonly { items: readonly Item[]; cycles: number }[])[];
}

export class Planner {
  private readonly cycles: readonly number[];
  private readonly symbolic = new Map<number, LoopWork>();

  constructor(
    private readonly items: readonly Item[],
    private readonly conflicts: Conflicts,
    private readonly work: Work,
    private readonly policy: Policy,
  ) {
    const runs = at(at(items, 0).sites, 0).block.weight;
    this.cycles = items.map(({ sites }) => (runs > 0 ? work.total(sites) / runs : 0));
  }

  /** `large` are the numbers of the items that hold a call or a loop. */
  plan(edges: Edges, large: readonly number[]): Plan {
    const { items, cycles, policy } = this;
    const leads = (number: number) => !large.some((n) => n === number || edges.waitsFor(number, n));
    if (policy.least > 0 && !policy.clustering) this.findSymbolicLoops(leads);
    const graph = TaskGraph.of(
      cycles.map((mean, number) => ({
        cycles: this.symbolic.has(number) ? Math.max(mean, policy.least) : mean,
        sources: edges.sourcesOf(number),
      })),
    );
    const { before, after } = placeStatements(graph, union(large.map((n) => 1n << BigInt(n))));
    graph.mergeChains();
    const plan = { steps: before.map((n): Step => at(items, n)), nodes: 0, merged: 0 };
    const serial: Plan["serial"][number][] = [];
    for (const stage of graph.stages()) {
      const given = stage.tasks;
      if (given.length > 1) {
        this.coarsen(stage);
        plan.nodes += given.length;
        plan.merged += given.length - stage.tasks.length;
      }
      const parts = stage.stages();
      plan.steps.push(...parts.flatMap((part) => this.stepsOf(part)));
      if (given.length > 1 && parts.every(({ tasks }) => tasks.length === 1)) {
        serial.push(
          given.map((task) => ({ items: this.itemsOf(task), cycles: this.meanOf(task) })),
        );
      }
    }
    plan.steps.push(...after.map((n) => at(items, n)));
    return { ...plan, serial };
  }

  private coarsen(stage: TaskGraph): void {
    const { least, clustering } = this.policy;
    if (least === Infinity) stage.merge(stage.tasks);
    mergeDownTo(stage, MAX_ORDERED_TASKS);
    if (clustering) cluster(stage, clustering, clustering.rho);
    else mergeSmallTasks(stage, least);
  }

  private stepsOf(stage: TaskGraph): Step[] {
    const { tasks } = stage;
    if (tasks.length === 1) return this.itemsOf(at(tasks, 0));
    const { cores, clustering } = this.policy;
    const maskOf = (chosen: (task: Task, index: number) => boolean): bigint =>
      union(tasks.map((task, index) => (chosen(task, index) ? 1n << BigInt(index) : 0n)));
    const planned = tasks.map((task, index) => ({
      items: this.itemsOf(task),
      order: maskOf((other) => precedes(other, task)),
      beside: maskOf((other, i) => i < index && areIndependent(other, task)),
      loops: task.members.flatMap((n) => this.symbolic.get(n) ?? []),
      cycles: sum(task.members.map((n) => (this.symbolic.has(n) ? 0 : at(this.cycles, n)))),
    }));
    const trained = new TaskGraph(tasks.map((task) => ({ ...task, cycles: this.meanOf(task) })));
    const predicted = clustering && predictedTime(trained, clustering);
    const cycles = { serial: trained.cycles, ideal: trained.idealTime(cores), predicted };
    return [{ tasks: planned, cycles }];
  }

  /** Those whose sizes can be computed once the leading statements have run. */
  private findSymbolicLoops(leads: (number: number) => boolean): void {
    const { items, conflicts, policy } = this;
    const later = sitesIn(items.filter((_, number) => !leads(number)));
    const unset = new Set<Operand>(later.flatMap(({ instr }) => instr.dests));
    for (const [number, { loop }] of items.entries()) {
      if (!loop || at(this.cycles, number) < LEAST_TESTED_SHARE * policy.least) continue;
      const counted = countedLoop(conflicts.evolutions, loop);
      if (typeof counted === "string") continue;
      const size = new LoopWork(counted, conflicts.evolutions, this.work);
      const inputs = size.runInputs ?? [];
      if (inputs.length > 0 && !inputs.some((reg) => unset.has(reg)))
        this.symbolic.set(number, size);
    }
  }

  private itemsOf({ members }: Task): Item[] {
    return members.map((number) => at(this.items, number));
  }

  private meanOf({ members }: Task): number {
    return sum(members.map((number) => at(this.cycles, number)));
  }
}
