/**
 * Profile-guided inlining (Cheng, "Pinline: A Profile-Driven Automatic Inliner for the IMPACT
 * Compiler"; Sias 2005, ch. 7). Takes call sites in order of weight / sqrt(callee size), until the
 * code that ran in training has grown by `growthRatio`.
 */
import { CallGraph } from "../../analysis/call-graph.ts";
import { forEachInstr, frameLayout, instrCount } from "../../ir/function.ts";
import { directCallee } from "../../ir/instr.ts";
import { type Block, ENTRY_FUNCTION, type Fn, type Instr, type Program } from "../../ir/ir.ts";
import { must } from "../../ir/support.ts";
import { factor, flag, integer, type KnobValues, ratio, real } from "../../knobs.ts";
import { defineProgramPass } from "../../pass.ts";
import { profile } from "../profile/profile.ts";
import { Budget, cycleBudgets, touchedSize } from "./budget.ts";
import { type CallSite, expandCall } from "./expand.ts";
import { promoteIndirectCalls } from "./indirect.ts";
import { losesRestrict, obstacle } from "./legality.ts";
import { PriorityQueue } from "./queue.ts";

const knobs = {
  enabled: flag(false, "Replace frequent calls with the callee's body."),
  growthRatio: factor(2, "Limit on the size of the code that ran in training, after inlining."),
  minSiteWeight: real(1, 0, 1e15, "Least number of times that a call must have run."),
  smallCalleeOps: integer(3, 0, 1000, "Callees of at most this size need only have been called."),
  maxFunctionOps: integer(5000, 1, 1_000_000, "Limit on a caller's size, in operations."),
  maxFrameBytes: integer(16384, 0, 2 ** 30, "Limit on the stack frame that inlining may build."),
  refundLastCall: flag(true, "Count no growth for inlining the only call of a function."),
  indirectMinShare: ratio(0.75, "Least share of an indirect call that its promoted target takes."),
  profileTargets: flag(
    true,
    "Run again to count the targets of hot indirect calls that are in doubt.",
  ),
  limitInCycles: flag(false, "Apply growthRatio to each set of mutually recursive functions too."),
  maxSelfDepth: integer(2, 0, 16, "Limit on how often a function is inlined into itself."),
};

export const inline = defineProgramPass({
  name: "inline",
  description: "Inlines calls, the most frequent and smallest first.",
  knobs,
  counters: {
    promoted: "Indirect calls that test for their likely target.",
    inlined: "Call sites inlined.",
    removed: "Functions removed because nothing refers to them any more.",
  },
  runProgram(program, { knobs, knobsOf, profiler, count, remark }) {
    const measures = knobs.profileTargets && knobsOf(profile).input !== "none";
    const again = measures ? profiler : undefined;
    count("promoted", promoteIndirectCalls(program, knobs.indirectMinShare, again));
    const inliner = new Inliner(program, knobs);
    for (let site = inliner.bestSite(); site; site = inliner.bestSite()) {
      const reason = obstacle(site) ?? inliner.exceededLimit(site);
      if (reason) {
        remark(site.call.position, `${site.callee.name} was not inlined: ${reason}`);
        continue;
      }
      inliner.expand(site);
      count("inlined");
    }
    count("removed", removeUnreferenced(program));
  },
});

/** A site whose block changes as the calls before it are expanded. */
interface OpenSite extends CallSite {
  block: Block;
  /** The callees whose expansion brought this call here. */
  readonly via: readonly Fn[];
}

class Inliner {
  private readonly graph: CallGraph;
  private readonly queue = new PriorityQueue<OpenSite>();
  private readonly sites = new Map<Instr, OpenSite>();
  private readonly sizes: Map<Fn, number>;
  private readonly selfExpansions = new Map<Fn, number>();
  /** How many direct calls of each function there are. */
  private readonly callers = new Map<Fn, number>();
  private readonly budget: Budget;
  private readonly cycles: ReadonlyMap<Fn, Budget>;
  private lastScope = 0;

  constructor(
    program: Program,
    private readonly limits: KnobValues<typeof knobs>,
  ) {
    this.graph = new CallGraph(program);
    this.sizes = new Map(program.functions.map((fn) => [fn, instrCount(fn.blocks)]));
    this.budget = new Budget(program.functions, limits.growthRatio);
    this.cycles = limits.limitInCycles ? cycleBudgets(this.graph, limits.growthRatio) : new Map();
    for (const fn of program.functions) {
      this.addSites(fn, fn.blocks, []);
      forEachInstr(fn, ({ memory }) => {
        this.lastScope = Math.max(this.lastScope, memory?.restrict?.scope ?? 0);
      });
    }
  }

