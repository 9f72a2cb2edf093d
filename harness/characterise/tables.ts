/** The generated tables of docs/suites.md. */
import { type Counter, PIPELINE_CATEGORIES, type PipelineCategory } from "../../simulator/types.ts";
import type { Character } from "./measure.ts";
import { publishedShares } from "./published.ts";

export const CONFIG = "O-NS";

export interface Described extends Character {
  readonly name: string;
  /** The counterpart with published figures, if it has one. */
  readonly models: string | undefined;
}

const HEADINGS: Readonly<Record<PipelineCategory, string>> = {
  unstalled: "Unstalled",
  fpScoreboard: "FP",
  loadBubble: "Load",
  micropipe: "Micropipe",
  frontEnd: "Front end",
  branchFlush: "Flush",
  registerStack: "Stack",
  misc: "Misc",
  kernel: "Kernel",
};

const kib = (bytes: number) =>
  (bytes / 1024).toLocaleString("en-US", { maximumFractionDigits: bytes < 10_240 ? 1 : 0 });
const percent = (share: number) => (100 * share).toFixed(0);
const perThousand =
  (counter: Counter) =>
  ({ statistics: { counters, instructions } }: Character) =>
    ((1000 * counters[counter]) / instructions.useful).toFixed(1);

const MEASURES: Readonly<Record<string, (benchmark: Character) => string>> = {
  "Instructions, M": ({ statistics }) => (statistics.instructions.useful / 1e6).toFixed(1),
  IPC: ({ statistics }) => (statistics.instructions.useful / statistics.cycles).toFixed(2),
  "Touched code": ({ touchedCodeBytes }) => kib(touchedCodeBytes),
  "Warm code": ({ warmCodeBytes }) => kib(warmCodeBytes),
  Data: ({ dataBytes }) => kib(dataBytes),
  Branches: perThousand("branches"),
  Mispredicted: perThousand("mispredictions"),
  L1I: perThousand("l1iMisses"),
  L1D: perThousand("l1dMisses"),
  L2: perThousand("l2Misses"),
  L3: perThousand("l3Misses"),
};

export function measuresTable(benchmarks: readonly Described[]): string {
  return table(
    Object.keys(MEASURES),
    benchmarks.map((each) => [
      `\`${each.name}\``,
      ...Object.values(MEASURES).map((of) => of(each)),
    ]),
  );
}

export function cyclesTable(benchmarks: readonly Described[]): string {
  const rows = benchmarks.map(({ name, models, statistics: { accounting, cycles } }) => {
    const published = models === undefined ? undefined : publishedShares(models, CONFIG);
    const beside = (ours: string, theirs: string | undefined) =>
      theirs === undefined ? ours : `${ours} (${theirs})`;
    const share = (category: PipelineCategory) =>
      beside(percent(accounting[category] / cycles), published && percent(published(category)));
    return [beside(`\`${name}\``, models), ...PIPELINE_CATEGORIES.map(share)];
  });
  return table(
    PIPELINE_CATEGORIES.map((category) => HEADINGS[category]),
    rows,
  );
}

/** Replaces the table that follows the line `<!-- make characterise: NAME -->`. */
export function replaceTable(page: string, name: string, table: string): string {
  const marker = `<!-- make characterise: ${name} -->\n`;
  const [before, after] = page.split(marker);
  if (after === undefined) throw new Error(`the page has no place for the table "${name}"`);
  return `${before}${marker}${table}${after.replace(/^(\|.*\n)*/, "")}`;
}

export function table(headings: readonly string[], rows: readonly (readonly string[])[]): string {
  const line = (cells: readonly string[]) => `| ${cells.join(" | ")} |\n`;
  const rule = `|---|${"--:|".repeat(headings.length)}\n`;
  return line(["Benchmark", ...headings]) + rule + rows.map(line).join("");
}
