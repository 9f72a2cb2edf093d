/** The keys of a workload's stages and of its cells' records. None holds a host path. */
import type { CellJob, Input, Workload } from "../jobs.ts";
import type { SourceFiles } from "../toolchain/source-files.ts";
import { keyOf } from "./digest.ts";
import type { Store } from "./store.ts";
import { Traced } from "./traced.ts";

/** The names that the front end looks for in these sources, which only a preprocessor can find out. */
export function soughtNames(files: SourceFiles, store: Store): Traced<readonly string[]> {
  const { files: names, includeDirs, defines, undefines } = files.sources;
  const digest = (name: string) => files.digest(name);
  const base = keyOf(names, names.map(digest), includeDirs, defines, undefines);
  return new Traced(store, "sources", base, digest);
}

export class WorkloadKeys {
  /** Covers all that the front end reads. */
  readonly sources: string;
  private readonly whole: string;

  constructor(
    private readonly workload: Workload,
    private readonly files: SourceFiles,
    sourcesKey: string,
  ) {
    const { sources: _, ...rest } = workload;
    const data = dataNames(workload).map((name) => files.digest(name));
    this.sources = sourcesKey;
    this.whole = keyOf(sourcesKey, rest, data);
  }

  /** Covers all that a program is given in a run. */
  input(input: Input): string {
    const { args, stdin, files, maxCycles } = input;
    const data = inputNames(input).map((name) => this.files.digest(name));
    return keyOf(this.workload.benchmark, args, stdin, files, maxCycles, data);
  }

  /** Leaves out the names of the study, config and variant, so that studies share their cells. */
  record({ settings, machine, plugins, verify, checkRaces, key }: CellJob): string {
    const checks = [verify, checkRaces];
    return keyOf(this.whole, settings, machine, pluginHashes(plugins), checks, key.layout);
  }
}

export function pluginHashes(plugins: readonly { readonly hash: string }[]): string[] {
  return plugins.map(({ hash }) => hash);
}

/** The files of a workload's inputs and expected output. */
export function dataNames({ input, train, expected }: Workload): string[] {
  const { stdout, stderr, files = {} } = expected ?? {};
  const outputs = [stdout, stderr, ...Object.values(files)].filter((name) => name !== undefined);
  return [...inputNames(input), ...(train ? inputNames(train) : []), ...outputs];
}

function inputNames({ stdin, files }: Input): string[] {
  return stdin === undefined ? [...files] : [stdin, ...files];
}
