/** What `run` says about a program's cycles. */
import { CATEGORY_INFO } from "../../report/categories.ts";
import type { Category, PassedCell } from "../../report/format.ts";
import { counted, fixed, grouped, percent } from "../../report/wording.ts";
import { columns } from "./terminal.ts";

const HOT_FUNCTIONS = 5;

export function cycleSummary(record: PassedCell): string {
  const { cycles, instructions, config, machine } = record;
  const { useful, squashed, nop } = instructions;
  const scope =
    record.scope === "region"
      ? ` in #pragma scop (${grouped(record.programCycles)} in the whole program)`
      : "";
  const share = (name: string, part: number) => [name, grouped(part), percent(part / cycles)];
  const categories = Object.entries(record.accounting)
    .filter(([, part]) => part > 0)
    .sort(([, a], [, b]) => b - a)
    .map(([category, part]) => share(CATEGORY_INFO[category as Category].label, part));
  const functions = record.functions.slice(0, HOT_FUNCTIONS).map((fn) => share(fn.name, fn.cycles));
  const table = [
    ["by category", "", ""],
    ...categories.map(indent),
    ["by function", "", ""],
    ...functions.map(indent),
  ];
  return [
    `epicbench: ${counted(cycles, "cycle")}${scope}, ${config} on ${machine}`,
    `  ${counted(useful, "useful instruction")} (${fixed(useful / Math.max(cycles, 1), 2)} a cycle), ` +
      `${grouped(squashed)} squashed, ${counted(nop, "nop")}`,
    ...columns(table, "lrr"),
  ].join("\n");
}

function indent([name, ...figures]: readonly string[]): string[] {
  return [`  ${name}`, ...figures];
}
