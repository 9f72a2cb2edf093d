import type { Location } from "../source.ts";

/** `other` is a character that starts no C token; `pragma` is a region marker, named by its text. */
export type TokenKind =
  "identifier" | "number" | "character" | "string" | "punctuator" | "pragma" | "other" | "end";

export interface Token extends Location {
  readonly kind: TokenKind;
  readonly text: string;
  readonly spaceBefore: boolean;
  /** A macro's name met inside its own expansion, which is never expanded again. */
  readonly painted: boolean;
}

/** Spelled out, since spreading is several times slower and macros copy most tokens. */
export function copyToken(token: Token, changes: Partial<Token>): Token {
  return {
    kind: changes.kind ?? token.kind,
    text: changes.text ?? token.text,
    file: token.file,
    offset: token.offset,
    expansion: changes.expansion ?? token.expansion,
    spaceBefore: changes.spaceBefore ?? token.spaceBefore,
    painted: changes.painted ?? token.painted,
  };
}

/** A token at the place of another. */
export function tokenAt(place: Token, kind: TokenKind, text: string): Token {
  return copyToken(place, { kind, text, painted: false });
}

/** The tokens as text, with one space wherever the source had white space. */
export function spell(tokens: readonly Token[], spellOne = (token: Token) => token.text): string {
  return tokens
    .map((token, i) => (i > 0 && token.spaceBefore ? " " : "") + spellOne(token))
    .join("");
}

export function escapeQuotes(text: string): string {
  return text.replace(/["\\]/g, "\\$&");
}
