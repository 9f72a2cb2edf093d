/**
 * Loop-invariant code motion. A pure operation that cannot trap moves to the preheader when its
 * operands come from outside the loop, unless the profile says that it would run more often there.
 * `promote` moves invariant loads.
 */
import { Definitions } from "../../analysis/definitions.ts";
import { isInvariant, type LoopScope, loopScopes } from "../../analysis/invariance.ts";
import { instrCount } from "../../ir/function.ts";
import type { Block, Instr } from "../../ir/ir.ts";
import { mayTrap, OPS } from "../../ir/ops.ts";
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
  const isMovable = (instr: Instr): boolean =>
    defs.of(instr.dests[0]) === instr &&
    instr.args.every((arg) => isInvariant(scope, arg)) &&
    !(marked && isFloating(instr)) &&
    ((OPS[instr.op].kind === "pure" && !mayTrap(instr)) || alsoMovable(instr));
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
  const weights = blocks.flatMap(({ instrs, weight }) =>
    instrs.filter(isMovable).map(() => weight),
  );
  const cutoff = weights.sort((a, b) => b - a)[MAX_HOISTED];
  if (cutoff === undefined) return () => true;
  let spare = MAX_HOISTED - weights.indexOf(cutoff);
  return ({ weight }) => weight > cutoff || (weight === cutoff && spare-- > 0);
}
