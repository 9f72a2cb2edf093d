import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ratioAxis } from "../figures/axis.ts";
import { paletteOf, TEXTURES } from "../figures/palette.ts";
import { figureFiles } from "../figures/print/files.ts";
import { Fonts } from "../figures/print/fonts.ts";
import { shortened, textWidth, wrap } from "../figures/typography.ts";
import { analyse } from "../statistics/analysis.ts";
import {
  failed,
  grid,
  HOSTILE,
  hostileStudy,
  largeStudy,
  layouts,
  passed,
  resultsOf,
  smallStudy,
  sweepStudy,
} from "./samples.ts";
import { figureNamed, flawsOf, printed, sceneOf } from "./scene.ts";
import { factorialStudy, mixedStudy, SIZES, sweepOver } from "./shapes.ts";

const scene = (results, id) => sceneOf(figureNamed(results, id));
const idsOf = (results, page?) => printed(results, page).figures.map(({ id }) => id);
const only = (results, ...figures) => ({ ...results, study: { ...results.study, figures } });
const filesOf = (results, options = {}) => figureFiles(results, analyse(results), options);

describe("the figures of a study", () => {
  const BARS = ["speedup", "accounting", "instructions", "code-growth"];

  test("follow its shape", () => {
    expect(idsOf(smallStudy())).toEqual(BARS);
    expect(idsOf(resultsOf([passed("a", "O0", 1)]))).toEqual(["accounting", "instructions"]);
    expect(idsOf(mixedStudy())).toContain("published");
    expect(idsOf(sweepOver(SIZES))).toEqual(["sweep", ...BARS]);
    expect(idsOf(sweepStudy()).slice(0, 2)).toEqual(["sweep", "heatmap"]);
    expect(idsOf(factorialStudy()).slice(0, 2)).toEqual(["ablation", "interactions"]);
  });

  test("are those that it lists, and one that cannot be drawn is named", () => {
    const asked = { id: "main", kind: "speedup", width: "full", caption: "Ours." };
    const { figures, omissions } = printed(
      only(smallStudy(), asked, { id: "map", kind: "heatmap" }),
    );
    expect(figures).toMatchObject([{ id: "main", width: "full", caption: "Ours." }]);
    expect(omissions).toEqual([expect.stringMatching(/nothing for such a figure to show: map/)]);
  });

  test("take a column if they fit in one", () => {
    expect(figureNamed(smallStudy(), "speedup").width).toBe("column");
    expect(figureNamed(largeStudy(), "speedup").width).toBe("full");
  });

  test("divide by suite where a page cannot hold them, beside a figure of the means", () => {
    const names = Array.from({ length: 14 }, (_, index) => `kernel-${index}`);
    const suites = ["one", "two", "three", "four"];
    const cells = suites.flatMap((suite) => grid(names, ["O-NS", "S-CS", "I-CS"], { suite }));
    const results = only(resultsOf(cells), { id: "speedup", kind: "speedup" });
    expect(idsOf(results, "acm")).toEqual(["speedup"]);
    expect(idsOf(results, "slides")).toEqual(["speedup", ...suites.map((one) => `speedup-${one}`)]);
  });
});

