import { describe, expect, test } from "vitest";
import { comparisonFindings } from "../findings/comparison.ts";
import { comparisonsOf, matchBaselines } from "../index.ts";
import { verdictOf, warningsOf } from "../verdict.ts";
import { failed, passed, resultsOf, smallStudy } from "./samples.ts";

const geomeans = ({ series }) =>
  series.map(({ means }) => means && Number(means.speedup.toFixed(9)));

describe("speedups", () => {
  test.each([
    [passed("a", "O-NS", 30), passed("a", "I-CS", 20), { speedup: 1.5 }],
    [passed("a", "O-NS", 30), failed("a", "I-CS"), { speedup: null, reason: "mismatch" }],
    [failed("a", "O-NS"), passed("a", "I-CS", 20), { speedup: null, reason: "baseline failed" }],
    [passed("b", "O-NS", 30), passed("a", "I-CS", 20), { speedup: null, reason: "no baseline" }],
    [passed("a", "O-NS", 0), passed("a", "I-CS", 20), { speedup: null, reason: "no baseline" }],
    [passed("a", "O-NS", 30), passed("a", "I-CS", 0), { speedup: null, reason: "no cycles" }],
    [
      passed("a", "O-NS", 30),
      passed("a", "I-CS", 20, { scope: "region" }),
      { speedup: null, reason: "other scope" },
    ],
  ])("a cell has a speedup or a reason (%#)", (baseline, cell, outcome) => {
    expect(matchBaselines(resultsOf([baseline, cell]))(cell)).toMatchObject(outcome);
  });

  test("axes that the baseline leaves out are matched point by point", () => {
    const cell = (fused, size, cycles) => passed("a", "I-CS", cycles, { point: { fused, size } });
    const cells = [
      cell(true, 128, 50),
      cell(false, 128, 100),
      cell(true, 64, 100),
      cell(false, 64, 400),
    ];
    const comparisons = comparisonsOf(
      resultsOf(cells, { baseline: { config: "I-CS", set: { fused: false } } }),
    );
    expect(comparisons.map(({ title }) => title)).toEqual(["mine (size=64)", "mine (size=128)"]);
    expect(comparisons[0].series.map(({ label }) => label)).toEqual([
      "I-CS (fused=false)",
      "I-CS (fused=true)",
    ]);
    expect(comparisons.map(geomeans)).toEqual([
      [1, 4],
      [1, 2],
    ]);
  });

  test("a variant is compared with the whole config", () => {
    const [comparison] = comparisonsOf(
      resultsOf([passed("a", "I-CS", 100), passed("a", "I-CS", 125, { variant: ["inlining"] })]),
    );
    expect(comparison.series[1].label).toBe("I-CS (no inlining)");
    expect(geomeans(comparison)).toEqual([1, 0.8]);
  });
});

describe("means", () => {
  test("a benchmark that failed in one config counts in none", () => {
    const [comparison] = comparisonsOf(smallStudy());
    // The roots of 0.8 x 5 and of 2 x 8: S-CS's good result on `tree` plays no part.
    expect(geomeans(comparison)).toEqual([1, 2, 4]);
    expect(comparison).toMatchObject({ n: 2, N: 3 });
    expect(comparison.rows.map(({ excludedBy }) => excludedBy)).toEqual([
      [],
      [],
      ["mismatch under I-CS"],
    ]);
  });

  test("a failure on one machine excludes the benchmark on the others, but not in other suites", () => {
    const on = (fields) =>
      ["a", "b"].flatMap((name) => [
        passed(name, "O-NS", 6, fields),
        passed(name, "I-CS", 3, fields),
      ]);
    const cells = [...on({}), ...on({ machine: "wide" }), ...on({ suite: "also" })];
    cells[4] = failed("a", "O-NS", { machine: "wide", status: "trap" });
    const comparisons = comparisonsOf(resultsOf(cells));
    expect(comparisons.map(({ title, n }) => [title, n])).toEqual([
      ["mine (machine itanium2)", 1],
      ["mine (machine wide)", 1],
      ["also (machine itanium2)", 2],
    ]);
    expect(comparisons[0].rows[0].excludedBy).toEqual(["trap under O-NS (machine wide)"]);
  });

  test("a cell that was not run excludes its benchmark", () => {
    const [comparison] = comparisonsOf(resultsOf([passed("a", "O-NS", 6), passed("b", "I-CS", 3)]));
    expect(comparison.rows.map(({ excludedBy }) => excludedBy)).toEqual([
      ["not run under I-CS"],
      ["not run under O-NS"],
    ]);
    expect(geomeans(comparison)).toEqual([null, null]);
  });

  test("the baseline comes first, then the study's order", () => {
    const cells = ["S-CS", "O0", "O-NS", "I-CS"].map((config) => passed("a", config, 1));
    const [{ series }] = comparisonsOf(resultsOf(cells, { baseline: { config: "O-NS", set: {} } }));
    expect(series.map(({ label }) => label)).toEqual(["O-NS", "S-CS", "O0", "I-CS"]);
  });

  test("on several cores, relative time still adds up to elapsed time", () => {
    const cells = [
      passed("a", "O-NS", 100),
      passed("a", "par", { unstalled: 120, idle: 80 }, { cores: 4 }),
    ];
    const [{ series }] = comparisonsOf(resultsOf(cells));
    expect(series[1].means).toMatchObject({ speedup: 2, time: { unstalled: 0.3, idle: 0.2 } });
  });
});

describe("words", () => {
  const findings = (results) => comparisonFindings(comparisonsOf(results)[0]);

  test("findings give the ranking, the range, the cause, slowdowns and exclusions", () => {
    expect(findings(smallStudy())).toEqual({
      headline:
        "I-CS runs at 4.00× the speed of O-NS (geomean, 2 of 3 benchmarks), against 2.00× for S-CS.",
      details: [
        "I-CS ranges from 2.00× on hash to 8.00× on sort.",
        "For every 100 cycles of O-NS, I-CS takes 31.3 (arithmetic mean). The change is mainly in unstalled (−33.8), branch flush (−25.0) and load bubble (−10.0).",
        "Slower than O-NS: hash under S-CS (0.80×).",
        "The means leave out tree (mismatch under I-CS).",
      ],
    });
  });

  test.each([
    [
      [passed("a", "O-NS", 1), passed("a", "O0", 4)],
      "Nothing beats O-NS: O0 runs at 0.25× its speed",
    ],
    [[passed("a", "O-NS", 1)], "Only O-NS was run"],
    [[passed("a", "O-NS", 1), failed("a", "I-CS")], "there is no geomean"],
  ])("findings claim no gain where there is none (%#)", (cells, headline) => {
    expect(findings(resultsOf(cells)).headline).toContain(headline);
  });

  test("the verdict says what the outputs were compared with", () => {
    const cells = ["expected", "unoptimised", null].map((verifiedAgainst, i) =>
      passed(`b${i}`, "O0", 1, { verifiedAgainst }),
    );
    expect(verdictOf(resultsOf(cells))).toBe(
      "All 3 cells passed: 1 gave the expected output, 1 matched the unoptimised program and 1 went unchecked.",
    );
    expect(verdictOf(smallStudy())).toBe("1 of 9 cells failed.");
  });

  test("a warning is given once", () => {
    const warnings = ["no output"];
    const cells = ["b", "a"].flatMap((name) =>
      ["O0", "I-CS"].map((config) => passed(name, config, 1, { warnings })),
    );
    expect(warningsOf(resultsOf(cells))).toEqual(["mine/a and mine/b: no output"]);
  });
});
