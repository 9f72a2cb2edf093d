/** The cache as a run sees it: the cells that it answers, and whether it keeps the others. */
import { resolve } from "node:path";
import type { CellRecord } from "../../report/format.ts";
import { shownPath } from "../disk.ts";
import { InputError } from "../errors.ts";
import type { CellJob } from "../jobs.ts";
import { keyOf } from "./digest.ts";
import { DiskStore } from "./store.ts";
import { Survey } from "./survey.ts";

const DEFAULT_CACHE_DIR = ".epicbench-cache";

export interface CacheOptions {
  /** False neither reads nor writes the cache. */
  readonly cache?: boolean;
  /** By default `.epicbench-cache`. */
  readonly cacheDir?: string;
}

/** The cache's absolute path, unless it is turned off. */
export function cacheDirOf({
  cache,
  cacheDir = DEFAULT_CACHE_DIR,
}: CacheOptions): string | undefined {
  if (cacheDir === "") throw new InputError("error: the cache needs a folder, and none was named");
  return cache === false ? undefined : resolve(cacheDir);
}

/** Tells which of `cells` are cached, and writes nothing. */
export async function cachedCells(
  cells: readonly CellJob[],
  options: CacheOptions,
): Promise<boolean[]> {
  const folder = cacheDirOf(options);
  if (folder === undefined) return cells.map(() => false);
  const disk = new DiskStore(folder);
  const survey = await Survey.of(cells, { get: (kind, key) => disk.get(kind, key), put() {} });
  return cells.map((cell) => survey.cachedRecord(cell) !== undefined);
}

/** Cells may run on other hosts, so a cache that cannot be written shows by the records that it lacks. */
export class CacheWatch {
  private warned = false;

  constructor(
    private readonly store: DiskStore,
    private readonly warn: (warning: string) => void,
  ) {}

  expect(key: string, record: CellRecord): void {
    const { store } = this;
    if (this.warned || record.status === "crash" || store.has("record", key)) return;
    store.put("probe", keyOf(), record);
    if (store.trouble === undefined) return;
    this.warned = true;
    const place = shownPath(store.cacheDir);
    this.warn(
      `cannot write to the cache in ${place}: ${store.trouble}; the run goes on, but could not resume`,
    );
  }
}
