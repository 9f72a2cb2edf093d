/** The knobs that one place may set, and how their names and values are read. */
import type { Knob, KnobGroup, KnobValue } from "../../compiler/index.ts";
import { spellingOf, suggestion } from "../wording.ts";
import { type Item, isObject } from "./item.ts";
import type { KnobSchema, KnobSchemas } from "./knobs.ts";
import { homeOfKey } from "./misplaced.ts";
import { respelled } from "./spelling.ts";
import {
  builtKnobChecker,
  groupOf,
  HEADER_KEYS,
  type KnobChecker,
  knobChecker,
} from "./validate.ts";

export const DEFINE_PREFIX = "defines.";

export type Value = KnobValue | readonly number[];

/** Checked values by dotted name. */
export type Knobs = Readonly<Record<string, Value>>;

export class KnobTable {
  private readonly names: readonly string[];

  private constructor(
    private readonly checkers: readonly KnobChecker[],
    private readonly takesDefines: boolean,
  ) {
    this.names = [...new Set(checkers.flatMap(({ schemas }) => Object.keys(schemas)))];
  }

  static ofMachine(): KnobTable {
    return new KnobTable([builtKnobChecker("machineKnobs")], false);
  }

  /** The compiler's knobs, the machine's under `machine.`, and those of these plugins. */
  static ofConfig(plugins: readonly KnobGroup[]): KnobTable {
    const added = plugins.map((group) => knobChecker(schemasOf(group)));
    return new KnobTable([builtKnobChecker("configKnobs"), ...added], false);
  }

  /** A study may also set macros, as `defines.NAME`. */
  static ofStudy(plugins: readonly KnobGroup[]): KnobTable {
    return new KnobTable(KnobTable.ofConfig(plugins).checkers, true);
  }

  /** The proper spelling of a knob's name, if it is one. */
  find(name: string): string | undefined {
    const isDefine = this.takesDefines && name.toLowerCase().startsWith(DEFINE_PREFIX);
    if (isDefine) return DEFINE_PREFIX + name.slice(DEFINE_PREFIX.length);
    return spellingOf(name, this.names);
  }

  /** Reads members whose keys may be dotted or nested. */
  read(entries: readonly [string, Item][]): Knobs {
    const knobs = new Map<string, Value>();
    const add = (written: string, item: Item): void => {
      if (item.value === undefined) return;
      const name = this.find(written);
      if (name !== undefined) {
        if (knobs.has(name)) throw item.error(`${name} is set twice`);
        knobs.set(name, this.value(name, item));
      } else {
        for (const [key, member] of this.members(written, item)) add(`${written}.${key}`, member);
      }
    };
    for (const [name, item] of entries) add(name, item);
    return Object.fromEntries(knobs);
  }

  hasGroup(name: string): boolean {
    return this.firstUnder(name) !== undefined;
  }

  /** What is written under a name that is no knob's, and so must be a group's. */
  members(name: string, item: Item): [string, Item][] {
    const example = this.firstUnder(name);
    const members = isObject(item.value) ? item.holding(item.value).entries() : undefined;
    if (members && (members.length > 0 || example !== undefined)) return members;
    if (example === undefined) throw this.unknown(name, item);
    throw item.error(`"${name}" is a group of knobs; set one of them, such as ${example}`);
  }

  /** Checks a value for a knob that `find` gave. */
  value(name: string, item: Item): Value {
    if (name.startsWith(DEFINE_PREFIX)) return defineValue(name, item);
    let value = item.value;
    // Two configs may load two versions of one plugin, and the value must suit both.
    for (const { schemas, check } of this.checkers) {
      const schema = schemas[name];
      if (!schema) continue;
      value = schema.type === "boolean" ? truthOf(item) : respelled(item, schema);
      check(name, item.holding(value));
    }
    return value as Value;
  }

  unknown(name: string, item: Item): Error {
    const lower = name.toLowerCase();
    const group = lower.slice(0, lower.lastIndexOf(".") + 1);
    const related = this.names.filter((knob) => {
      const other = knob.toLowerCase();
      return other.endsWith(`.${lower}`) || (group !== "" && other.startsWith(group));
    });
    const unwrapped = this.find(name.slice(name.indexOf(".") + 1));
    const [only, ...others] = related;
    const sole = unwrapped ?? (others.length === 0 ? only : undefined);
    const macro = this.takesDefines ? [DEFINE_PREFIX + name.slice(group.length)] : [];
    const hint =
      suggestion(name, [...this.names, ...HEADER_KEYS, ...macro]) ||
      (!this.takesDefines && homeOfKey(groupOf(name))) ||
      (sole !== undefined && `; did you mean "${sole}"?`) ||
      suggestion(name, related) ||
      (this.takesDefines && /^[A-Z_][A-Z\d_]*$/.test(name) && `; did you mean "${macro}"?`) ||
      '; "epicbench list knobs" shows them all';
    return item.error(`unknown knob "${name}"${hint}`);
  }

  private firstUnder(group: string): string | undefined {
    const names = [...this.names, ...(this.takesDefines ? [`${DEFINE_PREFIX}N`] : [])];
    return names.find((knob) => knob.toLowerCase().startsWith(`${group.toLowerCase()}.`));
  }
}

export function schemasOf({ name: group, knobs }: KnobGroup): KnobSchemas {
  return Object.fromEntries(
    Object.entries(knobs).map(([name, knob]) => [`${group}.${name}`, schemaOf(knob)]),
  );
}

function schemaOf(knob: Knob): KnobSchema {
  if (knob.type !== "choice") return knob;
  return { description: knob.description, enum: knob.choices, default: knob.default };
}

/** `--set inline.enabled=False` arrives as text. */
function truthOf({ value }: Item): unknown {
  const word = typeof value === "string" ? spellingOf(value, ["true", "false"]) : undefined;
  return word === undefined ? value : word === "true";
}

function defineValue(name: string, item: Item): Value {
  const { value } = item;
  if (!/^[A-Za-z_]\w*$/.test(name.slice(DEFINE_PREFIX.length))) {
    throw item.error(`"${name}" must end in the name of a macro, as ${DEFINE_PREFIX}N does`);
  }
  if (typeof value === "string" || Number.isFinite(value)) {
    return item.macroText() === String(value) ? (value as Value) : item.macroText();
  }
  throw item.error(`${name} must be a string or a number, not ${JSON.stringify(value)}`);
}
