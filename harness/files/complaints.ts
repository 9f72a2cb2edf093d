/** Puts ajv's complaints into words. */
import type { DefinedError } from "ajv";
import { suggestion } from "../wording.ts";
import { type Item, isObject } from "./item.ts";

export function subjectOf({ path }: Item): string {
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

export function complaint(error: DefinedError): string {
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
    case "pattern": {
      const examples = parentSchema.examples?.map((example: string) => `"${example}"`);
      if (examples) return `must look like ${examples.join(" or ")}, not ${shown}`;
      return `must be 1 to 100 printable characters without slashes, not ${shown}`;
    }
    case "minLength":
    case "minItems":
    case "minProperties":
      return "must not be empty";
    default:
      return error.message ?? "is not valid";
  }
}
