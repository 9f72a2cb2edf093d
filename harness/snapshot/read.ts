/** Turns a result folder's `inputs/` back into cells, which read nothing outside it. */
import { join } from "node:path";
import { Ajv } from "ajv";
import { digestOf } from "../cache/digest.ts";
import { isFile, isInside, readBytes, readText, shownPath } from "../disk.ts";
import { InputError, messageOf } from "../errors.ts";
import { loadKnobs, loadMachine, setUp } from "../files/config.ts";
import { Item, isObject } from "../files/item.ts";
import type { CellJob, Input, Workload } from "../jobs.ts";
import { describePlugin } from "../plugins/describe.ts";
import {
  INPUTS_FOLDER,
  SNAPSHOT_FILE,
  SNAPSHOT_VERSION,
  type Snapshot,
  SnapshotSchema,
  type StoredWorkload,
} from "./format.ts";

export interface Restored {
  readonly cells: readonly CellJob[];
  /** The epicbench that took the snapshot. */
  readonly tool: Snapshot["tool"];
  /** Every file of `inputs/`, by its path in the result folder. */
  readonly files: readonly string[];
  /** Those that are no longer as they were stored. */
  readonly edited: readonly string[];
}

export function readSnapshot(resultFolder: string): Restored {
  const folder = join(resultFolder, INPUTS_FOLDER);
  const label = shownPath(join(folder, SNAPSHOT_FILE));
  const snapshot = parse(join(folder, SNAPSHOT_FILE), label);
  const damaged = (why: string) => new InputError(`${label}: error: it is damaged: ${why}`);
  const pluginPaths = new Set(snapshot.configs.flatMap(({ plugins }) => plugins));
  const used = snapshot.workloads.flatMap(({ sources }) => Object.values(sources.copies));
  const stray = [...used, ...pluginPaths, ...Object.keys(snapshot.files)].find(
    (path) => !isInside(folder, path) || !Object.hasOwn(snapshot.files, path),
  );
  if (stray !== undefined) throw damaged(`"${stray}" is not one of its files`);
  const edited = Object.entries(snapshot.files)
    .filter(([path, digest]) => digestOf(readBytes(join(folder, path))) !== digest)
    .map(([path]) => path);

  // Loading them as a user's files checks each knob, and gives defaults to any that are newer.
  const described = new Map(
    [...pluginPaths].map((path) => [path, describePlugin(join(folder, path))]),
  );
  const configs = snapshot.configs.map((config) => {
    const plugins = config.plugins.flatMap((path) => described.get(path) ?? []);
    return { plugins, knobs: loadKnobs(Item.option(label, config.knobs), plugins) };
  });
  const machines = snapshot.machines.map((machine) => loadMachine(Item.option(label, machine)));
  const workloads = snapshot.workloads.map((workload) => workloadOf(workload, folder));
  const cells = snapshot.cells.map(({ key, repeat, checkRaces, ...index }) => {
    const [workload, config, machine] = [
      workloads[index.workload],
      configs[index.config],
      machines[index.machine],
    ];
    if (!workload || !config || !machine)
      throw damaged("a cell refers to an entry that is not there");
    return { key, workload, ...setUp(machine, config.knobs, config.plugins), repeat, checkRaces };
  });
  const inFolder = (path: string) => `${INPUTS_FOLDER}/${path}`;
  const files = [...Object.keys(snapshot.files), SNAPSHOT_FILE].map(inFolder);
  return { cells, tool: snapshot.tool, files, edited: edited.map(inFolder) };
}

function parse(file: string, label: string): Snapshot {
  const refuse = (why: string) => new InputError(`${label}: error: ${why}`);
  if (!isFile(file)) throw refuse('there is no such file; "epicbench eval" writes one');
  const text = readText(file);
  let stored: unknown;
  try {
    stored = JSON.parse(text);
  } catch (error) {
    throw refuse(`it is damaged: ${messageOf(error)}`);
  }
  const version = isObject(stored) ? stored.formatVersion : undefined;
  if (typeof version === "number" && version > SNAPSHOT_VERSION) {
    throw refuse(
      `it has format version ${version}, and this epicbench reads up to version ${SNAPSHOT_VERSION}: ` +
        "update epicbench to open it",
    );
  }
  const ajv = new Ajv();
  const isSnapshot = ajv.compile<Snapshot>(SnapshotSchema);
  if (isSnapshot(stored)) return stored;
  throw refuse(`it is damaged: ${ajv.errorsText(isSnapshot.errors, { dataVar: "snapshot" })}`);
}

function workloadOf(stored: StoredWorkload, folder: string): Workload {
  const inputOf = (input: StoredWorkload["input"]): Input => ({ ...input, stdin: input.stdin });
  return {
    ...stored,
    sources: { ...stored.sources, folder },
    input: inputOf(stored.input),
    train: stored.train && inputOf(stored.train),
    expected: stored.expected,
    tolerance: stored.tolerance,
  };
}
