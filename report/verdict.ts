/** What a reader must know before trusting a study's numbers: what failed, and what drew a warning. */
import type { CellRecord, FailedCell, Results } from "./format.ts";
import { compareKeys } from "./key.ts";
import { findDoubts } from "./statistics/doubts.ts";

import { at, distinct, groupBy } from "./support.ts";
import { counted, grouped, listed } from "./wording.ts";

export function failuresOf({ cells }: Results): FailedCell[] {
  return cells.filter((cell) => cell.status !== "ok").sort(compareKeys);
}

export function verdictOf(results: Results): string {
  const { cells } = results;
  const failed = failuresOf(results).length;
  if (cells.length === 0) return "The study has no cells.";
  if (failed > 0) return `${grouped(failed)} of ${counted(cells.length, "cell")} failed.`;
  const subject = cells.length === 1 ? "The one cell" : `All ${counted(cells.length, "cell")}`;
  const checked = (reference: CellRecord["verifiedAgainst"]) =>
    cells.filter(({ verifiedAgainst }) => verifiedAgainst === reference).length;
  if (checked("expected") === cells.length) return `${subject} gave the expected output.`;
  const tallies: [number, string][] = [
    [checked("expected"), "gave the expected output"],
    [checked("unoptimised"), "matched the unoptimised program"],
    [checked(null), "went unchecked"],
  ];
  const parts = tallies
    .filter(([count]) => count > 0)
    .map(([count, what]) => `${grouped(count)} ${what}`);
  return `${subject} passed: ${listed(parts)}.`;
}

/** The study's own warnings, and then each of the cells' once, after the benchmarks that drew it. */
export function warningsOf(results: Results): string[] {
  const doubtsOf = findDoubts(results);
  const raised = results.cells
    .toSorted(compareKeys)
    .flatMap((cell) => doubtsOf(cell).map((warning) => ({ cell, warning })));
  const ofCells = groupBy(raised, ({ warning }) => warning).map((group) => {
    const benchmarks = distinct(group.map(({ cell }) => `${cell.suite}/${cell.benchmark}`));
    return `${listed(benchmarks)}: ${at(group, 0).warning}`;
  });
  return [...(results.study.warnings ?? []), ...ofCells];
}
