/**
 * The classical optimisations again, within each superblock and hyperblock (Sias, B.10). Merged and
 * unrolled code repeats computations and tests, copies values and steps its counters one after
 * another; and with its side entrances gone, a path knows constants that it did not before.
 */
import { ALWAYS, Bdd, type Cond, NEVER } from "../../analysis/predication/bdd.ts";
import { PredicateRelations } from "../../analysis/predication/relations.ts";
import { removeDeadCode } from "../../backend/tidy.ts";
import { removeUnreachableBlocks } from "../../ir/cfg.ts";
import { alwaysWrites } from "../../ir/instr.ts";
import type { Block, Instr, Reg } from "../../ir/ir.ts";
import { isExit } from "../../ir/ops.ts";
import { sum } from "../../ir/support.ts";
import { flag } from "../../knobs.ts";
import { definePass } from "../../pass.ts";
import { LocalValues } from "./local-values.ts";
import { isRegionBlock } from "./rename.ts";

const counters = {
  combined: "Chains of additions and copies shortened.",
  reused: "Computations, loads and tests replaced by an earlier result.",
  folded: "Operations whose operands turned out to be constants.",
  decided: "Guards and exits whose outcome the path settles.",
  removed: "Dead operations removed.",
};
type Count = (counter: keyof typeof counters) => void;

export const regionCleanup = definePass({
  name: "regionCleanup",
  description:
    "Propagates copies and constants, reuses results and settles tests in region blocks.",
  knobs: { enabled: flag(true, "Optimise superblocks and hyperblocks once they are formed.") },
  counters,
  run(fn, { count }) {
    const blocks = fn.blocks.filter(isRegionBlock);
    if (blocks.length === 0) return;
    const bdd = new Bdd();
    const values = new LocalValues(fn, bdd, count);
    const relate = ({ instrs }: Block, exits: boolean) =>
      new PredicateRelations(instrs, { exits, unrelated: fn.unrelatedPredicates }, bdd);
    for (const block of blocks) {
      simplifyValues(block, relate(block, false), values);
      simplifyGuards(block, relate(block, true), count);
    }
    removeUnreachableBlocks(fn);
    count("removed", removeDeadCode(fn));
  },
});

function simplifyValues(block: Block, relations: PredicateRelations, values: LocalValues): void {
  values.startBlock();
  block.instrs = block.instrs.filter((instr, index) => {
    values.simplify(instr, relations.guard(index));
    return instr.op !== "mov" || instr.dests[0] !== instr.args[0];
  });
}

function simplifyGuards(block: Block, relations: PredicateRelations, count: Count): void {
  const holders = new Holders(relations);
  const kept: Instr[] = [];
  let index = -1;
  for (const instr of block.instrs) {
    index++;
    const when = relations.guard(index);
    if (instr.guard !== undefined) {
      const isLastExit = isExit(instr) && relations.reach(index + 1) === NEVER;
      const isIdle = relations.executes(index) === NEVER && instr.mode !== "unc";
      const holder = holders.first(instr.guard, when);
      if (isLastExit || isIdle || when === ALWAYS) count("decided");
      else if (holder !== instr.guard) count("reused");
      if (isIdle) continue;
      instr.guard = isLastExit || when === ALWAYS ? undefined : holder;
      if (isLastExit) {
        const onward = sum(block.instrs.slice(index).flatMap(({ weights }) => weights));
        if (instr.op === "jump") instr.weights = [onward];
        kept.push(instr);
        break;
      }
    }
    kept.push(instr);
    holders.note(instr, index);
  }
  block.instrs = kept;
}

/** The first predicate to have each value, while it keeps it. */
class Holders {
  private readonly holders = new Map<Cond, Reg>();
  private readonly values = new Map<Reg, Cond>();
  /** AND compares are there to outrun the chain that gives the same value. */
  private readonly conjunctions = new Set<Reg>();

  constructor(private readonly relations: PredicateRelations) {}

  first(predicate: Reg, value: Cond): Reg {
    return this.conjunctions.has(predicate) ? predicate : (this.holders.get(value) ?? predicate);
  }

  note(instr: Instr, index: number): void {
    const { holders, values } = this;
    if (instr.op === "call") holders.clear();
    if (instr.op !== "cmp" && instr.type !== "pred") return;
    instr.dests.forEach((dest, i) => {
      const old = values.get(dest);
      if (old !== undefined && holders.get(old) === dest) holders.delete(old);
      if (instr.mode === "and") this.conjunctions.add(dest);
      if (instr.op !== "cmp" || !alwaysWrites(instr)) return;
      const value = this.relations.result(index, i);
      values.set(dest, value);
      if (!holders.has(value)) holders.set(value, dest);
    });
  }
}
