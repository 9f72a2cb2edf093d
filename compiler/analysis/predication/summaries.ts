/** What liveness needs to know of each block by itself: what it reads, what it overwrites, and its exits. */
import { isParallelCompare } from "../../ir/instr.ts";
import type { Block, Fn, Instr, Reg } from "../../ir/ir.ts";
import { isExit, isTerminator } from "../../ir/ops.ts";
import { ALWAYS, Bdd, type Cond, NEVER } from "./bdd.ts";
import { hasPredication, PredicateRelations } from "./relations.ts";

export interface Summary {
  relations: PredicateRelations;
  /** In rising order. */
  readonly liveIn: Reg[];
  entrance: Entrance | undefined;
  fallsInto: Block | undefined;
  /** While one register is followed: whether it is live here, and its last write here. */
  reachedBy: Reg;
  kill: Kill | undefined;
}

/** An exit, in a list of all those that lead to one block. */
interface Entrance {
  readonly from: Summary;
  readonly index: number;
  readonly taken: Cond;
  readonly next: Entrance | undefined;
}

/** A write, in a list of all those to its register, the latest first. */
export interface Kill {
  readonly reg: Reg;
  readonly summary: Summary;
  readonly index: number;
  /** When the block has overwritten the register by then. */
  readonly killed: Cond;
  readonly earlier: Kill | undefined;
}

/** A read of the value that a register has on entry, in a list of all such blocks. */
interface Exposure {
  readonly summary: Summary;
  readonly earlier: Exposure | undefined;
}

export class Summaries {
  readonly bdd = new Bdd();
  /** By register. One that has no exposure is live into no block. */
  readonly exposures: (Exposure | undefined)[];
  readonly kills: (Kill | undefined)[];
  private readonly byBlock: (Summary | undefined)[];

  constructor(fn: Fn) {
    this.exposures = new Array(fn.regTypes.length);
    this.kills = new Array(fn.regTypes.length);
    this.byBlock = new Array(fn.blockIds);
    const options = { exits: true, unrelated: fn.unrelatedPredicates };
    const trivial = new PredicateRelations([], {}, this.bdd);
    for (const { id } of fn.blocks) {
      this.byBlock[id] = {
        relations: trivial,
        liveIn: [],
        entrance: undefined,
        fallsInto: undefined,
        reachedBy: -1,
        kill: undefined,
      };
    }
    let place = 0;
    for (const block of fn.blocks) {
      const summary = this.of(block);
      const { instrs } = block;
      if (hasPredication(instrs))
        summary.relations = new PredicateRelations(instrs, options, this.bdd);
      this.scan(instrs, summary);
      place++;
      summary.fallsInto = ends(instrs) ? undefined : fn.blocks[place];
      if (summary.fallsInto) this.link(summary, instrs.length, summary.fallsInto);
    }
  }

  of(block: Block): Summary {
    const summary = this.byBlock[block.id];
    if (!summary) throw new Error(`block ${block.id} is newer than the liveness`);
    return summary;
  }

  private scan(instrs: readonly Instr[], summary: Summary): void {
    const { relations } = summary;
    for (let index = 0; index < instrs.length; index++) {
      const instr = instrs[index] as Instr;
      const { args, dests } = instr;
      const executes = relations.executes(index);
      if (instr.guard !== undefined) this.read(summary, instr.guard, relations.reach(index));
      for (let i = 0; i < args.length; i++) {
        const arg = args[i];
        if (typeof arg === "number") this.read(summary, arg, executes);
      }
      for (let i = 0; i < dests.length; i++) {
        const reg = dests[i] ?? 0;
        const earlier = this.kills[reg];
        const before = earlier?.summary === summary ? earlier.killed : NEVER;
        if (before === ALWAYS) continue;
        const killed = this.bdd.or(before, overwrites(relations, instr, index));
        this.kills[reg] = { reg, summary, index, killed, earlier };
      }
      if (isExit(instr)) for (const to of instr.targets) this.link(summary, index, to);
    }
  }

  private read(summary: Summary, reg: Reg, when: Cond): void {
    const kill = this.kills[reg];
    if (kill?.summary === summary ? this.bdd.implies(when, kill.killed) : when === NEVER) return;
    const earlier = this.exposures[reg];
    if (earlier?.summary !== summary) this.exposures[reg] = { summary, earlier };
  }

  private link(from: Summary, index: number, to: Block): void {
    const target = this.of(to);
    target.entrance = { from, index, taken: from.relations.executes(index), next: target.entrance };
  }
}

function ends(instrs: readonly Instr[]): boolean {
  for (let index = instrs.length - 1; index >= 0; index--) {
    if (isTerminator(instrs[index] as Instr)) return true;
  }
  return false;
}

/** When the old values of the instruction's destinations are gone afterwards. */
export function overwrites(relations: PredicateRelations, instr: Instr, index: number): Cond {
  return isParallelCompare(instr) ? NEVER : relations.mayWrite(index);
}
