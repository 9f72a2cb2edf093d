/** Runs a result folder's cells again from its snapshot alone, and checks that nothing differs. */
import { realpathSync } from "node:fs";
import { availableParallelism } from "node:os";
import { basename, dirname, join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { type CellRecord, dataFiles, RESULTS_FILE, type Results } from "../../report/index.ts";
import { toolVersion } from "../assets.ts";
import { toolchainHash } from "../cache/toolchain-hash.ts";
import { isFile, isFolder, isInside, readBytes, readText, shownPath } from "../disk.ts";
import { InputError, requireCount } from "../errors.ts";
import { isObject } from "../files/item.ts";
import { withoutLines } from "../records.ts";
import { type Restored, readSnapshot } from "../snapshot/read.ts";
import { finish } from "./draw.ts";
import { localExecutor } from "./execute.ts";
import { ResultFolder } from "./folder.ts";
import { gather, type Listeners } from "./gather.ts";
import { manifestOf } from "./manifest.ts";

export interface ReproduceOptions extends Listeners {
  /** A result folder for the new results, which are otherwise not kept. */
  readonly out?: string;
  /** Cells to run at once; by default one for each core. */
  readonly jobs?: number;
  /** False writes the results to `out` but draws nothing. */
  readonly report?: boolean;
}

export interface Difference {
  /** A cell's id, or the name of a file that was made from the results. */
  readonly subject: string;
  /** Such as `cycles was 10, and is now 12`. */
  readonly changes: readonly string[];
}

export interface Reproduction {
  readonly identical: boolean;
  readonly differences: readonly Difference[];
  /** What is known to differ from the first run: the tool, or files of the snapshot. */
  readonly notes: readonly string[];
  /** The new results. */
  readonly results: Results;
  /** Where they were written, if anywhere. */
  readonly folder: string | undefined;
}

/** Uses no cache, and leaves the folder untouched. */
export async function reproduceResults(
  path: string,
  options: ReproduceOptions = {},
): Promise<Reproduction> {
  const { jobs = availableParallelism() } = options;
  requireCount("jobs", jobs);
  const started = new Date();
  const original = new ResultFolder(path);
  const stored = original.read();
  const snapshot = readSnapshot(original.path);
  const out = options.out === undefined ? undefined : folderApart(options.out, original);
  const { records, cellSeconds } = await gather(snapshot.cells, localExecutor(jobs), options);
  const results = { ...stored, cells: records };
  const files = dataFiles(results);
  const cells = differingCells(stored.cells, records);
  const sameTool = snapshot.tool.version === toolVersion();
  // Another version may lay the same results out differently.
  const differences = cells.length === 0 && sameTool ? differingTables(original, files) : cells;
  if (out) {
    const inputs = snapshot.files.map(
      (name) => [name, readBytes(join(original.path, name))] as const,
    );
    out.replace(
      new Map<string, string | Uint8Array>([...inputs, ...files]),
      manifestOf(records, { started, jobs, cellSeconds }),
    );
    await finish(out, results, { ...options, cache: false });
  }
  return {
    identical: differences.length === 0,
    differences,
    notes: notesOn(snapshot),
    results,
    folder: out?.path,
  };
}

function folderApart(path: string, original: ResultFolder): ResultFolder {
  const out = new ResultFolder(path);
  const [from, to] = [realPath(original.path), realPath(out.path)];
  if (from === to || isInside(from, to)) {
    throw new InputError(
      `error: --out must lie outside ${shownPath(original.path)}, which is left untouched`,
    );
  }
  out.prepare();
  return out;
}

/** Follows the links in as much of the path as exists. */
function realPath(path: string): string {
  const isRoot = path === dirname(path);
  return isFolder(path) || isRoot
    ? realpathSync(path)
    : join(realPath(dirname(path)), basename(path));
}

function differingCells(stored: readonly CellRecord[], fresh: readonly CellRecord[]): Difference[] {
  const byId = (records: readonly CellRecord[]) => new Map(records.map((cell) => [cell.id, cell]));
  const [before, after] = [byId(stored), byId(fresh)];
  return [...new Set([...before.keys(), ...after.keys()])]
    .map((id) => ({ subject: id, changes: cellChanges(before.get(id), after.get(id)) }))
    .filter(({ changes }) => changes.length > 0);
}

function cellChanges(before: CellRecord | undefined, after: CellRecord | undefined): string[] {
  if (!before) return [`it is not in ${RESULTS_FILE}`];
  if (!after) return ["it is not in the snapshot"];
  // A stored record need not have lines.
  const alike = "lines" in before ? after : withoutLines(after);
  if (before.status === after.status) return changesOf("", comparable(before), comparable(alike));
  return [
    ...changesOf("status", before.status, after.status),
    ...(after.status === "ok" ? [] : [after.error]),
  ];
}

/** Functions go by name, and the stored order of lists is not part of a result. */
function comparable(record: CellRecord): object {
  const functions = record.functions?.map(({ name, cycles }) => [name, cycles]);
  return {
    ...record,
    variant: record.variant.toSorted(),
    functions: Object.fromEntries(functions ?? []),
  };
}

function changesOf(path: string, before: unknown, after: unknown): string[] {
  if (isObject(before) && isObject(after)) {
    return [...new Set([...Object.keys(before), ...Object.keys(after)])].flatMap((name) =>
      changesOf(path ? `${path}.${name}` : name, before[name], after[name]),
    );
  }
  const [was, is] = [before, after].map((value) => JSON.stringify(value) ?? "absent");
  return was === is ? [] : [`${path} was ${was}, and is now ${is}`];
}

/** Line endings may have changed on the way, as in a checkout. */
function differingTables(original: ResultFolder, files: ReadonlyMap<string, string>): Difference[] {
  const lines = (text: string) => text.replace(/^\uFEFF/, "").split(/\r?\n/);
  return [...files].flatMap(([name, text]) => {
    const path = join(original.path, name);
    if (
      name === RESULTS_FILE ||
      !isFile(path) ||
      isDeepStrictEqual(lines(readText(path)), lines(text))
    )
      return [];
    return [
      {
        subject: name,
        changes: [`it does not follow from ${RESULTS_FILE}; "epicbench report" writes it again`],
      },
    ];
  });
}

function notesOn({ tool, edited }: Restored): string[] {
  const name = (version: string, hash: string) =>
    `epicbench ${version} (code hash ${hash.slice(0, 12)})`;
  const [then, now] = [name(tool.version, tool.codeHash), name(toolVersion(), toolchainHash())];
  return [
    ...(then === now ? [] : [`the results were made by ${then}, and this is ${now}`]),
    ...edited.map((path) => `${path} has changed since the results were made`),
  ];
}
