/** Merges the components of a dependence graph into loops, those that share the most data first. */
import type { Loop } from "../../../analysis/loops.ts";
import type { Conflicts } from "../../../analysis/nests/conflicts.ts";
import { isPredictable } from "../../../analysis/nests/scalars.ts";
import type { Instr } from "../../../ir/ir.ts";
import { at, must } from "../../../ir/support.ts";
import type { DependenceGraph, Statement } from "./graph.ts";
import type { DistributionKnobs } from "./knobs.ts";

/** The statements of one loop to be. */
export type Part = readonly Statement[];

interface Demand {
  /** Addresses that move, apart from constant offsets. */
  readonly streams: ReadonlySet<string>;
  /** Without the arithmetic of counters and addresses. */
  readonly ops: ReadonlySet<Instr>;
  readonly calls: boolean;
  readonly recurs: boolean;
}

export class Merger {
  private readonly demands = new Map<Part, Demand>();

  constructor(
    private readonly graph: DependenceGraph,
    private readonly loop: Loop,
    private readonly conflicts: Conflicts,
    private readonly knobs: DistributionKnobs,
  ) {}

  merge(components: readonly Part[]): Part[] {
    const pairs = components
      .flatMap((a, index) => components.slice(index + 1).map((b) => ({ a, b })))
      .map(({ a, b }) => ({ ends: [at(a, 0), at(b, 0)], reuse: this.reuse(a, b) }))
      .sort((x, y) => y.reuse - x.reuse);
    let parts = [...components];
    for (let before = Infinity; parts.length < before; ) {
      before = parts.length;
      for (const { ends } of pairs) {
        const [a, b] = parts.filter((part) => ends.some((end) => part.includes(end)));
        if (!a || !b || this.objection(a, b)) continue;
        const merged = parts.flatMap((part) =>
          part === b ? [] : [part === a ? [...a, ...b] : part],
        );
        if (inDependenceOrder(merged, this.graph)) parts = merged;
      }
    }
    return parts;
  }

  /** Why the two are better apart, if they are. */
  objection(first: Part, second: Part): string | undefined {
    const { isolateCalls, isolateRecurrences, maxStreams, maxBodyOps } = this.knobs;
    const [a, b] = [this.demandOf(first), this.demandOf(second)];
    if (isolateCalls && a.calls !== b.calls) return "to keep calls apart";
    if (isolateRecurrences && !a.calls && !b.calls && a.recurs !== b.recurs) {
      return "to keep recurrences apart";
    }
    if (new Set([...a.streams, ...b.streams]).size > maxStreams)
      return "for distribution.maxStreams";
    return new Set([...a.ops, ...b.ops]).size > maxBodyOps
      ? "for distribution.maxBodyOps"
      : undefined;
  }

  /** The arrays that both walk, and the operations that both would have to run. */
  private reuse(first: Part, second: Part): number {
    const [a, b] = [this.demandOf(first), this.demandOf(second)];
    const shared = <T>(x: ReadonlySet<T>, y: ReadonlySet<T>) =>
      [...x].filter((v) => y.has(v)).length;
    return shared(a.streams, b.streams) + shared(a.ops, b.ops);
  }

  private demandOf(part: Part): Demand {
    if (!this.demands.has(part)) this.demands.set(part, this.measure(part));
    return must(this.demands.get(part), "demand");
  }

  private measure(part: Part): Demand {
    const { loop, graph } = this;
    const { evolutions } = this.conflicts;
    const instrs = part.flatMap(({ items }) => items.flatMap((i) => i.sites.map((s) => s.instr)));
    const addresses = instrs.flatMap((i) => (i.memory ? evolutions.of(at(i.args, 0)) : []));
    const isWork = ({ op, dests: [result] }: Instr): boolean =>
      op !== "jump" && (result === undefined || !isPredictable(evolutions, result, loop));
    return {
      streams: new Set(
        addresses.filter((a) => !evolutions.isInvariant(a, loop)).map((a) => a.shape),
      ),
      ops: new Set(instrs.filter(isWork)),
      calls: instrs.some(({ op }) => op === "call"),
      recurs: graph.edges.some(
        ({ from, to, cause, isBackward }) =>
          isBackward &&
          part.includes(from) &&
          graph.reachedFrom([to]).has(from) &&
          ("op" in cause ? to.phi === cause : cause.first.instr.op === "store"),
      ),
    };
  }
}

/** As near to the given order as the dependences allow. Nothing, if they form a cycle among the parts. */
export function inDependenceOrder(
  parts: readonly Part[],
  graph: DependenceGraph,
): Part[] | undefined {
  const waiting = new Map(parts.map((part) => [part, graph.reachedFrom(part)]));
  const order: Part[] = [];
  const isReady = (part: Part): boolean =>
    [...waiting].every(([other, later]) => other === part || !part.some((s) => later.has(s)));
  while (waiting.size > 0) {
    const next = [...waiting.keys()].find(isReady);
    if (!next) return undefined;
    order.push(next);
    waiting.delete(next);
  }
  return order;
}
