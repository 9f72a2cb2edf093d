/** Drawing a result folder's figures, tables and report. */
import { dirname, join } from "node:path";
import { FIGURE_STYLES, type FigureStyle } from "../../report/figures/names.ts";
import type { PrintOptions } from "../../report/figures/print/files.ts";
import {
  dataFiles,
  drawnFiles,
  REPORT_FILE,
  RESULTS_FILE,
  type Results,
} from "../../report/index.ts";
import { keyOf } from "../cache/digest.ts";
import { type CacheOptions, cacheDirOf } from "../cache/plan-cache.ts";
import { DiskStore } from "../cache/store.ts";
import { drawingHash } from "../cache/toolchain-hash.ts";
import { InputError } from "../errors.ts";
import { suggestion } from "../wording.ts";
import { ResultFolder } from "./folder.ts";
import { toolIn } from "./manifest.ts";
import type { Files } from "./staging.ts";

export type ReportOptions = PrintOptions;

export interface StudyResult {
  readonly results: Results;
  readonly folder: string;
  /** The path of the report, if one was drawn. */
  readonly report: string | undefined;
  /** The path of the page that joins this study to those beside it, if there is one. */
  readonly index: string | undefined;
}

interface FinishOptions extends ReportOptions, CacheOptions {
  readonly report?: boolean;
  readonly out?: string;
}

interface Drawing {
  readonly files: Files;
  readonly warnings: readonly string[];
}

/** Draws the report. The default folder gets an index beside it; any other only updates one. */
export async function finish(
  folder: ResultFolder,
  results: Results,
  options: FinishOptions,
): Promise<StudyResult> {
  const { report: draw = true, out, onWarning } = options;
  if (draw) {
    const { files, warnings } = await drawing(folder, results, options);
    for (const warning of warnings) onWarning?.(warning);
    folder.add(files);
  }
  const { updateIndex } = await import("./index-page.ts");
  return {
    results,
    folder: folder.path,
    report: draw ? join(folder.path, REPORT_FILE) : undefined,
    index: updateIndex(dirname(folder.path), draw && out === undefined),
  };
}

/** Makes a result folder's CSV files, figures and report again from its `results.json`. */
export async function drawReport(path: string, options: ReportOptions = {}): Promise<StudyResult> {
  styleOf(options);
  const folder = new ResultFolder(path);
  const results = folder.read();
  const tables = dataFiles(results);
  tables.delete(RESULTS_FILE);
  folder.prepare();
  folder.add(tables);
  return finish(folder, results, { ...options, out: path, cache: false });
}

export function styleOf({ style = "acm" }: ReportOptions): FigureStyle {
  const name = FIGURE_STYLES.find((known) => known === style);
  if (name !== undefined) return name;
  throw new InputError(`error: unknown style "${style}"${suggestion(style, FIGURE_STYLES)}`);
}

async function drawing(
  folder: ResultFolder,
  results: Results,
  options: FinishOptions,
): Promise<Drawing> {
  const looks = { tool: toolIn(folder.manifest()), style: styleOf(options), mono: options.mono };
  const cacheDir = cacheDirOf(options);
  const cache = cacheDir === undefined ? undefined : new DiskStore(cacheDir);
  const key = keyOf(folder.digest, looks, drawingHash());
  const known = cache?.get<Drawing>("drawing", key);
  if (known) return known;
  const warnings: string[] = [];
  const onWarning = (warning: string) => void warnings.push(warning);
  const drawn = { files: await drawnFiles(results, { ...looks, onWarning }), warnings };
  cache?.put("drawing", key, drawn);
  return drawn;
}
