/** A function's induction variables, and the updates that may be part of a reduction. */
import type { Dominators } from "../../compiler/analysis/dominators.ts";
import type { Loop, Loops } from "../../compiler/analysis/loops.ts";
import { forEachInstr } from "../../compiler/ir/function.ts";
import type { Block, Fn, Instr, Reg } from "../../compiler/ir/ir.ts";
import { at, must } from "../../compiler/ir/support.ts";
import type { LocalNote } from "../../compiler/link/notes.ts";
import { type Accumulation, Updates } from "./updates.ts";

export class Recurrences {
  /** By the instruction that writes. Whether one is a reduction shows only as the program runs. */
  readonly accumulations = new Map<Instr, Accumulation>();
  /** The write of each of those, by the instruction that reads its old value. */
  readonly readers = new Map<Instr, Instr>();
  /** The writes that add an invariant to one integer or pointer, in every iteration of a loop. */
  readonly inductions = new Map<Instr, Loop>();

  /** Without `loops`, it finds none. */
  constructor(
    fn: Fn,
    locals: readonly LocalNote[],
    loops: Loops | undefined,
    dominators: Dominators,
    predecessors: readonly (readonly Block[])[],
  ) {
    if (!loops) return;
    const variables = new Set(locals.flatMap(({ home }) => ("value" in home ? home.value : [])));
    const updates = new Updates(fn, variables);
    const assigned = new Map(loops.all.map((loop) => [loop, assignedIn(loop)]));
    forEachInstr(fn, (instr, block) => {
      const isStore = instr.op === "store";
      if (!isStore && !(instr.op === "mov" && variables.has(at(instr.dests, 0)))) return;
      const [test, other] = at(predecessors, block.id);
      const update =
        updates.of(instr) ?? (test && !other ? updates.extremum(test, block, instr) : undefined);
      if (!update) return;
      if (!update.observed) {
        this.accumulations.set(instr, update);
        this.readers.set(update.read, instr);
      }
      const loop = loops.loopOf(block);
      if (!loop || update.operator !== "+" || update.rounds) return;
      const inputs = isStore ? [...update.terms, at(instr.args, 0)] : update.terms;
      const changing = must(assigned.get(loop), "loop");
      const isSteady = inputs.every((input) => updates.isInvariant(input, changing));
      if (isSteady && loop.latches.every((latch) => dominators.dominates(block, latch))) {
        this.inductions.set(instr, loop);
      }
    });
  }
}

function assignedIn({ blocks }: Loop): Set<Reg> {
  return new Set(blocks.flatMap(({ instrs }) => instrs.flatMap(({ dests }) => dests)));
}
