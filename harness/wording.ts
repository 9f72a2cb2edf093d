/** Small pieces of messages. */

/** Longer lists of choices are left to `epicbench list`. */
const MAX_CHOICES = 16;

/** `; did you mean "x"?` if a known name is close, or else the known names if they are few. */
export function suggestion(given: string, known: readonly string[]): string {
  // One change makes a two-letter name into quite another, as it does O2 into O0.
  const reach = given.length < 3 ? 0 : Math.min(3, given.length / 3);
  const [nearest] = known
    .map((name) => ({ name, distance: editDistance(given.toLowerCase(), name.toLowerCase()) }))
    .filter(({ distance }) => distance <= reach)
    .sort((a, b) => a.distance - b.distance);
  if (nearest) return `; did you mean "${nearest.name}"?`;
  return known.length > 0 && known.length <= MAX_CHOICES ? `; choose from ${known.join(", ")}` : "";
}

/** The known name that equals `given` or, failing that, differs only in letter case. */
export function spellingOf(given: string, known: readonly string[]): string | undefined {
  if (known.includes(given)) return given;
  return known.find((name) => name.toLowerCase() === given.toLowerCase());
}

/** Insertions, deletions, changes and swaps of neighbours each count one. */
function editDistance(a: string, b: string): number {
  const rows: number[][] = [];
  const cell = (i: number, j: number) => rows[i]?.[j] ?? Number.POSITIVE_INFINITY;
  for (let i = 0; i <= a.length; i++) {
    const row = [i];
    rows.push(row);
    for (let j = 1; j <= b.length; j++) {
      const changed = cell(i - 1, j - 1) + Number(a[i - 1] !== b[j - 1]);
      const swapped = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const best = Math.min(cell(i - 1, j) + 1, cell(i, j - 1) + 1, changed);
      row.push(swapped ? Math.min(best, cell(i - 2, j - 2) + 1) : best);
    }
  }
  return cell(a.length, b.length);
}

/** A command line that a POSIX shell splits into exactly these words. */
export function shellCommand(words: readonly string[]): string {
  return words
    .map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`))
    .join(" ");
}

/** The words that set these knobs on a command line. */
export function setOptions(knobs: Readonly<Record<string, unknown>>): string[] {
  return Object.entries(knobs).flatMap(([name, value]) => ["--set", `${name}=${knobText(value)}`]);
}

/** A knob's value as `--set` reads it. */
export function knobText(value: unknown): string {
  return typeof value === "string" ? value : JSON.stringify(value);
}
