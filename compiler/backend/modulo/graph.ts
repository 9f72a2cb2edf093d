/** The dependences of a loop, within an iteration and between iterations. */
import { isParallelCompare } from "../../ir/instr.ts";
import { at } from "../../ir/support.ts";
import { bypassDelay, GUARD, resultClass, resultLatency, useRole } from "../../target/latency.ts";
import type { Machine } from "../../target/machine.ts";
import { isRead, type Operation, type Variable } from "./body.ts";
import { gap, orderedAfter, type Stream } from "./streams.ts";

/** Between operations, by index. With latency 0, the two may share an issue group, in order. */
export interface Dependence {
  readonly from: number;
  readonly to: number;
  readonly latency: number;
  /** How many iterations later `to` is. */
  readonly distance: number;
  /** Whether `to` reads the value that `from` loads. */
  readonly loaded: boolean;
}

const NONE: readonly Dependence[] = [];

export class LoopGraph {
  readonly dependences: Dependence[] = [];
  private readonly incoming: Dependence[][] = [];
  private readonly outgoing: Dependence[][] = [];

  constructor(readonly size: number) {
    for (let index = 0; index < size; index++) {
      this.incoming.push([]);
      this.outgoing.push([]);
    }
  }

  add(from: number, to: number, latency: number, distance: number, loaded = false): void {
    if (from === to && distance === 0) return;
    const dependence = { from, to, latency, distance, loaded };
    this.dependences.push(dependence);
    this.incoming[to]?.push(dependence);
    this.outgoing[from]?.push(dependence);
  }

  into(index: number): readonly Dependence[] {
    return this.incoming[index] ?? NONE;
  }

  outOf(index: number): readonly Dependence[] {
    return this.outgoing[index] ?? NONE;
  }
}

export function findDependences(operations: readonly Operation[], machine: Machine): LoopGraph {
  const graph = new LoopGraph(operations.length);
  const writers = new Map<Variable, number[]>();
  const accesses: Access[] = [];
  operations.forEach(({ dests, stream }, index) => {
    if (stream) accesses.push({ index, stream });
    for (const dest of dests) {
      const earlier = writers.get(dest);
      if (earlier) addRewrite(graph, operations, dest, earlier, index);
      if (earlier) earlier.push(index);
      else writers.set(dest, [index]);
    }
  });
  addReads(graph, operations, writers, machine);
  addAccesses(graph, accesses, machine);
  return graph;
}

function addRewrite(
  graph: LoopGraph,
  operations: readonly Operation[],
  { fixed }: Variable,
  earlier: readonly number[],
  writer: number,
): void {
  const { instr } = at(operations, writer);
  for (const other of earlier) {
    if (other === writer) continue;
    const parallel = isParallelCompare(instr) && instr.mode === at(operations, other).instr.mode;
    if (!parallel) graph.add(other, writer, 1, 0);
    if (fixed !== undefined) graph.add(writer, other, 1, 1);
  }
}

function addReads(
  graph: LoopGraph,
  operations: readonly Operation[],
  writers: ReadonlyMap<Variable, readonly number[]>,
  machine: Machine,
): void {
  operations.forEach((reader, index) => {
    for (let place = GUARD; place < reader.args.length; place++) {
      const read = place === GUARD ? reader.guard : reader.args[place];
      if (!isRead(read)) continue;
      const shared = read.variable.fixed !== undefined;
      const role = useRole(reader.instr, reader.kind, place);
      for (const writer of writers.get(read.variable) ?? []) {
        const { instr, kind, dests } = at(operations, writer);
        const made = resultClass(instr, kind, dests[0] === read.variable ? 0 : 1);
        const latency = resultLatency(machine, instr, made) + bypassDelay(machine, made, role);
        const loaded = made === "load" || made === "floatLoad";
        const earlier = writer < index;
        const distance = shared ? (earlier ? 0 : 1) : read.back;
        if (earlier || distance > 0) graph.add(writer, index, latency, distance, loaded);
        if (shared || (!earlier && read.back === 0)) graph.add(index, writer, 0, earlier ? 1 : 0);
      }
    }
  });
}

interface Access {
  readonly index: number;
  readonly stream: Stream;
}

function addAccesses(graph: LoopGraph, accesses: readonly Access[], machine: Machine): void {
  for (const { index: from, stream: first } of accesses) {
    for (const { index: to, stream: second } of accesses) {
      const distance = from === to ? undefined : orderedAfter(first, second, from < to ? 0 : 1);
      if (distance === undefined) continue;
      let latency = first.stores && !second.stores ? 1 : 0;
      // A load that is sure to read a store's bytes is slow until that store has left the pipeline.
      if (latency > 0 && gap(first, second, distance) !== undefined)
        latency = Math.max(1, machine.memory.storeToLoad.length);
      graph.add(from, to, latency, distance);
    }
  }
}
