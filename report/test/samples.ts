/** Made-up results for the tests. */
import {
  type AblationInfo,
  type Accounting,
  CATEGORIES,
  type CellKey,
  type CellRecord,
  cellId,
  type FailedCell,
  type PassedCell,
  type Results,
  type StudyInfo,
} from "../index.ts";
import { NO_FIGURES } from "../no-figures.ts";
import { designOf } from "../statistics/contrasts.ts";

export const HOSTILE = ["</script>&_%$#é", "=1+1", `"'\\<!--<img src=x>`, "__proto__", "geomean"];

export function key(
  fields: Partial<CellKey> = {},
): CellKey & Pick<PassedCell, "variant" | "point"> {
  const defaults = { suite: "mine", benchmark: "sort", input: "ref", config: "O-NS" };
  const whole = { ...defaults, variant: [], machine: "itanium2", point: {}, layout: 0, ...fields };
  return { ...whole, variant: [...whole.variant] };
}

const circumstances = () => ({
  verifiedAgainst: "expected" as const,
  profiledOn: "train",
  warnings: [],
  cores: 1,
});

/** A cell that passed. Its cycles are all unstalled, or as given by category. */
export function passed(
  benchmark: string,
  config: string,
  spent: number | Partial<Accounting>,
  fields: Partial<PassedCell> = {},
): PassedCell {
  const zeros = Object.fromEntries(CATEGORIES.map((category) => [category, 0])) as Accounting;
  const accounting = { ...zeros, ...(typeof spent === "number" ? { unstalled: spent } : spent) };
  const total = Object.values(accounting).reduce((a, b) => a + b);
  const cycles = total / (fields.cores ?? 1);
  const cell: Omit<PassedCell, "id"> = {
    ...key({ benchmark, config }),
    status: "ok",
    ...circumstances(),
    scope: "program",
    cycles,
    programCycles: cycles,
    codeBytes: 4096,
    accounting,
    instructions: { useful: 2 * accounting.unstalled, squashed: 0, nop: accounting.unstalled },
    counters: { loads: 7, branches: 3 },
    passes: {},
    functions: [{ name: "main", cycles: total }],
    ...fields,
  };
  return { id: cellId(cell), ...cell };
}

export function failed(
  benchmark: string,
  config: string,
  fields: Partial<FailedCell> = {},
): FailedCell {
  const cell: Omit<FailedCell, "id"> = {
    ...key({ benchmark, config }),
    status: "mismatch",
    error: 'stdout differs at line 3\n  expected: "42"\n  found:    "41"',
    repeat: `epicbench eval demo --filter 'mine/${benchmark}/${config}'`,
    ...circumstances(),
    ...NO_FIGURES,
    ...fields,
  };
  return { id: cellId(cell), ...cell };
}

/** Lists configs and suites as the cells first name them, with the first config as the baseline. */
export function resultsOf(cells: CellRecord[], study: Partial<StudyInfo> = {}): Results {
  const named = (field: "config" | "suite") =>
    [...new Set(cells.map((cell) => cell[field]))].map((name) => ({ name, description: "" }));
  const baseline = { config: cells[0]?.config ?? "O-NS", set: {} };
  return {
    formatVersion: 1,
    study: {
      name: "demo",
      description: "",
      configs: named("config"),
      suites: named("suite"),
      baseline,
      ...study,
    },
    cells,
  };
}

/** Every benchmark under every config, with cycles that vary from cell to cell. */
export function grid(
  benchmarks: string[],
  configs: string[],
  fields: Partial<PassedCell> = {},
): PassedCell[] {
  return benchmarks.flatMap((benchmark, row) =>
    configs.map((config, column) => {
      const spent = CATEGORIES.slice(0, 9).map((category, level) => {
        const weight =
          ([400, 90, 250, 40, 30, 70, 10, 25, 15][level] ?? 0) * (2 + ((row * 7 + level * 5) % 4));
        const gain = 1 + column * (((row * 5 + level * 3 + column) % 7) - 1) * 0.04;
        return [category, Math.round((weight * 9173) / gain)];
      });
      return passed(benchmark, config, Object.fromEntries(spent), fields);
    }),
  );
}

