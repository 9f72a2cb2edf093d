/**
 * Loop-invariant code motion. A pure operation that cannot trap moves to the preheader when its
 * operands come from outside the loop, unless the profile says that it would run more often there.
 * `promote` moves invariant loads.
 */
import { Definitions } from "../../analysis/definitions.ts";
import { isInvariant, type LoopScope, loopScopes } from "../../analysis/invariance.ts";
import { instrCount } from "../../ir/function.ts";
import type { Block, Instr, Operand } from "../../ir/ir.ts";
import { kindOf, mayTrap } from "../../ir/ops.ts";
import { flag } from "../../knobs.ts";
import { definePass } from "../../pass.ts";
import { isFloating, isRegionMarker } from "../scalar/kinds.ts";
import { insertBeforeExit } from "../ssa/edit.ts";
import { addPreheaders } from "./preheader.ts";

/** More would not fit in the registers. */
const MAX_HOISTED = 128;

export const licm = definePass({
  name: "licm",
  description: "Moves operations whose operands do not change out of loops.",
  knobs: { enabled: flag(true, "Hoist loop-invariant operations.") },
  counters: { hoisted: "Operations moved out of a loop.", preheaders: "Preheaders added." },
  run(fn, { analyses, count }) {
    count("preheaders", addPreheaders(fn, analyses));
    if (analyses.loops().all.length === 0) return;
    for (const scope of loopScopes(analyses, new Definitions(fn))) {
      count("hoisted", hoistInvariants(scope));
    }
  },
});

/** Returns how many moved. `alsoMovable` admits operations that read memory or may trap. */
export function hoistInvariants(
  scope: LoopScope,
  alsoMovable: (instr: Instr) => boolean = () => false,
): number {
  const { loop, defs, preheader } = scope;
  const marked = loop.blocks.some((block) => block.instrs.some(isRegionMarker));
  const isFixed = (arg: Operand): boolean => isInvariant(scope, arg);
  const isMovable = (instr: Instr): boolean =>
    instr.dests.length > 0 &&
    instr.args.every(isFixed) &&
    defs.of(instr.dests[0]) === instr &&
    !(marked && isFloating(instr)) &&
    ((kindOf(instr.op) === "pure" && !mayTrap(instr)) || alsoMovable(instr));
  const blocks = loop.blocks.filter(({ weight }) => weight >= preheader.weight);
  const admits = ration(blocks, isMovable);
  const hoisted: Instr[] = [];
  for (const block of blocks) {
    block.instrs = block.instrs.filter((instr) => {
      if (!isMovable(instr) || !admits(block)) return true;
      hoisted.push(instr);
      defs.record(instr, preheader);
      return false;
    });
  }
  insertBeforeExit(preheader, hoisted);
  return hoisted.length;
}

/** Where too many operations could move, admits those of the hottest blocks. */
function ration(
  blocks: readonly Block[],
  isMovable: (instr: Instr) => boolean,
): (from: Block) => boolean {
  if (instrCount(blocks) <= MAX_HOISTED) return () => true;
  const weights: number[] = [];
  for (const { instrs, weight } of blocks)
    for (const instr of instrs) if (isMovable(instr)) weights.push(weight);
  const cutoff = weights.sort((a, b) => b - a)[MAX_HOISTED];
  if (cutoff === undefined) return () => true;
  let spare = MAX_HOISTED - weights.indexOf(cutoff);
  return ({ weight }) => weight > cutoff || (weight === cutoff && spare-- > 0);
}
