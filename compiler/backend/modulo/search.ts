/** Tries intervals from the lower bound up, for the kernel that costs least at the loop's trip count. */
import { alignUp } from "../../ir/support.ts";
import type { Machine } from "../../target/machine.ts";
import { ROTATING_GRAIN } from "../../target/registers.ts";
import type { Packer } from "../schedule/pack.ts";
import type { Body, Operation } from "./body.ts";
import { findRecurrent } from "./bounds.ts";
import { kernelCycles } from "./cost.ts";
import { type Dependence, LoopGraph } from "./graph.ts";
import type { Guarded } from "./guards.ts";
import { placeAll } from "./iterate.ts";
import { finishKernel, type Kernel } from "./kernel.ts";
import { Stalls } from "./stalls.ts";
import { ReservationTable } from "./table.ts";

/** What leaving time for cache misses may cost where there are none. */
const MAX_SLACK_COST = 1.05;

export interface Problem {
  readonly body: Body;
  readonly guarded: Guarded;
  /** The body's, and then the `drainTest`. */
  readonly operations: readonly Operation[];
  readonly graph: LoopGraph;
  readonly rotatingIntegers: number;
  /** Iterations, and calls of the function, for each time that the loop is entered. */
  readonly trips: number;
  readonly calls: number;
}

export interface Candidate {
  readonly kernel: Kernel;
  /** For each time that the loop is entered. */
  readonly cycles: number;
}

export class Search {
  private readonly recurrent: readonly boolean[];
  private readonly stalls: Stalls;

  constructor(
    private readonly problem: Problem,
    private readonly budgetRatio: number,
    private readonly machine: Machine,
    private readonly packer: Packer,
  ) {
    this.recurrent = findRecurrent(problem.graph);
    this.stalls = new Stalls(problem.operations, machine);
  }

  /** A longer interval than the first that works may still win, by fewer stages or stalls. */
  best(shortest: number, longest: number): Candidate | undefined {
    let best: Candidate | undefined;
    for (let interval = shortest; interval <= longest; interval++) {
      if (best && (this.problem.trips + 1) * interval >= best.cycles) break;
      const candidate = this.attempt(interval, this.problem.graph);
      if (candidate && candidate.cycles < (best?.cycles ?? Infinity)) best = candidate;
    }
    return best;
  }

  /** At the same interval, with `cycles` after each load that is on no recurrence, if that is cheap. */
  withLoadLatency(plain: Candidate, cycles: number): Candidate {
    const { size, dependences } = this.problem.graph;
    const isShort = ({ from, to, latency, loaded }: Dependence) =>
      loaded && from !== to && !this.recurrent[from] && latency < cycles;
    if (!dependences.some(isShort)) return plain;
    const longer = new LoopGraph(size);
    for (const each of dependences) {
      longer.add(each.from, each.to, isShort(each) ? cycles : each.latency, each.distance);
    }
    const patient = this.attempt(plain.kernel.table.interval, longer);
    return patient && patient.cycles <= MAX_SLACK_COST * plain.cycles ? patient : plain;
  }

  private attempt(interval: number, graph: LoopGraph): Candidate | undefined {
    const { body, guarded, operations, rotatingIntegers, trips, calls } = this.problem;
    const { machine, packer } = this;
    const table = new ReservationTable(operations, graph, interval, packer);
    const budget = this.budgetRatio * operations.length;
    if (!placeAll(table, this.stalls, this.recurrent, budget)) return undefined;
    const kernel = finishKernel(table, body, guarded, rotatingIntegers);
    if (!kernel) return undefined;
    const { times } = table;
    let stalls = 0;
    for (let index = 0; index < operations.length; index++) {
      stalls += this.stalls.of(index, table.timeOf(index), times, interval);
    }
    // Each stall is counted at both of its accesses.
    stalls /= 2;
    const stackedPerEntry = calls * alignUp(kernel.rotation.used.integer, ROTATING_GRAIN);
    const shape = { interval: interval + stalls, stages: kernel.stages, stackedPerEntry };
    return { kernel, cycles: kernelCycles(shape, trips, body.exits, machine) };
  }
}
