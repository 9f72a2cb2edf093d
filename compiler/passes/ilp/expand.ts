/**
 * Branch target expansion (Sias, 4.2.1). Appends a copy of a block's dominant successor to it,
 * taking the edges that gain most for their size until the growth budget is spent. A loop's header
 * is copied only if it dispatches through a table: each copy then has its own predicted target.
 */
import { Tournament } from "../../backend/tournament.ts";
import { terminator } from "../../ir/cfg.ts";
import type { Block, Fn } from "../../ir/ir.ts";
import { append, at, must } from "../../ir/support.ts";
import { choice, factor, flag, integer, ratio } from "../../knobs.ts";
import { definePass, type FunctionContext } from "../../pass.ts";
import {
  appendSuccessor,
  forgetInlinedRestrict,
  GrowthBudget,
  likeliestContinuation,
} from "./append.ts";
import { Entrances } from "./entrances.ts";

const knobs = {
  enabled: flag(false, "Expand branch targets."),
  scheme: choice(
    "budgeted",
    ["budgeted", "unbounded"],
    "Take the best edges within growthRatio, or every likely edge in each of several sweeps.",
  ),
  growthRatio: factor(1.2, "Limit on the growth of a function's executed code."),
  minEdgeProb: ratio(0.6, "Least share of a block's weight that the edge must carry."),
  minWeight: integer(10, 1, 1e9, "Fewest executions of the edge."),
  dispatch: flag(true, "Also copy a loop's header, if it ends in a jump through a table."),
  sweeps: integer(6, 1, 16, "The unbounded scheme's sweeps over a function."),
  maxBlockOps: integer(256, 2, 2000, "Most operations in a block that the unbounded scheme grows."),
};
const counters = { expanded: "Targets appended.", duplicated: "Operations copied." };
type Context = FunctionContext<typeof knobs, keyof typeof counters>;

export const expand = definePass({
  name: "expand",
  description: "Extends blocks with copies of their likeliest successors.",
  knobs,
  counters,
  run(fn, context) {
    const expander = new Expander(fn, context);
    if (context.knobs.scheme === "budgeted") expander.withinBudget();
    else expander.inSweeps();
    expander.entrances.sweep();
  },
});

/** Code that never runs takes no room in the cache, so it counts for this share of its size. */
const IDLE_CODE_SHARE = 0.2;

interface Candidate {
  readonly from: Block;
  readonly to: Block;
  readonly weight: number;
  readonly gain: number;
}

class Expander {
  readonly entrances: Entrances;
  private readonly headers: ReadonlySet<Block>;

  constructor(
    private readonly fn: Fn,
    private readonly context: Context,
  ) {
    this.entrances = new Entrances(fn);
    this.headers = new Set(context.analyses.loops().all.map(({ header }) => header));
  }

  withinBudget(): void {
    const { knobs, remark } = this.context;
    const blocks = this.fn.blocks.filter(({ weight }) => weight > 0);
    const budget = new GrowthBudget(blocks, knobs.growthRatio);
    const gains = new Tournament(blocks.length);
    const places = new Map<Block, number>();
    /** For each block, the places of those whose gain has depended on its size. */
    const dependants = new Map<Block, number[]>();
    const candidates: (Candidate | undefined)[] = [];
    const rate = (place: number): void => {
      const candidate = this.candidate(at(blocks, place));
      if (candidate && candidate.to !== candidates[place]?.to)
        append(dependants, candidate.to, place);
      candidates[place] = candidate;
      gains.set(place, candidate?.gain ?? 0);
    };
    blocks.forEach((block, place) => {
      rate(place);
      if (candidates[place]) places.set(block, place);
    });
    for (let place = gains.winner(); place !== undefined; place = gains.winner()) {
      const best = must(candidates[place], "candidate");
      if (this.entrances.of(best.from) === 0) gains.set(place, 0);
      else if (budget.spend(this.cost(best))) {
        this.append(best);
        // A block that has once had no candidate, or been refused, stays out.
        const changed = [place, places.get(best.to) ?? place, ...(dependants.get(best.from) ?? [])];
        for (const other of changed) if (gains.score(other) > 0) rate(other);
      } else {
        const { position } = terminator(best.from);
        remark(position, "copying the target would exceed expand.growthRatio");
        gains.set(place, 0);
      }
    }
  }

  /** The scheme that Sias replaced (3.5), which has no limit on a function's growth. */
  inSweeps(): void {
    const { knobs, remark } = this.context;
    for (let sweep = 0; sweep < knobs.sweeps; sweep++) {
      for (const from of this.fn.blocks) {
        const edge = this.candidate(from);
        if (!edge) continue;
        if (from.instrs.length + edge.to.instrs.length <= knobs.maxBlockOps) this.append(edge);
        else remark(terminator(from).position, "the block would exceed expand.maxBlockOps");
      }
    }
  }

  private candidate(from: Block): Candidate | undefined {
    const { minWeight, minEdgeProb, dispatch } = this.context.knobs;
    const edge = this.entrances.of(from) > 0 ? likeliestContinuation(from) : undefined;
    if (!edge || edge.weight < Math.max(minWeight, minEdgeProb * from.weight)) return undefined;
    const { to, weight } = edge;
    const dispatches = dispatch && terminator(to).op === "jumptable";
    if (to === from || (this.headers.has(to) && !dispatches)) return undefined;
    const gain = weight / Math.sqrt(from.instrs.length + to.instrs.length);
    return { from, to, weight, gain };
  }

  private cost(edge: Candidate): number {
    // If no other way into the target was ever taken, the original is left idle.
    const drains = edge.to.weight - edge.weight < 1;
    return this.copiedOps(edge) * (drains ? IDLE_CODE_SHARE : 1);
  }

  private copiedOps({ to }: Candidate): number {
    return this.entrances.of(to) > 1 ? to.instrs.length : 0;
  }

  private append(edge: Candidate): void {
    this.context.count("expanded");
    this.context.count("duplicated", this.copiedOps(edge));
    appendSuccessor(this.fn, edge.from, edge.to, this.entrances);
    if (this.headers.has(edge.to)) forgetInlinedRestrict(edge.from.instrs);
  }
}
