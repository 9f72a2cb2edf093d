/** A study's `sweep`, and the settings that pick one value on an axis. */
import type { Setting } from "../../report/key.ts";
import { spellingOf, suggestion } from "../wording.ts";
import { type Item, isObject } from "./item.ts";
import type { Knobs, KnobTable, Value } from "./knob-table.ts";
import { rangeValues } from "./range.ts";
import { validate } from "./validate.ts";

/** One value on an axis. */
export interface Choice {
  /** A knob's name, `defines.NAME` or the label of some cases. */
  readonly axis: string;
  /** What a cell's key calls it. */
  readonly label: Setting;
  readonly knobs: Knobs;
}

export interface Axis {
  readonly name: string;
  readonly choices: readonly Choice[];
  /** Whether its choices are the user's own cases, and not one knob's values. */
  readonly isLabel: boolean;
  /** Every knob that a choice sets. */
  readonly knobs: readonly string[];
}

/** At most one choice for each axis, in rising precedence. */
export type Point = readonly Choice[];

type Members = Item<Readonly<Record<string, unknown>> | undefined>;

/** Axes may be dotted or nested, like any knobs. */
export function readSweep(sweep: Members, table: KnobTable): Axis[] {
  const axes: Axis[] = [];
  const add = (written: string, item: Item): void => {
    const axis = axisOf(written, item, table);
    if (!axis) {
      for (const [key, member] of table.members(written, item)) add(`${written}.${key}`, member);
      return;
    }
    for (const { name, knobs } of axes) {
      const shared = name === axis.name ? name : knobs.find((knob) => axis.knobs.includes(knob));
      if (shared === undefined) continue;
      const where = name === axis.name ? "" : `, by "${name}" and by "${axis.name}"`;
      throw item.error(`${shared} is swept twice${where}`);
    }
    axes.push(axis);
  };
  for (const [name, item] of sweep.entries()) if (item.value !== undefined) add(name, item);
  return axes;
}

/** Reads a `set` in which the label of an axis may also name one of its cases. */
export function readChoices(set: Members, axes: readonly Axis[], table: KnobTable): Choice[] {
  const labelled = axes.filter(({ isLabel }) => isLabel);
  const labels = labelled.map(({ name }) => name);
  const cases = new Map<Axis, Choice>();
  const others: [string, Item][] = [];
  for (const [key, item] of set.entries()) {
    const axis = labelled.find(({ name }) => name === spellingOf(key, labels));
    if (!axis || isObject(item.value)) others.push([key, item]);
    else if (cases.has(axis)) throw item.error(`${axis.name} is set twice`);
    else cases.set(axis, caseNamed(axis, item));
  }
  const knobs = Object.entries(table.read(others)).map(([name, value]) => {
    const swept = axes.find((axis) => axis.name === name)?.choices;
    // A macro's 10 and "10" are one value.
    const same = swept?.find(({ label, knobs }) =>
      [String(label), knobs[name]].includes(String(labelOf(value))),
    );
    return same ?? choiceOf(name, value);
  });
  return [...cases.values(), ...knobs];
}

/** Every combination, with the last axis moving fastest. */
export function pointsOf(axes: readonly Axis[]): Point[] {
  return axes.reduce<Point[]>(
    (points, { choices }) => points.flatMap((point) => choices.map((choice) => [...point, choice])),
    [[]],
  );
}

export function knobsAt(point: Point): Knobs {
  return Object.assign({}, ...point.map(({ knobs }) => knobs));
}

export function labelsAt(point: Point): Record<string, Setting> {
  return Object.fromEntries(point.map(({ axis, label }) => [axis, label]));
}

/** Results hold a list as its JSON text. */
export function labelOf(value: Value): Setting {
  return typeof value === "object" ? JSON.stringify(value) : value;
}

/** Nothing, if the name is that of a group of axes. */
function axisOf(written: string, item: Item, table: KnobTable): Axis | undefined {
  const knob = table.find(written);
  const keys = isObject(item.value) ? Object.keys(item.value) : [];
  const hasCases = spellingOf("cases", keys) !== undefined && !table.find(`${written}.cases`);
  if (hasCases && knob !== undefined) {
    throw item.error(`${knob} takes a list or a range; give cases a label of your own`);
  }
  if (hasCases) return casesAxis(written, item, table);
  if (knob !== undefined) return knobAxis(knob, item, table);
  const isRange = spellingOf("from", keys) !== undefined && !table.find(`${written}.from`);
  if (isRange) throw table.unknown(written, item);
  const hasOnlyObjects = keys.length > 0 && keys.every((key) => isObject(item.child(key).value));
  if (!hasOnlyObjects || table.hasGroup(written)) return undefined;
  const hint = `; if "${written}" labels cases, write { "cases": { ... } }`;
  throw item.error(`unknown group of knobs "${written}"${hint}`);
}

function knobAxis(name: string, item: Item, table: KnobTable): Axis {
  const values = isObject(item.value)
    ? rangeValues(item).map((value) => item.holding(value))
    : item.list();
  if (values.length === 0) throw item.error(`${name} needs at least one value`);
  const seen = new Set<string>();
  const choices = values.map((value) => {
    const checked = choiceOf(name, table.value(name, value));
    // A macro's 1.0 is kept as text, but has its place on the axis as a number.
    const choice = typeof value.value === "number" ? { ...checked, label: value.value } : checked;
    if (seen.has(String(choice.label))) throw value.error(`${name} has ${choice.label} twice`);
    seen.add(String(choice.label));
    return choice;
  });
  return { name, choices, isLabel: false, knobs: [name] };
}

function casesAxis(name: string, item: Item, table: KnobTable): Axis {
  validate("name", item.holding(name));
  const choices = validate("cases", item)
    .field("cases")
    .entries<Record<string, unknown>>()
    .map(([label, set]) => ({ axis: name, label, knobs: table.read(set.entries()) }));
  return {
    name,
    choices,
    isLabel: true,
    knobs: [...new Set(choices.flatMap(({ knobs }) => Object.keys(knobs)))],
  };
}

function choiceOf(name: string, value: Value): Choice {
  return { axis: name, label: labelOf(value), knobs: { [name]: value } };
}

function caseNamed({ name, choices }: Axis, item: Item): Choice {
  const given = String(item.value);
  const labels = choices.map(({ label }) => String(label));
  const choice = choices.find(({ label }) => label === spellingOf(given, labels));
  if (choice) return choice;
  throw item.error(`${name} has no case "${given}"${suggestion(given, labels)}`);
}
