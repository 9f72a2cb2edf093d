/** The shape of a study. */
import { type Static, type TSchema, Type } from "@sinclair/typebox";
import { FIGURE_KINDS, FIGURE_WIDTHS } from "../../../report/figures/names.ts";
import type { AblationInfo } from "../../../report/format.ts";
import { TABLE_ID } from "../../../report/tables/names.ts";
import { SlurmSchema } from "../../slurm/options.ts";
import { MAX_ID_LENGTH, MAX_LAYOUTS } from "../limits.ts";
import {
  choice,
  closed,
  either,
  header,
  listOf,
  mapOf,
  Name,
  oneOrMore,
  path,
  reference,
  text,
} from "./common.ts";

const { Optional } = Type;

export const RangeSchema = closed({
  from: Type.Number({ description: "The first value." }),
  to: Type.Number({ description: "The bound, which is included if the range lands on it." }),
  step: Optional(Type.Number({ description: "What is added each time." })),
  factor: Optional(Type.Number({ description: "What each value is multiplied by." })),
});

const namedSets = (knobs: TSchema, description: string) =>
  mapOf(Type.Unsafe<Record<string, unknown>>(knobs), {
    description,
    propertyNames: Name,
    minProperties: 1,
  });

export function casesSchema(knobs: TSchema) {
  return closed({ cases: namedSets(knobs, "By name, the knobs that each case sets together.") });
}

const id = (description: string) =>
  Type.String({
    pattern: `^[A-Za-z0-9][A-Za-z0-9-]{0,${MAX_ID_LENGTH - 1}}$`,
    examples: ["speedup", "l2-misses"],
    description,
  });

const FigureSchema = closed({
  kind: Optional(choice(FIGURE_KINDS, "A built-in kind of figure.")),
  spec: Optional(
    either(path(""), Type.Object({}), "Your own Vega-Lite spec: a path or an inline object."),
  ),
  id: Optional(id("Names its files and its label; by default the kind, or the spec's file name.")),
  suites: Optional(oneOrMore(Name, "The suites to show; by default all.")),
  width: Optional(choice(FIGURE_WIDTHS, "By default a column, if the figure fits in one.")),
  caption: Optional(text("Plain text, in place of the generated caption.")),
});

const TableSchema = closed({
  id: Type.String({
    pattern: TABLE_ID,
    examples: ["fusions", "l2Misses"],
    description: "Names its files and its label.",
  }),
  metric: either(
    path(""),
    mapOf(path(""), { minProperties: 1 }),
    "A record's path, a sum, a distance or a ratio; or several of them, by heading.",
  ),
  configs: Optional(oneOrMore(Name, "The configs to show; by default all.")),
  title: Optional(path("Names the metric in the caption, in plain text.")),
});

const SideSchema = closed({
  config: Optional(text("One of the study's configs.")),
  machine: Optional(text("One of the study's machines.")),
  set: Optional(mapOf(Type.Unknown(), { description: "A value on each axis of the sweep." })),
  without: Optional(oneOrMore(Name, "The factors of the ablation that are turned off.")),
});

const side = (description: string) => either(path(""), SideSchema, description);
const bound = (description: string) => Optional(Type.Number({ minimum: 0, description }));
const tally = (description: string) => Optional(Type.Integer({ minimum: 0, description }));

const ClaimSchema = closed({
  id: Optional(id("Names its numbers in tables/macros.tex.")),
  text: path("The claim, in words."),
  citation: Optional(text("Who made it, and where.")),
  untestable: Optional(path("Why this study cannot test it.")),
  metric: Optional(path("speedup (the default), a record's path, a sum, a distance or a ratio.")),
  of: Optional(side("What is measured: a config's name, or an object.")),
  over: Optional(side("What it is divided by; for a speedup, by default the baseline.")),
  order: Optional(listOf(side("A config's name, or an object."), "From lowest to highest.")),
  about: bound("The claimed figure."),
  within: bound("How far from about the figure may be."),
  atLeast: bound("The lowest figure that bears the claim out."),
  atMost: bound("The highest figure that bears the claim out."),
  suite: Optional(text("Needed if the study has several.")),
  input: Optional(text("Needed if the study has several.")),
  benchmarks: Optional(oneOrMore(Name, "By default the whole suite.")),
  count: Optional(
    either(
      Type.String(),
      closed({ atLeast: tally("The fewest."), atMost: tally("The most.") }),
      'Tests each benchmark, and says how many must pass: "all", or bounds.',
    ),
  ),
  pooled: Optional(Type.Boolean({ description: "Adds the benchmarks up, in place of a mean." })),
});

