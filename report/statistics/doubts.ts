/** Reasons to doubt a cell that passed, beyond the warnings in its record. */
import type { CellRecord, Results, StudyInfo } from "../format.ts";
import { agreeOn } from "./same-code.ts";
import { isMeasured, matchBaselines, type Outcome } from "./speedup.ts";
import { withShownBaseline } from "./sweep.ts";

/** Optimisation that keeps a program's work removes far fewer of its instructions than this. */
const COLLAPSE = 20;

const SELF_TRAINED = "profiled on the measured input";

/** Returns a look-up of all the warnings for a cell. */
export function findDoubts(results: Results): (cell: CellRecord) => string[] {
  const outcomeAt = matchBaselines(withShownBaseline(results));
  return (cell) => [
    ...cell.warnings,
    ...selfTraining(cell),
    ...collapse(results.study, outcomeAt(cell)),
  ];
}

function selfTraining(cell: CellRecord): string[] {
  const isSaid = cell.warnings.some((warning) => warning.startsWith(SELF_TRAINED));
  if (cell.profiledOn !== cell.input || isSaid) return [];
  return [`${SELF_TRAINED} (${cell.input}), which flatters whatever uses the profile`];
}

function collapse(study: StudyInfo, outcome: Outcome): string[] {
  if (!isMeasured(outcome)) return [];
  const { cell, baseline } = outcome;
  // Other defines ask for other work.
  if (!agreeOn("defines.", study, cell, baseline)) return [];
  const [own, base] = [cell.instructions.useful, baseline.instructions.useful];
  const advice = "so check that both do the work that is meant to be measured";
  if (own * COLLAPSE < base) {
    return [
      `work collapsed: a cell of ${cell.config} ran under 1/${COLLAPSE} of its baseline's useful instructions, ${advice}`,
    ];
  }
  if (base * COLLAPSE < own) {
    return [
      `work collapsed: the baseline ran under 1/${COLLAPSE} of the useful instructions of a cell of ${cell.config}, ${advice}`,
    ];
  }
  return [];
}
