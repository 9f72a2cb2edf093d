/** What a schedule's sketch needs to know of each block, worked out once for all the regions that try it. */
import { findMobility, type SpeculationKnobs } from "../../backend/speculation.ts";
import type { Block, Fn, Instr } from "../../ir/ir.ts";
import { isExit } from "../../ir/ops.ts";
import { resultLatency } from "../../target/latency.ts";
import type { Machine } from "../../target/machine.ts";
import { opClass } from "../../target/op-class.ts";
import type { HyperblockKnobs } from "./hyperblock-knobs.ts";

/** How many operations after a region's end are looked at. */
const CONTEXT_OPS = 24;

export interface SketchedOp {
  readonly instr: Instr;
  readonly latency: number;
  /** What holds it back besides its operands. Each of the last two includes the guard. */
  readonly waitsFor: "nothing" | "guard" | "exits" | "likelyExits";
}

export class Sketcher {
  // By a block's list of instructions, which if-conversion replaces and never edits.
  private readonly members = new Map<readonly Instr[], readonly SketchedOp[]>();
  private readonly sequels = new Map<readonly Instr[], readonly SketchedOp[]>();

  constructor(
    readonly fn: Fn,
    private readonly machine: Machine,
    private readonly knobs: HyperblockKnobs,
    readonly speculation: SpeculationKnobs,
  ) {}

  /** The end of a block in the region, from its last call on. */
  asMember({ instrs }: Block): readonly SketchedOp[] {
    let ops = this.members.get(instrs);
    if (!ops) {
      const recent = instrs.slice(-this.knobs.maxOps);
      ops = this.describe(recent.slice(recent.findLastIndex(isCall) + 1));
      this.members.set(instrs, ops);
    }
    return ops;
  }

  /** The start of the block where all paths meet. */
  asSequel({ instrs }: Block): readonly SketchedOp[] {
    let ops = this.sequels.get(instrs);
    if (!ops) {
      const end = instrs.findIndex((instr) => isCall(instr) || isExit(instr));
      ops = this.describe(instrs.slice(0, Math.min(end, CONTEXT_OPS)));
      this.sequels.set(instrs, ops);
    }
    return ops;
  }

  private describe(instrs: readonly Instr[]): SketchedOp[] {
    const { fn, machine, speculation } = this;
    const mobility = findMobility(instrs, { ...speculation, wildLoadGuard: false });
    const ops: SketchedOp[] = [];
    instrs.forEach((instr, index) => {
      if (isExit(instr) || instr.op === "nop") return;
      let waitsFor: SketchedOp["waitsFor"] = "nothing";
      if (instr.op === "cmp") waitsFor = "guard";
      else if (mobility[index] === "fixed") waitsFor = "exits";
      else if (speculation.wildLoadGuard && instr.memory?.mayBeWild) waitsFor = "likelyExits";
      const latency = resultLatency(machine, instr, opClass(instr, fn.regTypes));
      ops.push({ instr, latency, waitsFor });
    });
    return ops;
  }
}

function isCall({ op }: Instr): boolean {
  return op === "call";
}
