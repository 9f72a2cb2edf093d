/**
 * Predicate promotion (Sias, 6.4.2). An operation that would wait for its guard takes the weakest
 * enclosing one under which its operands are defined, or none, if it can be speculated and its result
 * overwrites nothing live. Where the last fails, it computes into a new register and a guarded copy
 * follows.
 */

import { CONTROL_FLOW } from "../../analysis/analyses.ts";
import { ALWAYS, type Cond, NEVER } from "../../analysis/predication/bdd.ts";
import { Liveness } from "../../analysis/predication/liveness.ts";
import { hasPredication, type PredicateRelations } from "../../analysis/predication/relations.ts";
import { findMobility, type Mobility, speculation } from "../../backend/speculation.ts";
import { newReg, regType } from "../../ir/function.ts";
import { isReg, makeInstr } from "../../ir/instr.ts";
import type { Block, Fn, Instr, Reg } from "../../ir/ir.ts";
import { changeAccess } from "../../ir/memory.ts";
import { at } from "../../ir/support.ts";
import { choice, flag } from "../../knobs.ts";
import { definePass, type FunctionContext } from "../../pass.ts";
import { opClass } from "../../target/op-class.ts";
import { GuardTree, type WeakerGuard } from "./guard-tree.ts";
import { ReadyTimes } from "./ready-times.ts";

const knobs = {
  enabled: flag(true, "Promote predicated operations."),
  mode: choice(
    "all",
    ["off", "safe", "all"],
    "What to promote: nothing, what cannot trap, or also the loads that speculation.model allows.",
  ),
  demote: flag(true, "Once scheduled, guard operations again where that delays nothing."),
};
const counters = {
  promoted: "Operations that lost their guard, or took a weaker one.",
  speculativeLoads: "Loads among them that were made speculative.",
};
type Context = FunctionContext<typeof knobs, keyof typeof counters>;

export const promotion = definePass({
  name: "promotion",
  description: "Removes guards that only delay an operation.",
  knobs,
  counters,
  keeps: CONTROL_FLOW,
  run(fn, context) {
    const blocks = fn.blocks.filter(isHotAndPredicated);
    if (context.knobs.mode === "off" || blocks.length === 0) return;
    const liveness = new Liveness(fn);
    for (const block of blocks) new Promoter(fn, block, liveness, context).run();
  },
});

export function isHotAndPredicated({ weight, instrs }: Block): boolean {
  return weight > 0 && hasPredication(instrs);
}

class Promoter {
  private readonly relations: PredicateRelations;
  private readonly times: ReadyTimes;
  private readonly tree = new GuardTree();
  /** When each instruction's result is wanted. */
  private readonly needed: Cond[];
  /** When each register written so far holds a value. */
  private readonly defined = new Map<Reg, Cond>();
  /** A promoted result that stands in for a register, wherever the old guard holds. */
  private readonly standIns = new Map<Reg, { reg: Reg; when: Cond }>();
  private readonly feeding: Set<Instr>;

  constructor(
    private readonly fn: Fn,
    private readonly block: Block,
    private readonly liveness: Liveness,
    private readonly context: Context,
  ) {
    this.relations = liveness.relations(block);
    this.times = new ReadyTimes(fn, context.machine);
    this.feeding = findChains(block.instrs, this.relations);
    this.needed = new Array(block.instrs.length);
    liveness.walkResults(block, ({ dests }, index, live) => {
      this.needed[index] = dests.length === 0 ? NEVER : live.when(dests[0] ?? 0);
    });
  }

  run(): void {
    const { block, relations } = this;
    const mobility = findMobility(block.instrs, this.context.knobsOf(speculation));
    const output: Instr[] = [];
    block.instrs.forEach((instr, index) => {
      const when = relations.guard(index);
      if (this.standIns.size > 0) this.readStandIns(instr, when);
      const weaker = this.weakerGuard(instr, index, at(mobility, index));
      const copy = weaker && this.promote(instr, index, weaker, at(mobility, index));
      this.note(instr, index, weaker?.when ?? relations.mayWrite(index));
      output.push(instr);
      if (!copy) return;
      this.note(copy, index, when);
      output.push(copy);
    });
    block.instrs = output;
  }

