/** The shape of a suite. */
import { type Static, Type } from "@sinclair/typebox";
import { closed, either, header, listOf, mapOf, Name, path, text } from "./common.ts";

const { Optional } = Type;

const Defines = mapOf(either(Type.String(), Type.Number(), "The macro's value."), {
  description: "Macros, as -D gives them.",
});

const Expected = closed({
  stdout: Optional(path("A file that holds the standard output.")),
  stderr: Optional(path("A file that holds the standard error.")),
  exitCode: Optional(Type.Integer({ minimum: 0, maximum: 255, description: "The exit status." })),
  files: Optional(
    either(
      mapOf(path("A file that holds its contents."), {}),
      listOf(path("A file that holds the contents written under this same name."), ""),
      "The files that the program writes, by the names that it gives them.",
    ),
  ),
});

const InputSchema = closed({
  args: Optional(listOf(Type.String(), "The program's arguments.")),
  stdin: Optional(path("A file that holds the standard input.")),
  files: Optional(listOf(path("A path."), "Files that the program opens by these same names.")),
  defines: Optional(Defines),
  maxCycles: Optional(
    Type.Integer({
      minimum: 1,
      maximum: Number.MAX_SAFE_INTEGER,
      description: "The cycle budget.",
    }),
  ),
  expected: Optional(either(path(""), Expected, "A file that holds stdout, or an object.")),
});

const BenchmarkSchema = closed({
  name: Name,
  description: header.description,
  models: Optional(text("The well-known program that this one is modelled on.")),
  sources: listOf(path("A C file."), "The program's C files.", 1),
  includeDirs: Optional(listOf(path("A folder."), "Folders to search for headers.")),
  defines: Optional(Defines),
  measure: Optional(
    Type.Unsafe<"region" | "program">({
      enum: ["region", "program"],
      description: "With program, the figures cover the whole run despite #pragma scop.",
    }),
  ),
  tolerance: Optional(
    closed({
      abs: Optional(Type.Number({ minimum: 0, description: "Allowed absolute error." })),
      rel: Optional(Type.Number({ minimum: 0, description: "Allowed relative error." })),
    }),
  ),
  inputs: mapOf(InputSchema, {
    description: "Inputs by name. Profiles come from train.",
    propertyNames: Name,
    minProperties: 1,
  }),
});

export const SuiteSchema = closed({
  ...header,
  benchmarks: listOf(BenchmarkSchema, "The suite's programs.", 1),
});

export type SuiteFile = Static<typeof SuiteSchema>;
export type BenchmarkEntry = Static<typeof BenchmarkSchema>;
export type InputEntry = Static<typeof InputSchema>;
