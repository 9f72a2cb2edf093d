/** What stored results hold for the sake of their tables. */
import { type Static, Type } from "@sinclair/typebox";
import { MetricSchema } from "../claims/format.ts";
import { Name } from "../fields.ts";
import { TABLE_ID } from "./names.ts";

/** A metric of every cell, with the benchmarks down and the configs across. */
export const MetricTableSchema = Type.Object({
  id: Type.String({ pattern: TABLE_ID }),
  metric: MetricSchema,
  /** Names the metric in the table's caption. */
  title: Type.Optional(Type.String()),
  /** Metrics that stand side by side under each config. `metric` is then the first of them. */
  columns: Type.Optional(
    Type.Array(Type.Object({ name: Name, metric: MetricSchema }), { minItems: 1 }),
  ),
  /** By default all. */
  configs: Type.Optional(Type.Array(Name)),
});

export type MetricTable = Static<typeof MetricTableSchema>;
