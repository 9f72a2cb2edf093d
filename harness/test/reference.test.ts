import { readdirSync, readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { cellId } from "../../report/key.ts";
import { assetPath, builtInFiles } from "../assets.ts";
import { makePlan } from "../study/plan.ts";

test("the reference results hold every cell of every built-in study, and all passed", () => {
  const studies = [...builtInFiles("study").keys()];
  expect(readdirSync(assetPath("results/reference")).sort()).toEqual(studies.toSorted());
  for (const study of studies) {
    const text = readFileSync(assetPath("results/reference", study, "results.csv"));
    const stored = parse(text, { columns: true }).map(({ id, status }) => `${id}: ${status}`);
    expect(stored, study).toEqual(makePlan(study, {}).cells.map(({ key }) => `${cellId(key)}: ok`));
  }
});
