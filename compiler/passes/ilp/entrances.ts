import { forEachInstr } from "../../ir/function.ts";
import type { Block, Fn, Instr } from "../../ir/ir.ts";

/** How many exits lead to each block, kept current while a pass copies and moves code. */
export class Entrances {
  private readonly counts = new Map<Block, number>();

  constructor(private readonly fn: Fn) {
    for (const entry of fn.blocks.slice(0, 1)) this.counts.set(entry, 1);
    forEachInstr(fn, (instr) => this.add([instr]));
  }

  of(block: Block): number {
    return this.counts.get(block) ?? 0;
  }

  add(instrs: readonly Instr[]): void {
    for (const { targets } of instrs) {
      for (const target of targets) this.counts.set(target, this.of(target) + 1);
    }
  }

  /** A block that loses its last entrance loses its exits too. */
  remove(instrs: readonly Instr[]): void {
    const pending = instrs.flatMap(({ targets }) => targets);
    for (let target = pending.pop(); target; target = pending.pop()) {
      this.counts.set(target, this.of(target) - 1);
      if (this.of(target) === 0) pending.push(...target.instrs.flatMap(({ targets }) => targets));
    }
  }

  /** Takes the blocks without an entrance out of the function. */
  sweep(): void {
    this.fn.blocks = this.fn.blocks.filter((block) => this.of(block) > 0);
  }
}
