/**
 * Register renaming within a block (Sias, B.10). A new value gets a register of its own where the
 * old name would hold it below an earlier use, definition or exit. Exits that want the value under
 * its old name get a copy: on the way out if they are rare, and ahead of the branch otherwise.
 */
import { Liveness } from "../../analysis/predication/liveness.ts";
import { RegSet } from "../../backend/reg-set.ts";
import { terminator } from "../../ir/cfg.ts";
import { newReg, regType } from "../../ir/function.ts";
import { alwaysWrites, makeInstr } from "../../ir/instr.ts";
import type { Block, Fn, Instr, Reg } from "../../ir/ir.ts";
import { hasEffect, isExit } from "../../ir/ops.ts";
import { at } from "../../ir/support.ts";
import { flag, ratio } from "../../knobs.ts";
import { definePass } from "../../pass.ts";
import { addStub } from "./append.ts";

export const rename = definePass({
  name: "rename",
  description: "Renames registers in superblocks and hyperblocks, to remove false dependences.",
  knobs: {
    enabled: flag(true, "Rename registers after region formation."),
    maxStubProb: ratio(0.2, "Highest chance of an exit whose copies go in a block of their own."),
  },
  counters: { renamed: "Values given a register of their own.", stubs: "Blocks of copies added." },
  run(fn, { knobs, count }) {
    const blocks = fn.blocks.filter(isRegionBlock);
    if (blocks.length === 0) return;
    const renamer = new Renamer(fn, new Liveness(fn), knobs.maxStubProb, count);
    for (const block of blocks) renamer.run(block);
  },
});

/** Whether anything in it stands below an exit or under a guard. */
export function isRegionBlock({ instrs, weight }: Block): boolean {
  const firstGuarded = weight > 0 ? instrs.findIndex(({ guard }) => guard !== undefined) : -1;
  return firstGuarded >= 0 && firstGuarded < instrs.length - 2;
}

/** Its tables go by register, and serve all of a function's blocks. */
class Renamer {
  private readonly renamed: RegSet;
  /** Where the present value of each renamed register is. */
  private readonly names: Int32Array;
  /** The renamed registers that do not hold that value themselves, and in which order they ceased to. */
  private readonly stale: RegSet;
  private readonly staleSince: Int32Array;
  private clock = 0;
  /** Registers that a write could not rise freely past the code so far, since the last call. */
  private readonly mentioned: RegSet;
  private readonly neededAtExit: RegSet;
  /** Places count on from block to block, so those of earlier blocks are too low to matter. */
  private readonly lastStart: Int32Array;
  private readonly lastUse: Int32Array;
  private place = 0;
  private output: Instr[] = [];
  private maxRareWeight = 0;
  /** The exits that would need their copies in the block itself. */
  private likelyExits: Instr[] = [];

  constructor(
    private readonly fn: Fn,
    private readonly liveness: Liveness,
    private readonly maxStubProb: number,
    private readonly count: (counter: "renamed" | "stubs") => void,
  ) {
    const { length } = fn.regTypes;
    this.renamed = new RegSet(fn);
    this.names = new Int32Array(length);
    this.stale = new RegSet(fn);
    this.staleSince = new Int32Array(length);
    this.mentioned = new RegSet(fn);
    this.neededAtExit = new RegSet(fn);
    this.lastStart = new Int32Array(length);
    this.lastUse = new Int32Array(length);
  }

  run(block: Block): void {
    const { instrs } = block;
    const starts = findStarts(block, this.liveness);
    this.startBlock(block, starts);
    instrs.forEach((instr, index) => {
      this.place++;
      const { args, dests } = instr;
      if (instr.guard !== undefined) instr.guard = this.read(instr.guard);
      for (let i = 0; i < args.length; i++) {
        const arg = args[i];
        if (typeof arg === "number") args[i] = this.read(arg);
      }
      if (isExit(instr)) this.leave(instr);
      for (let i = 0; i < dests.length; i++) {
        const reg = dests[i] ?? 0;
        const name = this.write(reg, instr, starts[index]?.includes(reg) === true);
        if (name !== reg) instr.dests = instr.dests.with(i, name);
      }
      this.output.push(instr);
      if (instr.op !== "call") return;
      this.mentioned.clear();
      this.neededAtExit.clear();
    });
    block.instrs = this.output;
  }

