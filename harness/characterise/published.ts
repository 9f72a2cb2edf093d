/** Sias's measurements of CINT2000 on a real Itanium 2, in our categories. */
import { must, sum } from "../../compiler/ir/support.ts";
import type { PipelineCategory } from "../../simulator/types.ts";
import { publishedSource } from "../files/published.ts";

const COLUMNS: Readonly<Record<PipelineCategory, readonly string[]>> = {
  unstalled: ["unstalled"],
  fpScoreboard: ["scoreboard_fp"],
  loadBubble: ["scoreboard_load"],
  micropipe: ["micropipe"],
  frontEnd: ["front_end"],
  branchFlush: ["flush_branch"],
  registerStack: ["register_stack"],
  misc: ["scoreboard_int", "scoreboard_misc", "flush_exception"],
  kernel: ["kernel"],
};

/** The share of a program's cycles that each category took. */
export function publishedShares(program: string, config: string): (of: PipelineCategory) => number {
  const { rows } = publishedSource("sias-2005");
  const row = must(
    rows.find((each) => each.benchmark === program && each.config === config),
    `published figures for ${program}`,
  );
  const total = (columns: readonly string[]) => sum(columns.map((column) => Number(row[column])));
  return (category) => total(COLUMNS[category]) / total(Object.values(COLUMNS).flat());
}
