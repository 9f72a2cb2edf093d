/** A study's claims as results hold them: with every name resolved, and without their verdicts. */
import { type Static, Type } from "@sinclair/typebox";
import { Name, Settings } from "../fields.ts";

/** What the cells on one side of a claim have in common. */
const SideSchema = Type.Object({
  config: Name,
  variant: Type.Array(Name),
  machine: Name,
  point: Settings,
});

/** Dotted record paths: the total of `sum`, over the total of `per` unless that is empty. */
export const MetricSchema = Type.Object({
  sum: Type.Array(Name, { minItems: 1 }),
  per: Type.Array(Name),
  /** If given, each cell counts for the distance between its `sum` and this. */
  minus: Type.Optional(Name),
});

/** Both ends are included, and one that is left out is open. */
const RangeSchema = Type.Object({
  low: Type.Optional(Type.Number()),
  high: Type.Optional(Type.Number()),
  /** The claimed figure, where the ends are a margin around one. */
  about: Type.Optional(Type.Number()),
});

const TestSchema = Type.Object({
  suite: Name,
  input: Name,
  /** Those that the claim is about, whether or not a filter left them to be run. */
  benchmarks: Type.Array(Name, { minItems: 1 }),
  /** False if the claim chose the benchmarks by name. */
  wholeSuite: Type.Boolean(),
  /** By default the speedup. */
  metric: Type.Optional(MetricSchema),
  /** With a `range`, one side or the two of a ratio. Without, an ordering from lowest to highest. */
  sides: Type.Array(SideSchema, { minItems: 1 }),
  range: Type.Optional(RangeSchema),
  /** How many of the benchmarks must each pass the test, which is then not applied to their mean. */
  count: Type.Optional(RangeSchema),
  /** The benchmarks' figures are added up before anything is divided. */
  pooled: Type.Optional(Type.Boolean()),
});

/** It has either a `test` or the reason that it is `untestable`. */
export const ClaimSchema = Type.Object({
  id: Type.Optional(Name),
  text: Name,
  citation: Type.String(),
  test: Type.Optional(TestSchema),
  untestable: Type.Optional(Name),
});

export type Claim = Static<typeof ClaimSchema>;
export type Test = Static<typeof TestSchema>;
export type Side = Static<typeof SideSchema>;
export type Metric = Static<typeof MetricSchema>;
export type Range = Static<typeof RangeSchema>;
