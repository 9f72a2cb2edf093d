/** Every knob under its dotted name, from the pass table and the machine's schema. */
import type { TSchema } from "@sinclair/typebox";
import { knobGroups } from "../../compiler/index.ts";
import { MachineSchema } from "../../compiler/target/machine.ts";
import { schemasOf } from "./knob-table.ts";

/** The JSON Schema of one value. */
export interface KnobSchema {
  readonly description?: string;
  readonly type?: string;
  readonly enum?: readonly string[];
  readonly minimum?: number;
  readonly maximum?: number;
  readonly default?: unknown;
}

export type KnobSchemas = Readonly<Record<string, KnobSchema>>;

function compilerKnobs(): KnobSchemas {
  return Object.assign({}, ...knobGroups.map(schemasOf));
}

export function machineKnobs(prefix = ""): KnobSchemas {
  const { name, description, ...sections } = MachineSchema.properties;
  return Object.fromEntries(leaves(sections, prefix));
}

/** What a config or a `set` may hold. */
export function allKnobs(): KnobSchemas {
  return { ...compilerKnobs(), ...machineKnobs("machine.") };
}

function leaves(properties: Record<string, TSchema>, prefix: string): [string, KnobSchema][] {
  return Object.entries(properties).flatMap(([name, schema]): [string, KnobSchema][] =>
    schema.properties ? leaves(schema.properties, `${prefix}${name}.`) : [[prefix + name, schema]],
  );
}
