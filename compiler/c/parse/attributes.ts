/** GNU attributes, `_Alignas` and `asm` labels. */
import { integerConstant } from "../check/constants.ts";
import type { Attributes, Static } from "../check/tree.ts";
import { fail } from "../diagnostics.ts";
import { stringBytes } from "../preprocess/literals.ts";
import type { Token } from "../preprocess/token.ts";
import { alignmentOperand, constantExpression } from "./expressions.ts";
import type { Parser } from "./parser.ts";

const FLAGS = ["packed", "noinline", "noreturn", "malloc", "weak"] as const;
/** Ignoring one of these would change what the program does. */
const REFUSED = /^(?:ifunc|mode|scalar_storage_order|vector_size)$/;
const LAST_PRIORITY = 65535;
const DEFAULT_ALIGNMENT = 16;
const MAX_ALIGNMENT = 2 ** 28;

/** Reads any number of `__attribute__((...))`, adding what they say to `attributes`. */
export function attributeSpecifiers(p: Parser, attributes: Attributes = {}): Attributes {
  while (p.accept("__attribute__")) {
    p.expect("(");
    p.expect("(");
    do {
      if (p.peek().kind === "identifier") attribute(p, attributes);
    } while (p.accept(","));
    p.expect(")");
    p.expect(")");
  }
  return attributes;
}

function attribute(p: Parser, attributes: Attributes): void {
  const token = p.next();
  const name = token.text.replace(/^__(.+)__$/, "$1");
  if (REFUSED.test(name)) fail(token, `the attribute '${name}' is not supported`);
  const flag = FLAGS.find((known) => known === name);
  if (flag) attributes[flag] = true;
  if (name === "constructor") attributes.beforeMain = priority(p);
  else if (name === "destructor") attributes.afterMain = priority(p);
  else if (name === "alias") attributes.alias = parenthesisedString(p);
  else if (name === "cleanup") attributes.cleanup = cleanupFunction(p);
  else if (name !== "aligned") p.skipParentheses();
  else if (p.sees("(")) alignmentSpecifier(p, token, attributes);
  else attributes.aligned = Math.max(attributes.aligned ?? 0, DEFAULT_ALIGNMENT);
}

function priority(p: Parser): number {
  if (!p.accept("(")) return LAST_PRIORITY;
  const given = p.sees(")")
    ? LAST_PRIORITY
    : integerConstant(constantExpression(p), "the priority");
  p.expect(")");
  return Number(given);
}

function cleanupFunction(p: Parser): Static {
  p.expect("(");
  const name = p.identifier();
  p.expect(")");
  const meaning = p.symbols.names.find(name.text);
  if (meaning?.kind === "static" && meaning.type.kind === "function") return meaning;
  return fail(name, `the cleanup '${name.text}' is not a function`);
}

/** The parenthesised operand of `_Alignas` or `aligned`. */
export function alignmentSpecifier(p: Parser, keyword: Token, attributes: Attributes): void {
  const isType = p.seesType(1);
  if (!isType) p.expect("(");
  const operand = isType ? alignmentOperand(p, keyword) : constantExpression(p);
  if (!isType) p.expect(")");
  const alignment = Number(integerConstant(operand, "the alignment"));
  if (alignment === 0) return;
  if (!Number.isInteger(Math.log2(alignment)) || alignment > MAX_ALIGNMENT) {
    fail(operand.at, `the alignment must be a power of two, at most ${MAX_ALIGNMENT}`);
  }
  attributes.aligned = Math.max(attributes.aligned ?? 0, alignment);
}

/** The symbol name in `asm("name")` after a declarator. */
export function asmLabel(p: Parser): string | undefined {
  return p.accept("asm") ? parenthesisedString(p) : undefined;
}

function parenthesisedString(p: Parser): string {
  p.expect("(");
  const name = stringTokens(p).map(stringBytes).join("");
  p.expect(")");
  return name;
}

/** One or more adjacent string literals. */
export function stringTokens(p: Parser): Token[] {
  const tokens: Token[] = [];
  while (p.peek().kind === "string") tokens.push(p.next());
  return tokens.length > 0 ? tokens : p.unexpected("a string literal");
}
