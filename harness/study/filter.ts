/** Globs over `suite/benchmark/config`. */
import picomatch from "picomatch";
import type { CellKey } from "../../report/key.ts";

type Names = Pick<CellKey, "suite" | "benchmark" | "config">;

/** A glob may leave out whole parts at either end, so `gemm` and `spec-like/deflate` match too. */
export function matcher(glob: string): (names: Names) => boolean {
  const matches = picomatch(glob, { dot: true, nonegate: true, windows: false });
  return ({ suite, benchmark, config }) =>
    [
      `${suite}/${benchmark}/${config}`,
      `${suite}/${benchmark}`,
      `${benchmark}/${config}`,
      ...[suite, benchmark, config],
    ].some((path) => matches(path));
}

/** The glob that matches these names and no others. */
export function exactGlob({ suite, benchmark, config }: Names): string {
  return `${suite}/${benchmark}/${config}`.replace(/[*?[\]{}()|"^$+]/g, "\\$&");
}
