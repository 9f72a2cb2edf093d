import { describe, expect, test } from "vitest";
import type { Side, Test } from "../claims/format.ts";
import { judgeClaims } from "../claims/index.ts";
import { type CellRecord, type Results, summaryText } from "../index.ts";
import { ablationStudy, failed, layouts, passed, resultsOf, smallStudy } from "./samples.ts";

const side = (config: string, variant: string[] = []): Side => ({
  config,
  variant,
  machine: "itanium2",
  point: {},
});
const sides = (...configs: string[]) => configs.map((config) => side(config));

/** By default, a claim about B over A on every benchmark. */
function claiming(given: CellRecord[] | Results, fields: Partial<Test>): Results {
  const results = Array.isArray(given) ? resultsOf(given) : given;
  const benchmarks = [...new Set(results.cells.map(({ benchmark }) => benchmark))];
  const whole = { suite: "mine", input: "ref", benchmarks, wholeSuite: true };
  const test = { ...whole, sides: sides("B", "A"), ...fields };
  const claims = [{ text: "It pays.", citation: "Me 2025", test }];
  return { ...results, study: { ...results.study, claims } };
}

const judged = (...given: Parameters<typeof claiming>) => judgeClaims(claiming(...given))[0];

/** Speedups of 2 and 8, whose geomean is 4. */
const PAIRS = [
  ...[passed("x", "A", 800), passed("x", "B", 400)],
  ...[passed("y", "A", { unstalled: 200, frontEnd: 600 }), passed("y", "B", 100)],
];

describe("a range", () => {
  test.for([
    [{ low: 3, high: 4 }, "holds"],
    [{ low: 4 }, "holds"],
    [{ low: 5, high: 6 }, "same direction only"],
    [{ low: 1.1, high: 2 }, "same direction only"],
    [{ low: 0.9, high: 1.1 }, "fails"],
    [{ high: 0.8 }, "fails"],
  ] as const)("%o, at a speedup of 4: %s", ([range, verdict]) => {
    expect(judged(PAIRS, { range })).toMatchObject({
      verdict,
      figure: { value: expect.closeTo(4) },
    });
  });

  test("says what was expected and measured", () => {
    expect(judged(PAIRS, { range: { low: 3.5, high: 4.5, about: 4 } })).toMatchObject({
      expected: "speedup of B over A on mine: about 4 (3.5 to 4.5)",
      measured: "4.000 (geomean of 2 of 2)",
    });
  });

  test("divides any other metric the plain way round, benchmark by benchmark or pooled", () => {
    const claim = { metric: { sum: ["cycles"], per: [] }, range: { high: 0.3 } };
    expect(judged(PAIRS, claim)?.figure?.value).toBeCloseTo(0.25);
    expect(judged(PAIRS, { ...claim, pooled: true })).toMatchObject({
      verdict: "same direction only",
      figure: { value: 500 / 1600 },
    });
  });

  test("on one side is an arithmetic mean, which has no direction", () => {
    const metric = { sum: ["accounting.frontEnd", "passes.off.count"], per: ["cycles"] };
    expect(judged(PAIRS, { metric, sides: sides("A"), range: { high: 0.2 } })).toMatchObject({
      verdict: "fails",
      measured: "0.375 (mean of 2 of 2)",
    });
  });

  test("may compare an ablation's variants", () => {
    const study = ablationStudy("leave-one-out", ["peel"], { x: (off) => 100 + 5 * off.length });
    const claim = { sides: [side("I-CS"), side("I-CS", ["peel"])], range: { low: 1, high: 1.05 } };
    expect(judged(study, claim)).toMatchObject({
      verdict: "holds",
      expected: "speedup of I-CS over I-CS (no peel) on mine: 1 to 1.05",
    });
  });
});

test.for([
  [[300, 200, 100], "holds"],
  [[300, 100, 200], "fails"],
  [[300, 100, 100], "fails"],
] as const)("an ordering of speedups at %o cycles: %s", ([cycles, verdict]) => {
  const cells = cycles.map((spent, index) => passed("x", "ABC".charAt(index), spent));
  expect(judged(cells, { sides: sides("A", "B", "C") })?.verdict).toBe(verdict);
});

