/** Gets every cell's record: from the cache where it can, and from an executor where it must. */
import { must, sum } from "../../compiler/ir/support.ts";
import { type CellRecord, cellId } from "../../report/format.ts";
import { CacheWatch } from "../cache/plan-cache.ts";
import type { DiskStore } from "../cache/store.ts";
import type { Survey } from "../cache/survey.ts";
import type { CellJob } from "../jobs.ts";
import { withoutLines } from "../records.ts";
import { effortOf } from "./effort.ts";
import type { Executor, Progress } from "./execute.ts";

/** A larger study drops its records' `lines` and `remarks`, which would double its memory. */
const MAX_CELLS_WITH_LINES = 2000;

export interface StudyProgress extends Progress {
  readonly cached: boolean;
  /** A guess at how much is done, from 0 to 1, of the work that the cache did not hold. */
  readonly share: number;
}

export interface Listeners {
  /** Called before any cell runs. */
  readonly onStart?: (cells: { readonly total: number; readonly cached: number }) => void;
  /** Called for each cached cell, and then as each of the others ends. */
  readonly onProgress?: (progress: StudyProgress) => void;
  /** Hears of trouble on the host that fails no cell, such as a full cache. */
  readonly onWarning?: (warning: string) => void;
  /** Stops the run, which rejects with the signal's reason. Finished cells stay in the cache. */
  readonly signal?: AbortSignal;
}

export interface Gathered {
  /** In the order of the cells. */
  readonly records: CellRecord[];
  /** The host time of each cell that was run, by id. */
  readonly cellSeconds: ReadonlyMap<string, number>;
}

/** One study's cells, and the records that it has so far. */
export class Gathering {
  readonly cached: readonly CellRecord[];
  readonly pending: CellJob[] = [];
  private readonly records = new Map<string, CellRecord>();
  private readonly cellSeconds = new Map<string, number>();

  constructor(
    private readonly cells: readonly CellJob[],
    readonly caching?: { readonly cache: DiskStore; readonly survey: Survey },
  ) {
    for (const cell of cells) {
      const record = caching?.survey.cachedRecord(cell);
      if (record) this.add(record);
      else this.pending.push({ ...cell, cacheDir: caching?.cache.cacheDir });
    }
    this.cached = [...this.records.values()];
  }

  /** Returns the record as it is kept. */
  add(whole: CellRecord, seconds?: number): CellRecord {
    const record = this.cells.length > MAX_CELLS_WITH_LINES ? withoutLines(whole) : whole;
    this.records.set(record.id, record);
    if (seconds !== undefined) this.cellSeconds.set(record.id, seconds);
    return record;
  }

  result(): Gathered {
    const records = this.cells.map(({ key }) => must(this.records.get(cellId(key)), "a record"));
    return { records, cellSeconds: this.cellSeconds };
  }
}

/** Runs every cell, without a cache. */
export async function gather(
  cells: readonly CellJob[],
  executor: Executor,
  listeners: Listeners,
): Promise<Gathered> {
  const study = new Gathering(cells);
  await gatherAll([study], executor, listeners);
  return study.result();
}

/** Runs what the studies still lack as one list, so that their cells share stages and threads. */
export async function gatherAll(
  studies: readonly Gathering[],
  executor: Executor,
  { onStart, onProgress, onWarning = () => {}, signal = new AbortController().signal }: Listeners,
): Promise<void> {
  const cached = studies.flatMap((study) => study.cached);
  const owners = new Map(studies.flatMap((study) => study.pending.map((cell) => [cell, study])));
  const total = cached.length + owners.size;
  let done = 0;
  onStart?.({ total, cached: cached.length });
  for (const record of cached)
    onProgress?.({ record, seconds: 0, done: ++done, total, cached: true, share: 0 });

  const cache = studies[0]?.caching?.cache;
  const watch = cache && new CacheWatch(cache, onWarning);
  const workloads = new Set([...owners.keys()].map(({ workload }) => workload));
  const efforts = new Map([...workloads].map((workload) => [workload, effortOf(workload)]));
  const effortIn = ({ workload }: CellJob) => must(efforts.get(workload), "an effort");
  const allEffort = sum([...owners.keys()].map(effortIn));
  let spent = 0;
  const ended = ({ record: whole, seconds }: Progress, cell: CellJob) => {
    const study = must(owners.get(cell), "a pending cell");
    const record = study.add(whole, seconds);
    if (study.caching) watch?.expect(study.caching.survey.key(cell), record);
    spent += effortIn(cell);
    onProgress?.({ record, seconds, done: ++done, total, cached: false, share: spent / allEffort });
  };
  try {
    await executor([...owners.keys()], ended, signal);
  } finally {
    signal.throwIfAborted();
  }
}
