/** Globs over `suite/benchmark/config`. */
import picomatch from "picomatch";
import type { CellKey } from "../../report/key.ts";
import type { Item } from "../files/item.ts";
import { suggestion } from "../wording.ts";

export type Names = Pick<CellKey, "suite" | "benchmark" | "config">;

/** An id has at least suite, benchmark, input, config and machine. */
const ID_PARTS = 5;

/**
 * Those that any glob matches or, given `idOf`, names by its id. Letter case counts only where
 * something matches with it. A glob that matches nothing is a mistake.
 */
export function matching<T extends { readonly key: Names }>(
  all: readonly T[],
  globs: readonly Item<string>[],
  idOf?: (one: T) => string,
): T[] {
  const found = globs.flatMap((glob) => {
    const mayBeId = idOf && glob.value.split("/").length >= ID_PARTS;
    for (const nocase of glob.value === "" ? [] : [false, true]) {
      const fold = (text: string) => (nocase ? text.toLowerCase() : text);
      const named = mayBeId ? all.filter((one) => fold(idOf(one)) === fold(glob.value)) : [];
      if (named.length > 0) return named;
      const matches = matcher(glob.value, nocase);
      const matched = all.filter(({ key }) => matches(key));
      if (matched.length > 0) return matched;
    }
    throw glob.error(
      `"${glob.value}" matches no suite/benchmark/config of the study${hint(glob.value, all)}`,
    );
  });
  return [...new Set(found)];
}

/** The glob that matches these names and no others. */
export function exactGlob({ suite, benchmark, config }: Names): string {
  return `${suite}/${benchmark}/${config}`.replace(/[*?[\]{}()|"^$+]/g, "\\$&");
}

/** A glob may leave out whole parts at either end, so `gemm` and `spec-like/deflate` match too. */
function matcher(glob: string, nocase: boolean): (names: Names) => boolean {
  const matches = picomatch(glob, { dot: true, nonegate: true, windows: false, nocase });
  const answers = new Map<string, boolean>();
  return ({ suite, benchmark, config }) => {
    const whole = `${suite}/${benchmark}/${config}`;
    const answer =
      answers.get(whole) ??
      [whole, `${suite}/${benchmark}`, `${benchmark}/${config}`, suite, benchmark, config].some(
        (path) => matches(path),
      );
    answers.set(whole, answer);
    return answer;
  };
}

/** A "did you mean" for the first plain part of the glob that names nothing. */
function hint(glob: string, all: readonly { readonly key: Names }[]): string {
  const names = [...new Set(all.flatMap(({ key }) => [key.suite, key.benchmark, key.config]))];
  const known = new Set(names.map((name) => name.toLowerCase()));
  const parts = glob.split("/");
  if (parts.length >= ID_PARTS) return "; --dry-run lists the ids of its cells";
  const stray = parts.find((part) => !/[*?[{(]/.test(part) && !known.has(part.toLowerCase()));
  return stray === undefined ? "" : suggestion(stray, names);
}
