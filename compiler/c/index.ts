/** The C front end: preprocesses, parses, checks and lowers one translation unit. */
import { CompileError } from "../errors.ts";
import type { ObjectUnit } from "../link/unit.ts";
import { PRELUDE, withoutUnusedPrelude } from "./check/prelude.ts";
import { Warnings } from "./diagnostics.ts";
import { lowerUnit } from "./lower/unit.ts";
import { translationUnit } from "./parse/definitions.ts";
import { Parser } from "./parse/parser.ts";
import { type PreprocessOptions, preprocess } from "./preprocess/preprocess.ts";

export type TranslateOptions = PreprocessOptions;

export interface Translation {
  readonly unit: ObjectUnit;
  readonly warnings: string[];
}

/** Throws a `CompileError` at the first fault in the source. */
export function translateC(path: string, options: TranslateOptions): Translation {
  const warnings = new Warnings();
  try {
    const { tokens, packing } = preprocess(path, options, warnings, PRELUDE);
    const parser = new Parser({ tokens: withoutUnusedPrelude(tokens), packing }, warnings);
    return { unit: lowerUnit(translationUnit(parser)), warnings: warnings.messages };
  } catch (error) {
    // The limits bound each kind of nesting, but several kinds together can still fill the stack.
    if (!(error instanceof RangeError && error.message.includes("call stack"))) throw error;
    throw new CompileError(`${path}: error: expressions or types nest too deeply to compile`);
  }
}
