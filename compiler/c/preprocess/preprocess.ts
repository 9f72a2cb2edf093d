/** Translation phases 1 to 4: from a path to the tokens that the parser reads. */
import { fail, type Warnings } from "../diagnostics.ts";
import { LIMITS } from "../limits.ts";
import { encodeUtf8, SourceFile } from "../source.ts";
import { DirectiveReader } from "./directives.ts";
import { type IncludeOptions, Includes } from "./includes.ts";
import { tokenize } from "./lexer.ts";
import { stringBytes } from "./literals.ts";
import { computedMacros, PREDEFINED_MACROS } from "./predefined.ts";
import type { Token } from "./token.ts";

export interface PreprocessOptions extends IncludeOptions {
  readonly defines: Readonly<Record<string, string>>;
  readonly undefines: readonly string[];
}

export interface Preprocessed {
  /** The last is of kind `end`. */
  readonly tokens: readonly Token[];
  /** The `#pragma pack` in force at each closing brace, where there is one. */
  readonly packing: ReadonlyMap<Token, number>;
}

/** `prelude` is C text that is read before the command line's macros and the file. */
export function preprocess(
  path: string,
  options: PreprocessOptions,
  warnings: Warnings,
  prelude = "",
): Preprocessed {
  const includes = new Includes(options);
  const reader = new DirectiveReader(includes, warnings);
  for (const macro of computedMacros(path)) reader.expander.macros.set(macro.name, macro);
  reader.enter(includes.openMain(path));
  reader.enter(commandLine(options));
  reader.enter(new SourceFile("<built-in>", `${PREDEFINED_MACROS}\n${prelude}`));

  const tokens: Token[] = [];
  const packing = new Map<Token, number>();
  let stringCharacters = 0;
  while (tokens.at(-1)?.kind !== "end") {
    const next = reader.expander.next();
    const token = next.text === "_Pragma" ? pragmaOperator(reader, next) : next;
    if (!token) continue;
    if (token.kind === "other") fail(token, strayMessage(token));
    if (token.kind === "string") stringCharacters += token.text.length;
    if (stringCharacters > LIMITS.stringCharacters) {
      fail(token, `string literals exceed the limit of ${LIMITS.stringCharacters} characters`);
    }
    if (token.text === "}" && reader.pragmas.packing) packing.set(token, reader.pragmas.packing);
    if (tokens.push(token) > LIMITS.tokens) {
      fail(token, `the preprocessed source exceeds the limit of ${LIMITS.tokens} tokens`);
    }
  }
  return { tokens, packing };
}

function commandLine({ defines, undefines }: PreprocessOptions): SourceFile {
  const lines = [
    ...Object.entries(defines).map(([name, value]) => `#define ${name} ${value}`),
    ...undefines.map((name) => `#undef ${name}`),
  ];
  // The closing comment keeps a final backslash from joining two definitions.
  const text = lines.map((line) => line.replace(/[\r\n]/g, " ").replace(/\\\s*$/, "\\/**/"));
  return new SourceFile("<command line>", encodeUtf8(text.join("\n")));
}

function pragmaOperator({ expander, pragmas }: DirectiveReader, keyword: Token): Token | undefined {
  const [open, text, close] = [expander.next(), expander.next(), expander.next()];
  if (open.text !== "(" || text.kind !== "string" || close.text !== ")") {
    fail(keyword, "_Pragma takes a parenthesised string literal");
  }
  return pragmas.run(keyword, tokenize(stringBytes(text)));
}

function strayMessage({ text }: Token): string {
  const quote = /["']/.exec(text)?.[0];
  return quote ? `missing terminating ${quote} character` : `stray '${text}' in program`;
}
