/**
 * The results format, its statistics, and the files made from it. Nothing here writes a file: the
 * functions return contents by path, relative to the result folder.
 */

import { functionsCsv, resultsCsv } from "./csv/cells.ts";
import { statisticsFiles } from "./csv/statistics.ts";
import type { Contents, PrintOptions } from "./figures/print/files.ts";
import type { Results } from "./format.ts";
import type { Tool } from "./page/provenance.ts";
import { analyse } from "./statistics/analysis.ts";
import { resultsJson } from "./write.ts";

export * from "./format.ts";
export { parseResults, ResultsError } from "./read.ts";
export { comparisonsOf } from "./statistics/comparison.ts";
export { matchBaselines } from "./statistics/speedup.ts";
export { summaryText } from "./tables/text.ts";
export { recordJson } from "./write.ts";

export const RESULTS_FILE = "results.json";
export const REPORT_FILE = "report.html";

/** The stored results and their CSV files. */
export function dataFiles(results: Results): Map<string, string> {
  return new Map([
    [RESULTS_FILE, resultsJson(results)],
    ["results.csv", resultsCsv(results)],
    ["functions.csv", functionsCsv(results)],
    ...statisticsFiles(results),
  ]);
}

export interface DrawOptions extends PrintOptions {
  /** The build that made the results, if that is known. */
  readonly tool?: Tool;
}

/** The report and `figures/`. Only this loads the figure libraries. */
export async function drawnFiles(
  results: Results,
  { tool, ...print }: DrawOptions = {},
): Promise<Map<string, Contents>> {
  const [{ figureFiles }, { reportPage }] = await Promise.all([
    import("./figures/print/files.ts"),
    import("./page/page.ts"),
  ]);
  const analysis = analyse(results);
  const files = new Map<string, Contents>([
    ...(await import("./tables/paper/files.ts")).tableFiles(results, analysis),
    ...(await figureFiles(results, analysis, print)),
  ]);
  const paths = [...files.keys()];
  return new Map([[REPORT_FILE, await reportPage(results, analysis, { tool, paths })], ...files]);
}
