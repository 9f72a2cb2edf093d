/** Reads tokens from a stack of files, obeying directives and leaving out skipped groups. */
import { must } from "../../ir/support.ts";
import { fail, type Warnings } from "../diagnostics.ts";
import { LIMITS } from "../limits.ts";
import { decodeUtf8, encodeUtf8, type SourceFile } from "../source.ts";
import { evaluateCondition } from "./condition.ts";
import { Expander } from "./expander.ts";
import { headerName, type Includes, missingHeader } from "./includes.ts";
import { Lexer } from "./lexer.ts";
import { stringBytes } from "./literals.ts";
import { macroDefinition, macroName, sameDefinition } from "./macros.ts";
import { Pragmas } from "./pragmas.ts";
import { spell, type Token, tokenAt } from "./token.ts";

interface Conditional {
  readonly opening: Token;
  taken: boolean;
  sawElse: boolean;
}

interface OpenFile {
  readonly lexer: Lexer;
  readonly nextDir: number;
  readonly conditionals: Conditional[];
  /** Tokens and directives met outside every conditional, plus that conditional's `#else`s. */
  topLevelItems: number;
  /** The macro of a top-level `#ifndef`. If the file holds nothing else, it is an include guard. */
  guard?: string;
}

const OPENS_CONDITIONAL = new Set(["if", "ifdef", "ifndef"]);
const ENDS_GROUP = new Set(["elif", "elifdef", "elifndef", "else", "endif"]);

export class DirectiveReader {
  readonly expander = new Expander(() => this.next());
  readonly pragmas = new Pragmas(this.expander.macros);
  private readonly files: OpenFile[] = [];
  private readonly guards = new Map<string, string>();
  private directiveTokens = 0;

  constructor(
    private readonly includes: Includes,
    private readonly warnings: Warnings,
  ) {}

  /** Makes `file` the next to be read. */
  enter(file: SourceFile, nextDir = 0): void {
    this.files.push({ lexer: new Lexer(file), nextDir, conditionals: [], topLevelItems: 0 });
  }

  private get file(): OpenFile {
    return must(this.files.at(-1), "an open file");
  }

  private next(): Token {
    for (;;) {
      const { file } = this;
      const token = file.lexer.next();
      if (token.kind === "end") {
        this.checkEnd(file);
        if (this.files.length === 1) return token;
        this.files.pop();
        continue;
      }
      if (file.conditionals.length === 0) file.topLevelItems++;
      if (token.text !== "#" || !file.lexer.startedLine) return token;
      const name = file.lexer.nextOnLine();
      const marker = name && this.directive(name);
      if (marker) return marker;
    }
  }

  private checkEnd({ conditionals, guard, topLevelItems, lexer }: OpenFile): void {
    const open = conditionals.at(-1)?.opening;
    if (open) fail(open, `unterminated #${open.text}`);
    if (guard && topLevelItems === 1) this.guards.set(lexer.file.path, guard);
  }

  private directive(name: Token): Token | undefined {
    const { lexer } = this.file;
    const header = name.text.startsWith("include") ? lexer.headerName() : undefined;
    const line = this.restOfLine(name);
    if (name.text === "pragma") return this.pragmas.run(name, line);
    if (OPENS_CONDITIONAL.has(name.text)) this.openConditional(name, line);
    else if (ENDS_GROUP.has(name.text)) this.skipGroups(this.nextGroup(name, line));
    else if (name.kind === "number") this.renumber(name, [name, ...line]);
    else this.controlLine(name, header ? [header] : line);
    return undefined;
  }

  private restOfLine(directive: Token): Token[] {
    const line = this.file.lexer.restOfLine(LIMITS.tokens - this.directiveTokens);
    this.directiveTokens += 1 + line.length;
    if (this.directiveTokens > LIMITS.tokens) {
      fail(directive, `the directives exceed the limit of ${LIMITS.tokens} tokens`);
    }
    return line;
  }

  private controlLine(name: Token, line: readonly Token[]): void {
    switch (name.text) {
      case "define":
        this.define(name, line);
        break;
      case "undef":
        this.expander.macros.delete(macroName(name, line).text);
        break;
      case "include":
      case "include_next":
        this.include(name, line);
        break;
      case "line":
        this.renumber(name, line);
        break;
      case "warning":
        this.warnings.add(name, `#warning ${spell(line)}`);
        break;
      case "error":
        fail(name, `#error ${spell(line)}`);
        break;
      case "ident":
      case "sccs":
        break;
      default:
        fail(name, `invalid preprocessing directive #${name.text}`);
    }
  }

