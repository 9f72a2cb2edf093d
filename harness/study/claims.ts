/** Resolves a study's claims, so that the report can judge them from the results alone. */
import { isDeepStrictEqual } from "node:util";
import { at } from "../../compiler/ir/support.ts";
import type { Claim, Range, Side, Test } from "../../report/claims/format.ts";
import { counted, rounded } from "../../report/wording.ts";
import type { Item } from "../files/item.ts";
import { readMetric } from "../files/metric.ts";
import { loadDistinct, nameAmong, soleName } from "../files/reference.ts";
import type { ClaimEntry, SideEntry } from "../files/schemas/study.ts";
import { baselineSide, readSide } from "../files/sides.ts";
import type { Study } from "../files/study.ts";
import { spellingOf } from "../wording.ts";
import { includedBenchmarks, type Selection } from "./cells.ts";

/** Without `within`, "about" allows this share of a ratio's distance from 1, or of a value. */
const RATIO_MARGIN = 0.25;
const VALUE_MARGIN = 0.1;

const WORDS = ["id", "text", "citation", "untestable"];
const RANGE_KEYS = ["about", "within", "atLeast", "atMost"];

type Entry = Item<ClaimEntry>;
type Included = ReturnType<typeof includedBenchmarks>;

export function claimsOf(study: Study, { input }: Selection): Claim[] {
  if (study.claims.length === 0) return [];
  const ids = study.claims.flatMap((entry) => entry.field("id").list<string>());
  loadDistinct("claims", ids, ({ value }) => ({ name: value.toLowerCase() }));
  const included = includedBenchmarks(study);
  return study.claims.map((entry) => {
    const { id, text, citation = "", untestable } = entry.value;
    const words = { ...(id && { id }), text, citation };
    if (!untestable) return { ...words, test: testOf(entry, study, included, input) };
    const others = Object.keys(entry.value).filter((key) => !WORDS.includes(key));
    refuseBeside(entry, "untestable", others);
    return { ...words, untestable };
  });
}

function testOf(entry: Entry, study: Study, included: Included, input: string | undefined): Test {
  const { order, pooled } = entry.value;
  if (order) refuseBeside(entry, "order", ["of", "over", ...RANGE_KEYS]);
  if (pooled) refuseBeside(entry, "pooled", ["count"]);
  const metric = readMetric(entry.field("metric"), study.plugins);
  const sides = sidesOf(entry, study, metric === undefined);
  const subject = subjectOf(entry, study, included, input);
  const count = countOf(entry.field("count"), subject.benchmarks.length);
  return {
    ...subject,
    ...(metric && { metric }),
    sides,
    ...(!order && { range: rangeOf(entry, sides.length > 1) }),
    ...(count && { count }),
    ...(pooled && { pooled }),
  };
}

function refuseBeside(entry: Entry, key: string, others: readonly string[]): void {
  const clash = others.find((other) => entry.child(other).value !== undefined);
  if (clash) throw entry.child(clash).error(`a claim with "${key}" cannot have "${clash}"`);
}

function sidesOf(entry: Entry, study: Study, isSpeedup: boolean): Side[] {
  const { order, of = {} } = entry.value;
  const written = order
    ? entry.field("order").list<string | SideEntry>()
    : [entry.field("of").holding(of), ...entry.field("over").list<string | SideEntry>()];
  if (order && order.length < 2) throw entry.field("order").error("an order needs two sides");
  const first = readSide(at(written, 0), study);
  const others = written.slice(1).map((side) => readSide(side, study, first));
  const implied = isSpeedup && others.length === 0 ? [baselineSide(first, study)] : [];
  const sides = [first, ...others, ...implied];
  const repeat = sides.findIndex((side, index) =>
    sides.slice(0, index).some((earlier) => isDeepStrictEqual(earlier, side)),
  );
  if (repeat < 0) return sides;
  const hint = implied.length > 0 ? '; "of" is the baseline, so give "over"' : "";
  throw (written[repeat] ?? entry).error(`this claim compares a side with itself${hint}`);
}

/** `--input` stands for the study's inputs, so it reaches the claims that name none. */
function subjectOf(entry: Entry, study: Study, included: Included, override: string | undefined) {
  const named = entry.field("benchmarks").list<string>();
  const namesIn = (suite: string) => (included.get(suite) ?? []).map(({ name }) => name);
  const suites = [...included.keys()];
  const [home, ...rivals] = suites.filter((suite) =>
    named.some(({ value }) => spellingOf(value, namesIn(suite))),
  );
  if (!home) for (const one of named) nameAmong("benchmark", one, suites.flatMap(namesIn));
  const implied = rivals.length === 0 ? home : undefined;
  const suite = soleName(
    "suite",
    entry.field("suite").holding(entry.value.suite ?? implied),
    suites,
  );
  const chosen = named.map((one) => nameAmong(`${suite} benchmark`, one, namesIn(suite)));
  const own = soleName("input", entry.field("input"), study.inputs);
  const input = entry.value.input === undefined ? (override ?? own) : own;
  return {
    suite,
    input: at(included.get(suite) ?? [], 0).inputName(input),
    benchmarks: [...new Set(chosen.length > 0 ? chosen : namesIn(suite))].sort(),
    wholeSuite: chosen.length === 0,
  };
}

function rangeOf(entry: Entry, isRatio: boolean): Range {
  const { about, within } = entry.value;
  if (about === undefined) {
    if (within !== undefined) throw entry.field("within").error('"within" needs "about"');
    return boundsOf(entry, 'a claim needs "about", "atLeast", "atMost", "order" or "untestable"');
  }
  refuseBeside(entry, "about", ["atLeast", "atMost"]);
  const margin = within ?? (isRatio ? Math.abs(about - 1) * RATIO_MARGIN : about * VALUE_MARGIN);
  if (margin === 0 && within === undefined) {
    throw entry.field("about").error(`"about" ${about} needs "within", to say how near is enough`);
  }
  return { low: rounded(Math.max(0, about - margin)), high: rounded(about + margin), about };
}

function countOf(item: Item<ClaimEntry["count"]>, total: number): Range | undefined {
  const { value } = item;
  if (value === undefined) return undefined;
  if (typeof value === "string") {
    if (spellingOf(value, ["all"])) return { low: total };
    throw item.error(`"count" is "all" or an object with "atLeast" or "atMost", not "${value}"`);
  }
  if ((value.atLeast ?? 0) > total) {
    throw item.error(`this claim covers only ${counted(total, "benchmark")}`);
  }
  return boundsOf(item.holding(value), '"count" needs "atLeast" or "atMost"');
}

function boundsOf(item: Item<{ atLeast?: number; atMost?: number }>, ifNone: string): Range {
  const { atLeast: low, atMost: high } = item.value;
  if (low === undefined && high === undefined) throw item.error(ifNone);
  if (low !== undefined && high !== undefined && low > high) {
    throw item.field("atLeast").error(`"atLeast" is ${low}, which is above "atMost"`);
  }
  return { ...(low !== undefined && { low }), ...(high !== undefined && { high }) };
}
