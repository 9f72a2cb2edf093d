/** Cycles of work, estimated from the profile before any code is scheduled. */
import { forkedTask } from "../ir/fork.ts";
import { entryBlock } from "../ir/function.ts";
import { directCallee, isReg } from "../ir/instr.ts";
import type { Fn, Instr, Position, Program } from "../ir/ir.ts";
import { isDivision, isFloat } from "../ir/ops.ts";
import { append, sum } from "../ir/support.ts";
import type { Machine } from "../target/machine.ts";
import { CallGraph } from "./call-graph.ts";
import type { Site } from "./definitions.ts";
import { sitesOf } from "./nests/sequences.ts";

/** Optimised code issues about this many of the middle end's operations in a cycle. */
const OPS_PER_CYCLE = 3;
const CALL_CYCLES = 4;

export class Work {
  private readonly graph: CallGraph;
  private readonly perCall = new Map<Fn, number>();
  /** How often each function was entered through a pointer. */
  private readonly pointedTo = new Map<Fn, number>();
  /** By position, which a copy of the program shares. */
  private readonly recursive = new Set<Position | Instr>();
  private readonly noted = new Map<Instr, number>();

  /** `timed` has each operation's own cycles for one execution, in place of the estimates. */
  constructor(
    program: Program,
    private readonly machine: Machine,
    private readonly timed?: ReadonlyMap<Instr, number>,
  ) {
    this.graph = new CallGraph(program);
    const calls = new Map<Fn, Site[]>();
    for (const site of program.functions.flatMap((fn) => sitesOf(fn.blocks))) {
      const callee = this.calleeOf(site.instr);
      if (callee) append(calls, callee, site);
    }
    const runs = (sites: readonly Site[] = []) => sum(sites.map(({ block }) => block.weight));
    for (const fn of this.graph.addressTaken) {
      const entries = entryBlock(fn).weight - runs(calls.get(fn));
      const isTask = calls.get(fn)?.some(({ instr }) => forkedTask(instr));
      if (entries > 0 && !isTask) this.pointedTo.set(fn, entries);
    }
    for (const cycle of cyclesAmong(program.functions, (fn) => this.calleesOf(fn))) {
      const sites = cycle.flatMap((fn) => sitesOf(fn.blocks));
      const inner = new Set(sites.map(({ instr }) => instr));
      const entering = cycle.flatMap((fn) => calls.get(fn) ?? []);
      for (const { instr } of entering) if (inner.has(instr)) this.recursive.add(keyOf(instr));
      const entries =
        runs(entering.filter(({ instr }) => !inner.has(instr))) +
        sum(cycle.map((fn) => this.pointedTo.get(fn) ?? 0));
      const each = entries > 0 ? this.total(sites) / entries : 0;
      for (const fn of cycle) this.perCall.set(fn, each);
    }
  }

  /** Over the whole training run, with what they call. */
  total(sites: readonly Site[]): number {
    return sum(sites.map(({ instr, block }) => block.weight * this.cyclesOf(instr)));
  }

  /**
   * For one execution. A call adds the mean over all calls of its callee. A recursive call adds
   * nothing, since no mean speaks for every level.
   */
  cyclesOf(instr: Instr): number {
    const noted = this.noted.get(instr);
    if (noted !== undefined) return noted;
    const own = this.timed?.get(instr) ?? this.estimate(instr);
    if (instr.op !== "call" || this.isRecursive(instr)) return own;
    const callee = this.calleeOf(instr);
    if (callee) return own + (this.perCall.get(callee) ?? 0);
    if (directCallee(instr) !== undefined || this.pointedTo.size === 0) return own;
    const totals = [...this.pointedTo].map(([fn, runs]) => runs * (this.perCall.get(fn) ?? 0));
    return own + sum(totals) / sum(this.pointedTo.values());
  }

  isRecursive(call: Instr): boolean {
    return call.op === "call" && this.recursive.has(keyOf(call));
  }

  /** Gives `cyclesOf` a better figure for one instruction. */
  note(instr: Instr, cycles: number): void {
    this.noted.set(instr, cycles);
  }

  private estimate(instr: Instr): number {
    const { op, type, args } = instr;
    const { sequences, host } = this.machine;
    if (op === "phi" || op === "jump") return 0;
    if (op === "call") {
      const isHost = directCallee(instr) !== undefined && !this.calleeOf(instr);
      return isHost ? host.callCycles : CALL_CYCLES;
    }
    if (op === "sqrt") return sequences.sqrtF64.slots;
    if (isDivision(instr) && isFloat(type)) return sequences.divF64.slots;
    return isDivision(instr) && isReg(args[1]) ? sequences.divI32.slots : 1 / OPS_PER_CYCLE;
  }

  private calleeOf(instr: Instr): Fn | undefined {
    return this.graph.named(forkedTask(instr) ?? directCallee(instr));
  }

  private calleesOf(fn: Fn): Fn[] {
    return sitesOf(fn.blocks).flatMap(({ instr }) => {
      const isIndirect = instr.op === "call" && directCallee(instr) === undefined;
      return isIndirect ? [...this.pointedTo.keys()] : (this.calleeOf(instr) ?? []);
    });
  }
}

function keyOf(call: Instr): Position | Instr {
  return call.position ?? call;
}

/** The strongly connected components, each after those that it calls (Tarjan). */
function cyclesAmong(functions: readonly Fn[], calleesOf: (fn: Fn) => Fn[]): Fn[][] {
  const [cycles, open]: [Fn[][], Fn[]] = [[], []];
  const places = new Map<Fn, number>();
  const visit = (fn: Fn): number => {
    const known = places.get(fn);
    if (known !== undefined) return known;
    const place = open.push(fn) - 1;
    places.set(fn, place);
    const lowest = calleesOf(fn).reduce((least, callee) => Math.min(least, visit(callee)), place);
    if (lowest < place) return lowest;
    const cycle = open.splice(place);
    for (const member of cycle) places.set(member, Infinity);
    cycles.push(cycle);
    return Infinity;
  };
  for (const fn of functions) visit(fn);
  return cycles;
}
