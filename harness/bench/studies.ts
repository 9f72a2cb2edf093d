/** What the harness itself costs. Each figure is of a whole `epicbench eval` process. */
import { cpSync, mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execa } from "execa";
import { fixed, grouped } from "../../report/wording.ts";
import { assetPath } from "../assets.ts";
import { columns } from "../cli/terminal.ts";
import { readText } from "../disk.ts";
import { planStudy } from "../study/evaluate.ts";
import { medianSeconds } from "./timing.ts";

const SAMPLES = 5;
const EVAL = [assetPath("dist", "harness", "bin.js"), "eval"];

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
    const bare = await medianSeconds(SAMPLES, () => execa(process.execPath, ["-e", "0"]));
    const seconds = await medianSeconds(SAMPLES, () => execa(process.execPath, args));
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
    const row = (name: string, { seconds, megabytes }: typeof peer) => [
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

async function measure(cwd: string, args: readonly string[]) {
  const preload = new URL("./peak-memory.js", import.meta.url).href;
  const { stderr, durationMs } = await execa(process.execPath, ["--import", preload, ...args], {
    cwd,
  });
  return {
    seconds: durationMs / 1000,
    megabytes: (Number(stderr.split("\n").at(-1)) * 1024) / 1e6,
  };
}

async function inScratchFolder(task: (folder: string) => Promise<void>): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "epicbench-bench-"));
  try {
    await task(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
