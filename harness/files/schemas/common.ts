/**
 * The shapes of configs and machines, and the parts that suites and studies share with them. The build
 * turns this folder into validators, so other files import only its types. Knobs are checked one by
 * one, under their dotted names.
 */
import { type Static, type TProperties, type TSchema, Type } from "@sinclair/typebox";

const { Optional } = Type;

export const text = (description: string) => Type.String({ description });
export const path = (description: string) => Type.String({ minLength: 1, description });
export const listOf = <T extends TSchema>(items: T, description: string, minItems = 0) =>
  Type.Array(items, { description, minItems });
export const closed = <P extends TProperties>(properties: P) =>
  Type.Object(properties, { additionalProperties: false });
export const mapOf = <T extends TSchema>(values: T, options: object) =>
  Type.Unsafe<Record<string, Static<T>>>({
    type: "object",
    additionalProperties: values,
    ...options,
  });

/** Each keyword applies to its own type only, so a fault draws one complaint, unlike in a union. */
export const either = <A extends TSchema, B extends TSchema>(a: A, b: B, description: string) =>
  Type.Unsafe<Static<A> | Static<B>>({ ...a, ...b, type: [a.type, b.type].flat(), description });

export const oneOrMore = <T extends TSchema>(item: T, description: string) =>
  either(item, listOf(item, "", 1), description);
export const choice = <T extends string>(values: readonly T[], description: string) =>
  Type.Unsafe<T>({ enum: values, description });

export const Name = Type.String({
  pattern: "^(?!\\.\\.?$)[^/\\\\\\u0000-\\u001f]{1,100}$",
  description: "1 to 100 printable characters, without slashes.",
});

export const header = {
  $schema: Optional(text("The schema, for editors.")),
  formatVersion: Optional(Type.Literal(1, { description: "The version of this format." })),
  name: Optional(Name),
  description: Optional(text("One line, for lists and reports.")),
};

/** What configs and machines have besides their knobs. */
export const LayerSchema = Type.Object({
  ...header,
  extends: Optional(reference("What this one starts from")),
  plugins: Optional(
    listOf(path("A JavaScript module."), "A config's own passes; replaces an inherited list."),
  ),
});

export function reference(what: string) {
  return either(path(""), Type.Object({}), `${what}: a built-in name, a path or an inline object.`);
}

export type LayerFile = Static<typeof LayerSchema>;
