/**
 * Partial dead code elimination for region blocks (Sias, B.8). An operation whose result only
 * rare side exits want moves onto their way out, so that the likely path does not run it. It must be
 * pure and unguarded, and nothing between it and the exit may overwrite its operands or result.
 */
import { Liveness } from "../../analysis/predication/liveness.ts";
import { RegSet } from "../../backend/reg-set.ts";
import { copyInstr, isReg } from "../../ir/instr.ts";
import type { Block, Fn, Instr, Reg } from "../../ir/ir.ts";
import { isExit, kindOf, mayTrap } from "../../ir/ops.ts";
import { at } from "../../ir/support.ts";
import { flag, ratio } from "../../knobs.ts";
import { definePass } from "../../pass.ts";
import { addStub } from "./append.ts";
import { Entrances } from "./entrances.ts";
import { isRegionBlock } from "./rename.ts";

/** An operation is copied to at most this many exits. */
const MAX_COPIES = 2;

export const exitSinking = definePass({
  name: "exitSinking",
  description: "Moves operations that only rare side exits need off the likely path.",
  knobs: {
    enabled: flag(true, "Sink operations into side exits."),
    maxExitProb: ratio(0.1, "Highest chance of an exit that operations are moved to."),
  },
  counters: { sunk: "Operations moved off the likely path." },
  run(fn, { knobs, count }) {
    const blocks = fn.blocks.filter(isRegionBlock);
    if (blocks.length === 0) return;
    const sinker = new Sinker(fn, new Liveness(fn));
    for (const block of blocks) count("sunk", sinker.sink(block, knobs.maxExitProb * block.weight));
    const waysOut = sinker.waysOut.filter(({ code }) => code.length > 0);
    if (waysOut.length === 0) return;
    const entrances = new Entrances(fn);
    for (const { exit, code } of waysOut) {
      const target = at(exit.targets, 0);
      if (entrances.of(target) === 1) target.instrs.unshift(...code.reverse());
      else addStub(fn, exit, code.reverse());
    }
  },
});

/** A rare exit, as the walk moves up from it. */
interface WayOut {
  readonly exit: Instr;
  /** The last first. */
  readonly code: Instr[];
  /** When the walk passed it. */
  readonly time: number;
}

/** Walks up through each block. Its tables go by register, and serve them all. */
class Sinker {
  readonly waysOut: WayOut[] = [];
  /** What the code that stays may read from here on, or too many rare exits do. */
  private readonly wanted: RegSet;
  /** What rare exits read from here on, and which ones. */
  private readonly wantedOutside: RegSet;
  private readonly wanters: (WayOut[] | undefined)[];
  /** When the walk last passed a write that stays, and a point that nothing moves across. */
  private readonly writeTimes: Int32Array;
  private barrierTime = 0;
  private time = 0;

  constructor(
    fn: Fn,
    private readonly liveness: Liveness,
  ) {
    this.wanted = new RegSet(fn);
    this.wantedOutside = new RegSet(fn);
    this.wanters = new Array(fn.regTypes.length);
    this.writeTimes = new Int32Array(fn.regTypes.length);
  }

  /** Returns how many operations left the block. */
  sink(block: Block, maxWeight: number): number {
    const isRare = ({ op, guard, weights }: Instr): boolean =>
      op === "jump" && guard !== undefined && at(weights, 0) <= maxWeight;
    if (!block.instrs.some(isRare)) return 0;
    this.wanted.clear();
    this.wantedOutside.clear();
    const size = block.instrs.length;
    const kept = block.instrs.toReversed().filter((instr) => {
      this.time++;
      if (this.moveOut(instr)) return false;
      if (isExit(instr)) this.passExit(instr, isRare(instr));
      this.keep(instr);
      return true;
    });
    block.instrs = kept.reverse();
    return size - kept.length;
  }

  private passExit(exit: Instr, isRare: boolean): void {
    const way = isRare ? { exit, code: [], time: this.time } : undefined;
    if (way) this.waysOut.push(way);
    for (const target of exit.targets) {
      for (const reg of this.liveness.liveIn(target)) {
        if (way) this.want(reg, way);
        else this.wanted.add(reg);
      }
    }
  }

  private want(reg: Reg, way: WayOut): void {
    if (this.wanted.has(reg)) return;
    const ways = this.wantedOutside.has(reg) ? this.wanters[reg] : undefined;
    this.wantedOutside.add(reg);
    if (!ways) this.wanters[reg] = [way];
    else if (!ways.includes(way) && ways.push(way) > MAX_COPIES) this.wanted.add(reg);
  }

  private keep({ op, guard, args, dests }: Instr): void {
    for (const dest of dests) {
      this.writeTimes[dest] = this.time;
      if (guard !== undefined) continue;
      this.wanted.delete(dest);
      this.wantedOutside.delete(dest);
    }
    if (guard !== undefined) this.wanted.add(guard);
    for (const arg of args) if (isReg(arg)) this.wanted.add(arg);
    // Operands would have to outlive a call, and floating work must not leave the measured region.
    if (op === "call" || kindOf(op) === "state") this.barrierTime = this.time;
  }

  private moveOut(instr: Instr): boolean {
    const dest = instr.dests[0];
    if (dest === undefined || this.wanted.has(dest) || !this.wantedOutside.has(dest)) return false;
    if (instr.guard !== undefined || kindOf(instr.op) !== "pure" || mayTrap(instr)) return false;
    if (instr.op === "cmp" || instr.type === "pred") return false;
    const ways = this.wanters[dest] ?? [];
    const operands = instr.args.filter(isReg);
    let blockedUpTo = Math.max(this.barrierTime, at(this.writeTimes, dest));
    for (const reg of operands) blockedUpTo = Math.max(blockedUpTo, at(this.writeTimes, reg));
    if (ways.some(({ time }) => time < blockedUpTo)) return false;
    this.wantedOutside.delete(dest);
    for (const way of ways) {
      way.code.push(copyInstr(instr));
      for (const reg of operands) this.want(reg, way);
    }
    return true;
  }
}
