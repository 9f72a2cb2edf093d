/**
 * The state of the recursive-descent parser. C cannot be parsed without knowing its names, so the
 * rules in this folder call the checker as they go and return checked trees.
 */
import { at, last } from "../../ir/support.ts";
import type { Labels } from "../check/labels.ts";
import { Symbols } from "../check/symbols.ts";
import type { Expr } from "../check/tree.ts";
import type { FunctionType } from "../check/types.ts";
import { fail, type Warnings } from "../diagnostics.ts";
import { LIMITS } from "../limits.ts";
import type { Preprocessed } from "../preprocess/preprocess.ts";
import { copyToken, type Token } from "../preprocess/token.ts";
import { ALTERNATE_SPELLINGS, KEYWORDS, SPECIFIERS } from "./keywords.ts";

export interface OpenFunction {
  readonly name: string;
  readonly type: FunctionType;
  readonly labels: Labels;
}

export class Parser {
  readonly symbols = new Symbols();
  readonly packing: Preprocessed["packing"];
  function: OpenFunction | undefined;
  /** Set within the initialiser of a static object, where more counts as constant. */
  inStaticInitializer = false;
  private readonly tokens: Token[] = [];
  private index = 0;
  private depth = 0;
  private repeatedInitializers = 0;
  /** The assignments of variable array lengths that have been parsed and not yet placed. */
  private lengths: Expr[] = [];

  constructor(
    { tokens, packing }: Preprocessed,
    readonly warnings: Warnings,
  ) {
    this.packing = packing;
    for (const token of tokens) {
      if (token.text[0] !== "_") this.tokens.push(token);
      else if (token.text !== "__extension__") {
        const text = ALTERNATE_SPELLINGS.get(token.text);
        this.tokens.push(text ? copyToken(token, { text }) : token);
      }
    }
  }

  peek(ahead = 0): Token {
    return this.tokens[this.index + ahead] ?? last(this.tokens);
  }

  next(): Token {
    const token = this.peek();
    this.index++;
    return token;
  }

  sees(text: string, ahead = 0): boolean {
    return this.peek(ahead).text === text;
  }

  accept(text: string): Token | undefined {
    return this.sees(text) ? this.next() : undefined;
  }

  expect(text: string): Token {
    const token = this.accept(text);
    if (token) return token;
    // A forgotten semicolon belongs at the end of the line before, not at the next token.
    const previous = at(this.tokens, Math.min(this.index, this.tokens.length) - 1);
    const end = { ...previous, offset: previous.offset + previous.text.length };
    return this.unexpected(`'${text}'`, text === ";" && !previous.expansion ? end : this.peek());
  }

  unexpected(wanted: string, place = this.peek()): never {
    const { kind, text } = this.peek();
    return fail(
      place,
      `expected ${wanted} ${kind === "end" ? "at end of input" : `before '${text}'`}`,
    );
  }

  seesIdentifier(ahead = 0): boolean {
    const { kind, text } = this.peek(ahead);
    return kind === "identifier" && !KEYWORDS.has(text);
  }

  identifier(): Token {
    return this.seesIdentifier() ? this.next() : this.unexpected("an identifier");
  }

  /** Whether a declaration or a type name starts there. */
  seesType(ahead = 0): boolean {
    const { kind, text } = this.peek(ahead);
    if (kind !== "identifier") return false;
    return SPECIFIERS.has(text) || this.symbols.names.find(text)?.kind === "typedef";
  }

  /** The distance to the token after the parenthesised group that starts `ahead` tokens on. */
  pastParentheses(ahead: number): number {
    let end = ahead;
    let depth = 0;
    do {
      const token = this.peek(end++);
      if (token.kind === "end") fail(this.peek(ahead), "this '(' is never closed");
      depth += Number(token.text === "(") - Number(token.text === ")");
    } while (depth > 0);
    return end;
  }

  skipParentheses(): void {
    if (this.sees("(")) this.index += this.pastParentheses(0);
  }

  /** Runs a rule that may recurse, within the limit on nesting. */
  nested<T>(rule: (parser: Parser) => T): T {
    if (++this.depth > LIMITS.nesting) {
      fail(this.peek(), `the program nests deeper than the limit of ${LIMITS.nesting}`);
    }
    const result = rule(this);
    this.depth--;
    return result;
  }

  countRepeatedInitializer(): void {
    const limit = LIMITS.repeatedInitializers;
    if (++this.repeatedInitializers > limit) {
      fail(this.peek(), `range designators set more elements than the limit of ${limit}`);
    }
  }

  deferLength(assignment: Expr): void {
    this.lengths.push(assignment);
  }

  /** Runs a rule, and also returns the array lengths in it, which the caller must evaluate. */
  withLengths<T>(rule: (parser: Parser) => T): [T, Expr[]] {
    const outer = this.lengths;
    const lengths: Expr[] = [];
    this.lengths = lengths;
    const result = rule(this);
    this.lengths = outer;
    return [result, lengths];
  }

  /** The function being defined, which `what` needs. */
  enclosingFunction(place: Token, what: string): OpenFunction {
    return this.function ?? fail(place, `${what} outside a function`);
  }
}
