import { expect, test } from "vitest";
import { sum } from "../../compiler/ir/support.ts";
import { PIPELINE_CATEGORIES } from "../../simulator/types.ts";
import { benchmarks } from "../../suites/test/benchmarks.ts";
import { assetPath } from "../assets.ts";
import { codeSizes } from "../characterise/measure.ts";
import { publishedShares } from "../characterise/published.ts";
import { replaceTable } from "../characterise/tables.ts";
import { readText } from "../disk.ts";

test("warm code leaves out the coldest hundredth of the work, and touched code what never ran", () => {
  const block = (bundles) => ({ instrs: new Array(bundles).fill([{ bundle: "MII" }, {}]).flat() });
  const program = { functions: [{ name: "f", blocks: [5, 2, 7, 1].map(block) }] };
  const counts = [{ name: "f", blocks: [1, 1000, 0, 100], edges: [] }];
  expect(codeSizes(program, counts)).toEqual({ touchedCodeBytes: 8 * 16, warmCodeBytes: 3 * 16 });
});

test("published shares follow the thesis and sum to one", () => {
  const share = publishedShares("gzip", "O-NS");
  expect(share("loadBubble")).toBeCloseTo(3.849e10 / 2.378e11, 3);
  expect(sum(PIPELINE_CATEGORIES.map(share))).toBeCloseTo(1, 9);
});

test("a table is replaced, and the prose around it kept", () => {
  const page = (table) => `a\n<!-- make characterise: t -->\n${table}\n| kept |\n`;
  expect(replaceTable(page("| old |\n| rows |\n"), "t", "| new |\n")).toBe(page("| new |\n"));
});

test("docs/suites.md has both rows of figures for every benchmark", () => {
  const page = readText(assetPath("docs", "suites.md"));
  for (const { name } of benchmarks) {
    const rows = page.match(
      new RegExp(`^\\| \`${name}\`( \\(\\w+\\))? \\|( [\\d.,() ]+\\|){9,}$`, "gm"),
    );
    expect(rows, name).toHaveLength(2);
  }
});
