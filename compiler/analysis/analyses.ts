/** The analyses of one function's control flow, computed on demand and kept until invalidated. */
import { predecessors } from "../ir/cfg.ts";
import type { Block, Fn } from "../ir/ir.ts";
import { Dominators } from "./dominators.ts";
import { Loops } from "./loops.ts";

/** What a pass keeps if it changes no block and no edge. */
export const CONTROL_FLOW = ["predecessors", "dominators", "loops"] as const;
export type AnalysisName = (typeof CONTROL_FLOW)[number];

interface Cache {
  predecessors?: Block[][];
  dominators?: Dominators;
  loops?: Loops;
}

export class Analyses {
  private readonly cache: Cache = {};

  constructor(private readonly fn: Fn) {}

  /** Each block's predecessors, once each, indexed by block id. */
  predecessors(): Block[][] {
    this.cache.predecessors ??= predecessors(this.fn);
    return this.cache.predecessors;
  }

  dominators(): Dominators {
    this.cache.dominators ??= new Dominators(this.fn, this.predecessors());
    return this.cache.dominators;
  }

  loops(): Loops {
    this.cache.loops ??= new Loops(this.dominators(), this.predecessors());
    return this.cache.loops;
  }

  invalidate(keep: readonly AnalysisName[] = []): void {
    for (const name of CONTROL_FLOW) if (!keep.includes(name)) this.cache[name] = undefined;
  }
}
