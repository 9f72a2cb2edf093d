import { readdirSync, renameSync, rmSync, statSync } from "node:fs";
import { expect } from "vitest";
import { readSnapshot } from "../snapshot/read.ts";
import { runAblation, runStudy } from "../study/evaluate.ts";
import { reproduceResults } from "../study/reproduce.ts";
import { type Project, program, test } from "./support.ts";

/** Files lie above the suite and at an absolute path, and a plugin imports from above itself. */
async function evaluate(project: Project): Promise<void> {
  const ref = { stdin: "../in.txt", files: ["./data/x.txt"], expected: "a.out" };
  const benchmarks = [
    {
      name: "a",
      sources: ["a.c"],
      includeDirs: [project.path("src/abs")],
      inputs: { ref, train: {} },
    },
    { name: "broken", sources: ["broken.c"], inputs: { ref } },
    { name: "unchosen", sources: ["a.c"], inputs: { ref } },
  ];
  project.write({
    "src/suite/a.c": `#include "../n.h"\n#include <n.h>\n${program('printf("%d\\n", N + M + getchar() + fgetc(fopen("data/x.txt", "r") ?: stdin));')}`,
    "src/suite/broken.c": '#include "absent.h"\n',
    "src/suite/data/x.txt": "\x04",
    "src/suite/a.out": "15\n",
    "src/suite/suite.json": { name: "mine", benchmarks },
    "src/n.h": "#define N 1\n",
    "src/abs/n.h": "#define M 2\n",
    "src/in.txt": "\x08",
    "src/package.json": { type: "module" },
    "src/name.js": 'export const name = "idle";',
    "src/pass/idle.js": `import { name } from "../name.js";
export default { apiVersion: 1, name, description: "Does nothing.", run() {} };`,
    "src/study.json": {
      name: "trial",
      suites: ["./suite"],
      configs: [{ name: "own", extends: "O0", plugins: ["./pass/idle.js"] }],
      figures: [],
    },
  });
  await runStudy(project.path("src/study.json"), {
    out: project.path("first"),
    cache: false,
    report: false,
    jobs: 1,
    filters: ["a", "broken"],
    set: { "machine.memory.latency": 77 },
  });
  rmSync(project.path("src"), { recursive: true });
  renameSync(project.path("first"), project.path("kept"));
}

test("reproduce needs only the result folder, and names whatever differs", async ({ project }) => {
  await evaluate(project);
  expect(project.json("kept/results.json").cells).toMatchObject([
    { status: "ok" },
    { status: "compile-error" },
  ]);
  const state = () =>
    readdirSync(project.path("kept"), { recursive: true }).map((name) => [
      name,
      statSync(project.path(`kept/${name}`)).mtimeMs,
    ]);
  const before = state();
  const again = await project.epicbench("reproduce kept --out again --no-report --jobs 1");
  expect(again.stdout).toContain("the results of 2 cells are identical, 1 failure included");
  expect(again.exitCode).toBe(0);
  for (const file of ["results.json", "results.csv", "inputs/snapshot.json"]) {
    expect(project.read(`again/${file}`)).toBe(project.read(`kept/${file}`));
  }
  expect(state()).toEqual(before);
  expect(readdirSync(project.folder).sort()).toEqual(["again", "kept"]);

  const [results, snapshot] = [
    project.json("again/results.json"),
    project.json("again/inputs/snapshot.json"),
  ];
  results.cells[0].counters.loads = -1;
  project.write({
    "again/results.json": results,
    "again/inputs/snapshot.json": { ...snapshot, tool: { ...snapshot.tool, version: "0.0.1" } },
    "again/inputs/suites/mine/broken.c": "int main(void) { return *(volatile int *)0; }",
  });
  const differing = await project.epicbench("reproduce again --jobs 1");
  expect(differing.exitCode).toBe(1);
  expect(differing.stdout).toMatch(/mine\/a\/.*\n {2}counters\.loads was -1, and is now \d+/);
  expect(differing.stdout).toContain('status was "compile-error", and is now "trap"');
  expect(differing.stdout).toContain("made by epicbench 0.0.1");
  expect(differing.stdout).toContain("inputs/suites/mine/broken.c has changed");

  const refuses = async (message: string, edit: object) => {
    project.write({ "again/inputs/snapshot.json": { ...snapshot, ...edit } });
    await expect(reproduceResults(project.path("again"))).rejects.toThrow(message);
  };
  await refuses("update epicbench", { formatVersion: 2 });
  await refuses("it is damaged", { cells: [{}] });
  await refuses("is not one of its files", { files: { ...snapshot.files, "../results.csv": "" } });
  await refuses("cannot read it", { files: { ...snapshot.files, "lost.c": "" } });
});

test("an ablation's snapshot holds no host path, and its tables are checked too", async ({
  project,
}) => {
  const benchmarks = [{ name: "a", sources: ["a.c"], inputs: { ref: {} } }];
  project.write({
    "a.c": "int main(void) { return 0; }",
    "suite.json": { name: "mine", benchmarks },
  });
  const config = { name: "own", extends: "O0", "inline.enabled": true };
  const options = { suites: [project.folder], cache: false, report: false, jobs: 1 };
  const { results, folder } = await runAblation(config, { ...options, out: project.path("out") });
  expect(results.study.ablation).toMatchObject({ from: "own", mode: "leave-one-out" });
  expect(project.read("out/inputs/snapshot.json")).not.toContain(project.folder);
  await expect(reproduceResults(folder, { out: project.path("out/new") })).rejects.toThrow(
    "must lie outside",
  );
  project.write({ "out/summary.csv": "edited" });
  const { differences } = await reproduceResults(folder, { jobs: 1 });
  expect(differences).toMatchObject([{ subject: "summary.csv" }]);
});

test("a snapshot of format 1 opens, with defaults for the knobs that it lacks", ({ project }) => {
  const key = {
    suite: "s",
    benchmark: "a",
    input: "ref",
    config: "c",
    variant: [],
    machine: "m",
    point: {},
    layout: 0,
  };
  const sources = {
    files: ["a.c"],
    includeDirs: [],
    defines: {},
    undefines: [],
    copies: { "a.c": "suites/s/a.c" },
  };
  const input = { name: "ref", args: [], files: [], maxCycles: 1000 };
  project.write({
    "inputs/suites/s/a.c": "",
    "inputs/snapshot.json": {
      formatVersion: 1,
      tool: { version: "0.1.0", codeHash: "0" },
      files: { "suites/s/a.c": "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855" },
      workloads: [{ benchmark: "a", sources, input, measure: "region" }],
      configs: [{ knobs: { "inline.enabled": true }, plugins: [] }],
      machines: [{ name: "m", l2: { sizeKiB: 128 } }],
      cells: [{ key, workload: 0, config: 0, machine: 0, repeat: "" }],
    },
  });
  const machine = { name: "m", l2: { sizeKiB: 128, ways: 8 } };
  expect(readSnapshot(project.folder)).toMatchObject({
    edited: [],
    cells: [{ key, workload: { sources, input }, settings: { "inline.enabled": true }, machine }],
  });
});
