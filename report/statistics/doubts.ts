/** Reasons to doubt a cell that passed, beyond the warnings in its record. */
import type { CellRecord } from "../format.ts";
import { isMeasured, type Outcome } from "./speedup.ts";

/** Optimisation that keeps a program's work removes far fewer of its instructions than this. */
const COLLAPSE = 20;

const SELF_TRAINED = "profiled on the measured input";

/** `outcome` is the cell's own, under its one layout. */
export function doubtsOf(cell: CellRecord, outcome: Outcome): string[] {
  const isSaid = cell.warnings.some((warning) => warning.startsWith(SELF_TRAINED));
  const selfTrained = cell.profiledOn === cell.input && !isSaid;
  return [
    ...cell.warnings,
    ...(selfTrained
      ? [`${SELF_TRAINED} (${cell.input}), which flatters whatever uses the profile`]
      : []),
    ...collapse(outcome),
  ];
}

function collapse(outcome: Outcome): string[] {
  if (!isMeasured(outcome)) return [];
  const { cell, baseline } = outcome;
  const [own, base] = [cell.instructions.useful, baseline.instructions.useful];
  const advice = "so check that both do the work that is meant to be measured";
  if (own * COLLAPSE < base) {
    return [
      `work collapsed: ${cell.config} ran under 1/${COLLAPSE} of its baseline's useful instructions, ${advice}`,
    ];
  }
  if (base * COLLAPSE < own) {
    return [
      `work collapsed: the baseline ran under 1/${COLLAPSE} of the useful instructions of ${cell.config}, ${advice}`,
    ];
  }
  return [];
}
