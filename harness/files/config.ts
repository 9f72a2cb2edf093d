/** Configs and machines: layers of knobs, each over the one that it extends. */
import type { KnobValue, Settings } from "../../compiler/index.ts";
import type { Machine } from "../../compiler/target/machine.ts";
import { stemOf } from "../disk.ts";
import { type Item, isObject } from "./item.ts";
import { builtInNamed, type Described, describe, follow } from "./reference.ts";
import { HEADER_KEYS, type KnobScope, validate, validateKnob } from "./validate.ts";

export const DEFAULT_CONFIG = "I-CS";
export const DEFAULT_MACHINE = "itanium2";

const MACHINE_PREFIX = "machine.";

/** Checked values by dotted name. */
export type Knobs = Readonly<Record<string, KnobValue | readonly number[]>>;

/** A config or a machine, with all that it extends folded in. */
export interface Layer extends Described {
  readonly knobs: Knobs;
}

/** What the compiler and the simulator are given. */
export interface Setup {
  readonly settings: Settings;
  readonly machine: Machine;
}

export function loadConfig(reference: Item): Layer {
  return loadLayer("config", reference, []);
}

export function loadMachine(reference: Item): Layer {
  return loadLayer("machine", reference, []);
}

/** Reads a `set`, whose keys may be dotted or nested. */
export function loadKnobs(item: Item<Readonly<Record<string, unknown>> | undefined>): Knobs {
  return flatten("configKnobs", item.entries());
}

/** Lays a config's knobs, with any that override them, over a machine. */
export function setUp(machine: Layer, knobs: Knobs): Setup {
  const settings: Record<string, unknown> = {};
  const machineKnobs = { ...machine.knobs };
  for (const [name, value] of Object.entries(knobs)) {
    if (name.startsWith(MACHINE_PREFIX)) machineKnobs[name.slice(MACHINE_PREFIX.length)] = value;
    else settings[name] = value;
  }
  // Each value was checked against its schema, and every machine extends a complete one.
  return {
    settings: settings as Settings,
    machine: { name: machine.name, ...nest(machineKnobs) } as Machine,
  };
}

/** `heirs` are the files that led here. */
function loadLayer(kind: "config" | "machine", reference: Item, heirs: readonly string[]): Layer {
  const item = validate("layer", follow(kind, reference));
  const path = item.path.length === 0 ? item.origin.file?.path : undefined;
  if (path !== undefined && heirs.includes(path)) {
    const cycle = [...heirs.slice(heirs.indexOf(path)), path].map(stemOf);
    throw reference.error(`"extends" goes round in a cycle: ${cycle.join(" -> ")}`);
  }
  const entries = item.holding<Record<string, unknown>>(item.value).entries();
  const own = flatten(
    `${kind}Knobs`,
    entries.filter(([key]) => !HEADER_KEYS.includes(key)),
  );
  const extendsDefault = kind === "machine" && path !== builtInNamed(kind, DEFAULT_MACHINE);
  const base = item.value.extends ?? (extendsDefault ? DEFAULT_MACHINE : undefined);
  const inherited =
    base === undefined
      ? {}
      : loadLayer(kind, item.field("extends").holding(base), path ? [...heirs, path] : heirs).knobs;
  return { ...describe(kind, item), knobs: { ...inherited, ...own } };
}

function flatten(scope: KnobScope, entries: readonly [string, Item][]): Knobs {
  const knobs = new Map<string, unknown>();
  const add = (name: string, item: Item): void => {
    const members = isObject(item.value) ? item.holding(item.value).entries() : [];
    for (const [key, member] of members) add(`${name}.${key}`, member);
    if (members.length > 0 || item.value === undefined || !validateKnob(scope, name, item)) return;
    if (knobs.has(name)) throw item.error(`${name} is set twice`);
    knobs.set(name, item.value);
  };
  for (const [name, item] of entries) add(name, item);
  return Object.fromEntries(knobs) as Knobs;
}

function nest(knobs: Knobs): object {
  const root = {};
  for (const [name, value] of Object.entries(knobs)) {
    const steps = name.split(".");
    const leaf = steps.pop() ?? name;
    let section: Record<string, unknown> = root;
    for (const step of steps) {
      section[step] ??= {};
      section = section[step] as Record<string, unknown>;
    }
    section[leaf] = value;
  }
  return root;
}
