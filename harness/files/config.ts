/** Configs and machines: layers of knobs, each over the one that it extends. */
import type { Settings } from "../../compiler/index.ts";
import type { Machine } from "../../compiler/target/machine.ts";
import { stemOf } from "../disk.ts";
import type { Plugin } from "../plugins/describe.ts";
import type { Item } from "./item.ts";
import { type Knobs, KnobTable } from "./knob-table.ts";
import { type KnownPlugins, knobsFor, readPlugins } from "./plugins.ts";
import { builtInNamed, type Described, describe, fileOf, follow } from "./reference.ts";
import { HEADER_KEYS, validate } from "./validate.ts";

export type { Knobs };

export const DEFAULT_CONFIG = "I-CS";
export const DEFAULT_MACHINE = "itanium2";

export const MACHINE_PREFIX = "machine.";

/** A config or a machine, with all that it extends folded in. */
export interface Layer extends Described {
  readonly knobs: Knobs;
  readonly plugins: readonly Plugin[];
  /** Its own file, if it has one, and those that it extends. */
  readonly files: readonly string[];
}

/** What the compiler and the simulator are given. */
export interface Setup {
  readonly settings: Settings;
  readonly machine: Machine;
  readonly plugins: readonly Plugin[];
}

export function loadConfig(reference: Item, known: KnownPlugins = new Map()): Layer {
  return loadLayer("config", reference, [], known);
}

export function loadMachine(reference: Item): Layer {
  return loadLayer("machine", reference, [], new Map());
}

/** Reads a `set`, whose keys may be dotted or nested. */
export function loadKnobs(
  item: Item<Readonly<Record<string, unknown>> | undefined>,
  plugins: readonly Plugin[] = [],
): Knobs {
  return tableOf("config", plugins).read(item.entries());
}

/** Lays a config's knobs, with any that override them, over a machine. */
export function setUp(machine: Layer, knobs: Knobs, plugins: readonly Plugin[] = []): Setup {
  const [changes, settings] = splitKnobs(knobs, MACHINE_PREFIX);
  // Only a machine has knobs that are lists.
  return { settings: settings as Settings, machine: machineOf(machine, changes), plugins };
}

export function machineOf({ name, knobs }: Layer, changes: Knobs): Machine {
  // Each value was checked against its schema, and every machine extends a complete one.
  return { name, ...nest({ ...knobs, ...changes }) } as Machine;
}

/** The knobs under a prefix, without it, and the others. */
export function splitKnobs(knobs: Knobs, prefix: string): [Knobs, Knobs] {
  const entries = Object.entries(knobs);
  const under = entries.filter(([name]) => name.startsWith(prefix));
  return [
    Object.fromEntries(under.map(([name, value]) => [name.slice(prefix.length), value])),
    Object.fromEntries(entries.filter(([name]) => !name.startsWith(prefix))),
  ];
}

type LayerKind = "config" | "machine";

/** `heirs` are the files that led here. */
function loadLayer(
  kind: LayerKind,
  reference: Item,
  heirs: readonly string[],
  known: KnownPlugins,
): Layer {
  const item = validate("layer", follow(kind, reference));
  const [path] = fileOf(item);
  if (path !== undefined && heirs.includes(path)) {
    const cycle = [...heirs.slice(heirs.indexOf(path)), path].map(stemOf);
    throw reference.error(`"extends" goes round in a cycle: ${cycle.join(" -> ")}`);
  }
  const extendsDefault = kind === "machine" && path !== builtInNamed(kind, DEFAULT_MACHINE);
  const parent = item.value.extends ?? (extendsDefault ? DEFAULT_MACHINE : undefined);
  const base =
    parent === undefined
      ? { knobs: {}, plugins: [], files: [] }
      : loadLayer(kind, item.field("extends").holding(parent), [...heirs, ...fileOf(item)], known);
  const listed = item.field("plugins");
  if (kind === "machine" && listed.value) throw listed.error("only a config can load plugins");
  const plugins = listed.value ? readPlugins(listed.list<string>(), known) : base.plugins;
  const entries = item.holding<Record<string, unknown>>(item.value).entries();
  const own = tableOf(kind, plugins).read(entries.filter(([key]) => !HEADER_KEYS.includes(key)));
  return {
    ...describe(kind, item),
    knobs: { ...knobsFor(plugins, base.plugins, base.knobs), ...own },
    plugins,
    files: [...fileOf(item), ...base.files],
  };
}

function tableOf(kind: LayerKind, plugins: readonly Plugin[]): KnobTable {
  if (kind === "machine") return KnobTable.ofMachine();
  return KnobTable.ofConfig(plugins.map(({ group }) => group));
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
