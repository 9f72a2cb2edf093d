/**
 * Macro expansion. Replacements wait on a stack and are rescanned as they are read; a macro is
 * disabled while its replacement is on the stack, so the work is linear in the tokens produced.
 */
import { fail } from "../diagnostics.ts";
import { LIMITS } from "../limits.ts";
import type { Macro } from "./macros.ts";
import { substitute } from "./substitute.ts";
import { copyToken, type Token, tokenAt } from "./token.ts";

interface Pending {
  readonly tokens: readonly Token[];
  readonly macro: Macro | undefined;
  index: number;
}

const TOO_MANY_TOKENS = `macro expansion exceeds the limit of ${LIMITS.tokensOfOneMacro} tokens in one use`;

export class Expander {
  readonly macros = new Map<string, Macro>();
  private readonly pending: Pending[] = [];
  private readonly disabled = new Set<Macro>();
  private copied = 0;
  /** What `copied` was when the outermost macro began. */
  private copiedBefore = 0;
  private depth = 0;

  constructor(private readonly readSource: () => Token) {}

  /** The next token that is not a macro to be replaced. */
  next(): Token {
    for (;;) {
      const token = this.nextUnexpanded();
      const macro = token.kind === "identifier" && !token.painted && this.macros.get(token.text);
      if (!macro) return token;
      if (this.pending.length === 0) this.copiedBefore = this.copied;
      if (macro.compute) return macro.compute(token);
      const written = macro.parameters ? this.macroArguments(macro, macro.parameters, token) : [];
      if (!written) return token;
      this.replace(macro, token, written);
    }
  }

  nextUnexpanded(): Token {
    for (let top = this.pending.at(-1); top; top = this.pending.at(-1)) {
      const token = top.tokens[top.index++];
      if (token) {
        const macro = token.kind === "identifier" && this.macros.get(token.text);
        return macro && this.disabled.has(macro) ? copyToken(token, { painted: true }) : token;
      }
      this.pending.pop();
      if (top.macro) this.disabled.delete(top.macro);
    }
    return this.readSource();
  }

  /** Expands a list on its own. `rewrite` sees each result, and may read on from the expander. */
  expandAll(tokens: readonly Token[], rewrite = (token: Token) => token): Token[] {
    const last = tokens.at(-1);
    if (!last) return [];
    if (++this.depth > LIMITS.nesting) {
      fail(last, `macro arguments nest deeper than the limit of ${LIMITS.nesting}`);
    }
    if (this.depth === 1 && this.pending.length === 0) this.copiedBefore = this.copied;
    this.push([tokenAt(last, "end", "")]);
    this.push(tokens);
    const output: Token[] = [];
    for (let token = this.next(); token.kind !== "end"; token = this.next()) {
      output.push(rewrite(token));
    }
    // The end marker has been read, and its list is spent.
    this.pending.pop();
    this.depth--;
    return output;
  }

  private push(tokens: readonly Token[], macro?: Macro): void {
    this.pending.push({ tokens, macro, index: 0 });
    if (macro) this.disabled.add(macro);
  }

  private replace(macro: Macro, use: Token, written: readonly Token[][]): void {
    const expanded: Token[][] = [];
    const replacement = substitute(macro, use, {
      written,
      expanded: (index) => (expanded[index] ??= this.expandAll(written[index] ?? [])),
      charge: (tokens) => this.charge(use, tokens),
    });
    this.push(replacement, macro);
  }

  private charge(use: Token, tokens: readonly Token[]): void {
    // Nothing is free: not an empty argument, nor the length of a long string.
    if (tokens.length === 0) this.copied++;
    for (const { text } of tokens) this.copied += 1 + (text.length >> 3);
    if (this.copied - this.copiedBefore > LIMITS.tokensOfOneMacro) fail(use, TOO_MANY_TOKENS);
    if (this.copied > LIMITS.macroTokens) {
      fail(use, `macro expansion exceeds the limit of ${LIMITS.macroTokens} tokens in one file`);
    }
  }

  /** None when no parenthesis follows, for then the name is an ordinary identifier. */
  private macroArguments(
    macro: Macro,
    parameters: readonly string[],
    use: Token,
  ): Token[][] | undefined {
    const open = this.nextUnexpanded();
    if (open.text !== "(") {
      this.push([open]);
      return undefined;
    }
    let current: Token[] = [];
    const args = [current];
    for (let depth = 0, count = 0; ; count++) {
      if (count > LIMITS.tokensOfOneMacro) fail(use, TOO_MANY_TOKENS);
      const token = this.nextUnexpanded();
      if (token.kind === "end") fail(use, `unterminated argument list of macro '${macro.name}'`);
      if (token.text === "(") depth++;
      else if (token.text === ")" && depth-- === 0) break;
      const inRest = macro.variadic && args.length === parameters.length;
      if (token.text === "," && depth === 0 && !inRest) {
        current = [];
        args.push(current);
      } else {
        current.push(token);
      }
    }
    for (const argument of args) this.charge(use, argument);
    const required = parameters.length - (macro.variadic ? 1 : 0);
    if (required === 0 && args.length === 1 && current.length === 0) return [];
    if (args.length < required || args.length > parameters.length) {
      const count = `${macro.variadic ? "at least " : ""}${required}`;
      const noun = required === 1 ? "argument" : "arguments";
      fail(use, `macro '${macro.name}' takes ${count} ${noun}, but is given ${args.length}`);
    }
    return args;
  }
}
