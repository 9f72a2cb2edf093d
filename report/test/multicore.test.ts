import { describe, expect, test } from "vitest";
import { changesBetween } from "../changes/changes.ts";
import { changesText } from "../changes/text.ts";
import { cellPanel } from "../page/cell/cell.ts";
import { WHOLE_STUDY } from "../page/view.ts";
import { lanesOf } from "../statistics/timeline.ts";
import { failed, passed, resultsOf } from "./samples.ts";
import { figureNamed, flawsOf, printed, sceneOf } from "./scene.ts";

const CORES = "machine.cores";

/** The first core works throughout. The others start half-way, with a tenth of overhead. */
function forked(benchmark, cores, cycles, point = {}) {
  const half = cycles / 2;
  const first = { work: [half, half], overhead: [0, 0], idle: [0, 0] };
  const other = { work: [0, 0.9 * half], overhead: [0, 0.1 * half], idle: [half, 0] };
  const others = cores - 1;
  const spent = {
    unstalled: cycles + others * 0.9 * half,
    taskOverhead: others * 0.1 * half,
    idle: others * half,
  };
  const timeline = { binCycles: half, cores: [first, ...Array(others).fill(other)] };
  return passed(benchmark, "forked", spent, {
    cores,
    timeline,
    point: { [CORES]: cores, ...point },
  });
}

function study(cells, axes = {}, figures?) {
  const set = { [CORES]: 1, ...Object.fromEntries(Object.keys(axes).map((axis) => [axis, 1])) };
  const baselines = ["a", "b"].map((name) => passed(name, "I-CS", 8000, { point: set }));
  const sweep = Object.entries({ [CORES]: [2, 4], ...axes }).map(([name, values]) => ({
    name,
    values,
  }));
  return resultsOf([...baselines, ...cells], { baseline: { config: "I-CS", set }, sweep, figures });
}

const CELLS = [
  forked("a", 2, 4000),
  forked("a", 4, 2000),
  forked("b", 2, 16000),
  forked("b", 4, 8000),
];
const speedups = ({ rows }) =>
  rows.map((row) => [row.benchmark, row[`point.${CORES}`], row.speedup]);

describe("scaling", () => {
  test("sets each benchmark and the geomean against a baseline on one core", async () => {
    const figure = figureNamed(study(CELLS), "scaling");
    expect(speedups(figure).toSorted()).toEqual([
      [null, 2, 1],
      [null, 4, 2],
      ["a", 2, 2],
      ["a", 4, 4],
      ["b", 2, 0.5],
      ["b", 4, 1],
    ]);
    const { texts, points } = await sceneOf(figure);
    const ideal = texts.find(({ item }) => item.text === "ideal").item;
    // The benchmark `a` is ideal, so the name stands half-way along its line.
    const [two, four] = points;
    expect([ideal.x, ideal.y]).toEqual([
      expect.closeTo((two.x + four.x) / 2, 1),
      expect.closeTo((two.y + four.y) / 2, 1),
    ]);
  });

  test("sets the markers of equal lines side by side, and says so", async () => {
    const cells = [2, 4].flatMap((cores) =>
      [1, 2].map((size) => forked("a", cores, cores === 2 ? 5000 : 2000 * size, { size })),
    );
    const figure = figureNamed(study(cells, { size: [1, 2] }), "scaling");
    const { points } = await sceneOf(figure);
    const [tied, apart] = ["at 2", "at 4"].map((step) =>
      points.filter(({ tooltip }) => tooltip.includes(step)).slice(0, 2),
    );
    expect(tied[0].y).toBe(tied[1].y);
    expect(tied[1].x - tied[0].x).toBeGreaterThan(0.9 * Math.sqrt(tied[0].size));
    expect(apart[0].x).toBe(apart[1].x);
    expect(figure.caption).toContain("side by side");
    expect(figureNamed(study(CELLS), "scaling").caption).not.toContain("side by side");
  });

  test("marks a failure in its benchmark's panel", () => {
    const broken = failed("b", "forked", { point: { [CORES]: 4 } });
    const { rows, caption } = figureNamed(study([...CELLS.slice(0, 3), broken]), "scaling");
    expect(rows.filter(({ note }) => note)).toMatchObject([{ benchmark: "b", note: "mismatch" }]);
    expect(caption).toContain("× marks a failure (mismatch)");
  });

  const sizes = [1, 2, 3, 4, 5, 6, 7];
  const swept = sizes.flatMap((size) =>
    ["a", "b"].flatMap((name) =>
      [2, 4].map((cores) => forked(name, cores, size === 5 ? 2000 : 4000, { size })),
    ),
  );

  test("keeps the best of too many lines, and says so", () => {
    const { rows, caption } = figureNamed(study(swept, { size: sizes }), "scaling");
    expect(new Set(rows.map((row) => row["point.size"]))).toEqual(new Set([5]));
    expect(caption).toContain("best mean on the most cores");
  });

  test("has a counterpart along the longest axis, for a study that asks", () => {
    expect(figureNamed(study(swept, { size: sizes }), "curves")).toBeUndefined();
    const asked = study(swept, { size: sizes }, [{ id: "curves", kind: "curves" }]);
    const { title, rows } = figureNamed(asked, "curves");
    expect(title).toBe("Speedup against size, by benchmark");
    expect(rows).toHaveLength(3 * 2 * 7);
  });
});

