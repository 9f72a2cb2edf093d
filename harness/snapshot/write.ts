/** Makes a result folder's `inputs/`: all that `reproduce` needs. */
import { toolVersion } from "../assets.ts";
import { digestOf } from "../cache/digest.ts";
import type { Survey } from "../cache/survey.ts";
import { toolchainHash } from "../cache/toolchain-hash.ts";
import type { CellJob, Workload } from "../jobs.ts";
import type { Plan } from "../study/plan.ts";
import { Copies } from "./copies.ts";
import { INPUTS_FOLDER, SNAPSHOT_FILE, SNAPSHOT_VERSION } from "./format.ts";

/** Contents by path in the result folder. */
export function snapshotFiles(
  plan: Pick<Plan, "cells" | "files">,
  survey: Survey,
): Map<string, string | Uint8Array> {
  const copies = new Copies();
  for (const file of plan.files) copies.ofDefinition(file);
  const [workloads, configs, machines] = [new Table(), new Table(), new Table()];
  const indices = new Map<Workload, number>();
  const cells = plan.cells.map((cell) => {
    const { key, settings, plugins, machine, repeat, checkRaces } = cell;
    const workload =
      indices.get(cell.workload) ?? workloads.index(storedWorkload(cell, survey, copies));
    indices.set(cell.workload, workload);
    const config = { knobs: settings, plugins: plugins.map((plugin) => copies.ofPlugin(plugin)) };
    const cellOf = {
      key,
      workload,
      config: configs.index(config),
      machine: machines.index(machine),
      repeat,
      checkRaces,
    };
    return JSON.stringify(cellOf);
  });
  const digests = [...copies.files].map(
    ([path, bytes]) => `${JSON.stringify(path)}: "${digestOf(bytes)}"`,
  );
  const text = `{
  "formatVersion": ${SNAPSHOT_VERSION},
  "tool": ${JSON.stringify({ version: toolVersion(), codeHash: toolchainHash() })},
  "files": {${lines(digests)}},
  "workloads": [${lines(workloads.texts())}],
  "configs": [${lines(configs.texts())}],
  "machines": [${lines(machines.texts())}],
  "cells": [${lines(cells)}]
}
`;
  const files = [...copies.files, [SNAPSHOT_FILE, text] as const];
  return new Map(files.map(([path, contents]) => [`${INPUTS_FOLDER}/${path}`, contents]));
}

function storedWorkload({ key, workload }: CellJob, survey: Survey, copies: Copies): object {
  const { folder, ...sources } = workload.sources;
  const places = [...survey.filesOf(workload)].map(([name, { path, bytes }]) => [
    name,
    copies.ofSuite(key.suite, folder, path, bytes),
  ]);
  return { ...workload, sources: { ...sources, copies: Object.fromEntries(places) } };
}

/** An entry to a line keeps a large study's file small, and its changes easy to read. */
function lines(entries: readonly string[]): string {
  return `\n${entries.map((entry) => `    ${entry}`).join(",\n")}\n  `;
}

/** Distinct values, as JSON. */
class Table {
  private readonly indices = new Map<string, number>();

  index(value: object): number {
    const text = JSON.stringify(value);
    const index = this.indices.get(text) ?? this.indices.size;
    this.indices.set(text, index);
    return index;
  }

  texts(): string[] {
    return [...this.indices.keys()];
  }
}
