/** Suites. A benchmark's files are looked for only when one of its inputs is to be run. */
import { posix, resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { isFile, isFolder } from "../disk.ts";
import {
  DEFAULT_MAX_CYCLES,
  type Expected,
  type Input,
  type Sources,
  type Workload,
} from "../jobs.ts";
import { spellingOf, suggestion } from "../wording.ts";
import type { Item } from "./item.ts";
import { type Described, describe, follow, loadDistinct } from "./reference.ts";
import type { BenchmarkEntry, InputEntry } from "./schemas.ts";
import { validate } from "./validate.ts";

const TRAIN = "train";

export interface Suite extends Described {
  readonly benchmarks: readonly Benchmark[];
}

export function loadSuite(reference: Item): Suite {
  const item = validate("suite", follow("suite", reference));
  const entries = item.field("benchmarks").list<BenchmarkEntry>();
  const benchmarks = loadDistinct("benchmarks", entries, (entry) => new Benchmark(entry));
  return { ...describe("suite", item), benchmarks };
}

export class Benchmark {
  readonly name: string;
  readonly inputs: ReadonlyMap<string, Item<InputEntry>>;

  constructor(readonly entry: Item<BenchmarkEntry>) {
    this.name = entry.value.name;
    this.inputs = new Map(entry.field("inputs").entries<InputEntry>());
  }

  /** Ready to run, though its expected output may not be written yet. */
  workload(inputName: string): Workload {
    const { tolerance, measure = "region" } = this.entry.value;
    const input = this.input(inputName);
    const sources = this.sources(input);
    const trainName = this.inputName(TRAIN);
    const train = this.inputs.get(trainName);
    const sameProgram = train && isDeepStrictEqual(this.defines(train), sources.defines);
    return {
      benchmark: this.name,
      sources,
      input: inputOf(inputName, input),
      train: sameProgram ? inputOf(trainName, train) : undefined,
      expected: expectedOf(input.value.expected),
      tolerance,
      measure,
    };
  }

  /** Ready to run and to check. */
  checkedWorkload(inputName: string): Workload {
    const workload = this.workload(inputName);
    const { stdout, stderr, files = {} } = workload.expected ?? {};
    const place = this.input(inputName).field("expected");
    for (const path of [stdout, stderr, ...Object.values(files)]) {
      requireFile(place.holding(path), '; "epicbench bless" writes expected outputs');
    }
    return workload;
  }

  /** The suite's own spelling of an input's name, which may be given in any letter case. */
  inputName(given: string): string {
    return spellingOf(given, [...this.inputs.keys()]) ?? given;
  }

  input(name: string): Item<InputEntry> {
    const input = this.inputs.get(name);
    if (input) return input;
    const hint = suggestion(name, [...this.inputs.keys()]);
    throw this.entry.field("inputs").error(`${this.name} has no input "${name}"${hint}`);
  }

  private sources(input: Item<InputEntry>): Sources {
    const { entry } = this;
    const { folder } = entry.origin;
    for (const file of entry.field("sources").list<string>()) requireFile(file);
    for (const dir of entry.field("includeDirs").list<string>()) {
      if (!isFolder(resolve(folder, dir.value)))
        throw dir.error(`there is no folder "${dir.value}"`);
    }
    const { sources: files, includeDirs = [] } = entry.value;
    return { folder, files, includeDirs, defines: this.defines(input), undefines: [] };
  }

  private defines(input: Item<InputEntry>): Record<string, string> {
    const merged = Object.entries({ ...this.entry.value.defines, ...input.value.defines });
    return Object.fromEntries(merged.map(([name, value]) => [name, String(value)]));
  }
}

function inputOf(name: string, item: Item<InputEntry>): Input {
  requireFile(item.field("stdin"));
  for (const file of item.field("files").list<string>()) requireFile(file);
  const { args = [], stdin, files = [], maxCycles = DEFAULT_MAX_CYCLES } = item.value;
  return { name, args, stdin, files, maxCycles };
}

function expectedOf(entry: InputEntry["expected"]): Expected | undefined {
  if (entry === undefined) return undefined;
  if (typeof entry === "string") return { stdout: entry, files: {} };
  const { files = {} } = entry;
  const pairs = Array.isArray(files)
    ? files.map((path) => [path, path] as const)
    : Object.entries(files);
  return {
    ...entry,
    files: Object.fromEntries(pairs.map(([name, path]) => [posix.normalize(name), path])),
  };
}

function requireFile(item: Item<string | undefined>, hint = ""): void {
  const { value, origin } = item;
  if (value === undefined || isFile(resolve(origin.folder, value))) return;
  throw item.error(
    `there is no file "${value}"${value.includes("*") ? "; globs are not expanded" : hint}`,
  );
}
