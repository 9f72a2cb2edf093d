import { existsSync, readdirSync, rmSync } from "node:fs";
import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { Cluster, MAX_ARRAY_SIZE, until } from "./cluster.ts";
import { type Project, test } from "./support.ts";

const cluster = new Cluster();
beforeAll(() => cluster.start(), 120_000);
afterEach(() => cluster.clear(), 120_000);
afterAll(() => cluster.stop(), 120_000);

/** Holds up a cell, after the task's earlier ones, for as long as there is a file named `shut`. */
const GATE = `import { existsSync, writeFileSync } from "node:fs";
export default { apiVersion: 1, name: "gate", description: "Waits.", run() {
  writeFileSync(new URL("reached", import.meta.url), "");
  const cell = new Int32Array(new SharedArrayBuffer(4));
  while (existsSync(new URL("shut", import.meta.url))) Atomics.wait(cell, 0, 0, 100);
} };`;

function writeStudy(project: Project, names: string[], slurm = {}, rest = {}) {
  const benchmarks = names.map((name) => ({ name, sources: ["p.c"], inputs: { ref: {} } }));
  const suites = [{ name: "s", benchmarks }];
  project.write({
    "p.c": 'int puts(const char *);\nint main(void) { puts("hello"); }\n',
    "study.json": { suites, configs: ["O0"], slurm: { fileDelaySeconds: 1, ...slurm }, ...rest },
  });
}

function writeGatedStudy(project: Project, names: string[], slurm = {}) {
  const gated = { name: "gated", extends: "O-NS", plugins: ["./gate.mjs"] };
  project.write({ "gate.mjs": GATE, shut: "" });
  writeStudy(project, names, slurm, { configs: ["O0", gated] });
}

/** Without a cache, so that only the executor can be what spares a cell. */
function evaluate(project: Project, { out = "out", executor = "slurm", env = {} } = {}) {
  const words = ["eval", "--no-report", "--no-cache", `--out=${out}`, `--executor=${executor}`];
  return project.epicbench(words, { env: { ...cluster.env, ...env }, extendEnv: false });
}

/** Gives the running command once a task has finished one cell and is held up in the next. */
async function startUntilGate(project: Project) {
  const command = evaluate(project);
  await until(() => existsSync(project.path("reached")));
  return { command };
}

async function expectSameAsLocal(project: Project, out = "out") {
  await evaluate(project, { out: "local", executor: "local" });
  for (const file of ["results.json", "results.csv"]) {
    expect(project.read(`${out}/${file}`)).toBe(project.read(`local/${file}`));
  }
}

test("gives a local run's bytes, in several arrays under one throttle", async ({ project }) => {
  const names = ["a", "b", "c", "d"];
  const slurm = {
    partition: "short",
    time: 5,
    memory: "2G",
    throttle: 1,
    node: project.path("node"),
  };
  // The folder is a lock, which a second task at the same time would fail to take.
  const node = `#!/bin/sh\nmkdir ../lock || exit; '${process.execPath}' "$@"; rmdir ../lock\n`;
  project.write({ node, "wrong.out": "goodbye\n" });
  await project.shell("chmod +x node");
  const benchmarks = names.map((name) => ({
    name,
    sources: ["p.c"],
    inputs: { ref: name === "b" ? { expected: "wrong.out" } : {} },
  }));
  const rest = { suites: [{ name: "s", benchmarks }], configs: ["O0", "I-CS"] };
  writeStudy(project, [], { ...slurm, retries: 0, sbatchArgs: ["--comment=mine"] }, rest);
  const { exitCode, stderr } = await evaluate(project, { env: { SQUEUE_PARTITION: "main" } });
  expect(exitCode, stderr).toBe(1);
  await expectSameAsLocal(project);

  const tasks = (await cluster.tasks("all")).filter(({ comment }) => comment === "mine");
  expect(tasks).toHaveLength(names.length);
  expect(new Set(tasks.map(({ job }) => job)).size).toBe(Math.ceil(names.length / MAX_ARRAY_SIZE));
  expect(tasks[0]).toMatchObject({ partition: "short", time: "5:00", memory: "2G" });
});