describe("speedup", () => {
  test("a config's two series have two shades of its colour", async () => {
    const cells = ["O-NS", "I-CS"].flatMap((config) =>
      [false, true].map((on) => passed("a", config, on ? 100 : 200, { point: { on } })),
    );
    const baseline = { config: "O-NS", set: { on: false } };
    const results = resultsOf(cells, { baseline, sweep: [{ name: "on", values: [false, true] }] });
    const { bars } = await scene(results, "speedup");
    expect(bars.slice(0, 3).map(({ fill }) => fill)).toEqual(["#999999", "#ecb78c", "#d55e00"]);
  });

  test("bars grow from 1, in proportion", async () => {
    const cells = [passed("a", "O-NS", 600), passed("a", "S-CS", 1200), passed("a", "I-CS", 200)];
    const { bars, rules } = await scene(resultsOf(cells), "speedup");
    const [slower, faster] = bars;
    expect(bars.map(({ datum }) => datum.to)).toEqual([0.5, 3, 0.5, 3]);
    expect(bars.map(({ datum }) => datum.cell)).toEqual([
      cells[1].id,
      cells[2].id,
      undefined,
      undefined,
    ]);
    expect(slower.y).toBeCloseTo(rules[0].y);
    expect(faster.y + faster.height).toBeCloseTo(rules[0].y);
    expect(faster.height / slower.height).toBeCloseTo(4);
  });

  test("the axis holds every bar, and has a tick at 1", () => {
    const speedups = fc.array(fc.double({ min: -7, max: 7, noNaN: true }).map(Math.exp), {
      maxLength: 4,
    });
    const holds = (values) => {
      const { domain, ticks } = ratioAxis(values, { length: 12, tickGap: 1.6, margin: 0.2 });
      expect(ticks).toContain(1);
      expect(ticks.length).toBeLessThanOrEqual(8);
      expect(values.filter((value) => value < domain[0] || value > domain[1])).toEqual([]);
    };
    fc.assert(fc.property(speedups, holds), { seed: 1, numRuns: 500 });
  });

  test("has whiskers where there are layouts", async () => {
    // Ratios of 1 and 4: a geomean of 2, and t = 12.7062 times a standard error of ln 2.
    const cells = [...layouts("a", "O-NS", [400, 400]), ...layouts("a", "I-CS", [400, 100])];
    const { rules } = await scene(resultsOf(cells, { layouts: 2 }), "speedup");
    const { low, high } = rules.find(({ datum }) => datum.low < datum.high).datum;
    expect([Math.log2(low), Math.log2(high)]).toEqual([
      expect.closeTo(1 - 12.7062, 3),
      expect.closeTo(1 + 12.7062, 3),
    ]);
  });

  test("draws no bar where no code changed", async () => {
    const { bars, words } = await scene(sweepStudy(), "speedup");
    expect(bars.map(({ datum }) => datum.to)).toEqual([4, 2, 9, 3]);
    expect(words).toContain("= no code changed");
  });

  test("with more configs than colours, each bar is named", async () => {
    const configs = Array.from({ length: 10 }, (_, index) => `config-${index}`);
    const { words } = await scene(resultsOf(grid(["a"], configs)), "speedup");
    expect(words.filter((word) => word === "config-9")).toHaveLength(2);
  });
});

test("a config has one colour in every figure, whatever stands beside it", async () => {
  const { colour } = paletteOf(["I-CS"]).get("I-CS");
  const fills = async (results, id) => {
    const { bars, points } = await scene(results, id);
    const marks = [...bars, ...points].filter(({ datum }) => datum.key === "I-CS");
    return [...new Set(marks.map(({ fill }) => fill))];
  };
  for (const id of ["speedup", "published", "code-growth"])
    expect(await fills(mixedStudy(), id)).toEqual([colour]);
  expect(await fills(sweepOver(SIZES), "sweep")).toEqual([colour]);
  const paints = [...paletteOf(["a", "b", "c", "d", "e", "f", "g", "I-CS"]).values()];
  for (const trait of ["colour", "texture", "shape"])
    expect(new Set(paints.map((paint) => paint[trait])).size).toBe(8);
  expect(new Set(TEXTURES.map(({ grey }) => grey)).size).toBe(TEXTURES.length);
});

test("accounting stacks categories from zero, with the baseline as 1", async () => {
  const { bars, rules } = await scene(smallStudy(), "accounting");
  const part = (config, key) =>
    bars.find(({ datum: d }) => d.benchmark === "hash" && d.config === config && d.key === key);
  const unit = part("O-NS", "unstalled").height + part("O-NS", "load bubble").height;
  const [lower, upper] = [part("S-CS", "unstalled"), part("S-CS", "load bubble")];
  expect(lower.y + lower.height).toBeCloseTo(rules[0].y);
  expect(upper.y + upper.height).toBeCloseTo(lower.y);
  expect([lower.height / unit, upper.height / unit]).toEqual([
    expect.closeTo(0.6),
    expect.closeTo(0.65),
  ]);
});

