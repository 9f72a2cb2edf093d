/** The analyses of one function, computed on demand and kept until invalidated. */
import { predecessors } from "../ir/cfg.ts";
import type { Block, Fn } from "../ir/ir.ts";
import { Definitions } from "./definitions.ts";
import { Dominators } from "./dominators.ts";
import { Loops } from "./loops.ts";

/** What a pass keeps if it changes no block and no edge. */
export const CONTROL_FLOW = ["predecessors", "dominators", "loops"] as const;
export type AnalysisName = (typeof CONTROL_FLOW)[number];

interface Cache {
  /** In SSA form, what the analyses were made from: each block, its targets, and a gap. */
  readonly graph: readonly (Block | undefined)[];
  readonly predecessors: Block[][];
  dominators: Dominators | undefined;
  loops: Loops | undefined;
}

export class Analyses {
  private cache: Cache | undefined;
  /** Most passes leave most graphs as they were, and comparing costs far less than analysing. */
  private isInDoubt = false;
  private defs: Definitions | undefined;

  constructor(private readonly fn: Fn) {}

  /** Each block's predecessors, once each, indexed by block id. */
  predecessors(): Block[][] {
    return this.current().predecessors;
  }

  dominators(): Dominators {
    const cache = this.current();
    cache.dominators ??= new Dominators(this.fn, cache.predecessors);
    return cache.dominators;
  }

  loops(): Loops {
    const cache = this.current();
    cache.loops ??= new Loops(this.dominators(), cache.predecessors);
    return cache.loops;
  }

  /** No invalidation keeps these. */
  definitions(): Definitions {
    this.defs ??= new Definitions(this.fn);
    return this.defs;
  }

  invalidate(keep: readonly AnalysisName[] = []): void {
    this.defs = undefined;
    if (keep.length < CONTROL_FLOW.length) this.isInDoubt = true;
  }

  private current(): Cache {
    const { fn } = this;
    if (this.isInDoubt && this.cache && !describes(this.cache, fn)) this.cache = undefined;
    this.isInDoubt = false;
    this.cache ??= {
      graph: listGraph(fn),
      predecessors: predecessors(fn),
      dominators: undefined,
      loops: undefined,
    };
    return this.cache;
  }
}

function listGraph(fn: Fn): (Block | undefined)[] {
  const graph: (Block | undefined)[] = [];
  if (fn.form !== "ssa") return graph;
  for (const block of fn.blocks) {
    graph.push(block);
    for (const target of lastTargets(block)) graph.push(target);
    graph.push(undefined);
  }
  return graph;
}

function describes({ graph, predecessors }: Cache, fn: Fn): boolean {
  if (fn.form !== "ssa" || predecessors.length !== fn.blockIds) return false;
  let next = 0;
  for (const block of fn.blocks) {
    if (graph[next++] !== block) return false;
    for (const target of lastTargets(block)) if (graph[next++] !== target) return false;
    if (graph[next++] !== undefined) return false;
  }
  return next === graph.length;
}

function lastTargets({ instrs }: Block): readonly Block[] {
  return instrs[instrs.length - 1]?.targets ?? [];
}
