/** Compiles the schemas ahead of time, so that checking a file loads neither TypeBox nor ajv. */
import { Type } from "@sinclair/typebox";
import { Ajv } from "ajv";
import standalone from "ajv/dist/standalone/index.js";
import { allKnobs, type KnobSchemas, machineKnobs } from "../files/knobs.ts";
import { LayerSchema, Name } from "../files/schemas/common.ts";
import { casesSchema, RangeSchema, studySchema } from "../files/schemas/study.ts";
import { SuiteSchema } from "../files/schemas/suite.ts";
import { AJV_OPTIONS, type KnobScope, type RuleName, type Shape } from "../files/validate.ts";

export function validatorsSource(): string {
  const open = Type.Object({});
  const schemas: Record<Shape, object> = {
    layer: LayerSchema,
    suite: SuiteSchema,
    study: studySchema({
      config: open,
      machine: open,
      suite: open,
      knobs: open,
      choices: open,
      sweep: open,
    }),
    range: RangeSchema,
    cases: casesSchema(open),
    name: Name,
  };
  const rules = new Rules();
  const knobs: Record<KnobScope, object> = {
    configKnobs: rules.add(allKnobs()),
    machineKnobs: rules.add(machineKnobs()),
  };
  const all = { ...schemas, ...rules.schemas() };
  const ajv = new Ajv({ ...AJV_OPTIONS, schemas: all, code: { source: true } });
  const names = Object.keys(all).map((name) => [name, name]);
  const validators = standalone.default(ajv, Object.fromEntries(names));
  const data = Object.entries({ schemas, knobs }).map(
    ([name, value]) => `exports.${name} = ${JSON.stringify(value)};\n`,
  );
  return `${validators}\n${data.join("")}`;
}

/** The distinct ranges and choices of the knobs. */
class Rules {
  private readonly names = new Map<string, RuleName>();

  add(schemas: KnobSchemas): { schemas: KnobSchemas; rules: Record<string, RuleName> } {
    const rules = Object.entries(schemas).map(([knob, schema]) => {
      const text = JSON.stringify({ ...schema, description: undefined, default: undefined });
      const name = this.names.get(text) ?? `rule${this.names.size}`;
      this.names.set(text, name);
      return [knob, name];
    });
    return { schemas, rules: Object.fromEntries(rules) };
  }

  schemas(): Record<RuleName, object> {
    return Object.fromEntries([...this.names].map(([text, name]) => [name, JSON.parse(text)]));
  }
}
