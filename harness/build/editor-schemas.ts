/** The schemas that ship for editors. Each stands alone, and takes knobs dotted or nested. */
import { Type } from "@sinclair/typebox";
import type { FileKind } from "../assets.ts";
import { allKnobs, type KnobSchemas, machineKnobs } from "../files/knobs.ts";
import { LayerSchema, SuiteSchema, studySchema } from "../files/schemas.ts";

const MACHINE = "machine.";

export function editorSchemas(): Record<FileKind, object> {
  const knobs = allKnobs();
  const config = layer(membersOf(knobs, ""));
  const machine = layer(membersOf(knobs, MACHINE));
  const study = studySchema({
    config: pointer("configFile"),
    machine: pointer("machineFile"),
    suite: pointer("suiteFile"),
    knobs: pointer("set"),
  });
  const parts = { configFile: config, machineFile: machine, suiteFile: SuiteSchema };
  return {
    config: document("config", config, definitionsOf(knobs)),
    machine: document("machine", machine, definitionsOf(machineKnobs(MACHINE))),
    suite: document("suite", SuiteSchema),
    study: document("study", study, {
      ...parts,
      set: closed(membersOf(knobs, "")),
      ...definitionsOf(knobs),
    }),
  };
}

function document(kind: FileKind, schema: object, definitions?: object): object {
  const $schema = "http://json-schema.org/draft-07/schema#";
  return { $schema, title: `An epicbench ${kind}`, ...schema, definitions };
}

function layer(members: object): object {
  return closed({ ...LayerSchema.properties, ...members });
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
