/**
 * The stored format of `inputs/snapshot.json`: a plan with every name resolved, and where the copy of
 * each of its files lies. Every later release must open it, so fields may only be added, as optional
 * ones. Paths are relative to `inputs/`, with forward slashes. The lists hold each distinct entry once,
 * and cells refer to them by index.
 */
import { type Static, type TSchema, Type } from "@sinclair/typebox";

export const SNAPSHOT_VERSION = 1;
export const INPUTS_FOLDER = "inputs";
export const SNAPSHOT_FILE = "snapshot.json";

const Text = Type.String();
const Texts = Type.Array(Text);
const Index = Type.Integer({ minimum: 0 });
const mapOf = <T extends TSchema>(schema: T) =>
  Type.Unsafe<Record<string, Static<T>>>({ type: "object", additionalProperties: schema });
const Setting = Type.Union([Text, Type.Number(), Type.Boolean()]);

const Input = Type.Object({
  name: Text,
  args: Texts,
  stdin: Type.Optional(Text),
  files: Texts,
  maxCycles: Type.Integer({ minimum: 1 }),
});

const Workload = Type.Object({
  benchmark: Text,
  sources: Type.Object({
    files: Texts,
    includeDirs: Texts,
    defines: mapOf(Text),
    undefines: Texts,
    /** Where each file lies, by the name that the suite or an `#include` gave it. */
    copies: mapOf(Text),
  }),
  input: Input,
  train: Type.Optional(Input),
  expected: Type.Optional(
    Type.Object({
      stdout: Type.Optional(Text),
      stderr: Type.Optional(Text),
      exitCode: Type.Optional(Type.Integer()),
      files: mapOf(Text),
    }),
  ),
  tolerance: Type.Optional(
    Type.Object({ abs: Type.Optional(Type.Number()), rel: Type.Optional(Type.Number()) }),
  ),
  measure: Type.Union([Type.Literal("program"), Type.Literal("region")]),
});

const Cell = Type.Object({
  key: Type.Object({
    suite: Text,
    benchmark: Text,
    input: Text,
    config: Text,
    variant: Texts,
    machine: Text,
    point: mapOf(Setting),
    layout: Index,
  }),
  workload: Index,
  config: Index,
  machine: Index,
  repeat: Text,
  checkRaces: Type.Optional(Type.Boolean()),
});

export const SnapshotSchema = Type.Object({
  formatVersion: Type.Literal(SNAPSHOT_VERSION),
  tool: Type.Object({ version: Text, codeHash: Text }),
  /** The SHA-256 of every other file in `inputs/`. */
  files: mapOf(Text),
  workloads: Type.Array(Workload),
  configs: Type.Array(Type.Object({ knobs: mapOf(Setting), plugins: Texts })),
  /** Each is what a machine's file could hold. */
  machines: Type.Array(Type.Object({ name: Text })),
  cells: Type.Array(Cell),
});

export type Snapshot = Static<typeof SnapshotSchema>;
export type StoredWorkload = Static<typeof Workload>;