  private define(directive: Token, line: readonly Token[]): void {
    const macro = macroDefinition(directive, line);
    const earlier = this.expander.macros.get(macro.name);
    if (earlier && !sameDefinition(earlier, macro)) {
      this.warnings.add(macroName(directive, line), `'${macro.name}' redefined`);
    }
    this.expander.macros.set(macro.name, macro);
  }

  private include(directive: Token, line: readonly Token[]): void {
    const place = line[0] ?? directive;
    const { name, quoted } = headerName(place, this.expander.expandAll(line));
    const { lexer, nextDir } = this.file;
    const header =
      directive.text === "include"
        ? this.includes.find({ name, quoted }, lexer.file)
        : this.includes.find({ name, quoted: false }, lexer.file, nextDir);
    if (!header) fail(place, missingHeader(encodeUtf8(name)));
    if (this.pragmas.forbidsInclusion(header.path)) return;
    if (this.expander.macros.has(this.guards.get(header.path) ?? "")) return;
    if (this.files.length > LIMITS.includeDepth) {
      fail(place, `#include nests deeper than the limit of ${LIMITS.includeDepth}`);
    }
    this.enter(this.includes.open(header, place), header.nextDir);
  }

  private renumber(directive: Token, line: readonly Token[]): void {
    const [number, name] = this.expander.expandAll(line);
    if (!number || !/^\d{1,10}$/.test(number.text)) fail(directive, "#line needs a line number");
    const path = name?.kind === "string" ? decodeUtf8(stringBytes(name)) : undefined;
    directive.file.renumber((line.at(-1) ?? directive).offset, Number(number.text), path);
  }

  private openConditional(name: Token, line: readonly Token[]): void {
    const { file } = this;
    const taken = this.holds(name, line);
    if (name.text === "ifndef" && file.conditionals.length === 0) file.guard = line[0]?.text;
    file.conditionals.push({ opening: name, taken, sawElse: false });
    this.skipGroups(taken);
  }

  /** Obeys `#elif`, `#else` or `#endif`, and says whether the lines after it are kept. */
  private nextGroup(name: Token, line: readonly Token[]): boolean {
    const { file } = this;
    const conditional = file.conditionals.at(-1) ?? fail(name, `#${name.text} without #if`);
    if (name.text === "endif") {
      file.conditionals.pop();
      return true;
    }
    if (conditional.sawElse) fail(name, `#${name.text} after #else`);
    if (file.conditionals.length === 1) file.topLevelItems++;
    conditional.sawElse = name.text === "else";
    if (conditional.taken) return false;
    conditional.taken = conditional.sawElse || this.holds(name, line);
    return conditional.taken;
  }

  /** Unless `keep` is set, reads up to the next group that is kept. */
  private skipGroups(keep: boolean): void {
    const { lexer } = this.file;
    for (let depth = 0, kept = keep; !kept; ) {
      const token = lexer.next();
      if (token.kind === "end") return;
      const name = token.text === "#" && lexer.startedLine ? lexer.nextOnLine() : undefined;
      if (!name) continue;
      if (OPENS_CONDITIONAL.has(name.text)) depth++;
      else if (depth > 0) depth -= Number(name.text === "endif");
      else if (ENDS_GROUP.has(name.text)) kept = this.nextGroup(name, this.restOfLine(name));
    }
  }

  private holds(name: Token, line: readonly Token[]): boolean {
    if (name.text.endsWith("def")) {
      return this.isDefined(macroName(name, line)) !== name.text.endsWith("ndef");
    }
    const tokens = this.expander.expandAll(line, (token) => {
      if (token.text !== "defined" && token.text !== "__has_include") return token;
      const answer = token.text === "defined" ? this.definedOperator() : this.hasInclude(token);
      return tokenAt(token, "number", answer ? "1" : "0");
    });
    return evaluateCondition(name, tokens);
  }

  private isDefined({ text }: Token): boolean {
    return this.expander.macros.has(text) || text === "__has_include";
  }

  private definedOperator(): boolean {
    const first = this.expander.nextUnexpanded();
    const name = first.text === "(" ? this.expander.nextUnexpanded() : first;
    if (name.kind !== "identifier") fail(name, "'defined' needs a macro name");
    if (name !== first && this.expander.nextUnexpanded().text !== ")") {
      fail(name, "missing ')' after 'defined'");
    }
    return this.isDefined(name);
  }

  private hasInclude(operator: Token): boolean {
    const tokens: Token[] = [];
    for (let token = this.expander.next(); token.text !== ")"; token = this.expander.next()) {
      if (token.kind === "end") fail(operator, "missing ')' after '__has_include'");
      tokens.push(token);
    }
    const name = headerName(operator, tokens.slice(1));
    return this.includes.find(name, this.file.lexer.file) !== undefined;
  }
}