test.for([
  [{ low: 1, high: 2 }, "holds"],
  [{ low: 3 }, "fails"],
  [{ low: 2 }, "not tested"],
] as const)("a count of %o, with one benchmark passing and one unknown: %s", ([count, verdict]) => {
  const cells = [...PAIRS, passed("z", "A", 100), failed("z", "B")];
  expect(judged(cells, { range: { low: 3 }, count })).toMatchObject({
    verdict,
    measured: "1 of 3 (y); mismatch under B: z",
  });
});

describe("a claim is not tested", () => {
  const range = { low: 1 };
  const reasonFor = (...given: Parameters<typeof claiming>) => {
    expect(judged(...given)).toMatchObject({ verdict: "not tested", figure: null });
    return judged(...given)?.measured;
  };

  test("if the suite's geomean lacks a benchmark, even through another config", () => {
    const claim = { sides: sides("S-CS", "O-NS"), range };
    expect(reasonFor(smallStudy(), claim)).toBe(
      "2.000 (geomean of 2 of 3); mismatch under I-CS: tree",
    );
    const named = { ...claim, benchmarks: ["tree"], wholeSuite: false };
    expect(judged(smallStudy(), named)).toMatchObject({ verdict: "holds", measured: "1.235" });
  });

  test("if a filter left out a benchmark, a side or a layout", () => {
    expect(reasonFor(PAIRS, { range, benchmarks: ["x", "y", "z"] })).toContain("not run: z");
    expect(reasonFor(PAIRS, { range, sides: sides("C", "A") })).toBe("not run under C: x and y");
    expect(reasonFor(resultsOf(PAIRS, { layouts: 2 }), { range })).toContain("not run under B");
  });

  test("if no code changed, unless that is the claim", () => {
    const cells = ["A", "B"].map((config) => passed("x", config, 100, { codeHash: "same" }));
    expect(reasonFor(cells, { range })).toBe("no code changed between B and A");
    expect(judged(cells, { range: { low: 1, high: 1 } })?.verdict).toBe("holds");
  });

  test("if the scopes differ, a counter is absent or a 0 spoils the geomean", () => {
    const cells = [passed("x", "A", 100), passed("x", "B", 50, { scope: "region" })];
    expect(reasonFor(cells, { range })).toBe("other scope: x");
    const metric = (path: string) => ({ range, metric: { sum: [path], per: [] } });
    expect(reasonFor(PAIRS, metric("counters.stores"))).toContain("no counters.stores under B");
    expect(reasonFor(PAIRS, metric("accounting.frontEnd"))).toContain('try "pooled"');
  });

  test("if placement could change the verdict", () => {
    const cells = [
      ...layouts("x", "A", [1200, 1210, 1190]),
      ...layouts("x", "B", [1000, 1000, 1000]),
    ];
    expect(judged(cells, { range: { low: 1.1, high: 1.3 } })).toMatchObject({
      verdict: "holds",
      measured: "1.200 [1.175, 1.225]",
    });
    for (const narrow of [{ low: 1.19 }, { low: 1.21, high: 1.22 }]) {
      expect(judged(cells, { range: narrow })).toMatchObject({
        verdict: "not tested",
        measured: expect.stringContaining('allows "holds" and "same direction only"'),
      });
    }
    const level = [...layouts("x", "A", [1030, 990, 1010]), ...cells.slice(3)];
    expect(judged(level, { sides: sides("A", "B") })?.verdict).toBe("not tested");
  });
});

test("the summary gives each verdict and their tally", () => {
  const results = claiming(PAIRS, { range: { low: 3 } });
  results.study.claims?.push({ text: "It is fun.", citation: "", untestable: "no such counter" });
  expect(summaryText(results)).toContain(`claims
  holds       It pays. (Me 2025)
                expected  speedup of B over A on mine: at least 3
                measured  4.000 (geomean of 2 of 2)
  not tested  It is fun.
                because   no such counter

2 claims: 1 holds and 1 not tested.`);
});
