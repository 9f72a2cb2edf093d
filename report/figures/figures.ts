/** Chooses a study's figures: those that it lists, or else every kind that its shape allows. */
import type { TopLevelSpec } from "vega-lite";
import type { Results } from "../format.ts";
import { fileNames, named } from "../safe-names.ts";
import type { Analysis } from "../statistics/analysis.ts";
import { baselineOf, measuresRegion } from "../statistics/comparison.ts";
import { at, distinct } from "../support.ts";
import { listed } from "../wording.ts";
import type { FigureRequest } from "./format.ts";
import { ablation, interactions } from "./kinds/ablation.ts";
import { accounting } from "./kinds/accounting.ts";
import { codeGrowth } from "./kinds/code-growth.ts";
import { curves, scaling } from "./kinds/curves.ts";
import { instructions } from "./kinds/instructions.ts";
import { ownPlot } from "./kinds/own.ts";
import { published } from "./kinds/published.ts";
import { speedup } from "./kinds/speedup.ts";
import { heatmap, sweep } from "./kinds/sweep.ts";
import { timeline } from "./kinds/timeline.ts";
import type { FigureKind, FigureWidth } from "./names.ts";
import { inPairs, paletteOf } from "./palette.ts";
import type { Kind, Material, Plot } from "./plot.ts";
import type { Medium, Style } from "./style.ts";
import { legible } from "./typography.ts";

/** In the order of the report: what is special to a study's shape comes first. */
const KINDS: Readonly<Record<FigureKind, Kind>> = {
  ...{ ablation, interactions, scaling, sweep, curves, heatmap, speedup, published },
  ...{ accounting, timeline, instructions, "code-growth": codeGrowth },
};

/** `curves` says what `sweep` does at greater length, so a study must ask for it. */
const USUAL_KINDS = (Object.keys(KINDS) as FigureKind[]).filter((kind) => kind !== "curves");

/** Past these, a figure is no longer read, whatever room it has. */
const MAX_ROWS = 1200;
const MAX_PANELS = 24;
const MAX_SPLIT = 6;

export interface Figure extends Omit<Plot, "draw"> {
  /** Names its files. */
  readonly id: string;
  /** In the medium that it was chosen for. */
  readonly width: FigureWidth;
  spec(style: Style): TopLevelSpec;
}

export interface FigureOptions {
  readonly order?: Material["order"];
  /** The page that the figures must fit. A screen holds any height. */
  readonly medium?: Medium;
}

export interface Figures {
  readonly figures: Figure[];
  /** A sentence for each figure that is left out. */
  readonly omissions: string[];
}

export function figuresOf(
  results: Results,
  analysis: Analysis,
  { order = "name", medium }: FigureOptions = {},
): Figures {
  const whole = { ...analysis, results, order, palettes: palettesOf(analysis) };
  const requests: FigureRequest[] =
    results.study.figures ?? USUAL_KINDS.map((id) => ({ id, kind: id }));
  const figures: Figure[] = [];
  const [crowded, empty]: [string[], string[]] = [[], []];
  for (const request of requests) {
    const chosen = choose(request, narrowed(whole, request.suites), medium);
    const isTaken = ({ id }: Figure) =>
      id !== request.id && requests.some((other) => other.id.toLowerCase() === id.toLowerCase());
    figures.push(...(chosen ?? []).filter((figure) => !isTaken(figure)));
    if (chosen?.length === 0) crowded.push(request.id);
    if (chosen === undefined && results.study.figures) empty.push(request.id);
  }
  const because = (ids: string[], cause: string) =>
    ids.length > 0 ? [`Left out, since ${cause}: ${listed(ids, 12)}.`] : [];
  const omissions = [
    ...because(crowded, "this study has too many series or panels for such a figure to be read"),
    ...because(empty, "these results hold nothing for such a figure to show"),
  ];
  return { figures, omissions };
}

/**
 * The figure of every benchmark if it fits. Otherwise the figure of the means takes its id, and each
 * suite that fits a page by itself gets one of its own.
 */
