/**
 * Liveness for code with guards and mid-block exits (Sias, 5.6.3): conditions inside a block, plain
 * sets between blocks. A value that is written and read under one predicate is thus dead above its
 * definition. Not for SSA, since it does not know phis.
 */
import { isParallelCompare, isReg } from "../../ir/instr.ts";
import type { Block, Fn, Instr, Reg } from "../../ir/ir.ts";
import { isTerminator } from "../../ir/ops.ts";
import { append, at } from "../../ir/support.ts";
import { ALWAYS, type Cond, NEVER } from "./bdd.ts";
import { PredicateRelations } from "./relations.ts";

/** The live registers at a point, each with the condition under which it will be read. */
export type LiveConditions = ReadonlyMap<Reg, Cond>;

interface Summary {
  readonly relations: PredicateRelations;
  /** For each register, the condition under which it has been overwritten, after each write. */
  readonly kills: Map<Reg, { index: number; killed: Cond }[]>;
  readonly liveIn: Set<Reg>;
  readonly entrances: { from: Summary; index: number }[];
  fallsInto: Block | undefined;
}

export class Liveness {
  private readonly summaries: Summary[] = [];

  constructor(fn: Fn) {
    for (const block of fn.blocks) this.summaries[block.id] = summarise(block);
    fn.blocks.forEach((block, place) => {
      const from = this.summary(block);
      const leadsTo = (to: Block, index: number) =>
        this.summary(to).entrances.push({ from, index });
      block.instrs.forEach((instr, index) => {
        for (const target of instr.targets) leadsTo(target, index);
      });
      if (!block.instrs.some(isTerminator)) from.fallsInto = fn.blocks[place + 1];
      if (from.fallsInto) leadsTo(from.fallsInto, block.instrs.length);
    });
    this.propagate(fn.blocks.map((block) => this.summary(block)));
  }

  liveIn(block: Block): ReadonlySet<Reg> {
    return this.summary(block).liveIn;
  }

  /** Whether the register is live where this exit leads. */
  isLiveAtExit(exit: Instr, reg: Reg): boolean {
    return exit.targets.some((target) => this.liveIn(target).has(reg));
  }

  /** For the block as it was on construction. */
  relations(block: Block): PredicateRelations {
    return this.summary(block).relations;
  }

  /**
   * Visits the instructions from last to first, each with what is live after it. Returning "dead"
   * leaves the instruction out of the account.
   */
  walkBackward(
    block: Block,
    visit: (instr: Instr, index: number, liveAfter: LiveConditions) => "dead" | undefined,
  ): void {
    const { relations, fallsInto } = this.summary(block);
    const { bdd } = relations;
    const live = new Map<Reg, Cond>();
    const read = (reg: Reg, when: Cond): void => {
      if (when !== NEVER) live.set(reg, bdd.or(when, live.get(reg) ?? NEVER));
    };
    const leave = (target: Block, when: Cond): void => {
      for (const reg of this.liveIn(target)) read(reg, when);
    };
    if (fallsInto) leave(fallsInto, relations.reach(block.instrs.length));
    for (let index = block.instrs.length - 1; index >= 0; index--) {
      const instr = at(block.instrs, index);
      const executes = relations.executes(index);
      for (const target of instr.targets) leave(target, executes);
      if (visit(instr, index, live) === "dead") continue;
      for (const dest of instr.dests) {
        const still = bdd.andNot(live.get(dest) ?? NEVER, overwrites(relations, instr, index));
        if (still === NEVER) live.delete(dest);
        else live.set(dest, still);
      }
      for (const arg of instr.args) if (isReg(arg)) read(arg, executes);
      if (instr.guard !== undefined) read(instr.guard, relations.reach(index));
    }
  }

  private summary(block: Block): Summary {
    return at(this.summaries, block.id);
  }

  /** Follows each register up from its uses, so the cost is the total length of the live ranges. */
  private propagate(summaries: readonly Summary[]): void {
    const pending = summaries.flatMap((summary) =>
      [...summary.liveIn].map((reg) => ({ summary, reg })),
    );
    for (let item = pending.pop(); item; item = pending.pop()) {
      const { reg } = item;
      for (const { from, index } of item.summary.entrances) {
        if (from.liveIn.has(reg) || killedAtExit(from, reg, index)) continue;
        from.liveIn.add(reg);
        pending.push({ summary: from, reg });
      }
    }
  }
}

function overwrites(relations: PredicateRelations, instr: Instr, index: number): Cond {
  return isParallelCompare(instr) ? NEVER : relations.mayWrite(index);
}

function summarise(block: Block): Summary {
  const relations = new PredicateRelations(block.instrs);
  const { bdd } = relations;
  const kills: Summary["kills"] = new Map();
  const liveIn = new Set<Reg>();
  const killedSoFar = (reg: Reg): Cond => kills.get(reg)?.at(-1)?.killed ?? NEVER;
  block.instrs.forEach((instr, index) => {
    const read = (reg: Reg, when: Cond): void => {
      if (!bdd.implies(when, killedSoFar(reg))) liveIn.add(reg);
    };
    if (instr.guard !== undefined) read(instr.guard, relations.reach(index));
    for (const arg of instr.args) if (isReg(arg)) read(arg, relations.executes(index));
    for (const dest of instr.dests) {
      const before = killedSoFar(dest);
      if (before === ALWAYS) continue;
      append(kills, dest, { index, killed: bdd.or(before, overwrites(relations, instr, index)) });
    }
  });
  return { relations, kills, liveIn, entrances: [], fallsInto: undefined };
}

function killedAtExit({ relations, kills }: Summary, reg: Reg, exit: number): boolean {
  const kill = kills.get(reg)?.findLast(({ index }) => index < exit);
  return kill !== undefined && relations.bdd.implies(relations.executes(exit), kill.killed);
}
