/** Why an operation that could trap may run ahead of its loop. */
import type { Aliases, Place } from "../../analysis/aliases.ts";
import type { Analyses } from "../../analysis/analyses.ts";
import type { Loop } from "../../analysis/loops.ts";
import { forEachInstr } from "../../ir/function.ts";
import type { Block, Fn, Instr } from "../../ir/ir.ts";
import { append } from "../../ir/support.ts";

export class Certainty {
  /** The blocks that access each place, by its key. */
  private readonly touchedIn = new Map<string, Block[]>();

  constructor(
    fn: Fn,
    private readonly analyses: Analyses,
    private readonly aliases: Aliases,
  ) {
    forEachInstr(fn, (instr, block) => {
      if (instr.memory) append(this.touchedIn, aliases.placeOf(instr).key, block);
    });
  }

  /** Whether every path to the end of `block` has used the place. Memory is never unmapped. */
  wasTouched(place: Place, block: Block): boolean {
    const dominators = this.analyses.dominators();
    return this.touchedIn.get(place.key)?.some((b) => dominators.dominates(b, block)) ?? false;
  }

  /** The instructions that run whenever the loop is entered, before it or the program can end. */
  runsOnEntry(loop: Loop): Set<Instr> {
    const dominators = this.analyses.dominators();
    const mayExit = (instr: Instr): boolean => this.aliases.mayExit(instr);
    const ends = new Set([
      ...loop.latches,
      ...this.analyses
        .loops()
        .exits(loop)
        .map(({ from }) => from),
      ...loop.blocks.filter((block) => block.instrs.some(mayExit)),
    ]);
    let last: Block | undefined = loop.latches[0];
    for (const end of ends) {
      while (last && !dominators.dominates(last, end)) last = dominators.parent(last);
    }
    const certain = new Set<Instr>();
    for (
      let block = last;
      block;
      block = block === loop.header ? undefined : dominators.parent(block)
    ) {
      for (const instr of block.instrs) {
        if (mayExit(instr)) break;
        certain.add(instr);
      }
    }
    return certain;
  }
}
