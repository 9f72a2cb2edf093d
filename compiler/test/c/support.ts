import { Warnings } from "../../c/diagnostics.ts";
import { translateC } from "../../c/index.ts";
import { preprocess } from "../../c/preprocess/preprocess.ts";
import { CompileError } from "../../errors.ts";
import { verifyFunction } from "../../verify/index.ts";

/** `source` is main.c; `extra.files` are the other files, and the rest overrides the options. */
function options(source, { files = {}, ...overrides } = {}) {
  const all = new Map(Object.entries({ "main.c": source, ...files }));
  return {
    readFile: (path) => (all.has(path) ? Buffer.from(all.get(path)) : undefined),
    includeDirs: [],
    systemIncludeDirs: [],
    defines: {},
    undefines: [],
    ...overrides,
  };
}

/** The preprocessed tokens, with a space between each two. */
export function expand(source, extra?) {
  const { tokens } = preprocess("main.c", options(source, extra), new Warnings());
  return tokens
    .slice(0, -1)
    .map((token) => token.text)
    .join(" ");
}

export function translate(source, extra?) {
  const result = translateC("main.c", options(source, extra));
  for (const fn of result.unit.functions) verifyFunction(fn);
  return result;
}

export function errorOf(source, extra?) {
  try {
    translate(source, extra);
  } catch (error) {
    if (error instanceof CompileError) return error.message;
    throw error;
  }
  throw new Error("the source was accepted");
}
