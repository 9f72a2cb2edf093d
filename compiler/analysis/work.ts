/** Cycles of work, estimated from the profile before any code is scheduled. */
import { forkedTask } from "../ir/fork.ts";
import { entryBlock } from "../ir/function.ts";
import { directCallee, isReg } from "../ir/instr.ts";
import type { Fn, Instr, Program } from "../ir/ir.ts";
import { isDivision, isFloat } from "../ir/ops.ts";
import { sum } from "../ir/support.ts";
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

  constructor(
    program: Program,
    private readonly machine: Machine,
  ) {
    this.graph = new CallGraph(program);
    // A recursive call adds nothing, since the function's own weights already count it.
    for (const fn of this.graph.bottomUp) {
      const sites = sitesOf(fn.blocks);
      const again = sites.filter(({ instr }) => directCallee(instr) === fn.name);
      const calls = entryBlock(fn).weight - sum(again.map(({ block }) => block.weight));
      this.perCall.set(fn, calls > 0 ? this.total(sites) / calls : 0);
    }
  }

  /** Over the whole training run, with what they call. */
  total(sites: readonly Site[]): number {
    return sum(sites.map(({ instr, block }) => block.weight * this.cyclesOf(instr)));
  }

  /** For one execution; of a call, the mean over all calls from outside its callee. */
  cyclesOf(instr: Instr): number {
    const { op, type, args } = instr;
    const { sequences, host } = this.machine;
    if (op === "phi" || op === "jump") return 0;
    if (op === "call") {
      const name = forkedTask(instr) ?? directCallee(instr);
      const callee = this.graph.named(name);
      if (callee) return CALL_CYCLES + (this.perCall.get(callee) ?? 0);
      return name === undefined ? CALL_CYCLES : host.callCycles;
    }
    if (op === "sqrt") return sequences.sqrtF64.slots;
    if (isDivision(instr) && isFloat(type)) return sequences.divF64.slots;
    return isDivision(instr) && isReg(args[1]) ? sequences.divI32.slots : 1 / OPS_PER_CYCLE;
  }
}
