/**
 * Sparse conditional constant propagation (Wegman and Zadeck, "Constant Propagation with
 * Conditional Branches"). It assumes that a value is constant, and an edge never taken, until shown
 * otherwise. The branches that it decides are left for `cleanup` to remove.
 */
import { CONTROL_FLOW } from "../../analysis/analyses.ts";
import type { Site } from "../../analysis/definitions.ts";
import { phis } from "../../ir/cfg.ts";
import { evaluate } from "../../ir/evaluate.ts";
import { entryBlock } from "../../ir/function.ts";
import { isReg, sameOperand } from "../../ir/instr.ts";
import type { Bits, Block, Fn, Instr, Operand, SymbolRef } from "../../ir/ir.ts";
import { kindOf } from "../../ir/ops.ts";
import { must } from "../../ir/support.ts";
import { flag } from "../../knobs.ts";
import { definePass } from "../../pass.ts";
import { decidedTarget } from "../control/edges.ts";
import { Substitution } from "../ssa/edit.ts";

/** Undefined until some definition is known to run. */
type Value = Bits | SymbolRef | "varies" | undefined;

export const sccp = definePass({
  name: "sccp",
  description: "Replaces values that are constant on every path that can run.",
  knobs: { enabled: flag(true, "Propagate constants.") },
  counters: { constants: "Values found to be constant." },
  keeps: CONTROL_FLOW,
  run(fn, { count }) {
    const substitution = new Substitution(fn);
    new Propagation(fn).solve().forEach((value, reg) => {
      if (value === undefined || value === "varies") return;
      substitution.set(reg, value);
      count("constants");
    });
    substitution.apply();
  },
});

class Propagation {
  private readonly values: Value[];
  /** The operations visited so far that wait for news of a register. Few do: most values vary. */
  private readonly uses: (Site[] | undefined)[];
  /** For each block with phis, by id, the predecessors that can lead to it. */
  private readonly enteredFrom: (Set<Block> | undefined)[];
  private readonly visited: Uint8Array;
  private readonly pendingBlocks: Block[] = [];
  private readonly pendingSites = new Set<Site>();

  constructor(private readonly fn: Fn) {
    this.values = new Array(fn.regTypes.length).fill(undefined);
    this.uses = new Array(fn.regTypes.length);
    this.enteredFrom = new Array(fn.blockIds);
    this.visited = new Uint8Array(fn.blockIds);
  }

  solve(): Value[] {
    for (const param of this.fn.params) this.values[param] = "varies";
    this.pendingBlocks.push(entryBlock(this.fn));
    const stalePhis = new Set<Block>();
    while (this.pendingBlocks.length > 0) {
      for (const block of this.pendingBlocks) {
        if (!this.visited[block.id]) this.visitBlock(block);
        else if (this.enteredFrom[block.id]) stalePhis.add(block);
      }
      this.pendingBlocks.length = 0;
      for (const block of stalePhis) for (const phi of phis(block)) this.visit(phi, block);
      stalePhis.clear();
      for (const site of this.pendingSites) {
        this.pendingSites.delete(site);
        this.visit(site.instr, site.block);
      }
    }
    return this.values;
  }

  private visitBlock(block: Block): void {
    this.visited[block.id] = 1;
    for (const instr of block.instrs) {
      this.visit(instr, block);
      const { targets, dests, args } = instr;
      const isSettled = dests.length === 0 || this.values[dests[0] ?? 0] === "varies";
      if (isSettled && targets.length === 0) continue;
      const site = { instr, block };
      for (const arg of args) {
        if (!isReg(arg) || this.values[arg] === "varies") continue;
        const sites = this.uses[arg];
        if (sites) sites.push(site);
        else this.uses[arg] = [site];
      }
    }
  }

  private enter(block: Block, from: Block): void {
    if (block.instrs[0]?.op === "phi") {
      const sources = this.enteredFrom[block.id] ?? new Set();
      this.enteredFrom[block.id] = sources;
      if (sources.has(from)) return;
      sources.add(from);
    } else if (this.visited[block.id]) return;
    this.pendingBlocks.push(block);
  }

  private value(operand: Operand | undefined): Value {
    return isReg(operand) ? this.values[operand] : operand;
  }

  private visit(instr: Instr, block: Block): void {
    const { targets, dests } = instr;
    if (targets.length > 0) {
      const test = this.value(instr.args[0] ?? 0n);
      if (typeof test === "bigint") this.enter(decidedTarget(instr, test), block);
      else if (test) for (const target of targets) this.enter(target, block);
    }
    for (let i = 0; i < dests.length; i++) {
      const dest = dests[i] ?? 0;
      const old = this.values[dest];
      if (old === "varies") continue;
      const value = meet(old, this.result(instr, block));
      if (value === old) continue;
      this.values[dest] = value;
      const uses = this.uses[dest];
      if (uses) for (const use of uses) this.pendingSites.add(use);
    }
  }

  private result(instr: Instr, block: Block): Value {
    const { op, args } = instr;
    if (op === "phi") return this.merged(instr, block);
    if (kindOf(op) !== "pure" || op === "frame") return "varies";
    if (op === "mov") return this.value(args[0]);
    const constants: Bits[] = [];
    for (const arg of args) {
      const value = this.value(arg);
      if (value === undefined) return undefined;
      if (typeof value === "bigint") constants.push(value);
    }
    const test = op === "select" ? this.value(args[0]) : undefined;
    if (typeof test === "bigint") return this.value(args[test === 0n ? 2 : 1]);
    return constants.length < args.length ? "varies" : (evaluate(instr, constants) ?? "varies");
  }

  private merged({ incoming, args }: Instr, block: Block): Value {
    const sources = this.enteredFrom[block.id];
    let merged: Value;
    let i = 0;
    for (const from of must(incoming, "phi edges")) {
      if (sources?.has(from)) merged = meet(merged, this.value(args[i]));
      if (merged === "varies") break;
      i++;
    }
    return merged;
  }
}

function meet(a: Value, b: Value): Value {
  if (a === undefined || b === undefined) return a ?? b;
  return a !== "varies" && b !== "varies" && sameOperand(a, b) ? a : "varies";
}
