/** Times the compiler beside `gcc -O2`. */
import { Tinypool } from "tinypool";
import { at, sum } from "../../compiler/ir/support.ts";
import { fixed } from "../../report/wording.ts";
import { columns } from "../cli/terminal.ts";
import type { CellJob } from "../jobs.ts";
import { NativeToolchain } from "../native/native.ts";
import { makePlan } from "../study/plan.ts";
import { RESOURCE_LIMITS } from "../workers/thread.ts";
import { tuneV8 } from "../workers/v8-flags.ts";
import { medianSeconds } from "./timing.ts";

const CONFIGS = ["O-NS", "I-CS"];

export async function benchCompiling(suite = "spec-like"): Promise<void> {
  console.log(
    `Seconds to compile ${suite}, training runs aside. For each config a new thread compiles the suite\n` +
      "twice: first while V8 is still compiling the compiler, and then as it would later in a study.\n",
  );
  const cellsOf = (config: string) =>
    makePlan({ name: "bench", suites: [suite], configs: [config] }, {}).cells;
  const cells = cellsOf(at(CONFIGS, 0));
  const times = new Map([["gcc -O2", await gccTimes(cells)]]);
  for (const config of CONFIGS) {
    const both = await timeOnNewThread([...cellsOf(config), ...cellsOf(config)]);
    times.set(`${config} first`, both.slice(0, cells.length));
    times.set(`${config} again`, both.slice(cells.length));
  }
  const lists = [...times.values()];
  const rows = [
    ["", ...times.keys()],
    ...cells.map(({ key }, row) => [
      key.benchmark,
      ...lists.map((list) => fixed(at(list, row), 2)),
    ]),
    ["total", ...lists.map((list) => fixed(sum(list), 2))],
    ["time ratio", ...lists.map((list) => fixed(sum(list) / sum(at(lists, 0)), 2))],
  ];
  console.log(columns(rows, `l${"r".repeat(times.size)}`).join("\n"));
}

/** On a thread like a study's. */
export async function timeOnNewThread(cells: readonly CellJob[]): Promise<number[]> {
  tuneV8();
  const filename = new URL("./compile-times.js", import.meta.url).href;
  const pool = new Tinypool({
    filename,
    minThreads: 1,
    maxThreads: 1,
    resourceLimits: RESOURCE_LIMITS,
  });
  try {
    return await pool.run(cells);
  } finally {
    await pool.destroy();
  }
}

async function gccTimes(cells: readonly CellJob[]): Promise<number[]> {
  const native = new NativeToolchain();
  try {
    const times: number[] = [];
    for (const { workload } of cells) {
      times.push(await medianSeconds(1, () => native.build(workload.sources)));
    }
    return times;
  } finally {
    native.close();
  }
}
