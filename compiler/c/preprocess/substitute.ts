/** Builds a macro's replacement: puts the arguments in its body, and applies `#` and `##`. */
import { at } from "../../ir/support.ts";
import { fail } from "../diagnostics.ts";
import { LIMITS } from "../limits.ts";
import type { Expansion } from "../source.ts";
import { tokenize } from "./lexer.ts";
import type { Macro } from "./macros.ts";
import { copyToken, escapeQuotes, spell, type Token, tokenAt } from "./token.ts";

export interface Arguments {
  /** The arguments as written. An omitted variable argument is absent, which differs from empty. */
  readonly written: readonly (readonly Token[])[];
  expanded(index: number): readonly Token[];
  /** Counts tokens against the limit on expansion. */
  charge(tokens: readonly Token[]): void;
}

export function substitute(macro: Macro, use: Token, args: Arguments): Token[] {
  const output = replaceParameters(macro, macro.body, { macro: macro.name, site: use }, args);
  if (output[0]) output[0] = spaced(output[0], use.spaceBefore);
  return output;
}

function replaceParameters(
  macro: Macro,
  body: readonly Token[],
  expansion: Expansion,
  args: Arguments,
): Token[] {
  const { parameters } = macro;
  const rest = macro.variadic && parameters ? parameters.length - 1 : undefined;
  const output: Token[] = [];
  let pasting = false;
  let leftIsEmpty = false;
  for (let i = 0; i < body.length; i++) {
    const token = at(body, i);
    if (token.text === "##") {
      pasting = true;
      continue;
    }
    const parameter = parameters?.indexOf(token.text) ?? -1;
    let piece: readonly Token[];
    if (parameters && token.text === "#") {
      const argument = args.written[parameters.indexOf(at(body, ++i).text)] ?? [];
      args.charge(argument);
      piece = [stringize(copyToken(token, { expansion }), argument)];
    } else if (rest !== undefined && token.text === "__VA_OPT__") {
      const end = closingParenthesis(body, i);
      const optional = args.expanded(rest).length > 0 ? body.slice(i + 2, end) : [];
      piece = replaceParameters(macro, optional, expansion, args);
      i = end;
    } else if (parameter < 0) {
      piece = [copyToken(token, { expansion })];
    } else if (pasting || body[i + 1]?.text === "##") {
      piece = args.written[parameter] ?? [];
    } else {
      piece = args.expanded(parameter);
    }

    // In GNU C, `, ## __VA_ARGS__` pastes nothing, and drops the comma if no argument follows.
    if (pasting && parameter === rest && body[i - 2]?.text === ",") {
      if (!args.written[parameter]) output.pop();
      pasting = false;
    }
    args.charge(piece);
    const left = pasting && !leftIsEmpty && piece.length > 0 ? output.pop() : undefined;
    if (left) args.charge([left]);
    piece.forEach((next, index) => {
      if (index > 0) output.push(next);
      else output.push(left ? paste(left, next) : spaced(next, token.spaceBefore));
    });
    leftIsEmpty = piece.length === 0 && (leftIsEmpty || !pasting);
    pasting = false;
  }
  return output;
}

function closingParenthesis(body: readonly Token[], keyword: number): number {
  let depth = 0;
  for (let i = keyword + 1; i < body.length && body[keyword + 1]?.text === "("; i++) {
    const { text } = at(body, i);
    if (text === "(") depth++;
    else if (text === ")" && --depth === 0) return i;
  }
  return fail(at(body, keyword), "__VA_OPT__ must be followed by a parenthesised list");
}

function spaced(token: Token, spaceBefore: boolean): Token {
  return token.spaceBefore === spaceBefore ? token : copyToken(token, { spaceBefore });
}

function stringize(hash: Token, argument: readonly Token[]): Token {
  const text = spell(argument, ({ kind, text }) =>
    kind === "string" || kind === "character" ? escapeQuotes(text) : text,
  );
  return tokenAt(hash, "string", withinLimit(hash, `"${text}"`));
}

function paste(left: Token, right: Token): Token {
  const text = withinLimit(left, left.text + right.text);
  const [pasted, extra] = text.startsWith("/*") ? [] : tokenize(text);
  if (!pasted || extra) {
    fail(left, `pasting '${left.text}' and '${right.text}' does not give a valid token`);
  }
  return tokenAt(left, pasted.kind, pasted.text);
}

function withinLimit(place: Token, text: string): string {
  if (text.length > LIMITS.tokenLength) {
    fail(place, `macro expansion makes a token over the limit of ${LIMITS.tokenLength} characters`);
  }
  return text;
}
