/** Finds the files that a program is made of, with the preprocessor alone. */
import { PRELUDE } from "../../compiler/c/check/prelude.ts";
import { Warnings } from "../../compiler/c/diagnostics.ts";
import { preprocess } from "../../compiler/c/preprocess/preprocess.ts";
import { CompileError } from "../../compiler/errors.ts";
import type { SourceFiles } from "../toolchain/source-files.ts";

/** Every name that the front end looks for, found or not: a new header can shadow an old one. */
export function namesSought(files: SourceFiles): string[] {
  const names = new Set<string>();
  const options = files.preprocessOptions();
  const readFile = (name: string) => {
    names.add(name);
    return options.readFile(name);
  };
  for (const file of files.sources.files) {
    try {
      preprocess(file, { ...options, readFile }, new Warnings(), PRELUDE);
    } catch (error) {
      // The front end stops at the same fault, and reports it.
      if (!(error instanceof CompileError)) throw error;
    }
  }
  return [...names];
}
