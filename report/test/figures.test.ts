import fc from "fast-check";
import * as vega from "vega";
import { compile } from "vega-lite";
import { describe, expect, test } from "vitest";
import { speedupAxis } from "../figures/axis.ts";
import { figuresOf, PAGE_WIDTH } from "../figures/figures.ts";
import { seriesColours } from "../figures/palette.ts";
import { textWidth, wrap } from "../figures/typography.ts";
import { comparisonsOf, drawnFiles } from "../index.ts";
import {
  failed,
  grid,
  HOSTILE,
  hostileStudy,
  largeStudy,
  passed,
  resultsOf,
  smallStudy,
} from "./samples.ts";

/** Lays a stored figure out, and returns what it draws with each item's box on the page. */
async function scene(results, id) {
  const spec = JSON.parse((await drawnFiles(results)).get(`figures/${id}.vl.json`));
  const complaints = [];
  const logger = { ...vega.logger(), warn: (...words) => complaints.push(words) };
  const view = new vega.View(vega.parse(compile(spec, { logger }).spec), {
    renderer: "none",
    logger,
  });
  await view.runAsync();
  expect(complaints).toEqual([]);
  const walk = (mark, x, y) =>
    mark.items.flatMap((item) =>
      mark.marktype === "group"
        ? item.items.flatMap((inner) => walk(inner, x + (item.x ?? 0), y + (item.y ?? 0)))
        : [{ item, kind: mark.marktype, box: item.bounds.clone().translate(x, y) }],
    );
  const drawn = walk(view.scenegraph().root, 0, 0);
  return {
    bars: drawn.filter(({ kind, item }) => kind === "rect" && item.tooltip).map(({ item }) => item),
    rule: drawn.find(({ kind, item }) => kind === "rule" && item.mark.role === "mark").item,
    texts: drawn.filter(({ kind }) => kind === "text"),
  };
}

const wordsIn = ({ texts }) => texts.map(({ item }) => [item.text].flat().join(" "));

describe("speedup", () => {
  test("bars grow from 1, in proportion", async () => {
    const cells = [passed("a", "O-NS", 600), passed("a", "S-CS", 1200), passed("a", "I-CS", 200)];
    const { bars, rule } = await scene(resultsOf(cells), "speedup");
    const [slower, faster] = bars;
    expect(bars.map(({ tooltip }) => tooltip.Speedup)).toEqual([
      "0.500",
      "3.000",
      "0.500",
      "3.000",
    ]);
    expect(slower.y).toBeCloseTo(rule.y);
    expect(faster.y + faster.height).toBeCloseTo(rule.y);
    expect(faster.height / slower.height).toBeCloseTo(4);
  });

  test("the axis holds every bar, and has a tick at 1", () => {
    const speedups = fc.array(fc.double({ min: -7, max: 7, noNaN: true }).map(Math.exp), {
      maxLength: 4,
    });
    const holds = (values) => {
      const { domain, ticks } = speedupAxis(values, 26);
      expect(ticks).toContain(1);
      expect(ticks.length).toBeLessThanOrEqual(13);
      expect(values.filter((value) => value < domain[0] || value > domain[1])).toEqual([]);
    };
    fc.assert(fc.property(speedups, holds), { seed: 1, numRuns: 500 });
  });

  test("a config keeps its colour whatever stands beside it", () => {
    expect(seriesColours(["mine", "S-CS", "I-CS"])[2]).toBe(seriesColours(["I-CS"])[0]);
    expect(new Set(seriesColours(["a", "b", "c", "d", "e", "f", "g", "I-CS"])).size).toBe(8);
  });

  test("with more configs than colours, each bar is named", async () => {
    const configs = Array.from({ length: 10 }, (_, index) => `config-${index}`);
    const words = wordsIn(await scene(resultsOf(grid(["a"], configs)), "speedup"));
    expect(words.filter((word) => word === "config-9")).toHaveLength(2);
  });
});

test("accounting stacks categories from zero, with the baseline as 1", async () => {
  const { bars, rule } = await scene(smallStudy(), "accounting");
  const part = (config, category) =>
    bars.find(
      ({ tooltip: t }) => t.Benchmark === "hash" && t.Config === config && t.Category === category,
    );
  const unit = part("O-NS", "unstalled").height + part("O-NS", "load bubble").height;
  const [lower, upper] = [part("S-CS", "unstalled"), part("S-CS", "load bubble")];
  expect(lower.y + lower.height).toBeCloseTo(rule.y);
  expect(upper.y + upper.height).toBeCloseTo(lower.y);
  expect([lower.height / unit, upper.height / unit]).toEqual([
    expect.closeTo(0.6),
    expect.closeTo(0.65),
  ]);
});

describe.each(["speedup", "accounting"])("%s", (id) => {
  test("marks failed cells and what the means leave out", async () => {
    const results = smallStudy();
    results.cells[0] = failed("hash", "O-NS", { status: "trap" });
    expect(wordsIn(await scene(results, id))).toEqual(
      expect.arrayContaining([
        "× mismatch",
        "× baseline failed",
        "hash†",
        "tree†",
        expect.stringContaining("1 of 3"),
      ]),
    );
  });

  test("fits 30 benchmarks, long names and 6 configs on the page with no text overlapping", async () => {
    const { texts } = await scene(largeStudy(), id);
    const overlap = (a, b) =>
      Math.min(a.x2, b.x2) - Math.max(a.x1, b.x1) > 0.5 &&
      Math.min(a.y2, b.y2) - Math.max(a.y1, b.y1) > 0.5;
    const clashes = texts.filter((one, i) =>
      texts.slice(0, i).some(({ box }) => overlap(box, one.box)),
    );
    expect(texts.length).toBeGreaterThan(180);
    expect(wordsIn({ texts: clashes })).toEqual([]);
    const svg = (await drawnFiles(largeStudy())).get(`figures/${id}.svg`);
    expect(Number(svg.match(/ width="(\d+)"/)[1])).toBeLessThanOrEqual(PAGE_WIDTH);
  });

  test("keeps names as text", async () => {
    const results = hostileStudy();
    // The baseline's name goes into the axis title too.
    results.study.baseline.config = HOSTILE[2];
    const svg = (await drawnFiles(results)).get(`figures/${id}.svg`);
    expect(svg).toContain(">&lt;/script&gt;&amp;_%$#é<");
    expect(svg).not.toMatch(/<\/script|<img|<!--/);
  });
});

test("names wrap at punctuation, and an overlong one keeps both its ends", () => {
  expect(wrap("floyd-warshall", 50, 3)).toEqual(["floyd-", "warshall"]);
  const lines = wrap(`start${"m".repeat(80)}-end`, 50, 3);
  expect(lines).toEqual([expect.stringMatching(/^start/), "…", expect.stringMatching(/end$/)]);
  expect(Math.max(...lines.map((line) => textWidth(line)))).toBeLessThanOrEqual(50);
});

test("a study with one config has no speedup figure", () => {
  const figures = figuresOf(comparisonsOf(resultsOf([passed("a", "O0", 1)])));
  expect(figures.map(({ id }) => id)).toEqual(["accounting"]);
});
