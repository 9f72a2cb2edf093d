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
import { type Described, describe, fileOf, follow, loadDistinct, nearbyFile } from "./reference.ts";
import type { BenchmarkEntry, InputEntry } from "./schemas/suite.ts";
import { validate } from "./validate.ts";

const TRAIN = "train";
/** These mean the same in every suite, so results spell them alike however a suite does. */
const USUAL_INPUTS = [TRAIN, "ref", "test"];

export type Defines = Readonly<Record<string, string>>;

export interface Suite extends Described {
  readonly benchmarks: readonly Benchmark[];
  /** Its own file, if it has one. */
  readonly files: readonly string[];
}

export function loadSuite(reference: Item): Suite {
  const item = validate("suite", follow("suite", reference));
  const entries = item.field("benchmarks").list<BenchmarkEntry>();
  const benchmarks = loadDistinct("benchmarks", entries, (entry) => new Benchmark(entry));
  return { ...describe("suite", item), benchmarks, files: fileOf(item) };
}

export class Benchmark {
  readonly name: string;
  readonly inputs: ReadonlyMap<string, Item<InputEntry>>;

  constructor(readonly entry: Item<BenchmarkEntry>) {
    this.name = entry.value.name;
    const inputs = new Map<string, Item<InputEntry>>();
    for (const [written, input] of entry.field("inputs").entries<InputEntry>()) {
      const name = spellingOf(written, USUAL_INPUTS) ?? written;
      if (inputs.has(name)) throw input.error(`"${name}" is given twice`);
      inputs.set(name, input);
    }
    this.inputs = inputs;
  }

  /**
   * Ready to run, though its expected output may not be written yet. `overrides` are a study's
   * macros. Where they change the program, the stored output is another program's and is left out.
   */
  workload(inputName: string, overrides: Defines = {}): Workload {
    const { tolerance, measure = "region" } = this.entry.value;
    const item = this.input(inputName);
    const defines = { ...this.defines(item), ...overrides };
    const isStored = isDeepStrictEqual(defines, this.defines(item));
    return {
      benchmark: this.name,
      sources: this.sources(defines),
      input: inputOf(inputName, item),
      train: this.train(item, overrides),
      expected: isStored ? expectedOf(item.value.expected) : undefined,
      tolerance,
      measure,
    };
  }

  /** Ready to run and to check. */
  checkedWorkload(inputName: string, overrides: Defines = {}): Workload {
    const workload = this.workload(inputName, overrides);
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

  /** The train input, if it runs the same program as the measured one. */
  private train(measured: Item<InputEntry>, overrides: Defines): Input | undefined {
    const train = this.inputs.get(TRAIN);
    const agree = (view: (input: Item<InputEntry>) => unknown) =>
      train !== undefined && isDeepStrictEqual(view(train), view(measured));
    if (!train || !agree((input) => ({ ...this.defines(input), ...overrides }))) return undefined;
    // If the overrides erased the only difference, training is on the measured input in all but name.
    const sameData = agree(({ value: { args = [], stdin, files = [] } }) => [args, stdin, files]);
    return sameData && !agree((input) => this.defines(input)) ? undefined : inputOf(TRAIN, train);
  }

  private sources(defines: Defines): Sources {
    const { entry } = this;
    const { folder } = entry.origin;
    for (const file of entry.field("sources").list<string>()) requireFile(file);
    for (const dir of entry.field("includeDirs").list<string>()) {
      if (!isFolder(resolve(folder, dir.value)))
        throw dir.error(`there is no folder "${dir.value}"`);
    }
    const { sources: files, includeDirs = [] } = entry.value;
    return { folder, files, includeDirs, defines, undefines: [] };
  }

  private defines(input: Item<InputEntry>): Record<string, string> {
    const merged = [this.entry.field("defines"), input.field("defines")].flatMap((defines) =>
      defines.entries<string | number>(),
    );
    return Object.fromEntries(merged.map(([name, value]) => [name, value.macroText()]));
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
  const advice = value.includes("*")
    ? "; globs are not expanded"
    : hint || nearbyFile(item.holding(value));
  throw item.error(`there is no file "${value}"${advice}`);
}