describe("a timeline", () => {
  test("joins equal slices, and its last may be short", () => {
    const cores = [{ work: [40, 40, 5], overhead: [0, 0, 5], idle: [0, 0, 10] }];
    const [{ stretches, whole }] = lanesOf(
      passed("a", "x", 100, { timeline: { binCycles: 40, cores } }),
    );
    expect(stretches).toEqual([
      { from: 0, to: 80, work: 1, overhead: 0, idle: 0 },
      { from: 80, to: 100, work: 0.25, overhead: 0.25, idle: 0.5 },
    ]);
    expect(whole).toEqual({ work: 0.85, overhead: 0.05, idle: 0.1 });
  });

  test("is drawn for the cells that fork, or among many for each benchmark's fastest", () => {
    const panels = (cells) => [
      ...new Set(figureNamed(study(cells), "timeline").rows.map(({ panel }) => panel)),
    ];
    expect(panels(CELLS)).toEqual(CELLS.map(({ id }) => id));
    const many = Array.from({ length: 13 }, (_, index) =>
      forked("a", index + 2, index === 3 ? 200 : 400),
    );
    expect(panels(many)).toEqual([many[3].id]);
  });
});

test("both are fit to print, with 64 cores too", async () => {
  const { figures } = printed(
    study([...CELLS, forked("a", 64, 200), forked("b", 64, 400)]),
    "acm",
    true,
  );
  const ours = figures.filter(({ id }) => id === "scaling" || id === "timeline");
  expect(ours).toHaveLength(2);
  for (const figure of ours) expect(await flawsOf(figure)).toEqual([]);
});

test("cycle accounting is of an average core, so a bar is the elapsed time", () => {
  const { rows } = figureNamed(study(CELLS), "accounting");
  const onFour = rows.find(({ benchmark, config }) => benchmark === "a" && config.includes("=4"));
  expect(onFour).toMatchObject({ total: 2000 / 8000, idle: 3000 / 4 / 8000 });
});

test("the drill-down has a lane for each core, and says that it sums over them", () => {
  const { source } = cellPanel(study(CELLS), CELLS[1], WHOLE_STUDY);
  expect(source).toContain("4.00×");
  expect(source).toContain("Summed over the cores, the change in cycles is mainly in");
  expect(source.match(/[\d.]+% work/g)).toEqual(["100.0% work", ...Array(3).fill("45.0% work")]);
});

test("compare goes by elapsed cycles, and says that its parts cover all cores", () => {
  const [before, after] = [
    passed("a", "x", 100),
    passed("a", "x", { unstalled: 100, idle: 60 }, { cores: 4 }),
  ];
  const text = changesText(changesBetween(resultsOf([before]), resultsOf([after]), 5));
  expect(text).toContain("100 -> 40 cycles, -60.00%, 1 -> 4 cores");
  expect(text).toContain("by category, over all cores: idle +60");
});
