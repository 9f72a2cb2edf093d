import { describe, expect } from "vitest";
import { publishedSources } from "../files/published.ts";
import { makePlan } from "../study/plan.ts";
import { planOf } from "./planning.ts";
import { test } from "./support.ts";

const STUDY = { suites: ["polybench-like"], include: "gemm", configs: ["I-CS"] };

test("the results hold each config's knobs, inherited ones included", () => {
  const configs = [{ name: "mine", extends: "I-CS", "inline.growthRatio": 3 }];
  expect(planOf({ configs }).study.configs[0]?.knobs).toMatchObject({
    "inline.growthRatio": 3,
    "superblock.enabled": true,
  });
});

describe("figures", () => {
  test("are stored with their ids and specs", ({ project }) => {
    const spec = { mark: "bar", data: { values: [{ url: "just a field" }] } };
    const figures = [
      "Speedup",
      { kind: "speedup", id: "wide", suites: "POLYBENCH-like", width: "full", caption: "50% & up" },
      "plots/Café misses.vl.json",
      { id: "inline", spec },
    ];
    project.write({ "s.json": { ...STUDY, figures }, "plots/Café misses.vl.json": spec });
    const { study, files } = makePlan(project.path("s.json"), {});
    expect(study.figures).toEqual([
      { id: "speedup", kind: "speedup" },
      { ...Object(figures[1]), suites: ["polybench-like"] },
      { id: "Cafe-misses", spec },
      { id: "inline", spec },
    ]);
    expect(files).toContain(project.path("plots/Café misses.vl.json"));
  });

  test("are left to the study's shape unless it lists some, or none", () => {
    expect(planOf({}).study).not.toHaveProperty("figures");
    expect(planOf({ figures: [] }).study.figures).toEqual([]);
  });

  test.for([
    ['"speedups"', 's.json:2:1: error: unknown kind of figure "speedups"; did you mean "speedup"?'],
    ['{ "kind": "pie" }', 's.json:2:3: error: figures[0].kind cannot be "pie"; choose from'],
    ['{ "kind": "sweep", "suites": ["spec-like"] }', ':2:31: error: the study has no suite "spec'],
    ['"sweep", { "kind": "heatmap", "id": "Sweep" }', ':2:10: error: two figures have the id "Sw'],
    ['{ "kind": "sweep", "id": "../up" }', 'id must look like "speedup" or'],
    ['{ "kind": "sweep", "spec": {} }', 'needs either a "kind" or a "spec"'],
    ['{ "spec": { "mark": "bar" } }', 'this figure needs an "id"'],
    ['"plot.jsn"', 'there is no file "plot.jsn"; did you mean "plot.json"?'],
    ['"plot.json"', 'plot.json:2:11: error: a figure cannot have a "url"'],
  ] as const)("refuse %s", ([figure, message], { project }) => {
    project.write({
      "s.json": `${JSON.stringify(STUDY).slice(0, -1)}, "figures": [\n${figure}] }`,
      "plot.json": '{ "layer": [{\n"data": { "url": "rows.csv" } }] }',
    });
    expect(() => makePlan(project.path("s.json"), {})).toThrow(message);
  });
});

describe("published scores", () => {
  const deflate = { suites: ["spec-like"], include: "deflate" };

  test("cover the planned benchmarks under the built-in configs", () => {
    const changed = { name: "S-CS", extends: "S-CS", "inline.enabled": false };
    const { published } = planOf({ ...deflate, configs: ["O-NS", changed, "I-CS", "O0"] }).study;
    const gzip = { suite: "spec-like", benchmark: "deflate", counterpart: "gzip" };
    expect(published?.map(({ name, scores }) => [name, scores])).toEqual([
      [
        "Sias 2005",
        [
          { ...gzip, config: "O-NS", score: 588 },
          { ...gzip, config: "I-CS", score: 751 },
        ],
      ],
    ]);
  });

  test("are left out where nothing matches", () => {
    expect(planOf({}).study).not.toHaveProperty("published");
  });

  test("each have a name, a citation and a score in every row", () => {
    for (const { name, citation, score, rows } of publishedSources()) {
      expect([name, citation]).toEqual([expect.any(String), expect.any(String)]);
      expect(
        rows.filter((row) => !(row.benchmark && row.config && Number(row[score]) > 0)),
      ).toEqual([]);
    }
  });
});

describe("tables", () => {
  const fusions = { id: "fusions", metric: "passes.Fusion.fused" };

  test("are stored with their metrics resolved", () => {
    expect(planOf({}).study).not.toHaveProperty("tables");
    expect(planOf({ tables: [fusions] }).study.tables).toEqual([
      { id: "fusions", metric: { sum: ["passes.fusion.fused"], per: [] } },
    ]);
  });

  test("may have several metrics, for some of the configs", () => {
    const error = { sum: ["cycles"], minus: "programCycles", per: ["cycles"] };
    const tables = [
      { id: "e", metric: { error: "|cycles - programCycles| / cycles" }, configs: "i-cs" },
    ];
    expect(planOf({ tables }).study.tables).toEqual([
      { id: "e", metric: error, columns: [{ name: "error", metric: error }], configs: ["I-CS"] },
    ]);
  });

  test.for([
    [[{ ...fusions, configs: "O0" }], 'the study has no config "O0"'],
    [[{ ...fusions, metric: { a: "cycles", b: "cycles - cycles" } }], "cannot read the metric"],
    [[{ ...fusions, metric: { "": "cycles" } }], "heading cannot be empty"],
    [[{ ...fusions, metric: {} }], "metric"],
    [[{ ...fusions, metric: "fused" }], 'did you mean "passes.fusion.fused"?'],
    [[{ ...fusions, metric: "speedup" }], "every study has a table of speedups already"],
    [[{ ...fusions, id: "../up" }], 'id must look like "fusions" or'],
    [[fusions, { ...fusions, id: "Fusions" }], 'two tables are named "fusions"'],
  ])("refuse %j", ([tables, message]) => {
    expect(() => planOf({ tables })).toThrow(message);
  });
});