test("submits again only what a cancelled task left undone", async ({ project }) => {
  writeGatedStudy(project, ["a"]);
  const { command } = await startUntilGate(project);
  await cluster.clear();
  rmSync(project.path("shut"));
  const { exitCode, stderr } = await command;
  expect(exitCode, stderr).toBe(0);
  expect(stderr.match(/Submitted \d cells?/g)).toEqual(["Submitted 2 cells", "Submitted 1 cell"]);
  expect(stderr).toContain("was cancelled");
  await expectSameAsLocal(project);
});

test("records a crash with its log when a task keeps failing", async ({ project }) => {
  writeStudy(project, ["a"], { node: "/no/such/node", retries: 1 });
  const { exitCode, stderr } = await evaluate(project);
  expect(exitCode, stderr).toBe(1);
  const [{ status, error }] = project.json("out/results.json").cells;
  expect(`${status}: ${error}`).toMatch(
    /^crash: gave up after 2 attempts: Slurm task \d+_0 failed/,
  );
  expect(project.read(`out/${/its log is (\S+)/.exec(error)[1]}`)).toContain("/no/such/node");
});

test("attaches again after kill -9, and submits nothing twice", async ({ project }) => {
  writeGatedStudy(project, ["a"]);
  const { command } = await startUntilGate(project);
  command.kill("SIGKILL");
  await command;
  const second = evaluate(project);
  second.stderr.on("data", (text) => {
    if (String(text).includes("Attached")) rmSync(project.path("shut"));
  });
  const { exitCode, stderr } = await second;
  expect(exitCode, stderr).toBe(0);
  expect(stderr).not.toContain("Submitted");
  await expectSameAsLocal(project);
});

test("cancels every array on Ctrl-C, and keeps what was finished", async ({ project }) => {
  writeGatedStudy(project, ["a", "b", "c", "d"], { throttle: 1 });
  const { command } = await startUntilGate(project);
  await until(async () => (await cluster.tasks()).length === 4);
  command.kill("SIGINT");
  expect((await command).stderr).toContain("Cancelled");
  expect(await cluster.tasks("pending,running")).toEqual([]);

  writeGatedStudy(project, ["a"]);
  rmSync(project.path("shut"));
  const { exitCode, stderr } = await evaluate(project);
  expect(exitCode, stderr).toBe(0);
  expect(stderr).toContain("Submitted 1 cell in");
});

const ODD_ENDINGS = ["\r\n#SBATCH --hold", "\\ and a backslash"];

test.for(ODD_ENDINGS)("keeps awkward names and paths as text: %j", async (ending, { project }) => {
  const awkward = `a 'b' "c" $(touch x) \`touch y\` %j %a %% é`;
  const out = `${awkward} ${ending}`;
  writeStudy(project, [awkward], { retries: 0, sbatchArgs: [`--comment=${awkward}`] });
  const words = [
    "eval",
    "--no-report",
    `--cache-dir=${out}.cache`,
    `--out=${out}`,
    "--executor=slurm",
  ];
  const run = () => project.epicbench(words, { env: cluster.env, extendEnv: false });
  const { exitCode, stderr } = await run();
  expect(exitCode, stderr).toBe(0);
  expect((await cluster.tasks("all")).map(({ comment }) => comment)).toContain(awkward);
  expect((await run()).stderr).not.toContain("Submitted");
  await expectSameAsLocal(project, out);
  const made = [out, `${out}.cache`, "local", "p.c", "study.json"];
  expect(readdirSync(project.folder).sort()).toEqual(made.sort());
});

test("names a wrong partition, and leaves nothing behind", async ({ project }) => {
  writeStudy(project, ["a"], { partition: "shrot" });
  const { exitCode, stderr } = await evaluate(project);
  expect(exitCode).toBe(2);
  expect(stderr).toContain('there is no partition "shrot"; did you mean "short"?');
  expect(readdirSync(project.path("out/slurm"))).toEqual([]);
});
