import { cpSync, existsSync, rmSync } from "node:fs";
import { expect } from "vitest";
import { checkResults } from "../study/check.ts";
import { runStudies } from "../study/evaluate.ts";
import { SQUARES, test } from "./support.ts";

function writeStudies(project) {
  const benchmarks = [{ name: "squares", sources: ["a.c"], inputs: { ref: { args: ["50"] } } }];
  const study = (name, set) => ({ name, suites: ["./suite.json"], configs: ["O0"], set });
  return project.write({
    "a.c": SQUARES,
    "suite.json": { name: "mine", benchmarks },
    "near.json": study("near", {}),
    "far.json": study("far", { "machine.memory.latency": 900 }),
  });
}

test("studies that run together keep their own records, which check holds against a reference", async ({
  project,
}) => {
  const { exitCode, stdout } = await writeStudies(project).epicbench(
    "eval near.json far.json --no-report --jobs 1 --out runs",
  );
  expect([exitCode, stdout.match(/^== .*/gm)]).toEqual([0, ["== near", "== far"]]);
  const [near, far] = ["near", "far"].map(
    (name) => project.json(`runs/${name}/results.json`).cells[0],
  );
  expect(far.id).toBe(near.id);
  expect(far.cycles).toBeGreaterThan(near.cycles);

  const check = () => project.epicbench("check runs --reference kept");
  cpSync(project.path("runs"), project.path("kept"), { recursive: true });
  const asSaved = `\uFEFF${project.read("kept/near/results.csv").replace(/\r?\n/g, "\r\n")}`;
  project.write({ "kept/near/results.csv": asSaved });
  expect(await check()).toMatchObject({
    exitCode: 0,
    stdout: "runs/far: identical in 1 cell\nruns/near: identical in 1 cell\n",
  });

  project.write({ "kept/near/results.csv": project.read("kept/far/results.csv") });
  rmSync(project.path("kept/far"), { recursive: true });
  const differing = await check();
  expect(differing.exitCode).toBe(1);
  expect(differing.stdout).toContain(
    `cycles is ${near.cycles}, and ${far.cycles} in the reference`,
  );
  expect(differing.stdout).toContain(
    'runs/far: not checked, since there is no reference for "far"',
  );

  const refusal = (path) => checkResults([project.path(path)], { reference: project.path("kept") });
  await expect(refusal("runs/far")).rejects.toThrow('it has no study named "far"');
  await expect(refusal("nowhere")).rejects.toThrow("there is no results.json here");
  project.write({ "kept/near/results.csv": "name\nx\n" });
  await expect(refusal("runs/near")).rejects.toThrow('it has no column "id"');
});

test("studies that would share a folder, or a Slurm job, are refused before any work", async ({
  project,
}) => {
  const [near, far] = ["near.json", "far.json"].map((name) => writeStudies(project).path(name));
  const out = project.path("runs");
  await expect(runStudies([near, near], { out })).rejects.toThrow('are named "near"');
  await expect(runStudies([near, far], { out, executor: "slurm" })).rejects.toThrow(
    "one study at a time",
  );
  expect(existsSync(out)).toBe(false);
});
