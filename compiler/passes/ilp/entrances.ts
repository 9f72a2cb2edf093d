import type { Block, Fn, Instr } from "../../ir/ir.ts";
import { isExit } from "../../ir/ops.ts";

/** How many exits lead to each block, kept current while a pass copies and moves code. */
export class Entrances {
  /** By block id. */
  private readonly counts: (number | undefined)[];

  constructor(private readonly fn: Fn) {
    this.counts = new Array(fn.blockIds);
    const [entry] = fn.blocks;
    if (entry) this.counts[entry.id] = 1;
    for (const { instrs } of fn.blocks) this.add(instrs);
  }

  of(block: Block): number {
    return this.counts[block.id] ?? 0;
  }

  add(instrs: readonly Instr[]): void {
    for (const instr of instrs) {
      if (!isExit(instr)) continue;
      for (const target of instr.targets) this.counts[target.id] = this.of(target) + 1;
    }
  }

  /** A block that loses its last entrance loses its exits too. */
  remove(instrs: readonly Instr[]): void {
    const pending = [instrs];
    for (let code = pending.pop(); code; code = pending.pop()) {
      for (const instr of code) {
        if (!isExit(instr)) continue;
        for (const target of instr.targets) {
          this.counts[target.id] = this.of(target) - 1;
          if (this.of(target) === 0) pending.push(target.instrs);
        }
      }
    }
  }

  /** Takes the blocks without an entrance out of the function. */
  sweep(): void {
    this.fn.blocks = this.fn.blocks.filter((block) => this.of(block) > 0);
  }
}
