/** The sides of a claim. Each must be something that the study runs when nothing narrows it. */
import { isDeepStrictEqual } from "node:util";
import type { Side } from "../../report/claims/format.ts";
import { listed } from "../../report/wording.ts";
import { variantsOf } from "./factors.ts";
import type { Item } from "./item.ts";
import { nameAmong, soleName } from "./reference.ts";
import type { SideEntry } from "./schemas/study.ts";
import type { Study } from "./study.ts";
import { type Choice, labelsAt, readChoices } from "./sweep.ts";

/** It takes the config, machine and point that it leaves out from `first`, the claim's first side. */
export function readSide(written: Item<string | SideEntry>, study: Study, first?: Side): Side {
  const { value } = written;
  const item = written.holding<SideEntry>(typeof value === "string" ? { config: value } : value);
  const { configs, baseline, ablation, machines } = study;
  const named = item.field("config");
  const config =
    named.value === undefined
      ? (first?.config ?? ablation?.from.name ?? soleName("config", named, namesOf(configs)))
      : nameAmong("config", named.holding(named.value), namesOf([...configs, baseline.config]));
  const side = {
    config,
    variant: variantOf(item.field("without"), config, study),
    machine: soleName(
      "machine",
      item.field("machine").holding(item.value.machine ?? first?.machine),
      namesOf(machines),
    ),
    point: pointOf(item.field("set"), study, first),
  };
  if (isSwept(side, study) || isDeepStrictEqual(side, baselineSide(side, study))) return side;
  throw item.error(`the study runs ${config} with these settings in none of its cells`);
}

/** What the study's own speedups for this side are relative to. */
export function baselineSide({ machine, point }: Side, { baseline }: Study): Side {
  const moved = { ...point, ...labelsAt(baseline.set) };
  return { config: baseline.config.name, variant: [], machine, point: moved };
}

function variantOf(item: Item<SideEntry["without"]>, config: string, study: Study): string[] {
  const { ablation } = study;
  const factors = item.list<string>();
  if (factors.length === 0) return [];
  if (ablation?.from.name !== config) {
    throw item.error(`"without" names factors of an ablation, and the study has none of ${config}`);
  }
  const off = new Set(factors.map((one) => nameAmong("factor", one, namesOf(ablation.factors))));
  const isRun = variantsOf(ablation).some((variant) =>
    isDeepStrictEqual(new Set(namesOf(variant)), off),
  );
  if (isRun) return [...off].sort();
  throw item.error(`${ablation.mode} runs no variant with just ${listed([...off])} off`);
}

function pointOf(set: Item<SideEntry["set"]>, study: Study, first?: Side): Side["point"] {
  const { axes, baseline, knobTable } = study;
  const chosen = readChoices(set, axes, knobTable);
  const known = [...axes.flatMap(({ choices }) => choices), ...baseline.set];
  const stray = chosen.find((choice) => !known.some((one) => isSame(one, choice)));
  if (stray) {
    const values = known.filter(({ axis }) => axis === stray.axis).map(({ label }) => `${label}`);
    const place = set.child(stray.axis);
    if (values.length === 0) throw place.error(`the study does not sweep ${stray.axis}`);
    throw place.error(`${stray.axis} takes ${listed(values, 12)} here, and never ${stray.label}`);
  }
  const given = labelsAt(chosen);
  const swept = axes.map(({ name, choices }) => {
    const sole = choices.length === 1 ? choices[0]?.label : undefined;
    const label = given[name] ?? first?.point[name] ?? sole;
    if (label !== undefined) return [name, label];
    const example = JSON.stringify({ [name]: choices[0]?.label });
    throw set.error(`the study sweeps ${name}, so say where on it, as in "set": ${example}`);
  });
  return { ...Object.fromEntries(swept), ...given };
}

function isSwept({ config, point }: Side, { configs, axes }: Study): boolean {
  const choices = axes.flatMap((axis) => axis.choices);
  return (
    namesOf(configs).includes(config) &&
    Object.entries(point).every(([axis, label]) =>
      choices.some((one) => isSame(one, { axis, label })),
    )
  );
}

function isSame(a: Omit<Choice, "knobs">, b: Omit<Choice, "knobs">): boolean {
  return a.axis === b.axis && a.label === b.label;
}

function namesOf(things: readonly { readonly name: string }[]): string[] {
  return [...new Set(things.map(({ name }) => name))];
}