  /** Weights only fall and sizes only rise, so a stale key is an upper bound. */
  bestSite(): OpenSite | undefined {
    for (let top = this.queue.pop(); top; top = this.queue.pop()) {
      const { item: site, key } = top;
      const small = this.size(site.callee) <= this.limits.smallCalleeOps;
      // The entry only starts and ends the program, and `main` should keep its name in results.
      if (site.caller.name === ENTRY_FUNCTION) continue;
      if (site.block.weight === 0 || this.isUnreferenced(site.caller)) continue;
      if (site.block.weight < this.limits.minSiteWeight && !small) continue;
      if (this.priority(site) >= key) return site;
      this.queue.push(site, this.priority(site));
    }
    return undefined;
  }

  exceededLimit({ caller, callee, via }: OpenSite): string | undefined {
    const { maxSelfDepth, maxFunctionOps, maxFrameBytes } = this.limits;
    const depth =
      caller === callee
        ? (this.selfExpansions.get(caller) ?? 0)
        : via.filter((fn) => fn === callee).length;
    const recurs = depth > 0 || caller === callee;
    if (recurs && depth >= maxSelfDepth) return "its recursion would exceed maxSelfDepth";
    if (this.size(caller) + this.size(callee) > maxFunctionOps) {
      return "the caller would exceed maxFunctionOps";
    }
    const addedFrame = frameLayout(callee).size;
    if (addedFrame > 0 && frameLayout(caller).size + addedFrame > maxFrameBytes) {
      return "the caller's frame would exceed maxFrameBytes";
    }
    if (this.cycles.get(caller)?.allows(touchedSize(callee)) === false) {
      return "the caller's cycle of calls would exceed growthRatio";
    }
    if (!this.budget.allows(this.growth(callee))) return "the program would exceed growthRatio";
    return undefined;
  }

  expand(site: OpenSite): void {
    const { caller, callee } = site;
    this.budget.spend(this.growth(callee));
    this.cycles.get(caller)?.spend(touchedSize(callee));
    this.sizes.set(caller, this.size(caller) + this.size(callee));
    if (caller === callee) {
      this.selfExpansions.set(caller, (this.selfExpansions.get(caller) ?? 0) + 1);
    }
    const { body, rest } = expandCall(site, losesRestrict(site) ? () => undefined : this.scopes());
    for (const instr of rest.instrs) {
      const moved = this.sites.get(instr);
      if (moved) moved.block = rest;
    }
    this.addSites(caller, body, [...site.via, callee]);
    this.countCall(callee, -1);
    if (this.isUnreferenced(callee)) this.retire(callee);
  }

  /** A function whose last call is inlined only moves. */
  private growth(callee: Fn): number {
    const moves = this.callers.get(callee) === 1 && !this.graph.addressTaken.has(callee);
    return moves && this.limits.refundLastCall ? 0 : touchedSize(callee);
  }

  private countCall(callee: Fn | undefined, change: number): void {
    if (callee) this.callers.set(callee, (this.callers.get(callee) ?? 0) + change);
  }

  /** Whether it had callers, and has lost them all. */
  private isUnreferenced(fn: Fn): boolean {
    return this.callers.get(fn) === 0 && !this.graph.addressTaken.has(fn);
  }

  /** The calls that a dead function makes no longer keep anything alive. */
  private retire(fn: Fn): void {
    forEachInstr(fn, (instr) => this.countCall(this.graph.named(directCallee(instr)), -1));
  }

  /** Gives each restrict scope of one copy a number that no other code has. */
  private scopes(): (scope: number) => number {
    const fresh = new Map<number, number>();
    return (scope) => {
      const renamed = fresh.get(scope) ?? ++this.lastScope;
      fresh.set(scope, renamed);
      return renamed;
    };
  }

  private addSites(caller: Fn, blocks: readonly Block[], via: readonly Fn[]): void {
    for (const block of blocks) {
      for (const call of block.instrs) {
        const callee = this.graph.named(directCallee(call));
        if (!callee) continue;
        const site = { caller, callee, call, block, via };
        this.sites.set(call, site);
        this.countCall(callee, 1);
        this.queue.push(site, this.priority(site));
      }
    }
  }

  private priority({ block, callee }: CallSite): number {
    return block.weight / Math.sqrt(this.size(callee));
  }

  private size(fn: Fn): number {
    return must(this.sizes.get(fn), "function size");
  }
}

/** Returns how many functions went. A program without an entry is a library, and loses none. */
export function removeUnreferenced(program: Program): number {
  const graph = new CallGraph(program);
  const entry = graph.named(ENTRY_FUNCTION);
  if (!entry) return 0;
  const needed = new Set([entry, ...graph.addressTaken]);
  for (const fn of needed) for (const callee of graph.callees(fn)) needed.add(callee);
  const removed = program.functions.length - needed.size;
  program.functions = program.functions.filter((fn) => needed.has(fn));
  return removed;
}
