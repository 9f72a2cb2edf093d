/** The choices that users make about figures. They stand apart from the code that is slow to load. */

export const FIGURE_KINDS = [
  "speedup",
  "accounting",
  "instructions",
  "code-growth",
  "sweep",
  "heatmap",
  "ablation",
  "interactions",
  "published",
  "curves",
  "scaling",
  "timeline",
] as const;
export type FigureKind = (typeof FIGURE_KINDS)[number];

export const FIGURE_WIDTHS = ["column", "full"] as const;
export type FigureWidth = (typeof FIGURE_WIDTHS)[number];

export const FIGURE_STYLES = ["acm", "ieee", "slides"] as const;
export type FigureStyle = (typeof FIGURE_STYLES)[number];