/** Three benchmarks and three configs, with one failure and speedups that are easy to check. */
export function smallStudy(): Results {
  return resultsOf([
    passed("hash", "O-NS", { unstalled: 600, loadBubble: 400 }),
    passed("hash", "S-CS", { unstalled: 600, loadBubble: 650 }),
    passed("hash", "I-CS", { unstalled: 300, loadBubble: 200 }),
    passed("sort", "O-NS", { unstalled: 4000, branchFlush: 4000 }),
    passed("sort", "S-CS", { unstalled: 1000, branchFlush: 600 }),
    passed("sort", "I-CS", 1000),
    passed("tree", "O-NS", 1234567),
    passed("tree", "S-CS", 1000000),
    failed("tree", "I-CS"),
  ]);
}

/** Awkward text in every place that a user can put some. */
export function hostileStudy(): Results {
  const text = HOSTILE.join(" ");
  const cells = grid(HOSTILE, HOSTILE, { suite: text, warnings: [text] });
  const failure = failed("=1+1", "__proto__", {
    suite: text,
    error: `${text}\u001b[2J`,
    repeat: text,
  });
  const kept = cells.filter(({ id }) => id !== failure.id);
  return resultsOf([...kept, failure], { name: text, description: text });
}

/** Thirty benchmarks, some with long names, under six configs. */
export function largeStudy(): Results {
  const long = [
    "floyd-warshall",
    "a_very_long_benchmark_name_with_many_parts",
    "Donaudampfschifffahrtsgesellschaft",
  ];
  const names = [...long, ...Array.from({ length: 27 }, (_, index) => `kernel-${index + 10}`)];
  return resultsOf(grid(names, ["O-NS", "S-NS", "S-CS", "I-NS", "I-CS", "fused"]));
}

/**
 * An ablation of I-CS. `cycles` gives a benchmark's cycles from the factors that are off, and
 * cells with equal cycles have equal code.
 */
export function ablationStudy(
  mode: AblationInfo["mode"],
  names: string[],
  benchmarks: Record<string, (off: readonly string[]) => number>,
): Results {
  const factors = names.map((name) => ({ name, set: { [`${name}.enabled`]: false } }));
  const ablation = { from: "I-CS", mode, factors };
  const cells = Object.entries(benchmarks).flatMap(([benchmark, cycles]) =>
    designOf(ablation).variants.map((off) =>
      passed(benchmark, "I-CS", cycles(off), { variant: [...off], codeHash: `${cycles(off)}` }),
    ),
  );
  return resultsOf(cells, { ablation });
}

/** Fusion off and on at two cache sizes. It changes nothing in `sort`. */
export function sweepStudy(): Results {
  const cell = (benchmark: string, fused: boolean, size: number, cycles: number) =>
    passed(benchmark, "I-CS", cycles, {
      point: { "fusion.enabled": fused, "machine.l2.sizeKiB": size },
      codeHash: benchmark === "sort" ? "same" : `${fused}`,
    });
  const cells = [
    ...[cell("gemm", false, 256, 4000), cell("gemm", true, 256, 1000)],
    ...[cell("gemm", false, 64, 9000), cell("gemm", true, 64, 1000)],
    ...[256, 64].flatMap((size) => [false, true].map((fused) => cell("sort", fused, size, 1000))),
  ];
  return resultsOf(cells, {
    baseline: { config: "I-CS", set: { "fusion.enabled": false } },
    sweep: [
      { name: "machine.l2.sizeKiB", values: [256, 64] },
      { name: "fusion.enabled", values: [false, true] },
    ],
  });
}

/** A cell for each layout, with these cycles. */
export function layouts(
  benchmark: string,
  config: string,
  cycles: number[],
  fields: Partial<PassedCell> = {},
): PassedCell[] {
  return cycles.map((spent, layout) => passed(benchmark, config, spent, { ...fields, layout }));
}
