/**
 * The stored format of `results.json`. Every later release must open what this one writes, so names
 * and meanings never change. Fields may be added, as optional ones, and a reader keeps those that
 * it does not know. Anything else needs a new `formatVersion`.
 */
import { type Static, Type } from "@sinclair/typebox";
import { ClaimSchema } from "./claims/format.ts";
import { Count, mapOf, Name, nullable, oneOf, Setting, Settings } from "./fields.ts";
import { FigureRequestSchema, PublishedSchema } from "./figures/format.ts";
import { MetricTableSchema } from "./tables/format.ts";

export { CATEGORIES } from "./categories.ts";
export { type CellKey, cellId, compareKeys } from "./key.ts";

export const FORMAT_VERSION = 1;

/** Where the cycles went. The categories sum exactly to `cores` x `cycles`. */
const AccountingSchema = Type.Object({
  unstalled: Count,
  fpScoreboard: Count,
  loadBubble: Count,
  micropipe: Count,
  frontEnd: Count,
  branchFlush: Count,
  registerStack: Count,
  misc: Count,
  kernel: Count,
  taskOverhead: Count,
  idle: Count,
});

const InstructionsSchema = Type.Object({ useful: Count, squashed: Count, nop: Count });

/** A source line's self time. Inlined code counts for the line and function that it was written in. */
const LineSchema = Type.Object({
  file: Name,
  line: Count,
  function: Name,
  /** The line as written, without its indentation. */
  text: Type.Optional(Type.String()),
  cycles: Count,
  /** The categories that it spent any cycles on. They sum to `cycles`. */
  accounting: Type.Partial(AccountingSchema),
});

/** One core's cycles, which sum to the cell's, and the tasks that it ran. */
const CoreTotalsSchema = Type.Object({ work: Count, overhead: Count, idle: Count, tasks: Count });

const Bins = Type.Array(Count);

/** Each core's cycles in successive bins of the measured time. The last bin may be shorter. */
const TimelineSchema = Type.Object({
  binCycles: Count,
  cores: Type.Array(Type.Object({ work: Bins, overhead: Bins, idle: Bins })),
});

/** An opportunity that a pass declined. */
const RemarkSchema = Type.Object({ pass: Name, file: Name, line: Count, reason: Type.String() });

const identity = {
  id: Name,
  suite: Name,
  benchmark: Name,
  input: Name,
  config: Name,
  /** The ablation factors that are turned off. */
  variant: Type.Array(Name),
  machine: Name,
  /** The cell's value on each axis of the sweep. */
  point: Settings,
  layout: Count,
};

const circumstances = {
  /** What the output was compared with; null where nothing was compared. */
  verifiedAgainst: nullable(oneOf("expected", "unoptimised")),
  /** The name of the input that gave the profile; null where none was taken. */
  profiledOn: nullable(Name),
  warnings: Type.Array(Type.String()),
  cores: Type.Integer({ minimum: 1 }),
};

export const PassedCellSchema = Type.Object({
  ...identity,
  status: Type.Literal("ok"),
  ...circumstances,
  /** What the figures cover: the whole run, or every entry to its `#pragma scop` region. */
  scope: oneOf("program", "region"),
  cycles: Count,
  /** The whole run, whatever the scope. */
  programCycles: Count,
  codeBytes: Count,
  /** Covers the finished program, code and data, so equal hashes mean that a knob changed no code. */
  codeHash: Type.Optional(Name),
  accounting: AccountingSchema,
  instructions: InstructionsSchema,
  counters: mapOf(Type.Number()),
  /** Each pass's counters, by pass name. */
  passes: mapOf(mapOf(Type.Number())),
  /** Self time, which sums exactly to `cores` x `cycles`. */
  functions: Type.Array(Type.Object({ name: Name, cycles: Count })),
  /** The hottest source lines, hottest first. */
  lines: Type.Optional(Type.Array(LineSchema)),
  /** Those about the code around `lines`, in source order. */
  remarks: Type.Optional(Type.Array(RemarkSchema)),
  /** Only programs that fork have these. */
  coreTotals: Type.Optional(Type.Array(CoreTotalsSchema)),
  timeline: Type.Optional(TimelineSchema),
});

