/**
 * A result folder. Its manifest lists what was written, so that only our own files are removed.
 * `results.json` is the first to go and the last to come: beside it, every file is of its own run.
 */
import { accessSync, constants, rmdirSync, rmSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import {
  parseResults,
  REPORT_FILE,
  RESULTS_FILE,
  type Results,
  ResultsError,
} from "../../report/index.ts";
import { digestOf } from "../cache/digest.ts";
import {
  entriesOf,
  isFile,
  isInside,
  makeFolder,
  readBytes,
  readText,
  shownPath,
  writing,
} from "../disk.ts";
import { InputError, systemCause } from "../errors.ts";
import { isObject } from "../files/item.ts";
import { type Files, staged, sweepStaging } from "./staging.ts";

const MANIFEST_FILE = "manifest.json";
/** Another style may divide a figure otherwise, and so write other files. */
const DRAWN = /^(figures|tables)\//;

export class ResultFolder {
  readonly path: string;
  /** Of the results that were last read or written through this object. */
  digest: string | undefined;

  /** The folder may be named by its `results.json`. */
  constructor(path: string) {
    this.path = resolve(basename(path) === RESULTS_FILE && isFile(path) ? dirname(path) : path);
  }

  /** Finds out before the work, and not after it, whether its results can be kept. */
  prepare(): void {
    makeFolder(this.path);
    try {
      accessSync(this.path, constants.W_OK);
      sweepStaging(this.path);
    } catch (error) {
      throw new InputError(
        `${shownPath(this.path)}: error: cannot write there: ${systemCause(error)}`,
      );
    }
  }

  read(): Results {
    this.digest = this.digestNow();
    return readResults(join(this.path, RESULTS_FILE));
  }

  /** Writes new results, and removes the old ones with all that was drawn from them. */
  replace(files: Files, manifest: object): void {
    const names = [...files.keys()];
    staged(this.path, new Map([...files, listing(manifest, names)]), (place) => {
      const old = [RESULTS_FILE, REPORT_FILE, ...(this.manifest()?.files ?? []), ...names];
      for (const name of old) this.remove(name);
      for (const name of [MANIFEST_FILE, ...lastly(RESULTS_FILE, names)]) place(name);
      for (const name of old) this.prune(dirname(name));
    });
    this.digest = digestOf(files.get(RESULTS_FILE) ?? "");
  }

  /** Adds files that were made from the results last read or written, in place of those drawn before. */
  add(files: Files): void {
    const names = [...files.keys()];
    const manifest = this.manifest();
    const isStale = (name: string) =>
      files.has(REPORT_FILE) && DRAWN.test(name) && !files.has(name);
    const kept = manifest?.files.filter((name) => !isStale(name)) ?? [];
    const listed = manifest ? [listing(manifest, [...kept, ...names])] : [];
    staged(this.path, new Map([...files, ...listed]), (place) => {
      if (this.digestNow() !== this.digest) {
        throw new InputError(
          `${shownPath(this.path)}: error: another run has replaced these results`,
        );
      }
      for (const name of manifest?.files.filter(isStale) ?? []) this.remove(name);
      for (const name of [...listed.map(([name]) => name), ...lastly(REPORT_FILE, names)])
        place(name);
    });
  }

  private digestNow(): string | undefined {
    const file = join(this.path, RESULTS_FILE);
    return isFile(file) ? digestOf(readBytes(file)) : undefined;
  }

  private remove(name: string): void {
    const path = join(this.path, name);
    if (isInside(this.path, path) && isFile(path)) writing(path, () => rmSync(path));
  }

  private prune(subfolder: string): void {
    try {
      for (let name = subfolder; isInside(this.path, name); name = dirname(name)) {
        rmdirSync(join(this.path, name));
      }
    } catch {
      // It is not empty, or is gone already.
    }
  }

  /** Undefined if it is missing or damaged. */
  manifest(): { readonly files: readonly string[] } | undefined {
    try {
      const stored: unknown = JSON.parse(readText(join(this.path, MANIFEST_FILE)));
      if (!isObject(stored) || !Array.isArray(stored.files)) return undefined;
      return { ...stored, files: stored.files.map(String) };
    } catch {
      return undefined;
    }
  }
}

export function readResults(file: string): Results {
  if (!isFile(file)) {
    const folder = shownPath(dirname(file));
    const nearby = resultsNear(dirname(file)).map(shownPath);
    const hint =
      nearby.length > 0 ? `, only in ${nearby.join(", ")}` : '; "epicbench eval" writes one';
    throw new InputError(`${folder}: error: there is no ${RESULTS_FILE} here${hint}`);
  }
  try {
    return parseResults(readText(file), shownPath(file));
  } catch (error) {
    throw error instanceof ResultsError ? new InputError(`error: ${error.message}`) : error;
  }
}

/** The result folders that may have been meant: those inside it, or the default one of that name. */
function resultsNear(folder: string): string[] {
  const inside = entriesOf(folder).map((name) => join(folder, name));
  const candidates = [...inside, resolve("results", basename(folder))];
  return candidates.filter((path) => isFile(join(path, RESULTS_FILE)));
}

function listing(manifest: object, names: readonly string[]): [string, string] {
  const text = JSON.stringify({ ...manifest, files: [...new Set(names)].sort() }, null, 2);
  return [MANIFEST_FILE, `${text}\n`];
}

function lastly(last: string, names: readonly string[]): string[] {
  return names.toSorted((a, b) => Number(a === last) - Number(b === last));
}
