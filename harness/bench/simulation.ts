/**
 * Times the programs of two suites on their `ref` inputs, beside Cachegrind. Our time covers loading,
 * translation to WebAssembly and the fully timed run, but not compiling C. Cachegrind's covers its
 * whole process. Each tool's start-up is its time on an empty program.
 */
import { writeFileSync } from "node:fs";
import { devNull } from "node:os";
import { join } from "node:path";
import { execa } from "execa";
import { at, sum } from "../../compiler/ir/support.ts";
import { fixed, grouped } from "../../report/wording.ts";
import { columns } from "../cli/terminal.ts";
import { DEFAULT_CONFIG } from "../files/config.ts";
import type { CellJob, Workload } from "../jobs.ts";
import { NativeToolchain } from "../native/native.ts";
import { makePlan } from "../study/plan.ts";
import { firstDifference } from "../toolchain/equivalence.ts";
import { tuneV8 } from "../workers/v8-flags.ts";
import { prepareRun } from "./checked-run.ts";
import { inScratchFolder } from "./process.ts";
import { leastSeconds } from "./timing.ts";

const SUITES = ["spec-like", "polybench-like"];
const SAMPLES = 4;
const START_SAMPLES = 9;
const EMPTY_PROGRAM = "int main(void) { return 0; }\n";
const CACHEGRIND = [
  ...["valgrind", "--tool=cachegrind", "--cache-sim=yes", "--branch-sim=yes"],
  ...[`--cachegrind-out-file=${devNull}`, `--log-file=${devNull}`],
];

interface Measurement {
  readonly name: string;
  readonly instructions: number;
  readonly seconds: number;
  /** Not a number without valgrind. */
  readonly cachegrindSeconds: number;
}

async function main(config = DEFAULT_CONFIG, ...filters: string[]): Promise<void> {
  tuneV8();
  const { cells } = makePlan({ name: "bench", suites: SUITES, configs: [config] }, { filters });
  const { failed: noValgrind } = await execa("valgrind", ["--version"], { reject: false });
  const measure = async (cell: CellJob, samples: number): Promise<Measurement> => ({
    name: cell.key.benchmark,
    ...(await timeSimulation(cell, samples)),
    cachegrindSeconds: noValgrind ? Number.NaN : await timeCachegrind(cell.workload, samples),
  });
  console.log(`The fast engine with full timing: ${config}, ref inputs, best of ${SAMPLES} runs`);
  const measured = new Map<CellJob, Measurement>();
  for (const cell of cells) measured.set(cell, await measure(cell, SAMPLES));
  // Last, since time that goes to warming the translator must not be subtracted.
  await inScratchFolder(async (folder) => {
    const start = await measure(emptyCell(folder, config), START_SAMPLES);
    for (const suite of SUITES) {
      const own = [...measured].filter(([{ key }]) => key.suite === suite).map(([, each]) => each);
      if (own.length > 0) console.log(`\n${table(suite, own, start)}`);
    }
  });
  if (noValgrind) console.log("\nvalgrind is not installed, so Cachegrind was not measured.");
}

function emptyCell(folder: string, config: string): CellJob {
  const file = join(folder, "empty.c");
  writeFileSync(file, EMPTY_PROGRAM);
  const benchmarks = [{ name: "start-up", sources: [file], inputs: { ref: {} } }];
  const study = { name: "bench", suites: [{ name: "bench", benchmarks }], configs: [config] };
  return at(makePlan(study, {}).cells, 0);
}

async function timeSimulation(cell: CellJob, samples: number) {
  const run = prepareRun(cell);
  let instructions = 0;
  const seconds = await leastSeconds(samples, () => {
    instructions = run().instructions.useful;
  });
  return { instructions, seconds };
}

async function timeCachegrind(workload: Workload, samples: number): Promise<number> {
  const native = new NativeToolchain();
  try {
    const plain = await native.run(workload);
    return await leastSeconds(samples, async () => {
      const difference = firstDifference(await native.run(workload, CACHEGRIND), plain);
      if (difference !== undefined) throw new Error(`under Cachegrind, ${difference}`);
    });
  } finally {
    native.close();
  }
}

function table(suite: string, measurements: readonly Measurement[], start: Measurement): string {
  const rate = ({ instructions, seconds }: Measurement) => instructions / seconds / 1e6;
  const ratio = ({ seconds, cachegrindSeconds }: Measurement) => seconds / cachegrindSeconds;
  const netRatio = ({ seconds, cachegrindSeconds }: Measurement) =>
    (seconds - start.seconds) / (cachegrindSeconds - start.cachegrindSeconds);
  const geomean = (figure: (measurement: Measurement) => number) =>
    Math.exp(sum(measurements.map((each) => Math.log(figure(each)))) / measurements.length);
  // A run that is lost in the noise of start-up has no net ratio, and leaves its suite without one.
  const shown = (value: number, digits = 2) => (value > 0 ? fixed(value, digits) : "-");
  const times = (each: Measurement) => [shown(each.seconds, 3), shown(each.cachegrindSeconds, 3)];
  const mean = (figure: (measurement: Measurement) => number) =>
    sum(measurements.map(figure)) / measurements.length;
  const average: Measurement = {
    name: "mean",
    instructions: Math.round(mean(({ instructions }) => instructions)),
    seconds: mean(({ seconds }) => seconds),
    cachegrindSeconds: mean(({ cachegrindSeconds }) => cachegrindSeconds),
  };
  const rows = [
    [
      ...[suite, "useful instructions", "million a second"],
      ...["seconds", "Cachegrind seconds", "time ratio", "without start-up"],
    ],
    ...[...measurements, average].map((each) => [
      ...[each.name, grouped(each.instructions), shown(rate(each), 1)],
      ...[...times(each), shown(ratio(each)), shown(netRatio(each))],
    ]),
    [start.name, "", "", ...times(start), "", ""],
    [
      ...["geomean", "", shown(geomean(rate), 1)],
      ...["", "", shown(geomean(ratio)), shown(geomean(netRatio))],
    ],
  ];
  return columns(rows, "lrrrrrr").join("\n");
}

await main(...process.argv.slice(2));
