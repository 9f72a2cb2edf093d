/**
 * Liveness for code with guards and mid-block exits (Sias, 5.6.3): conditions inside a block, plain
 * sets between blocks. A value that is written and read under one predicate is thus dead above its
 * definition. Not for SSA, since it does not know phis.
 */
import { checkEffort } from "../../effort.ts";
import type { Block, Fn, Instr, Reg } from "../../ir/ir.ts";
import { isExit } from "../../ir/ops.ts";
import type { Bdd, Cond } from "./bdd.ts";
import { includesSorted, type LiveConditions, LiveSet } from "./live-set.ts";
import type { PredicateRelations } from "./relations.ts";
import { type Kill, overwrites, Summaries, type Summary } from "./summaries.ts";

/** Returning "dead" leaves the instruction out of the account, and a condition narrows its guard to that. */
type Visit = (instr: Instr, index: number, liveAfter: LiveConditions) => "dead" | Cond | undefined;

export class Liveness {
  private readonly summaries: Summaries;
  private live: LiveSet | undefined;

  constructor(private readonly fn: Fn) {
    this.summaries = new Summaries(fn);
    const { exposures } = this.summaries;
    const pending: Summary[] = [];
    for (let reg = 0, total = 0; reg < exposures.length; reg++) {
      if (exposures[reg] === undefined) continue;
      total += propagate(reg, this.summaries, pending);
      checkEffort(fn, "values live at the starts of blocks", total);
    }
  }

  /** In rising order. */
  liveIn(block: Block): readonly Reg[] {
    return this.summaries.of(block).liveIn;
  }

  isLiveIn(block: Block, reg: Reg): boolean {
    return this.summaries.exposures[reg] !== undefined && includesSorted(this.liveIn(block), reg);
  }

  /** Whether the register is live where this exit leads. */
  isLiveAtExit(exit: Instr, reg: Reg): boolean {
    if (this.summaries.exposures[reg] === undefined) return false;
    for (const target of exit.targets) if (includesSorted(this.liveIn(target), reg)) return true;
    return false;
  }

  /** For the block as it was on construction. */
  relations(block: Block): PredicateRelations {
    return this.summaries.of(block).relations;
  }

  /**
   * Visits the instructions from last to first, each with what is live after it. Walks share one set,
   * so they cannot nest.
   */
  walkBackward(block: Block, visit: Visit): void {
    this.walk(block, this.emptySet(), visit);
  }

  /** As `walkBackward`, but quicker, since it follows only the registers that the block writes. */
  walkResults(block: Block, visit: Visit): void {
    const live = this.emptySet();
    live.restrictToResults(block.instrs);
    this.walk(block, live, visit);
  }

  private walk(block: Block, live: LiveSet, visit: Visit): void {
    const { relations, fallsInto } = this.summaries.of(block);
    const { bdd } = relations;
    const { instrs } = block;
    if (fallsInto) this.leave(fallsInto, relations.reach(instrs.length), live);
    for (let index = instrs.length - 1; index >= 0; index--) {
      const instr = instrs[index] as Instr;
      const executes = relations.executes(index);
      if (isExit(instr)) for (const to of instr.targets) this.leave(to, executes, live);
      const verdict = visit(instr, index, live);
      if (verdict === "dead") continue;
      const { args, dests } = instr;
      for (let i = 0; i < dests.length; i++) {
        live.overwrite(dests[i] ?? 0, overwrites(relations, instr, index), bdd);
      }
      const reads = verdict === undefined ? executes : bdd.and(executes, verdict);
      for (let i = 0; i < args.length; i++) {
        const arg = args[i];
        if (typeof arg === "number") live.read(arg, reads, bdd);
      }
      if (instr.guard !== undefined) live.read(instr.guard, relations.reach(index), bdd);
    }
  }

  private leave(target: Block, when: Cond, live: LiveSet): void {
    const { bdd } = this.summaries;
    const regs = this.liveIn(target);
    for (let i = 0; i < regs.length; i++) live.read(regs[i] ?? 0, when, bdd);
  }

  private emptySet(): LiveSet {
    // Passes add registers between walks.
    const count = this.fn.regTypes.length;
    if (!this.live || this.live.capacity < count) {
      this.live = new LiveSet(this.live ? 2 * count : count);
    }
    this.live.clear();
    return this.live;
  }
}

/** Follows a register up from its uses, and returns how many blocks it is live into. */
function propagate(reg: Reg, { kills, exposures, bdd }: Summaries, reached: Summary[]): number {
  for (let kill = kills[reg]; kill; kill = kill.earlier) {
    if (kill.summary.kill?.reg !== reg) kill.summary.kill = kill;
  }
  let count = 0;
  for (let exposure = exposures[reg]; exposure; exposure = exposure.earlier) {
    exposure.summary.reachedBy = reg;
    reached[count++] = exposure.summary;
  }
  for (let done = 0; done < count; done++) {
    const summary = reached[done] as Summary;
    summary.liveIn.push(reg);
    for (let entrance = summary.entrance; entrance; entrance = entrance.next) {
      const { from } = entrance;
      if (from.reachedBy === reg) continue;
      if (from.kill?.reg === reg && hides(from.kill, entrance.index, entrance.taken, bdd)) continue;
      from.reachedBy = reg;
      reached[count++] = from;
    }
  }
  return count;
}

/** Whether a block's writes to a register, of which this is the last, overwrite it before an exit. */
function hides(last: Kill, exit: number, taken: Cond, bdd: Bdd): boolean {
  let kill: Kill | undefined = last;
  while (kill?.summary === last.summary && kill.index >= exit) kill = kill.earlier;
  return kill?.summary === last.summary && bdd.implies(taken, kill.killed);
}
