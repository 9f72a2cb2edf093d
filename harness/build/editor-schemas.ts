/** The schemas that ship for editors. Each stands alone, and takes knobs dotted or nested. */
import { Type } from "@sinclair/typebox";
import { builtInFiles, type FileKind } from "../assets.ts";
import { MACHINE_PREFIX } from "../files/config.ts";
import { allKnobs, type KnobSchemas, machineKnobs } from "../files/knobs.ts";
import { LayerSchema } from "../files/schemas/common.ts";
import { casesSchema, RangeSchema, studySchema } from "../files/schemas/study.ts";
import { SuiteSchema } from "../files/schemas/suite.ts";

const SCALAR = { type: ["string", "number", "boolean"] };
const MACRO = { type: ["string", "number"], description: "A macro's value, as -D gives it." };

export function editorSchemas(): Record<FileKind, object> {
  const knobs = allKnobs();
  const config = configFile(knobs);
  const { plugins, ...header } = LayerSchema.properties;
  const machine = closed({ ...header, ...membersOf(knobs, MACHINE_PREFIX) });
  const study = studySchema({
    config: pointer("configFile"),
    machine: pointer("machineFile"),
    suite: pointer("suiteFile"),
    knobs: pointer("set"),
    choices: Type.Unsafe({ ...settings(knobs), additionalProperties: true }),
    sweep: Type.Unsafe(sweep(knobs)),
  });
  const parts = { configFile: config, machineFile: machine, suiteFile: SuiteSchema };
  const needsConfigs = { anyOf: [{ required: ["configs"] }, { required: ["ablate"] }] };
  return {
    config: document("config", config, definitionsOf(knobs)),
    machine: document("machine", machine, definitionsOf(machineKnobs(MACHINE_PREFIX))),
    suite: document("suite", SuiteSchema),
    study: document(
      "study",
      { ...study, ...needsConfigs },
      {
        ...parts,
        set: settings(knobs),
        range: RangeSchema,
        axis: anyAxis(),
        ...definitionsOf(knobs),
      },
    ),
  };
}

/** Only a config that may have plugins, its own or inherited, may set knobs that we do not know. */
function configFile(knobs: KnobSchemas): object {
  const builtIn = { enum: [...builtInFiles("config").keys()] };
  const header = Object.keys(LayerSchema.properties);
  return {
    ...withPluginKnobs(knobs, { ...LayerSchema.properties, ...membersOf(knobs, "") }),
    anyOf: [
      { propertyNames: { anyOf: [{ enum: header }, { pattern: `^(${groupsOf(knobs)})(\\.|$)` }] } },
      { required: ["plugins"] },
      { not: { properties: { extends: builtIn } } },
    ],
  };
}

function settings(knobs: KnobSchemas): object {
  const defines = { type: "object", additionalProperties: MACRO };
  return withPluginKnobs(knobs, { ...membersOf(knobs, ""), defines });
}

/** Any other group is taken for a plugin's, whether its knobs are nested or dotted. */
function withPluginKnobs(knobs: KnobSchemas, properties: object): object {
  return {
    type: "object",
    properties,
    patternProperties: { [`^(?!(${groupsOf(knobs)})\\.)[^.]+\\.`]: SCALAR },
    additionalProperties: { type: "object" },
  };
}

function groupsOf(knobs: KnobSchemas): string {
  return [...new Set(Object.keys(knobs).map((name) => name.split(".")[0]))].join("|");
}

function sweep(knobs: KnobSchemas): object {
  const axes = Object.entries(knobs).map(([name, { description, minimum }]) => {
    const forms = [{ type: "array", items: pointer(name), minItems: 1 }, pointer(name)];
    return [
      name,
      { description, anyOf: minimum === undefined ? forms : [...forms, pointer("range")] },
    ];
  });
  return {
    type: "object",
    description: "Axes, of which every combination is run.",
    properties: Object.fromEntries(axes),
    additionalProperties: pointer("axis"),
  };
}

/** A macro, a plugin's knob, labelled cases, or a group with its axes nested in it. */
function anyAxis(): object {
  const group = { type: "object", additionalProperties: pointer("axis") };
  return {
    anyOf: [
      SCALAR,
      { type: "array", minItems: 1 },
      pointer("range"),
      casesSchema(pointer("set")),
      group,
    ],
  };
}

function document(kind: FileKind, schema: object, definitions?: object): object {
  const $schema = "http://json-schema.org/draft-07/schema#";
  return { $schema, title: `An epicbench ${kind}`, ...schema, definitions };
}

function closed(properties: object): object {
  return { type: "object", properties, additionalProperties: false };
}

function pointer(name: string) {
  return Type.Unsafe({ $ref: `#/definitions/${name}` });
}

/** Every knob, and every group above one. */
function namesOf(knobs: KnobSchemas): string[] {
  const prefixes = (name: string) =>
    name.split(".").map((_, i, steps) => steps.slice(0, i + 1).join("."));
  return [...new Set(Object.keys(knobs).flatMap(prefixes))];
}

function membersOf(knobs: KnobSchemas, prefix: string): object {
  const names = namesOf(knobs).filter((name) => name.startsWith(prefix));
  return Object.fromEntries(names.map((name) => [name.slice(prefix.length), pointer(name)]));
}

function definitionsOf(knobs: KnobSchemas): object {
  return Object.fromEntries(
    namesOf(knobs).map((name) => [name, knobs[name] ?? closed(membersOf(knobs, `${name}.`))]),
  );
}
