/** Reads `results.json`, and refuses a file whose numbers could mislead. */
import { Ajv, type ErrorObject } from "ajv";
import {
  CATEGORIES,
  type CellRecord,
  cellId,
  FailedCellSchema,
  FORMAT_VERSION,
  type PassedCell,
  PassedCellSchema,
  type Results,
  type StudyInfo,
  StudySchema,
} from "./format.ts";
import { at, isObject, sum } from "./support.ts";

/** A file that cannot be read as results. The message names the file and the cause. */
export class ResultsError extends Error {
  override name = "ResultsError";
}

export function parseResults(text: string, fileName: string): Results {
  const refuse = (why: string) => new ResultsError(`${fileName} ${why}`);
  let stored: unknown;
  try {
    stored = JSON.parse(text.replace(/^\uFEFF/, ""));
  } catch (error) {
    throw refuse(`is damaged or is not JSON: ${error instanceof Error ? error.message : error}`);
  }
  const version = isObject(stored) ? stored.formatVersion : undefined;
  if (typeof version === "number" && version > FORMAT_VERSION) {
    throw refuse(
      `has format version ${version}, and this epicbench reads up to version ${FORMAT_VERSION}: ` +
        "update epicbench to open it",
    );
  }
  if (!isObject(stored) || version !== FORMAT_VERSION || !Array.isArray(stored.cells)) {
    throw refuse('is not an epicbench results file: it needs "formatVersion", "study" and "cells"');
  }
  const damage = findDamage(stored.study, stored.cells);
  if (damage !== undefined) throw refuse(`is damaged: ${damage}`);
  return stored as Results;
}

function findDamage(study: unknown, cells: readonly unknown[]): string | undefined {
  // Each validator is used for one file, so making it quickly matters most.
  const ajv = new Ajv({ meta: false, validateSchema: false, code: { optimize: false } });
  const isStudy = ajv.compile<StudyInfo>(StudySchema);
  if (!isStudy(study)) return describe("study", isStudy.errors);

  const isPassed = ajv.compile<CellRecord>(PassedCellSchema);
  const isFailed = ajv.compile<CellRecord>(FailedCellSchema);
  const seen = new Set<string>();
  for (const [index, cell] of cells.entries()) {
    // Choosing the schema by status gives one precise complaint, where the union would give two.
    const isRecord = isObject(cell) && cell.status !== "ok" ? isFailed : isPassed;
    if (!isRecord(cell)) return describe(`cells/${index}`, isRecord.errors);
    const id = cellId(cell);
    if (seen.has(id)) return `cell ${id} appears twice`;
    seen.add(id);
    const imbalance = cell.status === "ok" ? findImbalance(cell) : undefined;
    if (imbalance !== undefined) return `in cell ${id}, ${imbalance}`;
  }
  return undefined;
}

function findImbalance(cell: PassedCell): string | undefined {
  const total = cell.cores * cell.cycles;
  const sums = {
    categories: sum(CATEGORIES.map((category) => cell.accounting[category])),
    functions: sum(cell.functions.map(({ cycles }) => cycles)),
  };
  for (const [parts, found] of Object.entries(sums)) {
    if (found !== total) return `the ${parts} sum to ${found} cycles, not ${total}`;
  }
  return undefined;
}

function describe(path: string, errors: readonly ErrorObject[] | null | undefined): string {
  const error = at(errors ?? [], 0);
  const allowed = error.params.allowedValues ?? error.params.allowedValue;
  const choices = allowed === undefined ? "" : ` (${[allowed].flat().join(", ")})`;
  return `${path}${error.instancePath} ${error.message}${choices}`;
}
