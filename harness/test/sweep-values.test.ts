import fc from "fast-check";
import { describe, expect } from "vitest";
import { assetPath } from "../assets.ts";
import { setting } from "../cli/arguments.ts";
import { Item } from "../files/item.ts";
import { rangeValues } from "../files/range.ts";
import { makePlan } from "../study/plan.ts";
import { planOf } from "./planning.ts";
import { test } from "./support.ts";

describe("a range", () => {
  const range = (written: object) => rangeValues(Item.option("range", written));

  test.for([
    [{ from: 1, to: 1.5, step: 0.1 }, [1, 1.1, 1.2, 1.3, 1.4, 1.5]],
    [{ from: -0.3, to: 0.1, step: 0.1 }, [-0.3, -0.2, -0.1, 0, 0.1]],
    [{ from: 0.3, to: 0, step: -0.1 }, [0.3, 0.2, 0.1, 0]],
    [{ from: 1e-7, to: 3e-7, step: 1e-7 }, [1e-7, 2e-7, 3e-7]],
    [{ from: 2, to: 9, step: 3 }, [2, 5, 8]],
    [{ from: 4, to: 4, factor: 0.5 }, [4]],
    [{ from: 64, to: 512, factor: 2 }, [64, 128, 256, 512]],
    [{ from: 1, to: 1.331, factor: 1.1 }, [1, 1.1, 1.21, 1.331]],
    [{ from: 1, to: 0.001, factor: 0.1 }, [1, 0.1, 0.01, 0.001]],
  ])("%j is %j", ([written, values]) => {
    expect(range(written)).toEqual(values);
  });

  test("of decimals has exactly the values that would be typed", () => {
    const whole = (min: number, max: number) => fc.integer({ min, max });
    const property = fc.property(
      whole(-999, 999),
      whole(1, 99),
      whole(0, 40),
      whole(0, 6),
      (from, step, steps, places) => {
        const typed = (units: number) => Number(`${units}e-${places}`);
        expect(
          range({ from: typed(from), to: typed(from + steps * step), step: typed(step) }),
        ).toEqual(Array.from({ length: steps + 1 }, (_, i) => typed(from + i * step)));
      },
    );
    fc.assert(property, { seed: 1 });
  });
});

describe("a swept define", () => {
  const workloads = (project, train: object) => {
    const inputs = { train, ref: { args: ["big"], defines: { N: 8 }, expected: "a.out" } };
    project.write({
      "a.c": '#include "a.h"',
      "a.h": "int a[N];",
      "a.out": "",
      "suite.json": { benchmarks: [{ name: "a", sources: ["a.c"], defines: { M: 1 }, inputs }] },
    });
    const sweep = { "defines.N": [8, 16], "gvn.enabled": [false, true] };
    const { cells, study } = planOf({ suites: [project.folder], include: undefined, sweep });
    expect(study.warnings).toBeUndefined();
    expect(Object.keys(cells[0].settings)).not.toContain("defines.N");
    return [...new Set(cells.map(({ workload }) => workload))];
  };

  test("reaches the train input too, and keeps only the stored output that still holds", ({
    project,
  }) => {
    expect(workloads(project, { args: ["small"], defines: { N: 2 } })).toMatchObject([
      {
        sources: { defines: { M: "1", N: "8" } },
        train: { name: "train" },
        expected: { stdout: "a.out" },
      },
      { sources: { defines: { M: "1", N: "16" } }, train: { name: "train" }, expected: undefined },
    ]);
  });

  test("keeps a number's digits, since C tells 1.0 from 1", ({ project }) => {
    project.write({
      "a.c": "",
      "s.json": `{ "configs": ["O0"], "sweep": { "defines.X": [2.0, 1.5, 1e1] },
        "baseline": { "config": "O0", "set": { "defines.X": 2.0 } },
        "suites": [{ "name": "s", "benchmarks": [{ "name": "a", "sources": ["a.c"],
          "defines": { "BIG": 9007199254740993 }, "inputs": { "ref": {} } }] }] }`,
    });
    const { cells } = makePlan(project.path("s.json"), { set: setting("defines.Y=3.0") });
    const others = { BIG: "9007199254740993", Y: "3.0" };
    expect(
      cells.map(({ key, workload }) => [key.point["defines.X"], workload.sources.defines]),
    ).toEqual([
      [1.5, { ...others, X: "1.5" }],
      [2, { ...others, X: "2.0" }],
      [10, { ...others, X: "10" }],
    ]);
  });

  test("does not pass the measured input off as a train input", ({ project }) => {
    const planned = workloads(project, { args: ["big"], defines: { N: 2 } });
    expect(planned.map(({ train }) => train)).toEqual([undefined, undefined]);
  });
});

describe("a plugin", () => {
  const base = {
    name: "base",
    extends: "O-NS",
    plugins: [assetPath("examples/plugin/balance.mjs")],
  };

  test("is inherited, swept and ablated, only in the configs that load it", () => {
    const { cells, study } = planOf({
      configs: [
        { name: "heir", extends: { ...base, "balance.minTerms": 5 } },
        { name: "plain", extends: { ...base, "balance.minTerms": 5 }, plugins: [] },
      ],
      sweep: { "Balance.MinTerms": [6] },
      ablate: { from: "heir" },
    });
    expect(study.ablation.factors.at(-1)).toEqual({
      name: "balance",
      set: { "balance.enabled": false },
    });
    expect(cells[0]).toMatchObject({
      settings: { "balance.minTerms": 6 },
      plugins: [{ group: { name: "balance" } }],
    });
    expect(cells.at(-1).plugins).toEqual([]);
    expect(Object.keys(cells.at(-1).settings)).not.toContain("balance.minTerms");
    expect(study.warnings).toEqual([
      "sweeping balance.minTerms does nothing in plain, where its plugin is not loaded",
    ]);
  });

  test("has its knobs checked like ours", () => {
    expect(() => planOf({ configs: [base] }, { set: { "balance.minTerms": 3 } })).toThrow(
      "--set: error: balance.minTerms must be from 4 to 64, not 3",
    );
    expect(() => planOf({ set: { "balance.minTerms": 4 } })).toThrow("unknown knob");
  });
});