  private readStandIns({ args, dests }: Instr, when: Cond): void {
    for (let i = 0; i < args.length; i++) {
      const arg = args[i];
      const standIn = isReg(arg) ? this.standIns.get(arg) : undefined;
      if (standIn && this.relations.bdd.implies(when, standIn.when)) args[i] = standIn.reg;
    }
    for (const dest of dests) this.standIns.delete(dest);
  }

  private weakerGuard(instr: Instr, index: number, mobility: Mobility): WeakerGuard | undefined {
    const { relations, times } = this;
    const { guard } = instr;
    const allowed =
      mobility === "free" || (mobility === "marked" && this.context.knobs.mode === "all");
    if (guard === undefined || !allowed || instr.op === "cmp" || instr.type === "pred") return;
    if (times.of(guard) < times.operands(instr)) return;
    const helps = this.feeding.has(instr) || isSlow(this.fn, instr);
    if (!helps && !(instr.op !== "mov" && this.mayOverwrite(index))) return;
    return this.tree.weakest(guard, relations, (when) => {
      const runs = relations.bdd.and(when, relations.reach(index));
      return instr.args.every((arg) => !isReg(arg) || relations.bdd.implies(runs, this.holds(arg)));
    });
  }

  /** Returns the copy that has to follow, if any. */
  private promote(instr: Instr, index: number, weaker: WeakerGuard, mobility: Mobility) {
    const { guard, dests, position } = instr;
    instr.guard = weaker.reg;
    this.context.count("promoted");
    if (mobility === "marked") {
      instr.speculative = true;
      this.context.count("speculativeLoads");
    } else if (instr.memory) instr.memory = changeAccess(instr.memory, { promoted: true });
    if (this.mayOverwrite(index)) return undefined;
    const type = regType(this.fn, at(dests, 0));
    const reg = newReg(this.fn, type);
    instr.dests = [reg];
    this.standIns.set(at(dests, 0), { reg, when: this.relations.guard(index) });
    return makeInstr("mov", type, dests, [reg], { guard, position });
  }

  private mayOverwrite(index: number): boolean {
    return this.relations.bdd.implies(at(this.needed, index), this.relations.guard(index));
  }

  private holds(reg: Reg): Cond {
    return this.defined.get(reg) ?? (this.liveness.isLiveIn(this.block, reg) ? ALWAYS : NEVER);
  }

  private note(instr: Instr, index: number, writes: Cond): void {
    this.times.issue(instr);
    this.tree.note(instr, index);
    for (const dest of instr.dests) {
      const holds = writes === ALWAYS ? ALWAYS : this.relations.bdd.or(this.holds(dest), writes);
      this.defined.set(dest, holds);
    }
  }
}

/** The guarded operations whose result is read under the same guard, or a narrower one. */
function findChains(instrs: readonly Instr[], relations: PredicateRelations): Set<Instr> {
  const writers = new Map<Reg, number>();
  const feeding = new Set<Instr>();
  instrs.forEach((instr, index) => {
    for (const arg of instr.args) {
      const writer = isReg(arg) ? writers.get(arg) : undefined;
      if (writer === undefined) continue;
      if (relations.bdd.implies(relations.guard(index), relations.guard(writer)))
        feeding.add(at(instrs, writer));
    }
    for (const dest of instr.dests) {
      if (instr.guard === undefined) writers.delete(dest);
      else writers.set(dest, index);
    }
  });
  return feeding;
}

/** Whether a guarded copy of its result takes less time than it does. */
function isSlow(fn: Fn, instr: Instr): boolean {
  const kind = opClass(instr, fn.regTypes);
  return instr.op === "load" || kind === "variableShift" || kind === "fromFloat";
}
