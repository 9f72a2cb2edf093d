/** Checks values with the validators that the build made, and puts ajv's complaints into words. */
import { createRequire } from "node:module";
import type { DefinedError, ValidateFunction } from "ajv";
import { at } from "../../compiler/ir/support.ts";
import { VALIDATORS_FILE } from "../assets.ts";
import { suggestion } from "../wording.ts";
import { type Item, isObject } from "./item.ts";
import type { LayerFile, StudyFile, SuiteFile } from "./schemas.ts";

interface Shapes {
  layer: LayerFile;
  suite: SuiteFile;
  study: StudyFile;
}

/** The keys of a config or a machine that are not knobs. */
export const HEADER_KEYS = ["$schema", "formatVersion", "name", "description", "extends"];

export type KnobScope = "configKnobs" | "machineKnobs";
export type ValidatorName = keyof Shapes | KnobScope;

export function validate<K extends keyof Shapes>(shape: K, item: Item): Item<Shapes[K]> {
  const error = firstError(shape, item.value);
  if (!error) return item.holding(item.value as Shapes[K]);
  const steps = error.instancePath.split("/").slice(1);
  const culprit = steps.reduce(
    (parent, step) => parent.child(step.replaceAll("~1", "/").replaceAll("~0", "~")),
    item,
  );
  if (error.keyword === "additionalProperties") {
    const key = error.params.additionalProperty;
    throw culprit.child(key).error(`unknown key "${key}"${suggestion(key, knownKeys(error))}`);
  }
  if (error.propertyName !== undefined) {
    throw culprit.child(error.propertyName).error(`a name ${complaint(error)}`);
  }
  if (error.keyword === "required") {
    // A misspelt key shows first as a missing one, and the misspelling is the better thing to say.
    const missing = error.params.missingProperty;
    const known = knownKeys(error);
    const stray = Object.keys(Object(culprit.value)).find((key) => !known.includes(key));
    if (stray === undefined) throw culprit.error(`${subjectOf(culprit)} needs "${missing}"`);
    throw culprit.child(stray).error(`unknown key "${stray}"${suggestion(stray, known)}`);
  }
  throw culprit.error(`${subjectOf(culprit)} ${complaint(error)}`);
}

/** Returns false for an empty group, which sets nothing. */
export function validateKnob(scope: KnobScope, name: string, item: Item): boolean {
  const error = firstError(scope, { [name]: item.value });
  if (!error) return true;
  if (error.keyword !== "additionalProperties") {
    throw item.error(
      `${error.instancePath === `/${name}` ? "" : "each of "}${name} ${complaint(error)}`,
    );
  }
  const known = knownKeys(error);
  const members = known.filter((knob) => knob.startsWith(`${name}.`));
  if (members.length === 0) throw item.error(`unknown knob "${name}"${knobHint(name, known)}`);
  if (isObject(item.value)) return false;
  throw item.error(`"${name}" is a group of knobs; set one of them, such as ${at(members, 0)}`);
}

function knobHint(name: string, known: readonly string[]): string {
  const group = name.slice(0, name.lastIndexOf(".") + 1);
  const related = known.filter(
    (knob) => knob.endsWith(`.${name}`) || (group !== "" && knob.startsWith(group)),
  );
  return (
    suggestion(name, [...known, ...HEADER_KEYS]) ||
    suggestion(name, related) ||
    '; "epicbench list knobs" shows them all'
  );
}

function firstError(name: ValidatorName, value: unknown): DefinedError | undefined {
  const validator: ValidateFunction = createRequire(import.meta.url)(VALIDATORS_FILE)[name];
  return validator(value) ? undefined : (at(validator.errors ?? [], 0) as DefinedError);
}

function knownKeys(error: DefinedError): string[] {
  return Object.keys(error.parentSchema?.properties ?? {});
}

function subjectOf({ path }: Item): string {
  const steps = path.map((step) => (/^\d+$/.test(String(step)) ? `[${step}]` : `.${step}`));
  return steps.join("").replace(/^\./, "") || "the top level";
}

const TYPE_WORDS: Readonly<Record<string, string>> = {
  array: "a list",
  boolean: "true or false",
  integer: "a whole number",
  number: "a number",
  object: "an object",
  string: "a string",
};

function complaint(error: DefinedError): string {
  const { data, parentSchema = {} } = error;
  const shown = Array.isArray(data)
    ? "a list"
    : isObject(data)
      ? "an object"
      : JSON.stringify(data);
  switch (error.keyword) {
    case "type": {
      const types = [parentSchema.type].flat().map((type) => TYPE_WORDS[type]);
      return `must be ${types.join(" or ")}, not ${shown}`;
    }
    case "enum":
      return `cannot be ${shown}${suggestion(String(data), error.params.allowedValues)}`;
    case "const":
      return `is ${shown}, and this epicbench reads only ${error.params.allowedValue}`;
    case "minimum":
    case "maximum": {
      const { minimum, maximum } = parentSchema;
      const range = maximum === undefined ? `at least ${minimum}` : `from ${minimum} to ${maximum}`;
      return `must be ${range}, not ${shown}`;
    }
    case "pattern":
      return `must be 1 to 100 printable characters without slashes, not ${shown}`;
    case "minLength":
    case "minItems":
    case "minProperties":
      return "must not be empty";
    default:
      return error.message ?? "is not valid";
  }
}
