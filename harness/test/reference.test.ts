import { readdirSync, readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { expect } from "vitest";
import { cellId } from "../../report/key.ts";
import { assetPath, builtInFiles } from "../assets.ts";
import { makePlan } from "../study/plan.ts";
import { test } from "./support.ts";

test("the reference results hold every cell of every built-in study, and all passed", () => {
  const studies = [...builtInFiles("study").keys()];
  expect(readdirSync(assetPath("results/reference")).sort()).toEqual(studies.toSorted());
  for (const study of studies) {
    const text = readFileSync(assetPath("results/reference", study, "results.csv"));
    const stored = parse(text, { columns: true }).map(({ id, status }) => `${id}: ${status}`);
    expect(stored, study).toEqual(makePlan(study, {}).cells.map(({ key }) => `${cellId(key)}: ok`));
  }
});

test("a cell that runs without its baseline still matches the reference", async ({ project }) => {
  await project.epicbench("eval quick --filter gemm/I-CS --no-report --no-cache");
  expect(await project.epicbench("check results")).toMatchObject({
    exitCode: 0,
    stdout: "results/quick: identical in 1 cell, of the reference's 10\n",
  });
});