function choose(request: FigureRequest, material: Material, medium?: Medium): Figure[] | undefined {
  const { id, kind, spec } = request;
  if (spec) return [figureOf(id, ownPlot(id, spec, material), request, request.width ?? "column")];
  const plots = kind && KINDS[kind](material);
  if (!plots) return undefined;
  const fitted = (name: string, plot: Plot | undefined) => {
    const width = plot && widthFor(plot, request, medium);
    if (!plot || !width) return [];
    const caption = [plot.caption, ...scopeNote(plot, material)].join(" ");
    return [figureOf(name, { ...plot, caption }, request, width)];
  };
  const detailed = fitted(id, plots.detailed);
  if (detailed.length > 0) return detailed;
  const summary = fitted(id, plots.summary);
  const suites = distinct(material.comparisons.map((one) => baselineOf(one).key.suite));
  const bySuite = (suites.length > 1 && suites.length <= MAX_SPLIT ? suites : []).flatMap(
    (suite, index) => {
      const own = KINDS[kind](narrowed(material, [suite]));
      const name = `${id}-${at(fileNames(suites.map(named)), index)}`;
      const figures = fitted(name, own?.detailed);
      return figures.length + summary.length > 0 ? figures : fitted(name, own?.summary);
    },
  );
  return [...summary, ...bySuite];
}

/** A column unless that would cramp it; undefined if the page cannot hold it. */
function widthFor(plot: Plot, { width }: FigureRequest, medium?: Medium): FigureWidth | undefined {
  const panels = distinct(plot.rows.map(({ panel }) => panel));
  if ((plot.rows.length > MAX_ROWS && !plot.continuous) || panels.length > MAX_PANELS)
    return undefined;
  if (medium === undefined) return "full";
  return (width ? [width] : (["column", "full"] as const)).find((name) => {
    const { height, cramped } = plot.draw(medium[name]);
    return height <= medium[name].maxHeight && !(cramped && name === "column" && !width);
  });
}

/** Says which of the plot's suites have figures that cover a region, and not the whole program. */
function scopeNote({ rows }: Plot, { comparisons }: Material): string[] {
  const isShown = (suite: string) => rows.some(({ panel }) => String(panel).startsWith(suite));
  const suites = comparisons
    .filter((comparison) => comparison.rows.some(measuresRegion))
    .map((comparison) => baselineOf(comparison).key.suite);
  const shown = distinct(suites).filter(isShown);
  return shown.length > 0 ? [`In ${listed(shown)}, only the kernel of each program is timed.`] : [];
}

function figureOf(id: string, plot: Plot, request: FigureRequest, width: FigureWidth): Figure {
  const { draw, ...words } = plot;
  return {
    ...words,
    ...{ id, width, caption: request.caption ?? plot.caption },
    spec: (style) => ({ description: legible(plot.description), ...draw(style).spec }),
  };
}

function narrowed(material: Material, suites: readonly string[] | undefined): Material {
  if (suites === undefined) return material;
  const has = ({ key }: { readonly key: { readonly suite: string } }) => suites.includes(key.suite);
  const { results, comparisons, configs, sweeps, ablations } = material;
  return {
    ...material,
    results: { ...results, cells: results.cells.filter((key) => has({ key })) },
    comparisons: comparisons.filter((one) => has(baselineOf(one))),
    configs: configs.filter((one) => has(baselineOf(one))),
    sweeps: sweeps.filter(({ points }) => points.length > 0 && has(at(points, 0).baseline)),
    ablations: ablations.filter(has),
  };
}

/** One palette serves both series and configs where it can, so that no colour has two meanings. */
function palettesOf({ comparisons }: Analysis): Material["palettes"] {
  const compared = comparisons.flatMap(({ series }) => series.slice(1));
  const labels = distinct(compared.map(({ label }) => label));
  const configs = distinct(compared.map(({ key }) => key.config));
  const shared = paletteOf([...labels, ...configs]);
  const series = shared ?? paletteOf(labels);
  return { series: series && inPairs(series, compared), configs: shared ?? paletteOf(configs) };
}
