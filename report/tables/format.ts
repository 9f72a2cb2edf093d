/** What stored results hold for the sake of their tables. */
import { type Static, Type } from "@sinclair/typebox";
import { MetricSchema } from "../claims/format.ts";
import { TABLE_ID } from "./names.ts";

/** A metric of every cell, with the benchmarks down and the configs across. */
export const MetricTableSchema = Type.Object({
  id: Type.String({ pattern: TABLE_ID }),
  metric: MetricSchema,
  /** Names the metric in the table's caption. */
  title: Type.Optional(Type.String()),
});

export type MetricTable = Static<typeof MetricTableSchema>;
