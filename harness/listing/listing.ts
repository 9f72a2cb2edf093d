/** What every kind of listing is given, and what it does. */
import type { Program } from "../../compiler/ir/ir.ts";
import type { Visit } from "../../compiler/run-passes.ts";
import type { CompileJob } from "../jobs.ts";
import type { SourceFiles } from "../toolchain/source-files.ts";
import type { Choice } from "./functions.ts";

/** What `after` calls the program before any pass. */
export const LINKED = "link";

export interface Subject {
  readonly job: CompileJob;
  readonly files: SourceFiles;
  /** The program before any pass. It stays so. */
  readonly linked: Program;
  /** The functions that the user named, if any. */
  readonly chosen: Choice | undefined;
}

/** Watches one compilation, and then prints what it saw. */
export interface Listing {
  afterVisit?(visit: Visit): void;
  afterPass?(pass: string, occurrence: number, program: Program): void;
  print(program: Program): string;
}