describe("the numbers behind", () => {
  const rowsOf = (results, id) => figureNamed(results, id).rows;

  test("instructions are shares of the baseline's slots", () => {
    const cells = [
      passed("a", "O-NS", 9, { instructions: { useful: 150, squashed: 0, nop: 50 } }),
      passed("a", "I-CS", 9, { instructions: { useful: 160, squashed: 30, nop: 20 } }),
    ];
    expect(rowsOf(resultsOf(cells), "instructions")[1]).toMatchObject({
      ...{ benchmark: "a", config: "I-CS", total: 1.05, useful: 0.8, squashed: 0.15, nop: 0.1 },
    });
  });

  test("code growth are ratios, with their geomeans", () => {
    const cells = [
      ...[passed("a", "O-NS", 800), passed("a", "I-CS", 100, { codeBytes: 16384 })],
      ...[passed("b", "O-NS", 800), passed("b", "I-CS", 400)],
    ];
    const rows = rowsOf(resultsOf(cells), "code-growth");
    expect(rows.map((row) => [row.benchmark, row.codeGrowth, row.speedup])).toEqual([
      ["a", 4, 8],
      ["b", 1, 2],
      [null, 2, 4],
    ]);
  });

  test("a paper's bars are its scores over its baseline's, for the benchmarks that we have too", () => {
    const score = (benchmark, config, value) => ({
      ...{ suite: "mine", benchmark, counterpart: benchmark.toUpperCase(), config, score: value },
    });
    const scores = [
      ...[score("hash", "O-NS", 500), score("hash", "I-CS", 750)],
      ...[score("tree", "O-NS", 100), score("tree", "I-CS", 900)],
    ];
    const results = smallStudy();
    results.study.published = [{ name: "Paper", citation: "a paper", scores }];
    const rows = rowsOf(results, "published");
    expect(rows.map((row) => [row.benchmark, row.config, row.speedup ?? row.note])).toEqual([
      ["hash (HASH)", "I-CS", 2],
      ["hash (HASH)", "I-CS, Paper", 1.5],
      ["tree (TREE)", "I-CS", "mismatch"],
      ["tree (TREE)", "I-CS, Paper", 9],
      [null, "I-CS", 2],
      [null, "I-CS, Paper", 1.5],
    ]);
  });

  test("a sweep's lines and tiles are its geomeans", async () => {
    expect((await scene(sweepOver(SIZES), "sweep")).words).toEqual(
      expect.arrayContaining(["S-CS", "I-CS", "1024"]),
    );
    const { points } = await scene(sweepStudy(), "sweep");
    // The smaller cache comes first, although the study lists it second.
    expect(points.toSorted((a, b) => a.x - b.x).map(({ datum }) => datum.y)).toEqual([3, 2]);
    const { bars } = await scene(sweepStudy(), "heatmap");
    const reading = bars.toSorted((a, b) => a.y - b.y || a.x - b.x);
    expect(reading.map(({ datum }) => datum.ratio)).toEqual([3, 2, 1, 1]);
  });

  test("an ablation's factors multiply to the whole, and their overlap shows", () => {
    const means = rowsOf(factorialStudy(), "ablation").filter((row) => row.benchmark === null);
    const whole = means.pop();
    expect(means.reduce((all, { speedup }) => all * (speedup ?? 1), 1)).toBeCloseTo(whole.speedup);
    expect(means.at(-1)).toMatchObject({ factor: "peel", note: "no code changed" });
    const pairs = rowsOf(factorialStudy(), "interactions");
    const pair = pairs.find((row) => row.factor === "superblock" && row.other === "hyperblock");
    expect(pair.interaction).toBeCloseTo(1 / 1.15, 4);
  });
});

describe("a failed cell", () => {
  test.each(["speedup", "accounting"])("is marked in %s, with what the means lack", async (id) => {
    const results = smallStudy();
    results.cells[0] = failed("hash", "O-NS", { status: "trap" });
    expect((await scene(results, id)).words).toEqual(
      expect.arrayContaining([
        ...["× mismatch", "× baseline failed", "hash†", "tree†"],
        expect.stringContaining("1 of 3"),
      ]),
    );
  });

  test("is marked among thin bars, and the caption says how", async () => {
    const results = largeStudy();
    results.cells[8] = failed(results.cells[8].benchmark, results.cells[8].config);
    expect((await scene(results, "speedup")).words).toContain("×");
    expect(figureNamed(results, "speedup").caption).toContain("× marks a failure (mismatch)");
  });

  test("is named in a figure that has no place for it", async () => {
    const { words } = await scene(smallStudy(), "code-growth");
    expect(words).toContain("× tree (mismatch under I-CS)");
  });
});

test("30 benchmarks, long names and 6 configs fit the page with no text overlapping", async () => {
  const figures = ["speedup", "accounting"].map((id) => figureNamed(largeStudy(), id));
  for (const figure of figures) {
    expect(figure.rows.length).toBeGreaterThan(150);
    expect(await flawsOf(figure)).toEqual([]);
  }
});

