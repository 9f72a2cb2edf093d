/** The tables that a study has for a paper, each with its caption as its title. */

import type { Nameable } from "../../safe-names.ts";
import type { Ablation } from "../../statistics/ablation.ts";
import type { Analysis } from "../../statistics/analysis.ts";
import {
  baselineOf,
  type Comparison,
  hasSeveralCores,
  usedCategories,
} from "../../statistics/comparison.ts";
import type { Sweep } from "../../statistics/sweep.ts";
import { seriesId } from "../../statistics/workload.ts";
import { at } from "../../support.ts";
import { counted } from "../../wording.ts";
import { effectTable, factorTable, interactionTables } from "../ablation.ts";
import { accountingTable, instructionTable, speedupTable, timeTable } from "../comparison.ts";
import { metricTable, metricTitle, tabulated } from "../metric.ts";
import { sweepTable } from "../sweep.ts";
import type { Table } from "../table.ts";

export interface Kind {
  readonly name: string;
  /** The file of the result folder that has its numbers, however many they are. */
  readonly complete: string;
  /** A table is built only when asked for, since a large study has too many to write. */
  readonly tables: readonly (Nameable & { build(): Table })[];
}

type Subject = Comparison | Sweep | Ablation;

export function kindsOf(analysis: Analysis): Kind[] {
  const { comparisons, configs, sweeps, ablations, metricTables } = analysis;
  const categories = usedCategories(comparisons);
  const factorial = ablations.filter(({ pairs }) => pairs.length > 0);
  return [
    kind("speedup", "results.csv", configs, speedupTable, (one) =>
      one.series.length > 1
        ? `Speedup over ${baselineOf(one).label} on ${one.title}.`
        : `Cycles on ${one.title}.`,
    ),
    kind(
      "time",
      "results.csv",
      comparisons.filter(({ n }) => n > 0),
      (one) => timeTable(one, categories),
      (one) =>
        `Time by category on ${one.title}${hasSeveralCores(one) ? ", for an average core" : ""}, relative to the cycles of ${baselineOf(one).label}: means of ${ofBenchmarks(one)}.`,
    ),
    kind(
      "accounting",
      "results.csv",
      comparisons,
      (one) => accountingTable(one, categories),
      (one) => `Each category's share of the cycles on ${one.title}${firstLayout(one)}.`,
    ),
    kind(
      "instructions",
      "results.csv",
      comparisons,
      instructionTable,
      (one) =>
        `Instructions and code size on ${one.title}${firstLayout(one)}. Squashed instructions and nops are shares of all that were issued.`,
    ),
    kind(
      "sweep",
      "summary.csv",
      sweeps,
      sweepTable,
      (one) =>
        `${one.configs.length > 0 ? "Speedup over" : "Cycles under"} ${one.baseline} on ${one.title} at each point of the sweep: geomeans of ${ofBenchmarks(one)}.`,
    ),
    kind(
      "ablation",
      "ablation.csv",
      ablations,
      factorTable,
      (one) =>
        `What each factor of ${one.key.config} is worth on ${one.title} (${one.mode}): geomeans of ${ofBenchmarks(one)}.`,
    ),
    kind(
      "effects",
      "ablation.csv",
      ablations,
      effectTable,
      (one) =>
        `The speedup${one.mode === "factorial" ? " and share" : ""} of each factor of ${one.key.config} on ${one.title} (${one.mode}), by benchmark.`,
    ),
    kind(
      "interactions",
      "interactions.csv",
      factorial,
      (one) => at(interactionTables(one, false), 0),
      (one) => `Interactions between the factors of ${one.key.config} on ${one.title}.`,
    ),
    ...metricTables.map((request) =>
      kind(
        `metric-${request.id}`,
        "results.csv",
        tabulated(comparisons, request),
        (one) => metricTable(one, request),
        (one) => `${metricTitle(one, request)}.`,
      ),
    ),
  ];
}

export function nameable(subject: Subject): Nameable {
  const text = subject.title;
  if ("points" in subject) return { text, identity: text };
  return { text, identity: seriesId("key" in subject ? subject.key : baselineOf(subject).key) };
}

function kind<T extends Subject>(
  name: string,
  complete: string,
  subjects: readonly T[],
  tableOf: (subject: T) => Table,
  captionOf: (subject: T) => string,
): Kind {
  const tables = subjects.map((subject) => ({
    ...nameable(subject),
    build: () => ({ ...tableOf(subject), title: captionOf(subject) }),
  }));
  return { name, complete, tables };
}

function ofBenchmarks({ n, N }: Subject): string {
  return `${n} of ${counted(N, "benchmark")}`;
}

function firstLayout({ layouts }: Subject): string {
  return layouts > 1 ? ", under the first layout" : "";
}
