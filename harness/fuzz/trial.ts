/** One generated program: built by the native compiler, then compared under each of its configs. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { CellRecord } from "../../report/format.ts";
import { writeAtomically } from "../disk.ts";
import { DEFAULT_MAX_CYCLES, type Workload } from "../jobs.ts";
import { NativeFailure, NativeTimeout, NativeToolchain } from "../native/native.ts";
import { programJob } from "../program.ts";
import { runCell } from "../study/execute.ts";
import type { Thread } from "../workers/thread.ts";
import { type Config, type ConfigSet, configsFor } from "./configs.ts";
import type { Generated, Generator } from "./generator.ts";
import { Random } from "./random.ts";

export const SOURCE_FILE = "program.c";
export const EXPECTED_FILE = "expected.out";

export interface TrialOptions {
  readonly configs: ConfigSet;
  readonly verify: boolean;
  /** For the native run. A program that takes longer is skipped. */
  readonly nativeSeconds: number;
  /** For compiling and simulating under one config. A worker that takes longer has hung. */
  readonly workerSeconds: number;
}

export interface Fault {
  /** Absent if the native compiler or its build failed. */
  readonly config?: Config;
  readonly error: string;
}

export interface Trial {
  readonly generator: string;
  readonly seed: number;
  readonly program: Generated;
  readonly expected?: Uint8Array;
  readonly records: readonly CellRecord[];
  readonly faults: readonly Fault[];
}

/** Gives nothing if the program is skipped. */
export async function runTrial(
  generator: Generator,
  seed: number,
  options: TrialOptions,
  thread: Thread,
): Promise<Trial | undefined> {
  const folder = mkdtempSync(join(tmpdir(), "epicbench-fuzz-"));
  const native = new NativeToolchain(["-O0", "-w", "-pipe"], options.nativeSeconds);
  try {
    const program = await generator.generate(seed, folder);
    if (!program) return undefined;
    const identity = { generator: generator.name, seed, program };
    const workload = stageProgram(program, folder);
    // On either input, a program may never end.
    const reference = await native
      .run({ ...workload, input: workload.train ?? workload.input })
      .then(() => native.run(workload))
      .catch((error: Error) => error);
    if (reference instanceof NativeTimeout) return undefined;
    if (reference instanceof NativeFailure) {
      return { ...identity, records: [], faults: [{ error: reference.message }] };
    }
    if (reference instanceof Error) throw reference;
    const { stdout, exitCode } = reference;
    writeAtomically(join(folder, EXPECTED_FILE), stdout);
    const expected = { stdout: EXPECTED_FILE, exitCode, files: {} };
    const configs = configsFor(options.configs, new Random(`${generator.name} configs ${seed}`));
    const outcome = await compare({ ...workload, expected }, configs, options, thread);
    return { ...identity, expected: stdout, ...outcome };
  } finally {
    native.close();
    rmSync(folder, { recursive: true, force: true });
  }
}

function stageProgram(program: Generated, folder: string): Workload {
  const { source, includeDirs, args, trainArgs } = program;
  writeAtomically(join(folder, SOURCE_FILE), source);
  const input = { name: "ref", args, stdin: undefined, files: [], maxCycles: DEFAULT_MAX_CYCLES };
  return {
    benchmark: "program",
    sources: { folder, files: [SOURCE_FILE], includeDirs, defines: {}, undefines: [] },
    input,
    train: trainArgs ? { ...input, name: "train", args: trainArgs } : input,
    expected: undefined,
    tolerance: undefined,
    measure: "program",
  };
}

async function compare(
  workload: Workload,
  configs: readonly Config[],
  { verify, workerSeconds }: TrialOptions,
  thread: Thread,
): Promise<Pick<Trial, "records" | "faults">> {
  const records: CellRecord[] = [];
  const faults: Fault[] = [];
  for (const config of configs) {
    const { key, settings, machine, plugins } = programJob([SOURCE_FILE], { config });
    const cell = { key, settings, machine, plugins, workload, repeat: "", checkRaces: true };
    const record = await runCell(
      thread,
      { ...cell, verify: verify ? "passes" : "result" },
      workerSeconds,
    );
    records.push(record);
    // A sound program draws no warning, unless its optimised training run went wrong.
    const error = record.status === "ok" ? record.warnings[0] : record.error;
    if (error !== undefined) faults.push({ config, error });
  }
  return { records, faults };
}
