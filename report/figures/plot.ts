/** What each kind of figure makes of a study. */
import type { TopLevelSpec } from "vega-lite";
import type { Results } from "../format.ts";
import type { Setting } from "../key.ts";
import type { Analysis } from "../statistics/analysis.ts";
import type { Palette } from "./palette.ts";
import type { Style } from "./style.ts";

export type DataRow = Readonly<Record<string, Setting | null | undefined>>;

export interface Drawing {
  readonly spec: TopLevelSpec;
  /** At least what it takes, in the style's units. */
  readonly height: number;
  /** It would read better with more width. */
  readonly cramped: boolean;
}

export interface Plot {
  readonly title: string;
  readonly caption: string;
  /** What it shows, for a reader who cannot see it. */
  readonly description: string;
  /** The numbers that it draws. */
  readonly rows: readonly DataRow[];
  /** Its numbers are read as a texture, not one by one, so they may be many. */
  readonly continuous?: boolean;
  draw(style: Style): Drawing;
}

export interface Material extends Analysis {
  readonly results: Results;
  /** For the whole study, so that a colour means the same in each figure. */
  readonly palettes: {
    readonly series: Palette | undefined;
    readonly configs: Palette | undefined;
  };
  /** How benchmarks are ordered. */
  readonly order: "name" | "value";
}

/** A figure of every benchmark, and a smaller one of the means to fall back on. */
export interface Plots {
  readonly detailed?: Plot | undefined;
  readonly summary?: Plot | undefined;
}

/** Gives undefined if the study has nothing for such a figure to show. */
export type Kind = (material: Material) => Plots | undefined;