const noFigures = {
  scope: Type.Null(),
  cycles: Type.Null(),
  programCycles: Type.Null(),
  codeBytes: Type.Null(),
  accounting: Type.Null(),
  instructions: Type.Null(),
  counters: Type.Null(),
  passes: Type.Null(),
  functions: Type.Null(),
};

export const FailedCellSchema = Type.Object({
  ...identity,
  status: oneOf("mismatch", "compile-error", "trap", "timeout", "crash"),
  /** The cause; for a mismatch, the first difference. It may run over several lines. */
  error: Type.String(),
  /** The shell command that repeats the cell. Like the rest of a result, it holds no host path. */
  repeat: Type.String(),
  ...circumstances,
  ...noFigures,
});

const Described = Type.Object({ name: Name, description: Type.String() });

/** `knobs` are those that the config sets, itself or through what it extends. */
const ConfigSchema = Type.Object({ ...Described.properties, knobs: Type.Optional(Settings) });

const NamedSettings = Type.Object({ name: Name, set: Settings });

const AxisSchema = Type.Object({
  name: Name,
  values: Type.Array(Setting),
  /** Where the values are the names of cases: what each sets. */
  cases: Type.Optional(Type.Array(NamedSettings)),
});

const AblationSchema = Type.Object({
  /** The config of every cell of the ablation. */
  from: Name,
  mode: oneOf("leave-one-out", "add-one", "factorial"),
  /** Each with the settings that turn it off. */
  factors: Type.Array(NamedSettings),
});

export const StudySchema = Type.Object({
  name: Name,
  description: Type.String(),
  /** In the order that tables and figures show them, the baseline's included. */
  configs: Type.Array(ConfigSchema),
  suites: Type.Array(Described),
  /** Axes of the sweep that `set` leaves out are matched point by point. */
  baseline: Type.Object({ config: Name, set: Settings }),
  /** The settings that the study gives every cell. */
  set: Type.Optional(Settings),
  /** The axes, in the study's order. */
  sweep: Type.Optional(Type.Array(AxisSchema)),
  ablation: Type.Optional(AblationSchema),
  /** How many placements of code and data each cell was run with. */
  layouts: Type.Optional(Type.Integer({ minimum: 1 })),
  /** Doubts that arose in planning, such as a swept knob whose pass is off. */
  warnings: Type.Optional(Type.Array(Type.String())),
  /** The figures to draw, where the study does not leave them to its shape. */
  figures: Type.Optional(Type.Array(FigureRequestSchema)),
  /** The tables that the study asks for, beside those of its shape. */
  tables: Type.Optional(Type.Array(MetricTableSchema)),
  published: Type.Optional(Type.Array(PublishedSchema)),
  claims: Type.Optional(Type.Array(ClaimSchema)),
});

export const ResultsSchema = Type.Object({
  formatVersion: Type.Literal(FORMAT_VERSION),
  study: StudySchema,
  cells: Type.Array(Type.Union([PassedCellSchema, FailedCellSchema])),
});

export type Accounting = Static<typeof AccountingSchema>;
export type Category = keyof Accounting;
export type Instructions = Static<typeof InstructionsSchema>;
export type SourceLine = Static<typeof LineSchema>;
export type Remark = Static<typeof RemarkSchema>;
export type PassedCell = Static<typeof PassedCellSchema>;
export type FailedCell = Static<typeof FailedCellSchema>;
export type CellRecord = PassedCell | FailedCell;
export type Status = CellRecord["status"];
export type StudyInfo = Static<typeof StudySchema>;
export type AblationInfo = Static<typeof AblationSchema>;
export type Results = Static<typeof ResultsSchema>;
