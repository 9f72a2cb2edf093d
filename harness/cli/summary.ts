/** What `run` says about a program's cycles. */
import { CATEGORY_INFO } from "../../report/categories.ts";
import type { Category, PassedCell } from "../../report/format.ts";
import { counted, fixed, grouped, percent } from "../../report/wording.ts";
import { IDLE_FUNCTION } from "../../simulator/types.ts";
import { columns } from "./terminal.ts";

const HOT_FUNCTIONS = 5;

export function cycleSummary(record: PassedCell): string {
  const { cycles, cores, instructions, config, machine } = record;
  const { useful, squashed, nop } = instructions;
  const scope =
    record.scope === "region"
      ? ` in #pragma scop (${grouped(record.programCycles)} in the whole program)`
      : "";
  const share = (name: string, part: number) => [
    name,
    grouped(part),
    percent(part / (cores * cycles)),
  ];
  const categories = Object.entries(record.accounting)
    .filter(([, part]) => part > 0)
    .sort(([, a], [, b]) => b - a)
    .map(([category, part]) => share(CATEGORY_INFO[category as Category].label, part));
  const functions = record.functions
    .filter(({ name }) => name !== IDLE_FUNCTION)
    .slice(0, HOT_FUNCTIONS)
    .map((fn) => share(fn.name, fn.cycles));
  const table = [
    ["by category", "", ""],
    ...categories.map(indent),
    ["by function", "", ""],
    ...functions.map(indent),
  ];
  return [
    `epicbench: ${counted(cycles, "cycle")}${scope}, ${config} on ${machine}${cores > 1 ? ` with ${cores} cores` : ""}`,
    `  ${counted(useful, "useful instruction")} (${fixed(useful / Math.max(cycles, 1), 2)} a cycle), ` +
      `${grouped(squashed)} squashed, ${counted(nop, "nop")}`,
    ...taskSummary(record),
    ...columns(table, "lrr"),
  ].join("\n");
}

function taskSummary({ counters, coreTotals, cycles }: PassedCell): string[] {
  if (!coreTotals) return [];
  const { forks = 0, tasks = 0, steals = 0 } = counters;
  const made = `  ${counted(tasks, "task")} from ${counted(forks, "fork")}`;
  if (coreTotals.length === 1) return [made];
  const shares = coreTotals.map(({ work }) => work / Math.max(cycles, 1));
  const range = `${percent(Math.min(...shares))} to ${percent(Math.max(...shares))}`;
  return [`${made}, ${grouped(steals)} moved to another core; a core works ${range} of the time`];
}

function indent([name, ...figures]: readonly string[]): string[] {
  return [`  ${name}`, ...figures];
}
