/** Checks stored results against reference CSV files, such as those of the built-in studies. */
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { must } from "../../compiler/ir/support.ts";
import { dataFiles, RESULTS_FILE, type Results } from "../../report/index.ts";
import { assetPath } from "../assets.ts";
import { isFile, isFolder, readText, shownPath } from "../disk.ts";
import { InputError, messageOf } from "../errors.ts";
import { ResultFolder } from "./folder.ts";
import type { Difference } from "./reproduce.ts";

const CELLS_FILE = "results.csv";
/** These come from another cell, which a filter may have left out, and which is checked itself. */
const DERIVED = ["baselineId", "speedup", "note"];

export interface CheckOptions {
  /** Holds `<study>/results.csv` for each study; by default the bundled `results/reference`. */
  readonly reference?: string;
}

export interface CheckedStudy {
  readonly study: string;
  readonly folder: string;
  readonly cells: number;
  /** Absent if there is no reference for a study of this name, so that nothing was checked. */
  readonly referenceCells: number | undefined;
  readonly differences: readonly Difference[];
}

type Row = Readonly<Record<string, string>>;

/** Each path is a result folder, or a folder of them. A run may have only some of the reference's cells. */
export async function checkResults(
  paths: readonly string[],
  { reference = assetPath("results", "reference") }: CheckOptions = {},
): Promise<CheckedStudy[]> {
  if (!isFolder(reference)) {
    throw new InputError(`${shownPath(reference)}: error: there is no such folder`);
  }
  const checked = paths.flatMap(resultFolders).map((folder) => {
    const results = folder.read();
    const study = results.study.name;
    const file = join(reference, study, CELLS_FILE);
    const wanted = isFile(file) ? rowsOf(readText(file), shownPath(file)) : undefined;
    const differences = wanted ? differencesFrom(wanted, results) : [];
    const cells = results.cells.length;
    return { study, folder: folder.path, cells, referenceCells: wanted?.size, differences };
  });
  if (checked.some(({ referenceCells }) => referenceCells !== undefined)) return checked;
  const names = checked.map(({ study }) => `"${study}"`).join(" or ");
  throw new InputError(`${shownPath(reference)}: error: it has no study named ${names}`);
}

function resultFolders(path: string): ResultFolder[] {
  const holdsResults = (folder: string) => isFile(join(folder, RESULTS_FILE));
  const inner =
    isFolder(path) && !holdsResults(path)
      ? readdirSync(path)
          .sort()
          .map((name) => join(path, name))
          .filter(holdsResults)
      : [];
  return (inner.length > 0 ? inner : [path]).map((folder) => new ResultFolder(folder));
}

function differencesFrom(reference: ReadonlyMap<string, Row>, results: Results): Difference[] {
  const rows = rowsOf(must(dataFiles(results).get(CELLS_FILE), CELLS_FILE), CELLS_FILE);
  return [...rows].flatMap(([id, row]) => {
    const wanted = reference.get(id);
    const changes = wanted ? changesOf(wanted, row) : ["the reference has no such cell"];
    return changes.length > 0 ? { subject: id, changes } : [];
  });
}

/** A column that no cell fills is left out of a file. */
function changesOf(wanted: Row, row: Row): string[] {
  const columns = new Set(["status", "cycles", ...Object.keys(wanted), ...Object.keys(row)]);
  return [...columns].flatMap((column) => {
    const [was, is] = [wanted[column] || "empty", row[column] || "empty"];
    const isSame = was === is || DERIVED.includes(column);
    return isSame ? [] : `${column} is ${is}, and ${was} in the reference`;
  });
}

function rowsOf(text: string, file: string): Map<string, Row> {
  let rows: Row[];
  try {
    rows = parse(text, { columns: true, bom: true, skip_empty_lines: true });
  } catch (error) {
    throw new InputError(`${file}: error: ${messageOf(error)}`);
  }
  return new Map(
    rows.map((row) => {
      if (row.id === undefined) throw new InputError(`${file}: error: it has no column "id"`);
      return [row.id, row];
    }),
  );
}
