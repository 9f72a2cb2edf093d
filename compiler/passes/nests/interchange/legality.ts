/** Whether the three parts of a nest may run one after another, the middle one with its loops swapped. */
import { minus } from "../../../analysis/evolution/algebra.ts";
import { acts, sitesIn } from "../../../analysis/nests/body.ts";
import { isCarried } from "../../../analysis/nests/carried.ts";
import type { Conflict, Conflicts } from "../../../analysis/nests/conflicts.ts";
import { isPredictable, scalarCells } from "../../../analysis/nests/scalars.ts";
import {
  describeConflict,
  describeOperation,
  describeScalar,
} from "../../../analysis/nests/wording.ts";
import { at } from "../../../ir/support.ts";
import { loopPosition } from "../../loops/preheader.ts";
import { Refusal } from "./knobs.ts";
import type { Nest } from "./nest.ts";

export function violation(nest: Nest, conflicts: Conflicts): Refusal | undefined {
  return (
    sharedScalar(nest, conflicts) ??
    reversedBySwap(nest, conflicts) ??
    reversedBySplit(nest, conflicts) ??
    unrepeatable(nest, conflicts)
  );
}

function sharedScalar({ outer }: Nest, { model, evolutions }: Conflicts): Refusal | undefined {
  const { loop } = outer.counted;
  const [cell] = model === "memory" ? scalarCells(evolutions, loop) : [];
  if (!cell) return undefined;
  const scalar = describeScalar(cell, evolutions.defs, loopPosition(loop));
  const reason = `an output dependence on ${scalar}, which every iteration reuses, would be reversed`;
  return new Refusal("dependent", reason);
}

/** Directions (<, >) become (>, <). The first and last iterations stay first and last. */
function reversedBySwap(nest: Nest, conflicts: Conflicts): Refusal | undefined {
  const [region, loop] = [nest.outer.counted.loop, nest.inner.counted.loop];
  for (const conflict of conflicts.across(nest.middle.sites, nest.middle.sites)) {
    const pair = conflicts.pair(conflict, region.parent);
    const crossing = pair?.overlap.where(
      minus(pair.distance(region), 1n),
      minus(pair.distance(loop).scaled(-1n), 1n),
    );
    if (crossing?.isPossible() === false) continue;
    if (conflicts.liveRanges.reuse(conflict, { loops: [loop], region })) continue;
    return refusal(conflict, nest, conflicts, "has the direction (<, >)");
  }
  return undefined;
}

function reversedBySplit(nest: Nest, conflicts: Conflicts): Refusal | undefined {
  const { outer, before, middle, after } = nest;
  const backward = [
    ...conflicts.across(sitesIn([middle, ...after]), sitesIn(before)),
    ...conflicts.across(sitesIn(after), middle.sites),
  ].find((conflict) => isCarried(conflict, outer.counted.loop, conflicts));
  const what = "keeps the code around the inner loop in the nest";
  return backward && refusal(backward, nest, conflicts, what);
}

/** The later parts compute again what they need of `before`, and must get the same values. */
function unrepeatable(nest: Nest, conflicts: Conflicts): Refusal | undefined {
  const { outer, before, core, epilogue = [] } = nest;
  const { loop } = outer.counted;
  const repeated = before.filter((item) => core.includes(item) || epilogue.includes(item));
  const action = sitesIn(repeated).find((site) => acts({ sites: [site] }));
  if (action) {
    const subject = describeOperation(action.instr, loopPosition(loop));
    return new Refusal(
      "imperfect",
      `${subject} would have to run again, for a value that it gives`,
    );
  }
  const changed = [...conflicts.across(sitesIn(repeated), sitesIn(outer.items))].find((conflict) =>
    conflicts.arises(conflict, loop.parent),
  );
  return changed && refusal(changed, nest, conflicts, "keeps that load from being repeated");
}

function refusal(conflict: Conflict, { outer }: Nest, conflicts: Conflicts, what: string): Refusal {
  const { loop } = outer.counted;
  const from = loopPosition(loop);
  const dependence = describeConflict(conflict, conflicts, from);
  const opaque = [conflict.first, conflict.second].find(
    ({ instr }) => instr.memory && !isPredictable(conflicts.evolutions, at(instr.args, 0), loop),
  );
  if (!opaque && conflicts.pair(conflict, loop.parent)) {
    return new Refusal("dependent", `${dependence} ${what}`);
  }
  const cause = opaque ? "a subscript is not affine" : "the addresses cannot be compared";
  return new Refusal("unanalysable", `${dependence} cannot be analysed, as ${cause}`);
}
