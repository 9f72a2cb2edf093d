/** A study's `ablate`: its factors, and the subsets of them that are turned off. */
import type { AblationInfo } from "../../report/format.ts";
import { counted, grouped, listed } from "../../report/wording.ts";
import { spellingOf, suggestion } from "../wording.ts";
import type { Layer } from "./config.ts";
import type { Item } from "./item.ts";
import type { Knobs, KnobTable } from "./knob-table.ts";
import { MAX_FACTORIAL_FACTORS } from "./limits.ts";
import { loadDistinct } from "./reference.ts";
import type { AblateEntry } from "./schemas/study.ts";
import { isOn, type Switch, switchesOf } from "./switches.ts";

export interface Factor {
  readonly name: string;
  /** The settings that turn it off. */
  readonly knobs: Knobs;
}

export interface Ablation {
  readonly from: Layer;
  readonly mode: AblationInfo["mode"];
  readonly factors: readonly Factor[];
}

/** The factors that are turned off, in the study's order. */
export type Variant = readonly Factor[];

export interface Surroundings {
  readonly table: KnobTable;
  /** What the study sets in every cell. */
  readonly set: Knobs;
  /** The knobs that the sweep or `--set` decides, which are no default factors. */
  readonly decided: readonly string[];
}

export function readAblation(item: Item<AblateEntry>, from: Layer, around: Surroundings): Ablation {
  const { mode = "leave-one-out", factors: given } = item.value;
  const place = item.field("factors");
  const factors =
    given === undefined
      ? defaultFactors(from, around)
      : Array.isArray(given)
        ? loadDistinct("factors", place.holding(given).list<string>(), (name) =>
            passFactor(name, from),
          )
        : place
            .holding(given)
            .entries()
            .map(([name, set]) => writtenFactor(name, set, around.table));
  if (factors.length === 0) {
    throw item.error(
      `${from.name} has no pass left to turn off; ablate another config, or give "factors"`,
    );
  }
  if (mode === "factorial" && factors.length > MAX_FACTORIAL_FACTORS) {
    throw item.error(
      `a factorial of ${counted(factors.length, "factor")} (${listed(factors.map(({ name }) => name))}) ` +
        `has ${grouped(2 ** factors.length)} variants, and the limit is ${MAX_FACTORIAL_FACTORS} factors; ` +
        `run leave-one-out first, then give a study's "ablate" the "factors" that matter`,
    );
  }
  if (mode !== "leave-one-out") refuseConflicts(factors, place);
  return { from, mode, factors };
}

/** The first is always the config as it stands. */
export function variantsOf({ mode, factors }: Ablation): Variant[] {
  switch (mode) {
    case "leave-one-out":
      return [[], ...factors.map((factor) => [factor])];
    case "add-one": {
      const added = factors.map((factor) => factors.filter((other) => other !== factor));
      return [[], factors, ...added.filter((variant) => variant.length > 0)];
    }
    case "factorial":
      return Array.from({ length: 2 ** factors.length }, (_, bits) =>
        factors.filter((_, index) => (bits >> index) & 1),
      );
  }
}

/** The techniques that the config asked for. The routine passes within them are not listed apart. */
function defaultFactors(from: Layer, { set, decided }: Surroundings): Factor[] {
  const knobs = { ...from.knobs, ...set };
  return switchesOf(from.plugins)
    .filter((own) => own.optIn && isOn(own, knobs) && !decided.includes(own.knob))
    .map(factorOf);
}

function passFactor(item: Item<string>, from: Layer): Factor {
  const switches = switchesOf(from.plugins);
  const names = switches.map(({ pass }) => pass);
  const found = switches.find(({ pass }) => pass === spellingOf(item.value, names));
  if (found) return factorOf(found);
  const hint = suggestion(item.value, names) || '; "epicbench list knobs" shows those that can';
  throw item.error(`no pass named "${item.value}" can be turned off${hint}`);
}

function factorOf({ pass, knob, off }: Switch): Factor {
  return { name: pass, knobs: { [knob]: off } };
}

function writtenFactor(name: string, set: Item<Record<string, unknown>>, table: KnobTable): Factor {
  const knobs = table.read(set.entries());
  if (Object.keys(knobs).length > 0) return { name, knobs };
  throw set.error(`the factor "${name}" needs the settings that turn it off`);
}

/** Factors that are off together must agree, or the result would depend on their order. */
function refuseConflicts(factors: readonly Factor[], place: Item): void {
  const setters = new Map<string, Factor>();
  for (const factor of factors) {
    for (const [knob, value] of Object.entries(factor.knobs)) {
      const other = setters.get(knob) ?? factor;
      setters.set(knob, other);
      if (String(other.knobs[knob]) === String(value)) continue;
      throw place
        .child(factor.name)
        .error(
          `"${other.name}" and "${factor.name}" set ${knob} differently, so they cannot be off together`,
        );
    }
  }
}
