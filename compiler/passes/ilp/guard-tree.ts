/** Which compare made each predicate, as a walk through a block goes: the guards that enclose a guard. */
import { ALWAYS, type Cond } from "../../analysis/predication/bdd.ts";
import type { PredicateRelations } from "../../analysis/predication/relations.ts";
import { alwaysWrites } from "../../ir/instr.ts";
import type { Instr, Reg } from "../../ir/ir.ts";

/** A predicate that can be true only if that of its compare's guard, its parent, is. */
export interface Guard {
  readonly reg: Reg;
  readonly compare: Instr;
  /** The compare's place in the block. */
  readonly index: number;
  /** Absent if the compare has no guard, or nothing is known of it. */
  readonly parent: Guard | undefined;
}

/** A guard and when it holds. No register stands for "always". */
export interface WeakerGuard {
  readonly reg: Reg | undefined;
  readonly when: Cond;
}

export class GuardTree {
  private readonly guards = new Map<Reg, Guard>();

  of(reg: Reg | undefined): Guard | undefined {
    return reg === undefined ? undefined : this.guards.get(reg);
  }

  note(instr: Instr, index: number): void {
    if (instr.op !== "cmp" && instr.type !== "pred") return;
    const parent = this.of(instr.guard);
    for (const reg of instr.dests) {
      if (instr.op === "cmp" && alwaysWrites(instr))
        this.guards.set(reg, { reg, compare: instr, index, parent });
      else this.guards.delete(reg);
    }
  }

  /** The weakest guard that `accepts`, of none at all and those around `reg` that are still held. */
  weakest(
    reg: Reg,
    relations: PredicateRelations,
    accepts: (when: Cond) => boolean,
  ): WeakerGuard | undefined {
    if (accepts(ALWAYS)) return { reg: undefined, when: ALWAYS };
    const choices: WeakerGuard[] = [];
    for (let guard = this.of(reg)?.parent; guard; guard = guard.parent) {
      if (this.of(guard.reg) !== guard) continue;
      const when = relations.result(guard.index, guard.compare.dests.indexOf(guard.reg));
      choices.push({ reg: guard.reg, when });
    }
    return choices.findLast(({ when }) => accepts(when));
  }
}
