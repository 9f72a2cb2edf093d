/** The registers of a loop, seen as cells that its iterations share. */
import { phis } from "../../ir/cfg.ts";
import type { Instr, Operand } from "../../ir/ir.ts";
import type { Site } from "../definitions.ts";
import { unknownsOf } from "../evolution/algebra.ts";
import type { Evolutions } from "../evolution/evolution.ts";
import type { Loop } from "../loops.ts";
import type { CountedLoop } from "./counted.ts";
import { sitesOf } from "./sequences.ts";

/** The phis of its header that are not counters. */
export function carriedScalars({ loop, counters }: CountedLoop): Instr[] {
  return phis(loop.header).filter((phi) => !counters.some((counter) => counter.phi === phi));
}

export function readersIn(loop: Loop, { dests }: Instr): Site[] {
  const reads = (arg: Operand): boolean => dests.some((dest) => dest === arg);
  return sitesOf(loop.blocks).filter(({ instr }) => instr.args.some(reads));
}

/** Whether the value is a polynomial in iteration numbers and in what is fixed while the loop runs. */
export function isPredictable(evolutions: Evolutions, value: Operand, loop: Loop): boolean {
  return unknownsOf(evolutions.of(value)).every(
    (unknown) =>
      evolutions.unknowns.at(unknown).kind === "iteration" || !evolutions.variesIn(unknown, loop),
  );
}

/**
 * What the `memory` model takes for zero-dimensional arrays, as Graphite does: the values that pass
 * from one block of the loop to another, unless they follow from its counters.
 */
export function scalarCells(evolutions: Evolutions, loop: Loop): Instr[] {
  const { defs, loops } = evolutions;
  const isDerived = (instr: Instr): boolean =>
    instr.dests.every((dest) => isPredictable(evolutions, dest, loop));
  const cells = sitesOf(loop.blocks).flatMap(({ instr, block }) =>
    instr.args.flatMap((arg) => {
      const [source, home] = [defs.of(arg), defs.blockOf(arg)];
      const crosses = home && loops.contains(loop, home) && (home !== block || instr.op === "phi");
      return crosses && source && !isDerived(source) ? source : [];
    }),
  );
  return [...new Set(cells)];
}
