/**
 * Sparse conditional constant propagation (Wegman and Zadeck, "Constant Propagation with
 * Conditional Branches"). It assumes that a value is constant, and an edge never taken, until shown
 * otherwise. The branches that it decides are left for `cleanup` to remove.
 */
import { CONTROL_FLOW } from "../../analysis/analyses.ts";
import { findUses, type Site } from "../../analysis/definitions.ts";
import { phis } from "../../ir/cfg.ts";
import { evaluate } from "../../ir/evaluate.ts";
import { entryBlock } from "../../ir/function.ts";
import { isReg, sameOperand } from "../../ir/instr.ts";
import type { Bits, Block, Fn, Instr, Operand, SymbolRef } from "../../ir/ir.ts";
import { OPS } from "../../ir/ops.ts";
import { at, must } from "../../ir/support.ts";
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
  private readonly uses: Site[][];
  /** For each block that can run, by id, the predecessors that can lead to it. */
  private readonly enteredFrom: (Set<Block> | undefined)[];
  private readonly visited = new Set<Block>();
  private readonly pendingBlocks: Block[] = [];
  private readonly pendingSites = new Set<Site>();

  constructor(private readonly fn: Fn) {
    this.values = new Array(fn.regTypes.length);
    this.uses = findUses(fn);
    this.enteredFrom = new Array(fn.blockIds);
  }

  solve(): Value[] {
    for (const param of this.fn.params) this.values[param] = "varies";
    const entry = entryBlock(this.fn);
    this.enter(entry, entry);
    const stalePhis = new Set<Block>();
    while (this.pendingBlocks.length > 0) {
      for (const block of this.pendingBlocks) {
        if (this.visited.has(block)) stalePhis.add(block);
        else for (const instr of block.instrs) this.visit(instr, block);
        this.visited.add(block);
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

  private enter(block: Block, from: Block): void {
    const sources = this.enteredFrom[block.id] ?? new Set();
    this.enteredFrom[block.id] = sources;
    if (sources.has(from)) return;
    sources.add(from);
    this.pendingBlocks.push(block);
  }

  private value(operand: Operand): Value {
    return isReg(operand) ? this.values[operand] : operand;
  }

  private visit(instr: Instr, block: Block): void {
    if (instr.targets.length > 0) {
      const test = this.value(instr.args[0] ?? 0n);
      if (typeof test === "bigint") this.enter(decidedTarget(instr, test), block);
      else if (test) for (const target of instr.targets) this.enter(target, block);
    }
    for (const dest of instr.dests) {
      const old = this.values[dest];
      if (old === "varies") continue;
      const value = meet(old, this.result(instr, block));
      if (value === old) continue;
      this.values[dest] = value;
      for (const use of at(this.uses, dest)) {
        if (this.visited.has(use.block)) this.pendingSites.add(use);
      }
    }
  }

  private result(instr: Instr, block: Block): Value {
    const { op } = instr;
    if (op !== "phi" && (OPS[op].kind !== "pure" || op === "frame")) return "varies";
    const args = instr.args.map((arg) => this.value(arg));
    if (op === "phi") {
      const incoming = must(instr.incoming, "phi edges");
      const sources = this.enteredFrom[block.id];
      return args.filter((_, i) => sources?.has(at(incoming, i))).reduce(meet, undefined);
    }
    if (op === "mov") return args[0];
    if (args.includes(undefined)) return undefined;
    if (op === "select" && typeof args[0] === "bigint") return args[args[0] === 0n ? 2 : 1];
    if (!args.every((arg) => typeof arg === "bigint")) return "varies";
    return evaluate(instr, args) ?? "varies";
  }
}

function meet(a: Value, b: Value): Value {
  if (a === undefined || b === undefined) return a ?? b;
  return a !== "varies" && b !== "varies" && sameOperand(a, b) ? a : "varies";
}
