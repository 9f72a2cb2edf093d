import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { Ajv } from "ajv";
import { expect } from "vitest";
import { initProject } from "../init.ts";
import { test } from "./support.ts";

test("after init, a bare eval runs the scaffolded study", async ({ project }) => {
  const init = await project.epicbench(["init", "my study"]);
  expect(init.stdout).toContain("cd 'my study' && epicbench eval");
  const run = await project.epicbench("eval --no-report", { cwd: project.path("my study") });
  expect(run.exitCode, run.stderr).toBe(0);
  const { study, cells } = project.json("my study/results/first-study/results.json");
  expect(study.warnings).toBeUndefined();
  expect(cells).toHaveLength(6);
  for (const cell of cells) {
    expect(cell).toMatchObject({ status: "ok", verifiedAgainst: "expected", warnings: [] });
  }
  expect(new Set(cells.map(({ cycles }) => cycles)).size).toBe(6);
});

test("each scaffolded file fits the schema that it links to", async ({ project }) => {
  const files = (await initProject(project.folder)).filter(({ path }) => path.endsWith(".json"));
  expect(files).toHaveLength(3);
  const read = (path: string) => JSON.parse(readFileSync(path, "utf8"));
  for (const { path } of files) {
    const ajv = new Ajv({ strictTypes: false, code: { optimize: false } });
    const schema = read(resolve(dirname(path), read(path).$schema));
    expect(ajv.validate(schema, read(path)), ajv.errorsText()).toBe(true);
  }
});

test("init overwrites nothing, and writes through no link", async ({ project }) => {
  project.write({ "study.json": "mine" });
  symlinkSync("nowhere", project.path("more-unrolling.json"));
  const kept = (await initProject(project.folder)).filter(({ written }) => !written);
  expect(kept.map(({ path }) => path)).toEqual(
    ["more-unrolling.json", "study.json"].map((name) => project.path(name)),
  );
  expect(project.read("study.json")).toBe("mine");
  expect(existsSync(project.path("nowhere"))).toBe(false);
  await expect(initProject(project.path("study.json"))).rejects.toThrow("cannot write it");
});
