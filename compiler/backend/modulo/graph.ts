/** The dependences of a loop, within an iteration and between iterations. */
import { isParallelCompare } from "../../ir/instr.ts";
import { append, at } from "../../ir/support.ts";
import { bypassDelay, GUARD, resultClass, resultLatency, useRole } from "../../target/latency.ts";
import type { Machine } from "../../target/machine.ts";
import { isRead, type Operation, type Variable } from "./body.ts";
import { gap, orderedAfter } from "./streams.ts";

/** Between operations, by index. With latency 0, the two may share an issue group, in order. */
export interface Dependence {
  readonly from: number;
  readonly to: number;
  readonly latency: number;
  /** How many iterations later `to` is. */
  readonly distance: number;
  /** Whether `to` reads the value that `from` loads. */
  readonly loaded?: boolean;
}

export function findDependences(operations: readonly Operation[], machine: Machine): Dependence[] {
  return [...throughRegisters(operations, machine), ...throughMemory(operations, machine)];
}

function throughRegisters(operations: readonly Operation[], machine: Machine): Dependence[] {
  const found: Dependence[] = [];
  const writers = new Map<Variable, number[]>();
  operations.forEach(({ dests }, index) => {
    for (const dest of dests) append(writers, dest, index);
  });
  operations.forEach((operation, index) => {
    [operation.guard, ...operation.args].forEach((read, place) => {
      if (!isRead(read)) return;
      const shared = read.variable.fixed !== undefined;
      const role = useRole(operation.instr, operation.kind, place + GUARD);
      for (const writer of writers.get(read.variable) ?? []) {
        const { instr, kind, dests } = at(operations, writer);
        const made = resultClass(instr, kind, dests.indexOf(read.variable));
        const latency = resultLatency(machine, instr, made) + bypassDelay(machine, made, role);
        const loaded = made === "load" || made === "floatLoad";
        const earlier = writer < index;
        const distance = shared ? Number(!earlier) : read.back;
        if (earlier || distance > 0)
          found.push({ from: writer, to: index, latency, distance, loaded });
        if (shared || (!earlier && read.back === 0))
          found.push({ from: index, to: writer, latency: 0, distance: Number(earlier) });
      }
    });
  });
  for (const [variable, indices] of writers) {
    for (const from of indices) {
      for (const to of indices) {
        const [first, second] = [at(operations, from).instr, at(operations, to).instr];
        const parallel = isParallelCompare(first) && first.mode === second.mode;
        if (from < to && !parallel) found.push({ from, to, latency: 1, distance: 0 });
        if (from > to && variable.fixed !== undefined)
          found.push({ from, to, latency: 1, distance: 1 });
      }
    }
  }
  return found.filter(({ from, to, distance }) => from !== to || distance > 0);
}

function throughMemory(operations: readonly Operation[], machine: Machine): Dependence[] {
  const found: Dependence[] = [];
  operations.forEach(({ stream: first }, from) => {
    if (!first) return;
    operations.forEach(({ stream: second }, to) => {
      if (!second || from === to) return;
      const distance = orderedAfter(first, second, from < to ? 0 : 1);
      if (distance === undefined) return;
      // A load that is sure to read a store's bytes is slow until that store has left the pipeline.
      const wait =
        gap(first, second, distance) === undefined ? 1 : machine.memory.storeToLoad.length;
      const latency = first.stores && !second.stores ? Math.max(1, wait) : 0;
      found.push({ from, to, latency, distance });
    });
  });
  return found;
}
