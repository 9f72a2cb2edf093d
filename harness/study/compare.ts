/** Comparing two stored results. */
import { join, resolve } from "node:path";
import { type Changes, changesBetween } from "../../report/changes/changes.ts";
import { RESULTS_FILE, type Results } from "../../report/index.ts";
import { isFile } from "../disk.ts";
import { InputError } from "../errors.ts";
import { readResults } from "./folder.ts";

export interface CompareOptions {
  /** The slowdown, in percent, that a cell is allowed. Without it, any difference clears `ok`. */
  readonly failOver?: number;
}

/** Each side is a result folder, a `results.json` under any name, or results that are in memory. */
export async function compareResults(
  before: string | Results,
  after: string | Results,
  { failOver }: CompareOptions = {},
): Promise<Changes> {
  if (failOver !== undefined && !(Number.isFinite(failOver) && failOver >= 0)) {
    throw new InputError(`error: failOver must be a percentage, 0 or more, not ${failOver}`);
  }
  return changesBetween(load(before), load(after), failOver);
}

function load(source: string | Results): Results {
  if (typeof source !== "string") return source;
  const isResultsFile = isFile(source) || source.endsWith(RESULTS_FILE);
  return readResults(resolve(isResultsFile ? source : join(source, RESULTS_FILE)));
}
