/** What the harness itself costs. Each figure is of a whole `epicbench eval` process. */
import { cpSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { at, must } from "../../compiler/ir/support.ts";
import { fixed, grouped } from "../../report/wording.ts";
import { assetPath } from "../assets.ts";
import { columns } from "../cli/terminal.ts";
import { readText } from "../disk.ts";
import { planStudy } from "../study/evaluate.ts";
import { CLI, type Cost, inScratchFolder, measure, runNode } from "./process.ts";
import { medianSeconds } from "./timing.ts";

const SAMPLES = 5;
const EVAL = [CLI, "eval"];

/** The large study has real programs, so that its records are of a real size, in many suites. */
const PROGRAMS = ["deflate", "place-route"];
const SUITES = 100;
const CONFIGS = ["O-NS", "I-CS"];
const POINTS = 25;

/** Uses the current folder's cache, and first runs whatever that lacks. */
export function benchCachedEval(study = "ilp"): Promise<void> {
  return inScratchFolder(async (folder) => {
    const args = [...EVAL, study, "--no-report", "--out", folder];
    await execa(process.execPath, args, { stderr: "inherit" });
    const cells = await planStudy(study);
    if (!cells.every(({ cached }) => cached)) throw new Error(`${study} is not fully cached`);
    const bare = await medianSeconds(SAMPLES, () => runNode(".", ["-e", "0"]));
    const seconds = await medianSeconds(SAMPLES, () => runNode(".", args));
    const row = (name: string, time: number) => [name, fixed(time, 3), fixed(time / bare, 1)];
    console.log(
      `A fully cached study of ${grouped(cells.length)} cells, median of ${SAMPLES} runs\n`,
    );
    const rows = [
      ["", "seconds", "time ratio"],
      row("node -e 0", bare),
      row(`eval ${study} --no-report`, seconds),
    ];
    console.log(columns(rows, "lrr").join("\n"));
  });
}

/** What `make eval` runs, with its reports. */
export function benchDefaultEval(): Promise<void> {
  const studies = must(/^STUDIES := (.*)/m.exec(readText(assetPath("Makefile")))?.[1], "STUDIES");
  return inScratchFolder(async (folder) => {
    console.log(`eval ${studies} --jobs 2\n`);
    const args = [...EVAL, ...studies.split(" "), "--jobs", "2"];
    const cold = await measure(folder, args);
    const again = await measure(folder, args);
    printRuns({ "empty cache": cold, "nothing changed": again });
  });
}

/** V8 compiles and collects on threads of its own, so one worker keeps more than one core busy. */
export function benchWorkers(study = "ilp", ...options: string[]): Promise<void> {
  return inScratchFolder(async (folder) => {
    const args = [...EVAL, study, ...options, "--no-cache", "--no-report"];
    console.log(`${args.slice(1).join(" ")}\n`);
    const one = await measure(folder, [...args, "--jobs", "1"]);
    const two = await measure(folder, [...args, "--jobs", "2"]);
    printRuns({ "one worker": one, "two workers": two });
  });
}

function printRuns(runs: Readonly<Record<string, Cost>>): void {
  const first = at(Object.values(runs), 0);
  const rows = Object.entries(runs).map(([name, { seconds, cpuSeconds, megabytes }]) => [
    name,
    fixed(seconds, 1),
    fixed(first.seconds / seconds, 2),
    fixed(cpuSeconds, 1),
    fixed(megabytes, 0),
  ]);
  const heading = ["", "seconds", "speedup", "CPU seconds", "peak MB"];
  console.log(columns([heading, ...rows], "lrrrr").join("\n"));
}

export function benchLargeStudy(): Promise<void> {
  return inScratchFolder(async (folder) => {
    writeLargeStudy(folder);
    const distinct = PROGRAMS.length * CONFIGS.length * POINTS;
    console.log(
      `A sweep of ${grouped(SUITES * distinct)} cells with its report. Its ${SUITES} suites are copies of one,\n` +
        `which share their work through the cache, so only ${distinct} simulations differ.\n`,
    );
    const results = join("out", "results.json");
    const run = [...EVAL, "study.json", "--out", "out", "--jobs", "2"];
    const cold = await measure(folder, run);
    const cached = await measure(folder, run);
    const copy = `fs.writeFileSync("copy", JSON.stringify(JSON.parse(fs.readFileSync(${JSON.stringify(results)})), null, 2))`;
    const peer = await measure(folder, ["-e", copy]);
    const row = (name: string, { seconds, megabytes }: Cost) => [
      name,
      fixed(seconds, 1),
      fixed(seconds / peer.seconds, 1),
      fixed(megabytes, 0),
      fixed(megabytes / peer.megabytes, 1),
    ];
    const size = fixed(statSync(join(folder, results)).size / 1e6, 0);
    const rows = [
      ["", "seconds", "time ratio", "peak MB", "memory ratio"],
      row(`parse and rewrite its ${size} MB results.json`, peer),
      row("eval --jobs 2, empty cache", cold),
      row("eval, fully cached", cached),
    ];
    console.log(columns(rows, "lrrrr").join("\n"));
  });
}

function writeLargeStudy(folder: string): void {
  cpSync(assetPath("suites", "spec-like"), folder, { recursive: true });
  const write = (name: string, contents: object) => {
    writeFileSync(join(folder, `${name}.json`), JSON.stringify({ name, ...contents }));
    return `./${name}.json`;
  };
  const bundled: { benchmarks: { name: string }[] } = JSON.parse(
    readText(join(folder, "suite.json")),
  );
  const benchmarks = bundled.benchmarks.filter(({ name }) => PROGRAMS.includes(name));
  write("study", {
    suites: Array.from({ length: SUITES }, (_, index) => write(`copy-${index}`, { benchmarks })),
    configs: CONFIGS,
    input: "test",
    sweep: { "machine.host.callCycles": { from: 1, to: POINTS, step: 1 } },
  });
}
