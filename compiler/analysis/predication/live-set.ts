/** The two sets that liveness hands out, made for a cheap lookup and a cheap walk. */
import type { Reg } from "../../ir/ir.ts";
import { type Cond, NEVER } from "./bdd.ts";

/** The live registers at a point, each with the condition under which it will be read. */
export interface LiveConditions {
  /** In no particular order. */
  readonly regs: readonly Reg[];
  when(reg: Reg): Cond;
  has(reg: Reg): boolean;
}

/** A sparse set (Briggs and Torczon, "An Efficient Representation for Sparse Sets"). */
export class LiveSet implements LiveConditions {
  readonly regs: Reg[] = [];
  private readonly conditions: Int32Array;
  private readonly places: Int32Array;

  constructor(readonly capacity: number) {
    this.conditions = new Int32Array(capacity);
    this.places = new Int32Array(capacity);
  }

  when(reg: Reg): Cond {
    return this.conditions[reg] ?? NEVER;
  }

  has(reg: Reg): boolean {
    return this.when(reg) !== NEVER;
  }

  set(reg: Reg, when: Cond): void {
    const wasLive = this.has(reg);
    this.conditions[reg] = when;
    if (wasLive === (when !== NEVER)) return;
    if (!wasLive) {
      this.places[reg] = this.regs.push(reg) - 1;
      return;
    }
    const moved = this.regs.pop() ?? reg;
    if (moved === reg) return;
    const place = this.places[reg] ?? 0;
    this.regs[place] = moved;
    this.places[moved] = place;
  }

  clear(): void {
    for (const reg of this.regs) this.conditions[reg] = NEVER;
    this.regs.length = 0;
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
