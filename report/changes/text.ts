/** What `compare` prints. */
import { CATEGORY_INFO } from "../categories.ts";
import type { Category } from "../format.ts";
import { distinct } from "../support.ts";
import { type Paragraph, plainText, tableParagraphs } from "../tables/plain.ts";
import { countEntry, NO_VALUE, type Table } from "../tables/table.ts";
import { counted, fixed, grouped, listed } from "../wording.ts";
import type { CellChange, Changes, PartChange, StatusChange } from "./changes.ts";

const MAX_LISTED = 20;
const MAX_PARTS = 3;

export function changesText(changes: Changes): string {
  const { changed, statusChanges, onlyOld, onlyNew, geomeans } = changes;
  const slower = changed.filter(({ percent }) => percent !== null && percent > 0);
  const faster = changed.filter(({ percent }) => percent !== null && percent < 0).reverse();
  return plainText([
    section("Changed status", statusChanges, statusLines),
    section(
      "Not comparable (another scope, or no cycles)",
      changed.filter(({ percent }) => percent === null),
      cellLines,
    ),
    section("Slower", slower, cellLines),
    section("Faster", faster, cellLines),
    section(
      "Changed, with the same cycles",
      changed.filter(({ percent }) => percent === 0),
      cellLines,
    ),
    section("Only in OLD", onlyOld, (id) => [id]),
    section("Only in NEW", onlyNew, (id) => [id]),
    ...(geomeans.length > 0 && changed.length + statusChanges.length > 0
      ? tableParagraphs(geomeanTable(changes))
      : []),
    [tally(changes), ...gate(changes)],
  ]);
}

function section<T>(title: string, items: readonly T[], lines: (item: T) => string[]): Paragraph {
  if (items.length === 0) return [];
  const rest =
    items.length > MAX_LISTED
      ? [`and ${grouped(items.length - MAX_LISTED)} more; --json lists them all`]
      : [];
  return [
    `${title}: ${counted(items.length, "cell")}`,
    ...[...items.slice(0, MAX_LISTED).flatMap(lines), ...rest].map((line) => `  ${line}`),
  ];
}

function statusLines(change: StatusChange): string[] {
  const cause = change.error?.split("\n", 1).map((line) => `  ${line}`) ?? [];
  return [`${change.id}: ${change.old} -> ${change.new}`, ...cause];
}

function cellLines(change: CellChange): string[] {
  const { id, percent, codeChanged, cores, categories, functions } = change;
  const notes = [
    ...(percent ? [signedPercent(percent)] : []),
    ...(codeChanged === null ? [] : [codeChanged ? "code changed" : "same code"]),
    ...(cores ? [`${distinct(cores).join(" -> ")} cores`] : []),
  ];
  const parts = (title: string, all: readonly PartChange[], label: (name: string) => string) => {
    const shown = all
      .slice(0, MAX_PARTS)
      .map(
        (part) =>
          `${label(part.name)} ${part.new > part.old ? "+" : ""}${grouped(part.new - part.old)}`,
      );
    const rest = all.length > MAX_PARTS ? [`${all.length - MAX_PARTS} more`] : [];
    return all.length > 0
      ? [`  by ${title}${cores ? ", over all cores" : ""}: ${[...shown, ...rest].join("; ")}`]
      : [];
  };
  return [
    [`${id}: ${grouped(change.old)} -> ${grouped(change.new)} cycles`, ...notes].join(", "),
    ...parts("category", categories, (name) => CATEGORY_INFO[name as Category].label),
    ...parts("function", functions, (name) => name),
  ];
}

function geomeanTable({ geomeans }: Changes): Table {
  const rows = geomeans.map((mean) => [
    ...[mean.suite, mean.input, mean.config, mean.machine, `${mean.n} of ${mean.N}`].map(
      (text) => ({ text }),
    ),
    countEntry(mean.old ?? undefined),
    countEntry(mean.new ?? undefined),
    { text: mean.percent === null ? NO_VALUE : signedPercent(mean.percent) },
  ]);
  return {
    title: "Geomean cycles, over the cells that passed both times",
    headings: ["suite", "input", "config", "machine", "cells", "old", "new", "change"],
    nameColumns: 4,
    body: [rows],
    notes: [],
  };
}

/** A change too small for two decimals still shows that it is one. */
function signedPercent(percent: number): string {
  if (percent === 0) return "0%";
  const size = Math.abs(percent);
  return `${percent > 0 ? "+" : "-"}${size < 0.005 ? size.toPrecision(1) : fixed(size, 2)}%`;
}

function tally({
  matched,
  failedInBoth,
  changed,
  statusChanges,
  onlyOld,
  onlyNew,
}: Changes): string {
  const [differing, unmatched] = [
    changed.length + statusChanges.length,
    onlyOld.length + onlyNew.length,
  ];
  if (matched === 0) return "No cell is in both, so nothing was compared.";
  const notes = [
    ...(failedInBoth > 0 ? [`${grouped(failedInBoth)} failed both times`] : []),
    ...(unmatched > 0 ? [`${grouped(unmatched)} more had no match`] : []),
  ];
  const lead =
    differing === 0
      ? `Nothing changed in ${counted(matched, "cell")}`
      : `${grouped(differing)} of ${counted(matched, "cell")} changed`;
  return `${lead}${notes.length > 0 ? `; ${listed(notes)}` : ""}.`;
}

function gate({ failOver, regressions, matched }: Changes): string[] {
  if (failOver === null || matched === 0) return [];
  if (regressions.length === 0)
    return [`No cell newly failed or slowed by more than ${failOver}%.`];
  return [
    `Newly failed, not comparable or slower by more than ${failOver}%: ${listed(regressions, 4)}.`,
  ];
}
