import { CompileError } from "../../errors.ts";
import { symbolRef } from "../instr.ts";
import type { Position, SymbolRef } from "../ir.ts";

const TOKEN = /\/\/.*|@?"(?:[^"\\]|\\.)*"|;;|->|-?\d[\d.]*e[-+]?\d+|[-%@]?[\w.$]+|\S/g;

/** One line of IR text, read token by token. */
export class Line {
  private readonly tokens: string[];
  private next = 0;

  constructor(
    private readonly text: string,
    private readonly place: string,
  ) {
    this.tokens = text.match(TOKEN) ?? [];
    if (text.includes("//")) this.tokens = this.tokens.filter((token) => !token.startsWith("//"));
  }

  get done(): boolean {
    return this.next >= this.tokens.length;
  }

  peek(ahead = 0): string {
    return this.tokens[this.next + ahead] ?? "";
  }

  take(): string {
    return this.tokens[this.next++] ?? "";
  }

  includes(token: string): boolean {
    return this.tokens.includes(token);
  }

  accept(token: string): boolean {
    const found = this.peek() === token;
    if (found) this.next++;
    return found;
  }

  acceptOneOf<T extends string>(options: readonly T[]): T | undefined {
    const option = options[(options as readonly string[]).indexOf(this.peek())];
    if (option !== undefined) this.next++;
    return option;
  }

  expect(token: string): void {
    if (!this.accept(token)) this.expected(`'${token}'`);
  }

  expectEnd(): void {
    if (!this.done) this.expected("the end of the line");
  }

  expected(what: string): never {
    return this.fail(`expected ${what}, found ${this.done ? "nothing" : `'${this.peek()}'`}`);
  }

  fail(message: string): never {
    throw new CompileError(`${this.place}: error: ${message}\n${this.text}`);
  }

  matching(pattern: RegExp, what: string): string {
    return pattern.test(this.peek()) ? this.take() : this.expected(what);
  }

  number(): number {
    return Number(this.matching(/^-?\d+(\.\d+)?(e[-+]?\d+)?$/, "a number"));
  }

  /** The number in a name such as `b3` or `s0`. */
  index(prefix: string, what: string): number {
    const digits = this.peek().slice(prefix.length);
    if (!this.peek().startsWith(prefix) || !/^\d{1,7}$/.test(digits)) this.expected(what);
    this.next++;
    return Number(digits);
  }

  string(): string {
    return this.unquote(this.matching(/^"./, "a string"));
  }

  symbolName(): string {
    const name = this.matching(/^@./, "a symbol").slice(1);
    return name.startsWith('"') ? this.unquote(name) : name;
  }

  symbol(): SymbolRef {
    return symbolRef(this.symbolName(), this.accept("+") ? this.number() : 0);
  }

  list<T>(item: () => T): T[] {
    const items = [item()];
    while (this.accept(",")) items.push(item());
    return items;
  }

  parenthesised<T>(content: () => T): T {
    this.expect("(");
    const value = content();
    this.expect(")");
    return value;
  }

  /** A list in parentheses, which may be empty. */
  tuple<T>(item: () => T): T[] {
    return this.parenthesised(() => (this.peek() === ")" ? [] : this.list(item)));
  }

  /** As in `size(16)`. */
  named(name: string): number {
    this.expect(name);
    return this.parenthesised(() => this.number());
  }

  position(ownFile: string): Position {
    let file = ownFile;
    if (this.peek().startsWith('"')) {
      file = this.string();
      this.expect(":");
    }
    const line = this.number();
    this.expect(":");
    const column = this.number();
    if (!this.accept("in")) return { file, line, column };
    const callee = this.symbolName();
    this.expect("at");
    return { file, line, column, inlined: { callee, at: this.position(ownFile) } };
  }

  private unquote(quoted: string): string {
    try {
      return String(JSON.parse(quoted));
    } catch {
      return this.fail(`the string ${quoted} has a bad escape`);
    }
  }
}
