/** Splits a study by suite and input, which no mean ever crosses, and orders what lies within. */
import type { CellKey, CellRecord, Results, StudyInfo } from "../format.ts";
import { cellId, compareKeys, compareSettings } from "../key.ts";
import { at, distinct, groupBy } from "../support.ts";
import { qualified } from "../wording.ts";
import { layoutsOf } from "./speedup.ts";

export interface Workload {
  readonly suite: string;
  /** The suite's name, with the input if the study has several. */
  readonly title: string;
  readonly benchmarks: readonly string[];
  readonly layouts: readonly number[];
  readonly cells: CellRecord[];
  /** Names a key's input and machine, each only if the study has several. */
  circumstancesOf(key: CellKey): string[];
}

export function workloadsOf(results: Results): Workload[] {
  const { study, cells } = results;
  const layouts = layoutsOf(results);
  const varying = (["input", "machine"] as const).filter(
    (field) => distinct(cells.map((cell) => cell[field])).length > 1,
  );
  return groupBy(cells, ({ suite, input }) => JSON.stringify([suite, input]))
    .map((members) => ({ members, key: at(members, 0) }))
    .sort(
      ({ key: a }, { key: b }) =>
        rank(study.suites, a.suite) - rank(study.suites, b.suite) ||
        compareSettings(a.suite, b.suite) ||
        compareSettings(a.input, b.input),
    )
    .map(({ members, key: { suite, input } }) => ({
      suite,
      title: qualified(suite, varying.includes("input") ? [`input ${input}`] : []),
      benchmarks: distinct(members.map(({ benchmark }) => benchmark)).sort(compareSettings),
      layouts,
      cells: members,
      circumstancesOf: (key) => varying.map((field) => `${field} ${key[field]}`),
    }));
}

/** By machine, and then along each axis as the study lists its values. */
export function compareCircumstances({ sweep = [] }: StudyInfo, a: CellKey, b: CellKey): number {
  let order = compareSettings(a.machine, b.machine);
  for (const { name, values } of sweep) {
    const [left = "", right = ""] = [a.point[name], b.point[name]];
    if (order === 0 && left !== right) order = values.indexOf(left) - values.indexOf(right);
  }
  return order || compareKeys(a, b);
}

/** A key with no benchmark and layout 0: what the cells behind one mean have in common. */
export function seriesKey({ suite, input, config, variant, machine, point }: CellKey): CellKey {
  return { suite, benchmark: "", input, config, variant, machine, point, layout: 0 };
}

export function seriesId(key: CellKey): string {
  return cellId(seriesKey(key));
}

/** A name's place in the study's list; one that is not listed comes last. */
export function rank(list: readonly { name: string }[], name: string): number {
  const index = list.findIndex((item) => item.name === name);
  return index < 0 ? list.length : index;
}