  private startBlock(block: Block, starts: readonly (readonly Reg[])[]): void {
    for (const set of [this.renamed, this.stale, this.mentioned, this.neededAtExit]) set.clear();
    this.output = [];
    this.maxRareWeight = this.maxStubProb * block.weight;
    const end = terminator(block);
    this.likelyExits = block.instrs.filter(
      (exit) => exit === end || (isExit(exit) && !this.isRare(exit)),
    );
    block.instrs.forEach(({ guard, args }, index) => {
      const place = this.place + 1 + index;
      if (guard !== undefined) this.lastUse[guard] = place;
      for (const arg of args) if (typeof arg === "number") this.lastUse[arg] = place;
      for (const reg of starts[index] ?? []) this.lastStart[reg] = place;
    });
  }

  private read(reg: Reg): Reg {
    if (this.renamed.has(reg)) return this.names[reg] ?? reg;
    this.mentioned.add(reg);
    return reg;
  }

  private write(reg: Reg, instr: Instr, startsValue: boolean): Reg {
    if (startsValue) {
      this.renamed.delete(reg);
      this.stale.delete(reg);
      if (this.isWorthRenaming(reg, instr)) {
        this.renamed.add(reg);
        this.names[reg] = newReg(this.fn, regType(this.fn, reg));
        this.count("renamed");
      }
    }
    if (this.renamed.has(reg) && !this.stale.has(reg)) {
      this.stale.add(reg);
      this.staleSince[reg] = ++this.clock;
    }
    return this.read(reg);
  }

  private isWorthRenaming(reg: Reg, instr: Instr): boolean {
    const isNeeded = this.neededAtExit.has(reg);
    if (!(isNeeded || this.mentioned.has(reg)) || hasEffect(instr)) return false;
    // The last value pays for a new name with a copy, so it must have work that could rise with it.
    const paysCopy =
      this.lastStart[reg] === this.place &&
      this.likelyExits.some((exit) => this.liveness.isLiveAtExit(exit, reg));
    return !paysCopy || (isNeeded && (instr.op === "load" || at(this.lastUse, reg) > this.place));
  }

  private leave(exit: Instr): void {
    const { fn, stale, staleSince } = this;
    const wanted: Reg[] = [];
    for (const target of exit.targets) {
      for (const reg of this.liveness.liveIn(target)) {
        if (!stale.has(reg)) this.neededAtExit.add(reg);
        else if (!wanted.includes(reg)) wanted.push(reg);
      }
    }
    if (wanted.length === 0) return;
    const { position } = exit;
    const copies = wanted
      .sort((a, b) => at(staleSince, a) - at(staleSince, b))
      .map((reg) => makeInstr("mov", regType(fn, reg), [reg], [at(this.names, reg)], { position }));
    if (exit.guard !== undefined && this.isRare(exit)) {
      addStub(fn, exit, copies);
      this.count("stubs");
      return;
    }
    this.output.push(...copies);
    for (const reg of wanted) {
      stale.delete(reg);
      this.neededAtExit.add(reg);
    }
  }

  private isRare(exit: Instr): boolean {
    return at(exit.weights, 0) <= this.maxRareWeight;
  }
}

/** The destinations of each instruction whose old value is dead before it. */
function findStarts(block: Block, liveness: Liveness): Reg[][] {
  const { instrs } = block;
  const starts = instrs.map((instr) => (alwaysWrites(instr) ? instr.dests : []));
  if (instrs.every((instr) => alwaysWrites(instr) || instr.dests.length === 0)) return starts;
  liveness.walkResults(block, (_, index, live) => {
    const next = index + 1 < instrs.length ? instrs[index + 1] : undefined;
    if (next && !alwaysWrites(next)) starts[index + 1] = next.dests.filter((reg) => !live.has(reg));
  });
  return starts;
}
