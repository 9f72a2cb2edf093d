import { read } from "vega";
import { describe, expect, test } from "vitest";
import { dataFiles, summaryText } from "../index.ts";
import { failed, hostileStudy, passed, resultsOf, smallStudy } from "./samples.ts";

const rowsOf = (results, file) => read(dataFiles(results).get(file), { type: "csv" });

describe("CSV", () => {
  test("results.csv has a row a cell, in key order, with dotted paths and speedups", () => {
    const rows = rowsOf(smallStudy(), "results.csv");
    expect(rows.map(({ config, speedup }) => `${config} ${speedup}`)).toEqual([
      ...["I-CS 2", "O-NS 1", "S-CS 0.8"],
      ...["I-CS 8", "O-NS 1", "S-CS 5"],
      ...["I-CS ", "O-NS 1", "S-CS 1.23457"],
    ]);
    expect(rows[0]).toMatchObject({
      cycles: "500",
      "accounting.loadBubble": "200",
      "instructions.useful": "600",
      "counters.loads": "7",
      baselineId: "mine/hash/ref/O-NS/itanium2",
    });
    expect(rows[6]).toMatchObject({
      status: "mismatch",
      cycles: "",
      error: failed("a", "b").error,
    });
  });

  test("an open map has a column for every name that any cell uses", () => {
    const rows = rowsOf(
      resultsOf([
        passed("a", "O0", 1, {
          point: { "fusion.enabled": false },
          passes: { peel: { change: -2 } },
        }),
        passed("b", "O0", 1, { passes: { inline: { inlined: 0 } } }),
      ]),
      "results.csv",
    );
    const columns = ["point.fusion.enabled", "passes.inline.inlined", "passes.peel.change"];
    expect(rows.map((row) => columns.map((column) => row[column]))).toEqual([
      ["false", "", "-2"],
      ["", "0", ""],
    ]);
  });

  test("functions.csv lists the hottest function first", () => {
    const functions = [
      { name: "main", cycles: 1 },
      { name: "swap", cycles: 2 },
    ];
    const rows = rowsOf(
      resultsOf([passed("a", "O0", 3, { functions }), failed("b", "O0")]),
      "functions.csv",
    );
    expect(rows.map((row) => [row.function, row.cycles, row.share])).toEqual([
      ["swap", "2", "0.666667"],
      ["main", "1", "0.333333"],
    ]);
  });

  test("summary.csv gives each geomean with n, N and the exclusions", () => {
    expect(dataFiles(smallStudy()).get("summary.csv")).toBe(
      `suite,input,config,variant,machine,layouts,baseline,baselineCycles,cycles,geomean,low,high,note,n,N,sameCode,excluded
mine,ref,O-NS,,itanium2,1,O-NS,2828,2828,1,,,,2,3,0,tree (mismatch under I-CS)
mine,ref,S-CS,,itanium2,1,O-NS,2828,1414,2,,,,2,3,0,tree (mismatch under I-CS)
mine,ref,I-CS,,itanium2,1,O-NS,2828,707,4,,,,2,3,0,tree (mismatch under I-CS)
`,
    );
  });

  test.each(["results.csv", "functions.csv", "summary.csv"])(
    "no name in %s is a formula",
    (file) => {
      const fields = rowsOf(hostileStudy(), file).flatMap(Object.values);
      expect(fields).toContain("'=1+1");
      expect(fields).toContain("</script>&_%$#é");
      expect(fields.filter((field) => /^[=+@-]/.test(field))).toEqual([]);
    },
  );
});

describe("the printed summary", () => {
  test("has cycles beside speedups, then geomeans, then failures", () => {
    expect(summaryText(smallStudy())).toBe(`mine: speedup over O-NS
  benchmark        O-NS cycles   S-CS      I-CS
  ---------------  -----------  -----  --------
  hash                   1,000  0.800     2.000
  sort                   8,000  5.000     8.000
  tree               1,234,567  1.235  mismatch
  ---------------  -----------  -----  --------
  geomean, 2 of 3        2,828  2.000     4.000
  Not in the geomean: tree (mismatch under I-CS).

FAILED mine/tree/ref/I-CS/itanium2: mismatch
  stdout differs at line 3
    expected: "42"
    found:    "41"
  repeat: epicbench eval demo --filter 'mine/tree/I-CS'

1 of 9 cells failed.
`);
  });

  test("marks region scope", () => {
    const text = summaryText(resultsOf([passed("gemm", "O0", 1, { scope: "region" })]));
    expect(text).toMatch(/gemm \*[\s\S]*\* Measured over the #pragma scop region/);
  });

  test("passes no control character to the terminal", () => {
    const text = summaryText(hostileStudy());
    expect(text).toContain("\\x1b[2J");
    expect(text).not.toContain("\u001b");
  });

  test("counts the failures that it has no room for", () => {
    const text = summaryText(
      resultsOf(Array.from({ length: 23 }, (_, i) => failed(`b${i}`, "O0"))),
    );
    expect(text.match(/^FAILED/gm)).toHaveLength(20);
    expect(text).toContain("See results.json for 3 more failures.");
  });
});
