/** Macro definitions: what `#define` records. */
import { fail } from "../diagnostics.ts";
import { spell, type Token } from "./token.ts";

export interface Macro {
  readonly name: string;
  /** Absent for an object-like macro. A variadic macro's last parameter takes the rest. */
  readonly parameters?: readonly string[];
  readonly variadic: boolean;
  readonly body: readonly Token[];
  /** Replaces the body in macros such as `__LINE__`. */
  readonly compute?: (use: Token) => Token;
}

export function macroName(directive: Token, line: readonly Token[]): Token {
  const [name] = line;
  if (!name) fail(directive, `no macro name given in #${directive.text} directive`);
  if (name.kind !== "identifier") fail(name, "macro names must be identifiers");
  return name;
}

export function macroDefinition(directive: Token, line: readonly Token[]): Macro {
  const name = macroName(directive, line);
  if (name.text === "defined") fail(name, "'defined' cannot be used as a macro name");
  const macro =
    line[1]?.text === "(" && !line[1].spaceBefore
      ? functionLikeMacro(name, line)
      : { name: name.text, variadic: false, body: line.slice(1) };
  checkOperators(macro);
  return macro;
}

function functionLikeMacro(name: Token, line: readonly Token[]): Macro {
  const parameters: string[] = [];
  let variadic = false;
  let index = 2;
  const next = () => line[index++] ?? fail(name, "missing ')' in macro parameter list");
  for (let token = next(); token.text !== ")"; ) {
    if (parameters.length > 0) {
      if (variadic || token.text !== ",") fail(token, "missing ')' in macro parameter list");
      token = next();
    }
    variadic = token.text === "...";
    if (!variadic && token.kind !== "identifier") fail(token, "expected a parameter name");
    if (parameters.includes(token.text)) fail(token, `duplicate macro parameter '${token.text}'`);
    parameters.push(variadic ? "__VA_ARGS__" : token.text);
    token = next();
    if (!variadic && token.text === "...") {
      variadic = true;
      token = next();
    }
  }
  return { name: name.text, parameters, variadic, body: line.slice(index) };
}

function checkOperators({ parameters, body }: Macro): void {
  for (const edge of [body[0], body.at(-1)]) {
    if (edge?.text === "##") fail(edge, "'##' cannot appear at either end of a macro expansion");
  }
  if (!parameters) return;
  body.forEach((token, i) => {
    if (token.text === "#" && !parameters.includes(body[i + 1]?.text ?? "")) {
      fail(token, "'#' is not followed by a macro parameter");
    }
  });
}

export function sameDefinition(a: Macro, b: Macro): boolean {
  return a.parameters?.join() === b.parameters?.join() && spell(a.body) === spell(b.body);
}
