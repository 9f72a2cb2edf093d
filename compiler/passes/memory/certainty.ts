/** Why an operation that could trap may run ahead of its loop. */
import type { Extent } from "../../analysis/address.ts";
import type { Aliases, Place } from "../../analysis/aliases.ts";
import type { Analyses } from "../../analysis/analyses.ts";
import type { Loop } from "../../analysis/loops.ts";
import { withMemory } from "../../analysis/promises.ts";
import type { Margins } from "../../ir/footprint.ts";
import type { Block, Instr } from "../../ir/ir.ts";
import { append, at, must } from "../../ir/support.ts";

interface Access {
  readonly instr: Instr;
  readonly block: Block;
  readonly place: Place;
}

export class Certainty {
  private readonly byBase = new Map<string, Access[]>();
  private readonly calls: { instr: Instr; block: Block }[] = [];

  constructor(
    private readonly analyses: Analyses,
    private readonly aliases: Aliases,
  ) {
    // In this order, an access comes before those that it dominates.
    for (const block of analyses.dominators().order) {
      for (const instr of block.instrs) {
        if (instr.op === "call") this.calls.push({ instr, block });
        if (!instr.memory) continue;
        const place = aliases.placeOf(instr);
        append(this.byBase, place.base, { instr, block, place });
      }
    }
  }

  /**
   * An access that shows the place to be mapped at the end of `block`, since memory is never
   * unmapped. It has run by then, or is among those that `willRun`, and is to the same bytes or has
   * them in its margins. Those with margins come first.
   */
  witness(place: Place, block: Block, willRun: ReadonlySet<Instr>): Place | undefined {
    const dominators = this.analyses.dominators();
    let first: Place | undefined;
    for (const access of this.byBase.get(place.base) ?? []) {
      // One that has been moved out of an inner loop may promise less than it did.
      const memory = must(access.instr.memory, "access");
      const margins = memory.tag?.margins;
      if ((first && !margins) || !vouchesFor(access.place.extent, margins, place.extent)) continue;
      if (!willRun.has(access.instr) && !dominators.dominates(access.block, block)) continue;
      first = withMemory(access.place, memory);
      if (margins) break;
    }
    return first;
  }

  /** Whether a call in the loop, or on the way to it, may free the place. */
  mayBeFreed(place: Place, loop: Loop): boolean {
    const freeing = this.calls.filter(({ instr }) => this.aliases.mayFree(instr, place));
    if (freeing.length === 0) return false;
    const upstream = new Set([loop.header]);
    for (const { id } of upstream) {
      for (const from of at(this.analyses.predecessors(), id)) upstream.add(from);
    }
    return freeing.some(({ block }) => upstream.has(block));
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

function vouchesFor(
  extent: Extent,
  margins: Margins | undefined,
  { offset, size }: Extent,
): boolean {
  const end = extent.offset + extent.size + (margins?.after ?? 0);
  return extent.offset - (margins?.before ?? 0) <= offset && offset + size <= end;
}