/** The shipped schema describes knobs and inline objects in place; a validator leaves them open. */
export interface StudyParts {
  readonly config: TSchema;
  readonly machine: TSchema;
  readonly suite: TSchema;
  readonly knobs: TSchema;
  /** Knobs, or the labels of a sweep's cases. */
  readonly choices: TSchema;
  readonly sweep: TSchema;
}

export function studySchema({ config, machine, suite, knobs, choices, sweep }: StudyParts) {
  const named = (inline: TSchema, what: string) =>
    Type.Unsafe<string | object>({ ...reference(what), ...whenObject(inline) });
  const globs = (description: string) => Optional(oneOrMore(path("A glob."), description));
  const members = (schema: TSchema) => Optional(Type.Unsafe<Record<string, unknown>>(schema));
  const variant = closed({ config: named(config, "A config"), set: members(choices) });
  const ablate = closed({
    from: named(config, "The config whose factors are turned off"),
    mode: Optional(
      Type.Unsafe<AblationInfo["mode"]>({
        enum: ["leave-one-out", "add-one", "factorial"],
        description: "Which subsets of the factors are turned off; by default leave-one-out.",
      }),
    ),
    factors: Optional(
      either(
        namedSets(knobs, ""),
        listOf(path("A pass."), "", 1),
        "By name, the settings that turn each off, or a list of passes; by default the config's techniques.",
      ),
    ),
  });
  return closed({
    ...header,
    suites: listOf(named(suite, "A suite"), "The suites to run.", 1),
    configs: Optional(listOf(named(config, "A config"), "The configs to compare.", 1)),
    machine: Optional(oneOrMore(named(machine, "A machine"), "By default itanium2.")),
    input: Optional(oneOrMore(Name, "The inputs to measure; by default ref.")),
    include: globs("Keeps only the cells whose suite/benchmark/config matches."),
    exclude: globs("Drops the cells whose suite/benchmark/config matches."),
    set: members(knobs),
    sweep: members(sweep),
    ablate: Optional(ablate),
    layouts: Optional(
      Type.Integer({
        minimum: 1,
        maximum: MAX_LAYOUTS,
        description: "How many placements of code and data each cell runs with.",
      }),
    ),
    figures: Optional(
      listOf(
        either(
          path(""),
          FigureSchema,
          "A kind's name, the path of a Vega-Lite spec, or an object.",
        ),
        "The figures to draw; by default those that suit the study's shape.",
      ),
    ),
    tables: Optional(listOf(TableSchema, "Further tables, of metrics by benchmark.")),
    claims: Optional(listOf(ClaimSchema, "Statements that the report gives a verdict on.")),
    slurm: Optional(SlurmSchema),
    baseline: Optional(
      either(
        path(""),
        variant,
        "What speedups are relative to; by default ablate.from or the first config.",
      ),
    ),
  });
}

function whenObject(schema: TSchema): object {
  return { anyOf: [{ not: { type: "object" } }, schema] };
}

export type StudyFile = Static<ReturnType<typeof studySchema>>;
export type AblateEntry = NonNullable<StudyFile["ablate"]>;
export type FigureEntry = Static<typeof FigureSchema>;
export type TableEntry = Static<typeof TableSchema>;
export type ClaimEntry = Static<typeof ClaimSchema>;
export type SideEntry = Static<typeof SideSchema>;
export type RangeEntry = Static<typeof RangeSchema>;
export type CasesEntry = Static<ReturnType<typeof casesSchema>>;
