/** Draws the files of `figures/`. This is the one module that loads Vega. */
import * as vega from "vega";
import { compile, type TopLevelSpec } from "vega-lite";
import type { Comparison } from "../statistics/comparison.ts";
import { jsonText } from "../write.ts";
import { figuresOf, PAGE_WIDTH } from "./figures.ts";
import { BOLD_WIDENING, textWidth } from "./typography.ts";

/** Vega's hook for measuring text, which its type declarations leave out. */
interface Measuring {
  textMetrics: { width(item: { fontSize?: number; fontWeight?: string }, text: unknown): number };
}

export async function figureFiles(
  comparisons: readonly Comparison[],
): Promise<Map<string, string>> {
  const files = new Map<string, string>();
  for (const figure of figuresOf(comparisons)) {
    const spec = figure.spec(PAGE_WIDTH);
    files.set(`figures/${figure.id}.vl.json`, jsonText(spec));
    files.set(`figures/${figure.id}.svg`, `${await drawSvg(spec)}\n`);
  }
  return files;
}

async function drawSvg(spec: TopLevelSpec): Promise<string> {
  // Left alone, Vega guesses widths from lengths, or asks a native canvas if the host has one.
  (vega as unknown as Measuring).textMetrics.width = ({ fontSize, fontWeight }, text) =>
    textWidth(String(text ?? ""), fontSize) * (fontWeight === "bold" ? BOLD_WIDENING : 1);
  const view = new vega.View(vega.parse(compile(spec).spec), { renderer: "none" });
  try {
    return roundCoordinates(await view.toSVG());
  } finally {
    view.finalize();
  }
}

/** Keeps the last bits of the host's logarithms out of the file. */
function roundCoordinates(svg: string): string {
  return svg.replace(/<[^>]+>/g, (tag) =>
    tag.replace(/ (?:d|transform)="[^"]*"/g, (attribute) =>
      attribute.replace(/\d*\.\d+(?:e-\d+)?/g, (number) =>
        String(Number(Number(number).toFixed(2))),
      ),
    ),
  );
}
