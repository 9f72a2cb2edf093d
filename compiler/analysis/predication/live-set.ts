/** The two sets that liveness hands out, made for a cheap lookup and a cheap walk. */
import type { Instr, Reg } from "../../ir/ir.ts";
import { type Bdd, type Cond, NEVER } from "./bdd.ts";

/** The live registers at a point, each with the condition under which it will be read. */
export interface LiveConditions {
  /** A new list, in no particular order. */
  readonly regs: readonly Reg[];
  /** The same without a copy: the first `size` of these. */
  readonly members: Int32Array;
  readonly size: number;
  when(reg: Reg): Cond;
  has(reg: Reg): boolean;
}

/** A sparse set (Briggs and Torczon, "An Efficient Representation for Sparse Sets"). */
export class LiveSet implements LiveConditions {
  readonly members: Int32Array;
  size = 0;
  private readonly conditions: Int32Array;
  private readonly places: Int32Array;
  /** The set takes in only the registers whose mark is at least `wanted`. */
  private readonly marks: Int32Array;
  private wanted = 0;
  private lastMark = 0;

  constructor(readonly capacity: number) {
    this.members = new Int32Array(capacity);
    this.conditions = new Int32Array(capacity);
    this.places = new Int32Array(capacity);
    this.marks = new Int32Array(capacity);
  }

  get regs(): Reg[] {
    const regs: Reg[] = [];
    for (let place = 0; place < this.size; place++) regs.push(this.members[place] ?? 0);
    return regs;
  }

  when(reg: Reg): Cond {
    return this.conditions[reg] ?? NEVER;
  }

  has(reg: Reg): boolean {
    return this.when(reg) !== NEVER;
  }

  /** Notes that the register is also read under this condition. */
  read(reg: Reg, when: Cond, bdd: Bdd): void {
    if ((this.marks[reg] ?? 0) < this.wanted || when === NEVER) return;
    const { conditions } = this;
    const before = conditions[reg] ?? NEVER;
    if (before === NEVER) {
      conditions[reg] = when;
      this.places[reg] = this.size;
      this.members[this.size++] = reg;
    } else if (before !== when) conditions[reg] = bdd.or(before, when);
  }

  /** Notes that under this condition the register gets a new value. */
  overwrite(reg: Reg, when: Cond, bdd: Bdd): void {
    const before = this.when(reg);
    if (before === NEVER) return;
    const left = bdd.andNot(before, when);
    this.conditions[reg] = left;
    if (left !== NEVER) return;
    const moved = this.members[--this.size] ?? reg;
    const place = this.places[reg] ?? 0;
    this.members[place] = moved;
    this.places[moved] = place;
  }

  clear(): void {
    const { members, conditions } = this;
    for (let place = 0; place < this.size; place++) conditions[members[place] ?? 0] = NEVER;
    this.size = 0;
    this.wanted = 0;
  }

  /** Until it is cleared, the set ignores the registers that these do not write. */
  restrictToResults(instrs: readonly Instr[]): void {
    this.wanted = ++this.lastMark;
    for (let index = 0; index < instrs.length; index++) {
      const { dests } = instrs[index] as Instr;
      for (let i = 0; i < dests.length; i++) this.marks[dests[i] ?? 0] = this.wanted;
    }
  }
}

export function includesSorted(regs: readonly Reg[], reg: Reg): boolean {
  let low = 0;
  let high = regs.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((regs[middle] ?? reg) < reg) low = middle + 1;
    else high = middle;
  }
  return low < regs.length && regs[low] === reg;
}
