/** The examples in docs/studies.md do what the page says. */
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { assetPath } from "../assets.ts";
import { makePlan } from "../study/plan.ts";
import { planOf } from "./planning.ts";

const page = readFileSync(assetPath("docs/studies.md"), "utf8");
const studies = [...page.matchAll(/(\d+)\s+cells\s+for\s+each\s+benchmark:\s+```json\n(.*?)```/gs)];

test("every study says how many cells it has", () => {
  expect(studies).toHaveLength(page.split("```json").length - 1);
});

test.for(studies.map(([, count, text]) => ({ count, study: JSON.parse(text) })))(
  "$study.name has $count cells for each benchmark",
  ({ count, study }) => {
    const plan = makePlan(study, {});
    const benchmarks = new Set(plan.cells.map(({ key }) => key.benchmark));
    expect(plan.cells).toHaveLength(benchmarks.size * Number(count));
    expect(plan.study.warnings).toBeUndefined();
  },
);

test("the axes in the table have the values shown", () => {
  const axes = [...page.matchAll(/^\| `(".*)` \|/gm)].map(([, axis]) => axis);
  const { study } = planOf({ sweep: JSON.parse(`{${axes}}`) });
  expect(study.sweep.map(({ values }) => values)).toEqual([
    ["none", "local"],
    [1, 1.1, 1.2, 1.3],
    [64, 128, 256, 512],
    [100, 1000],
    ["narrow", "wide"],
  ]);
});

test("the default factors of I-CS are those listed", () => {
  const [, listed] = /For `I-CS` they\s+are (.*?)\./s.exec(page);
  const { study } = planOf({ ablate: { from: "I-CS" } });
  expect(study.ablation.factors.map(({ name }) => `\`${name}\``)).toEqual(listed.match(/`\w+`/g));
});
