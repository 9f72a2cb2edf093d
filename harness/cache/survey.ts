/** What the main thread knows of a plan before the work: the files that it reads and its cells' keys. */
import { must } from "../../compiler/ir/support.ts";
import type { CellRecord } from "../../report/format.ts";
import type { CellJob, Workload } from "../jobs.ts";
import { renamedRecord } from "../records.ts";
import { type FileContents, isInLibc, SourceFiles } from "../toolchain/source-files.ts";
import { dataNames, soughtNames, WorkloadKeys } from "./keys.ts";
import { MemoryStore, type Store } from "./store.ts";

interface Surveyed {
  readonly keys: WorkloadKeys;
  readonly files: SourceFiles;
  /** All that it looks for, found or not. */
  readonly names: readonly string[];
}

export class Survey {
  private constructor(
    private readonly workloads: ReadonlyMap<Workload, Surveyed>,
    private readonly cache: Store | undefined,
  ) {}

  /** Loads the preprocessor only for sources that the cache has not met. */
  static async of(cells: readonly CellJob[], cache?: Store): Promise<Survey> {
    const store = new MemoryStore(cache);
    const seen = new Map<string, FileContents | undefined>();
    const workloads = new Map<Workload, Surveyed>();
    for (const workload of new Set(cells.map((cell) => cell.workload))) {
      const files = new SourceFiles(workload.sources, seen);
      const sought = soughtNames(files, store);
      const known = sought.get();
      const names = known ?? (await import("./includes.ts")).namesSought(files);
      if (!known) sought.put(names, names);
      const keys = new WorkloadKeys(workload, files, sought.keyFor(names));
      workloads.set(workload, { keys, files, names: [...names, ...dataNames(workload)] });
    }
    return new Survey(workloads, cache);
  }

  /** Covers all that the cell's record depends on but the toolchain and the cell's names. */
  key(cell: CellJob): string {
    return this.surveyed(cell.workload).keys.record(cell);
  }

  cachedRecord(cell: CellJob): CellRecord | undefined {
    const stored = this.cache?.get<CellRecord>("record", this.key(cell));
    return stored && renamedRecord(stored, cell);
  }

  /** The files that a workload reads, the C library's apart, as they were at the survey. */
  filesOf(workload: Workload): Map<string, FileContents> {
    const { files, names } = this.surveyed(workload);
    return new Map(
      names.flatMap((name) => {
        const file = isInLibc(name) ? undefined : files.find(name);
        return file ? [[name, file] as const] : [];
      }),
    );
  }

  /** The names of the files that have been edited, made or removed since the survey. */
  changedFiles(): string[] {
    const seen = new Map<string, FileContents | undefined>();
    const changed = [...this.workloads.values()].flatMap(({ files, names }) => {
      const now = new SourceFiles(files.sources, seen);
      return names.filter((name) => now.digest(name) !== files.digest(name));
    });
    return [...new Set(changed)];
  }

  private surveyed(workload: Workload): Surveyed {
    return must(this.workloads.get(workload), "a surveyed workload");
  }
}
