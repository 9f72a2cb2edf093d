import { expect, test } from "vitest";
import { tablesSection } from "../page/tables.ts";
import { analyse } from "../statistics/analysis.ts";
import { tableFiles } from "../tables/paper/files.ts";
import { failed, passed, resultsOf } from "./samples.ts";

const fused = (count: number) => ({ passes: { fusion: { fused: count } } });
const CELLS = [
  ...[passed("x", "A", 100), passed("x", "B", 50, fused(3))],
  ...[passed("y", "A", 300, fused(1)), passed("y", "B", 150, fused(5))],
  ...[passed("z", "A", 100, fused(7)), failed("z", "B")],
];

function tabulated(metric, title?, more = {}) {
  const plain = resultsOf(CELLS);
  const results = {
    ...plain,
    study: { ...plain.study, tables: [{ id: "n", metric, title, ...more }] },
  };
  const analysis = analyse(results);
  const markdown = tableFiles(results, analysis).get("tables/metric-n-mine.md");
  const rows = markdown.match(/^\|.*\|$/gm).map((row) => row.match(/[^|]+/g).map((s) => s.trim()));
  return { markdown, rows: rows.toSpliced(1, 1), page: tablesSection(analysis, []).source };
}

test("a count is totalled over the benchmarks that have it in every column", () => {
  const { rows, markdown, page } = tabulated({ sum: ["passes.fusion.fused"], per: [] }, "Fusions");
  expect(rows.slice(0, -1)).toEqual([
    ["benchmark", "A", "B"],
    ["x", "0", "3"],
    ["y", "1", "5"],
    ["z", "7", "mismatch"],
  ]);
  expect(rows.at(-1).join()).toMatch(/total, 2 of 3\W*1\W*8\W*$/);
  for (const text of [markdown, page]) expect(text).toContain("Fusions on mine");
});

test("a ratio's last row divides the totals", () => {
  const { rows, page } = tabulated({ sum: ["counters.loads"], per: ["cycles"] });
  expect(rows[1]).toEqual(["x", "0.07", "0.140"]);
  expect(rows.at(-1).join()).toMatch(/0\.035\W*0\.07\W*$/);
  expect(page).toContain("counters.loads / cycles on mine");
});

test("distances on either side of a figure do not cancel", () => {
  const metric = {
    sum: ["passes.fusion.fused"],
    minus: "counters.branches",
    per: ["counters.loads"],
  };
  const { rows, page } = tabulated(metric, undefined, { configs: ["A"] });
  // The counts 0, 1 and 7 lie 3, 2 and 4 from 3.
  expect(rows.slice(1, -1).map(([, error]) => error)).toEqual(["0.429", "0.286", "0.571"]);
  expect(rows.at(-1).join()).toMatch(/3 of 3\W*0\.429\W*$/);
  expect(page).toContain("|passes.fusion.fused - counters.branches| / counters.loads on mine");
});

test("several metrics stand side by side under each config", () => {
  const [count, cycles] = ["passes.fusion.fused", "cycles"].map((path) => ({
    sum: [path],
    per: [],
  }));
  const columns = [
    { name: "fused", metric: count },
    { name: "cycles", metric: cycles },
  ];
  expect(tabulated(count, undefined, { columns }).rows.slice(0, 2)).toEqual([
    ["benchmark", "A: fused", "A: cycles", "B: fused", "B: cycles"],
    ["x", "0", "100", "3", "50"],
  ]);
});
