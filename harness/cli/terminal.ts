/** Text for the user. It may quote their files, so control characters are spelled out. */
import { printable } from "../../report/wording.ts";

/** A line of a command's result, on stdout. */
export function print(text: string): void {
  process.stdout.write(`${printable(text)}\n`);
}

/** A line about the work, on stderr. */
export function say(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

export function warn(warning: string): void {
  say(`epicbench: warning: ${warning}`);
}

/** Lines with their columns lined up. `alignment` has an `l` or `r` for each column. */
export function columns(rows: readonly (readonly string[])[], alignment: string): string[] {
  const widths = [...alignment].map((_, i) =>
    rows.reduce((most, row) => Math.max(most, row[i]?.length ?? 0), 0),
  );
  const pad = (text: string, i: number) =>
    alignment[i] === "r" ? text.padStart(widths[i] ?? 0) : text.padEnd(widths[i] ?? 0);
  return rows.map((row) => `  ${row.map(pad).join("  ")}`.trimEnd());
}
