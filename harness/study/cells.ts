/** Which cells a study has: its axes crossed, narrowed by globs, with their baselines. */
import { type CellKey, cellId, compareKeys } from "../../report/key.ts";
import { InputError } from "../errors.ts";
import type { Layer } from "../files/config.ts";
import { Item } from "../files/item.ts";
import type { Point, Study } from "../files/study.ts";
import type { Benchmark } from "../files/suite.ts";
import { suggestion } from "../wording.ts";
import { matcher } from "./filter.ts";

export interface Selection {
  /** Globs over `suite/benchmark/config`. If there are any, only cells that match one are run. */
  readonly filters?: readonly string[];
  /** The input to measure, in place of the study's. */
  readonly input?: string;
}

/** A cell before its files are looked for and its knobs are merged. */
interface Candidate {
  readonly key: CellKey;
  readonly benchmark: Benchmark;
  readonly config: Layer;
  readonly machine: Layer;
}

/** In key order. Filters come last, so that they can pick a cell without its baseline. */
export function chooseCells(study: Study, { input, filters }: Selection): Candidate[] {
  const all = cross(study, input === undefined ? study.inputs : [input]);
  const excluded = matching(all, study.exclude);
  const included = keep(all, study.include).filter((candidate) => !excluded.has(candidate));
  if (included.length === 0) throw new InputError(`error: "exclude" leaves ${study.name} no cells`);
  const chosen = keep(
    withBaselines(study, included),
    Item.option("--filter", filters).list<string>(),
  );
  return chosen.toSorted((a, b) => compareKeys(a.key, b.key));
}

function cross({ suites, configs, machines }: Study, inputs: readonly string[]): Candidate[] {
  const benchmarks = suites.flatMap((suite) =>
    suite.benchmarks.map((benchmark) => ({ suite, benchmark })),
  );
  const setups = configs.flatMap((config) => machines.map((machine) => ({ config, machine })));
  return benchmarks.flatMap(({ suite, benchmark }) =>
    inputs.flatMap((input) =>
      setups.map(({ config, machine }) => ({
        key: {
          suite: suite.name,
          benchmark: benchmark.name,
          input: benchmark.inputName(input),
          config: config.name,
          variant: [],
          machine: machine.name,
          point: {},
          layout: 0,
        },
        benchmark,
        config,
        machine,
      })),
    ),
  );
}

function withBaselines({ baseline }: Study, candidates: readonly Candidate[]): Candidate[] {
  const { config, set } = baseline;
  const baselines = candidates.map((candidate) => {
    const point: Point = { ...candidate.key.point, ...set };
    return { ...candidate, config, key: { ...candidate.key, config: config.name, point } };
  });
  return [
    ...new Map([...candidates, ...baselines].map((cell) => [cellId(cell.key), cell])).values(),
  ];
}

/** The candidates that any glob matches. A glob that matches none is a mistake. */
function matching(
  candidates: readonly Candidate[],
  globs: readonly Item<string>[],
): Set<Candidate> {
  return new Set(
    globs.flatMap((glob) => {
      const matches = glob.value === "" ? () => false : matcher(glob.value);
      const found = candidates.filter(({ key }) => matches(key));
      if (found.length > 0) return found;
      const names = new Set(
        candidates.flatMap(({ key }) => [key.suite, key.benchmark, key.config]),
      );
      const hint = glob.value.includes("/") ? "" : suggestion(glob.value, [...names]);
      throw glob.error(`"${glob.value}" matches no suite/benchmark/config of the study${hint}`);
    }),
  );
}

function keep(
  candidates: readonly Candidate[],
  globs: readonly Item<string>[],
): readonly Candidate[] {
  return globs.length === 0 ? candidates : [...matching(candidates, globs)];
}
