/** Reads keys and choices that were written in another letter case. */
import { spellingOf } from "../wording.ts";
import { type Item, isObject } from "./item.ts";

/** The parts of a JSON Schema that name things. */
export interface Names {
  readonly properties?: Readonly<Record<string, Names>>;
  readonly additionalProperties?: Names | boolean;
  readonly items?: Names;
  readonly enum?: readonly string[];
}

/** A copy of the item's value, with each name that the schema knows spelled as it is there. */
export function respelled(item: Item, schema: Names): unknown {
  const { value } = item;
  const { properties = {}, additionalProperties: others, items, enum: choices = [] } = schema;
  if (typeof value === "string") return spellingOf(value, choices) ?? value;
  if (Array.isArray(value)) return item.list().map((element) => respelled(element, items ?? {}));
  if (!isObject(value)) return value;
  const known = Object.keys(properties);
  const members = new Map<string, unknown>();
  for (const [written, member] of item.holding(value).entries()) {
    const key = spellingOf(written, known);
    const inner = key === undefined ? others : properties[key];
    if (members.has(key ?? written)) throw member.error(`"${key}" is given twice`);
    members.set(key ?? written, isObject(inner) ? respelled(member, inner) : member.value);
  }
  return Object.fromEntries(members);
}
