/** The summary that `eval` prints at the end. */
import type { FailedCell, Results } from "../format.ts";
import { comparisonsOf } from "../statistics/comparison.ts";
import { at, largest } from "../support.ts";
import { failuresOf, verdictOf, warningsOf } from "../verdict.ts";
import { counted, printable } from "../wording.ts";
import { type Entry, speedupTable, type Table } from "./tables.ts";

/** More than this would scroll the tables away. */
const MAX_FAILURES = 20;

export function summaryText(results: Results): string {
  const failures = failuresOf(results);
  const unlisted = failures.length - MAX_FAILURES;
  const paragraphs = [
    ...comparisonsOf(results).map((comparison) => tableLines(speedupTable(comparison))),
    warningsOf(results).map((warning) => `warning: ${warning}`),
    ...failures.slice(0, MAX_FAILURES).map(failureLines),
    unlisted > 0 ? [`See results.json for ${counted(unlisted, "more failure")}.`] : [],
    [verdictOf(results)],
  ];
  const text = paragraphs.filter((lines) => lines.length > 0).map((lines) => lines.join("\n"));
  return printable(`${text.join("\n\n")}\n`);
}

function failureLines({ id, status, error, repeat }: FailedCell): string[] {
  return [
    `FAILED ${id}: ${status}`,
    ...error
      .trimEnd()
      .split("\n")
      .map((line) => `  ${line}`),
    `  repeat: ${repeat}`,
  ];
}

function tableLines({ title, headings, nameColumns, body, footer, notes }: Table): string[] {
  const texts = (row: readonly Entry[]) => row.map(({ text }) => text);
  const parts = [[headings], body.flat().map(texts), ...(footer ? [[texts(footer)]] : [])];
  const widths = headings.map((_, column) =>
    largest(
      parts.flat().map((row) => widthOf(at(row, column))),
      0,
    ),
  );
  const line = (row: readonly string[]) =>
    row
      .map((text, column) => {
        const padding = " ".repeat(at(widths, column) - widthOf(text));
        return column < nameColumns ? text + padding : padding + text;
      })
      .join("  ")
      .trimEnd();
  const rule = line(widths.map((width) => "-".repeat(width)));
  const grid = parts.flatMap((rows, index) => [...(index > 0 ? [rule] : []), ...rows.map(line)]);
  return [title, ...[...grid, ...notes].map((text) => `  ${text}`)];
}

function widthOf(text: string): number {
  return [...printable(text).normalize()].length;
}
