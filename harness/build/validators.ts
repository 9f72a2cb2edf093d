/** Compiles the schemas ahead of time, so that checking a file loads neither TypeBox nor ajv. */
import { Type } from "@sinclair/typebox";
import { Ajv } from "ajv";
import standalone from "ajv/dist/standalone/index.js";
import { allKnobs, type KnobSchemas, machineKnobs } from "../files/knobs.ts";
import {
  casesSchema,
  LayerSchema,
  Name,
  RangeSchema,
  SuiteSchema,
  studySchema,
} from "../files/schemas.ts";
import { AJV_OPTIONS, type ValidatorName } from "../files/validate.ts";

export function validatorsSource(): string {
  const open = Type.Object({});
  const only = (properties: KnobSchemas) => ({
    type: "object",
    properties,
    additionalProperties: false,
  });
  const schemas: Record<ValidatorName, object> = {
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
    configKnobs: only(allKnobs()),
    machineKnobs: only(machineKnobs()),
  };
  const ajv = new Ajv({ ...AJV_OPTIONS, schemas, code: { source: true } });
  const names = Object.keys(schemas).map((name) => [name, name]);
  const validators = standalone.default(ajv, Object.fromEntries(names));
  return `${validators}\nexports.schemas = ${JSON.stringify(schemas)};\n`;
}