describe("the files", () => {
  const speedup = { id: "speedup", kind: "speedup" };

  test("are the same bytes again, whatever came between and however cells are ordered", async () => {
    const results = only(sweepStudy(), { id: "map", kind: "heatmap" });
    const first = await filesOf(results);
    const second = await filesOf({ ...results, cells: results.cells.toReversed() });
    expect([...first.keys()].sort()).toEqual(
      ["csv", "pdf", "png", "svg", "tex", "vl.json"].map((ending) => `figures/map.${ending}`),
    );
    const differs = (path) => !Buffer.from(first.get(path)).equals(Buffer.from(second.get(path)));
    expect([...first.keys()].filter(differs)).toEqual([]);
  });

  test("keep names as text", async () => {
    const results = only(hostileStudy(), speedup);
    // The baseline's name goes into the axis title too.
    results.study.baseline.config = HOSTILE[2];
    const files = await filesOf(results);
    const svg = files.get("figures/speedup.svg");
    expect(svg).toContain(">&lt;/script&gt;&amp;_%$#é<");
    expect(svg).not.toMatch(/<\/script|<img|<!--/);
    const names = parse(files.get("figures/speedup.csv"), { columns: true }).map(
      (r) => r.benchmark,
    );
    expect(names).toEqual(expect.arrayContaining(["</script>&_%$#é", "'=1+1"]));
    expect(files.get("figures/speedup.tex")).toContain(String.raw`\&\_\%\$\#\'{e}`);
  });

  test("have no colour in mono, and hatching in its place", async () => {
    const files = await filesOf(only(smallStudy(), speedup), { mono: true, style: "ieee" });
    const svg = files.get("figures/speedup.svg");
    const colours = svg.match(/"#[0-9a-f]{6}"/g).filter((one) => !/"#(..)\1\1"/.test(one));
    expect(colours).toEqual([]);
    expect(svg).toMatch(/width="3.5in"[\s\S]*<pattern id="(hatch-\w+)"[\s\S]*url\(#\1\)/);
    // The header gives the width in pixels: 3.5 inches at 300 to the inch.
    expect(Buffer.from(files.get("figures/speedup.png")).readUInt32BE(16)).toBe(1050);
  });

  test("of a user's own spec draw the cells, and a broken spec costs no other figure", async () => {
    const spec = {
      mark: "bar",
      transform: [{ filter: "datum.config == 'S-CS'" }],
      encoding: {
        x: { field: "benchmark", type: "nominal" },
        y: { field: "accounting.loadBubble", type: "quantitative" },
      },
    };
    const results = only(
      smallStudy(),
      { id: "broken", spec: { mark: "pie" } },
      { id: "own", spec },
    );
    const warnings = [];
    const files = await filesOf(results, { onWarning: (warning) => warnings.push(warning) });
    expect(warnings).toEqual([expect.stringMatching(/^figure broken: it was not drawn: /)]);
    expect(files.get("figures/own.svg")).toContain("benchmark: hash; accounting.loadBubble: 650");
    expect(await flawsOf(figureNamed(results, "own"))).toEqual([]);
  });

  test("warn of a character that the font lacks", async () => {
    const warnings = [];
    const results = only(resultsOf(grid(["排序"], ["O-NS", "I-CS"])), speedup);
    await filesOf(results, { onWarning: (warning) => warnings.push(warning) });
    expect(warnings).toEqual([expect.stringContaining("the bundled font lacks 排 and 序")]);
  });
});

describe("text", () => {
  test("is as wide as the font makes it", () => {
    const fonts = new Fonts();
    const ascii = Array.from({ length: 95 }, (_, index) => String.fromCharCode(32 + index));
    for (const character of [...ascii, ..."×†≈–é"])
      expect(textWidth(character)).toBeCloseTo(fonts.width(character, "regular"), 2);
  });

  test("wraps at punctuation, and an overlong name keeps both its ends", () => {
    expect(wrap("floyd-warshall", 5, 3)).toEqual(["floyd-", "warshall"]);
    const lines = wrap(`start${"m".repeat(80)}-end`, 5, 3);
    expect(lines).toEqual([expect.stringMatching(/^start/), "…", expect.stringMatching(/end$/)]);
    expect(Math.max(...lines.map(textWidth))).toBeLessThanOrEqual(5);
  });

  test("is shortened so that names stay apart", () => {
    const padding = "m".repeat(40);
    for (const names of [
      [`a${padding}`, `b${padding}`],
      [`${padding}a${padding}`, `${padding}b${padding}`],
    ]) {
      const short = shortened(names, 10);
      expect(new Set(short).size).toBe(2);
      expect(Math.max(...short.map(textWidth))).toBeLessThanOrEqual(10);
    }
  });
});
