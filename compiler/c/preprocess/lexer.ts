/** Splits a source file into preprocessing tokens, on demand. */
import { fail } from "../diagnostics.ts";
import { LIMITS } from "../limits.ts";
import { SourceFile } from "../source.ts";
import type { Token, TokenKind } from "./token.ts";

/** By character code. */
const IN_NAMES = Uint8Array.from({ length: 256 }, (_, code) =>
  Number(/[\w$\x80-\xff]/.test(String.fromCharCode(code))),
);
const NUMBER = /\.?\d(?:[eEpP][+-]|[\w.])*/y;
/** These start no longer token, and are half of most sources. */
const LONE_PUNCTUATORS = "(),;[]{}~?";
const PUNCTUATOR =
  /\.\.\.|<<=?|>>=?|->|\+\+|--|&&|\|\||##|%:%:|<:|:>|<%|%>|%:|[-+*/%&|^<>=!]=?|[.:#]/y;
const LITERAL_START = /(?:u8|[LuU])?["']/y;
const LITERAL_STARTERS = "\"'LuU";
const HEADER_NAME = /<[^>\n]*>/y;

const DIGRAPHS: ReadonlyMap<string, string> = new Map([
  ["<:", "["],
  [":>", "]"],
  ["<%", "{"],
  ["%>", "}"],
  ["%:", "#"],
  ["%:%:", "##"],
]);

export class Lexer {
  /** Whether the token that `next` last returned was the first of its line. */
  startedLine = false;
  private readonly text: string;
  private offset = 0;
  private tokenEnd = 0;

  constructor(readonly file: SourceFile) {
    this.text = file.text;
  }

  next(): Token {
    this.startedLine = this.offset === 0;
    for (this.skipBlanks(); this.text[this.offset] === "\n"; this.skipBlanks()) {
      this.offset++;
      this.startedLine = true;
    }
    if (this.offset < this.text.length) return this.scan();
    return this.token("end", "", this.tokenEnd);
  }

  /** The next token, unless the line ends first. */
  nextOnLine(): Token | undefined {
    this.skipBlanks();
    const atEnd = this.offset >= this.text.length || this.text[this.offset] === "\n";
    return atEnd ? undefined : this.scan();
  }

  /** Gives at most `limit` tokens. */
  restOfLine(limit = Infinity): Token[] {
    const tokens: Token[] = [];
    for (let token = this.nextOnLine(); token; token = this.nextOnLine()) {
      if (tokens.push(token) >= limit) break;
    }
    return tokens;
  }

  /** Reads `<...>` as one token, since a header's name follows no lexical rules. */
  headerName(): Token | undefined {
    this.skipBlanks();
    const end = this.match(HEADER_NAME);
    return end ? this.take("other", end) : undefined;
  }

  private skipBlanks(): void {
    const { text } = this;
    for (;;) {
      const char = text[this.offset];
      if (char === " " || char === "\t" || char === "\f" || char === "\v") {
        this.offset++;
      } else if (char === "/" && text[this.offset + 1] === "*") {
        const end = text.indexOf("*/", this.offset + 2);
        if (end < 0) fail(this.token("other", "/*", this.offset), "unterminated comment");
        this.offset = end + 2;
      } else if (char === "/" && text[this.offset + 1] === "/") {
        const end = text.indexOf("\n", this.offset);
        this.offset = end < 0 ? text.length : end;
      } else {
        return;
      }
    }
  }

  private scan(): Token {
    const char = this.text[this.offset] ?? "";
    if (LONE_PUNCTUATORS.includes(char)) return this.take("punctuator", this.offset + 1);
    let end = LITERAL_STARTERS.includes(char) ? this.match(LITERAL_START) : 0;
    if (end) return this.quoted(end);
    end = char < "0" || char > "9" ? this.nameEnd() : this.offset;
    if (end > this.offset) return this.take("identifier", end);
    end = this.match(NUMBER);
    if (end) return this.take("number", end);
    end = this.match(PUNCTUATOR);
    return end ? this.take("punctuator", end) : this.take("other", this.offset + 1);
  }

  private nameEnd(): number {
    const { text } = this;
    let end = this.offset;
    while (end < text.length && IN_NAMES[text.charCodeAt(end)]) end++;
    return end;
  }

  /** An unclosed quote is no error yet: it may be an apostrophe in a skipped group. */
  private quoted(bodyStart: number): Token {
    const { text } = this;
    const quote = text[bodyStart - 1];
    let end = bodyStart;
    while (end < text.length && text[end] !== "\n") {
      if (text[end] === quote) return this.take(quote === '"' ? "string" : "character", end + 1);
      end += text[end] === "\\" && text[end + 1] !== "\n" ? 2 : 1;
    }
    return this.take("other", Math.min(end, text.length));
  }

  /** Where a match at the current offset ends, or 0. */
  private match(pattern: RegExp): number {
    pattern.lastIndex = this.offset;
    return pattern.test(this.text) ? pattern.lastIndex : 0;
  }

  private take(kind: TokenKind, end: number): Token {
    const text = this.text.slice(this.offset, end);
    const spelling = kind === "punctuator" && text.length > 1 ? (DIGRAPHS.get(text) ?? text) : text;
    const token = this.token(kind, spelling, this.offset);
    if (text.length > LIMITS.tokenLength && kind !== "string") {
      fail(token, `a token is longer than the limit of ${LIMITS.tokenLength} characters`);
    }
    this.offset = end;
    this.tokenEnd = end;
    return token;
  }

  private token(kind: TokenKind, text: string, offset: number): Token {
    const spaceBefore = offset > this.tokenEnd;
    return {
      kind,
      text,
      file: this.file,
      offset,
      expansion: undefined,
      spaceBefore,
      painted: false,
    };
  }
}

/** The tokens of one line of text that the preprocessor itself made. */
export function tokenize(text: string): Token[] {
  return new Lexer(new SourceFile("<built-in>", text)).restOfLine();
}
