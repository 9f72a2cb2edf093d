/** Writes a suite's expected outputs, from what the native C compiler's build does. */
import { resolve } from "node:path";
import { printable } from "../../report/wording.ts";
import { Item } from "../files/item.ts";
import type { InputEntry } from "../files/schemas/suite.ts";
import { type Benchmark, loadSuite } from "../files/suite.ts";
import type { Expected, Workload } from "../jobs.ts";
import type { Behaviour } from "../toolchain/equivalence.ts";
import { NativeToolchain } from "./native.ts";
import { type BlessedFile, PendingFiles } from "./pending-files.ts";

export type { BlessedFile };

export interface BlessOptions {
  /** Hears of each run that exits with a status other than 0, which may be a mistake in the suite. */
  readonly onWarning?: (warning: string) => void;
}

/**
 * An input without `expected` gets one, in the suite's file. Nothing is written until every input
 * has run.
 */
export async function blessSuite(
  suite: string,
  { onWarning }: BlessOptions = {},
): Promise<BlessedFile[]> {
  const { benchmarks } = loadSuite(Item.option("bless", suite));
  const pending = new PendingFiles();
  const native = new NativeToolchain();
  try {
    for (const benchmark of benchmarks) {
      for (const input of benchmark.inputs.keys()) {
        const workload = benchmark.workload(input);
        const behaviour = await native.run(workload);
        if (behaviour.exitCode !== 0) onWarning?.(failureWarning(workload, behaviour));
        record(benchmark, workload, behaviour, pending);
      }
    }
  } finally {
    native.close();
  }
  return pending.write();
}

function failureWarning({ benchmark, input }: Workload, { exitCode, stderr }: Behaviour): string {
  const [complaint] = Buffer.from(stderr).toString().trim().split("\n");
  const said = complaint ? `: ${printable(complaint.slice(0, 200))}` : "";
  return `${benchmark} exits with status ${exitCode} on ${input.name}${said}`;
}

function record(
  benchmark: Benchmark,
  workload: Workload,
  behaviour: Behaviour,
  pending: PendingFiles,
): void {
  const place = benchmark.input(workload.input.name).field("expected");
  const expected = workload.expected ?? freshExpectation(workload, behaviour);
  if (!workload.expected) pending.edit(place, entryOf(expected));
  else if (expected.exitCode !== undefined && expected.exitCode !== behaviour.exitCode) {
    pending.edit(place.child("exitCode"), behaviour.exitCode);
  }
  const outputs: [string | undefined, Uint8Array][] = [
    [expected.stdout, behaviour.stdout],
    [expected.stderr, behaviour.stderr],
  ];
  for (const [name, path] of Object.entries(expected.files)) {
    const bytes = behaviour.files.get(name);
    if (!bytes) throw place.error(`the native ${benchmark.name} did not write ${name}`);
    outputs.push([path, bytes]);
  }
  const { folder, files } = workload.sources;
  const sources = [...files, ...workload.input.files, workload.input.stdin ?? []].flat();
  for (const [path, bytes] of outputs) {
    if (path === undefined) continue;
    if (sources.some((source) => resolve(folder, source) === resolve(folder, path))) {
      throw place.error(
        `"${path}" is also a source or an input, so it cannot hold expected output`,
      );
    }
    pending.add(place.holding(path), bytes);
  }
}

function freshExpectation({ benchmark, input }: Workload, behaviour: Behaviour): Expected {
  const stem = `expected/${benchmark}.${input.name}`;
  return {
    stdout: `${stem}.out`,
    stderr: behaviour.stderr.length > 0 ? `${stem}.err` : undefined,
    exitCode: behaviour.exitCode || undefined,
    files: Object.fromEntries(
      [...behaviour.files.keys()].map((name) => [name, `${stem}/${name.replaceAll("../", "up/")}`]),
    ),
  };
}

/** The shortest way to write it in a suite. */
function entryOf({ files, ...streams }: Expected): InputEntry["expected"] {
  if (Object.keys(files).length > 0) return { ...streams, files };
  return streams.stderr === undefined && streams.exitCode === undefined ? streams.stdout : streams;
}
