/** The first few differences between two results, for the terminal. */
import type { Difference } from "../study/reproduce.ts";

const MAX_SUBJECTS = 20;
const MAX_CHANGES = 3;

export function differenceLines(differences: readonly Difference[]): string[] {
  return firstOf(differences, MAX_SUBJECTS, describe);
}

function describe({ subject, changes }: Difference): string {
  return [subject, ...firstOf(changes, MAX_CHANGES, String)].join("\n").replaceAll("\n", "\n  ");
}

function firstOf<T>(items: readonly T[], most: number, line: (item: T) => string): string[] {
  const rest = items.length > most ? [`and ${items.length - most} more`] : [];
  return [...items.slice(0, most).map(line), ...rest];
}
