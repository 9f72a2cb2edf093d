/** Checks what a plugin's module exports. */
import { type TSchema, Type } from "@sinclair/typebox";
import { Value, ValueErrorType } from "@sinclair/typebox/value";
import { knobGroups, passes } from "../../compiler/index.ts";
import { API_VERSION, type Knob, type Plugin } from "../../compiler/plugin/api.ts";
import { isObject } from "../files/item.ts";

const WORD = /^[a-z][A-Za-z0-9]{0,39}$/;
/** Other things that the first part of a dotted name, or a config's key, can mean. */
const RESERVED = ["machine", "defines", "plugins", "name", "description", "extends", "link"];

const closed = { additionalProperties: false };
const description = Type.String();

const PluginSchema = Type.Object(
  {
    apiVersion: Type.Number(),
    name: Type.String(),
    description,
    stage: Type.Optional(Type.String({ pattern: "^(early|late)$" })),
    knobs: Type.Optional(Type.Record(Type.String(), Type.Object({ type: Type.String() }))),
    counters: Type.Optional(Type.Record(Type.String(), description)),
    run: Type.Function([], Type.Unknown()),
  },
  closed,
);

const knob = (parts: Record<string, TSchema>) =>
  Type.Object({ type: Type.String(), description, ...parts }, closed);
const ranged = (number: TSchema) => knob({ default: number, minimum: number, maximum: number });
const KNOB_SCHEMAS: Readonly<Record<Knob["type"], TSchema>> = {
  boolean: knob({ default: Type.Boolean() }),
  integer: ranged(Type.Integer()),
  number: ranged(Type.Number()),
  choice: knob({ default: Type.String(), choices: Type.Array(Type.String()) }),
};

/** Throws an `Error` that names the first fault. */
export function checkPlugin(exported: unknown): Plugin {
  if (!isObject(exported)) {
    throw new Error("its default export must be an object: { apiVersion, name, description, run }");
  }
  if (exported.apiVersion !== API_VERSION) {
    const given = JSON.stringify(exported.apiVersion) ?? "missing";
    throw new Error(`its apiVersion is ${given}, and this epicbench has version ${API_VERSION}`);
  }
  requireShape(PluginSchema, exported, "");
  const plugin = exported as unknown as Plugin;
  const { name, knobs = {}, counters = {}, run } = plugin;
  if (run.constructor.name !== "Function") throw new Error("run must not be async or a generator");
  const misnamed = [name, ...Object.keys({ ...knobs, ...counters })].find((it) => !WORD.test(it));
  if (misnamed !== undefined) throw new Error(`"${misnamed}" must be one word in camel case`);
  const taken = [...RESERVED, ...[...knobGroups, ...passes].map((group) => group.name)];
  if (taken.some((other) => other.toLowerCase() === name.toLowerCase())) {
    throw new Error(`the name "${name}" is taken by epicbench`);
  }
  for (const [key, declared] of Object.entries(knobs)) checkKnob(key, declared);
  return plugin;
}

function checkKnob(key: string, declared: Knob): void {
  const place = `knobs.${key}`;
  const types = key === "enabled" ? ["boolean"] : Object.keys(KNOB_SCHEMAS);
  if (!types.includes(declared.type))
    throw new Error(`${place}.type must be ${types.join(" or ")}`);
  requireShape(KNOB_SCHEMAS[declared.type], declared, place);
  const allowed =
    declared.type === "boolean" ||
    (declared.type === "choice"
      ? declared.choices.includes(declared.default)
      : declared.minimum <= declared.default && declared.default <= declared.maximum);
  if (!allowed) throw new Error(`${place} does not allow its own default`);
}

function requireShape(schema: TSchema, value: unknown, place: string): void {
  const error = Value.Errors(schema, value).First();
  if (!error) return;
  const path = (place + error.path.replaceAll("/", ".")).replace(/^\./, "");
  if (error.type === ValueErrorType.ObjectRequiredProperty) throw new Error(`it needs "${path}"`);
  throw new Error(`${path}: ${error.message.toLowerCase()}`);
}
