/** A claim's metric: a sum of record paths or the distance between two, and what it is divided by. */
import { passes } from "../../compiler/pipeline.ts";
import { CATEGORY_INFO } from "../../report/categories.ts";
import type { Metric } from "../../report/claims/format.ts";
import { at } from "../../report/support.ts";
import { COUNTERS, TASK_COUNTERS } from "../../simulator/types.ts";
import type { Plugin } from "../plugins/describe.ts";
import { spellingOf, suggestion } from "../wording.ts";
import type { Item } from "./item.ts";

const SPEEDUP = "speedup";

const PATH = String.raw`\s*[\w.]+\s*`;
const SUM = String.raw`${PATH}(\+${PATH})*`;
const OPERAND = String.raw`(${PATH}|\s*\(${SUM}\)\s*)`;
const DISTANCE = String.raw`\s*\|${PATH}-${PATH}\|\s*`;
const METRIC = new RegExp(`^(${SUM}|(${OPERAND}|${DISTANCE})(/${OPERAND})?)$`);

/** Undefined stands for the speedup. */
export function readMetric(
  item: Item<string | undefined>,
  plugins: readonly Plugin[],
): Metric | undefined {
  const { value = SPEEDUP } = item;
  if (value.trim().toLowerCase() === SPEEDUP) return undefined;
  if (!METRIC.test(value)) {
    throw item.error(
      `cannot read the metric "${value}"; write a record's path, a sum such as "a + b", ` +
        'a distance such as "|a - b|", or a ratio such as "(a + b) / c"',
    );
  }
  const [sum = [], per = []] = value
    .split("/")
    .map((operand) => operand.match(/[\w.]+/g)?.map((path) => pathOf(item.holding(path), plugins)));
  return value.includes("|") ? { sum: sum.slice(0, 1), per, minus: at(sum, 1) } : { sum, per };
}

function pathOf(item: Item<string>, plugins: readonly Plugin[]): string {
  const { value } = item;
  const known = knownPaths();
  const path = spellingOf(value, known) ?? pluginPath(value, plugins);
  if (path !== undefined) return path;
  if (spellingOf(value, [SPEEDUP])) throw item.error(`"${SPEEDUP}" is a metric only by itself`);
  const longer = known.find((one) => one.toLowerCase().endsWith(`.${value.toLowerCase()}`));
  const hint = suggestion(longer ?? value, [SPEEDUP, ...known]);
  throw item.error(`unknown metric "${value}"${hint || "; the columns of results.csv show them"}`);
}

/** A plugin's counters are not known until it runs. */
function pluginPath(written: string, plugins: readonly Plugin[]): string | undefined {
  const [, pass = "", counter] = /^passes\.(\w+)\.(\w+)$/i.exec(written) ?? [];
  const name = spellingOf(
    pass,
    plugins.map(({ group }) => group.name),
  );
  return name && `passes.${name}.${counter}`;
}

function knownPaths(): string[] {
  const under = (group: string, names: readonly string[]) => names.map((one) => `${group}.${one}`);
  return [
    ...["cycles", "programCycles", "codeBytes"],
    ...under("accounting", Object.keys(CATEGORY_INFO)),
    ...under("instructions", ["useful", "squashed", "nop"]),
    ...under("counters", [...COUNTERS, ...TASK_COUNTERS]),
    ...passes.flatMap(({ name, counters }) => under(`passes.${name}`, Object.keys(counters))),
  ];
}
