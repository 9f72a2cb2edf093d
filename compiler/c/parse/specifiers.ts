/** Declaration specifiers (C11 6.7.1 to 6.7.5). */
import type { Attributes } from "../check/tree.ts";
import * as types from "../check/types.ts";
import { type CType, hasVariableSize, qualify } from "../check/types.ts";
import { fail } from "../diagnostics.ts";
import type { Token } from "../preprocess/token.ts";
import { alignmentSpecifier, attributeSpecifiers } from "./attributes.ts";
import { typeName } from "./declarators.ts";
import { expression } from "./expressions.ts";
import { BASIC_TYPES, SPECIFIERS, STORAGE_CLASSES, UNSUPPORTED } from "./keywords.ts";
import type { Parser } from "./parser.ts";
import { enumSpecifier, structOrUnionSpecifier } from "./tags.ts";

export interface Specifiers {
  readonly type: CType;
  readonly storage: string | undefined;
  readonly inline: boolean;
  /** `__auto_type`: the initialiser gives the type. */
  readonly inferred: boolean;
  readonly attributes: Attributes;
}

export const QUALIFIER_BITS: ReadonlyMap<string, number> = new Map([
  ["const", types.CONST],
  ["volatile", types.VOLATILE],
  ["restrict", types.RESTRICT],
]);

/** Every way to write each basic type, with the words sorted. */
const SPELLINGS: ReadonlyMap<string, CType> = new Map(
  (
    [
      [types.VOID, "void"],
      [types.BOOL, "_Bool"],
      [types.CHAR, "char"],
      [types.SIGNED_CHAR, "char signed"],
      [types.UNSIGNED_CHAR, "char unsigned"],
      [types.SHORT, "short,int short,short signed,int short signed"],
      [types.UNSIGNED_SHORT, "short unsigned,int short unsigned"],
      [types.INT, "int,signed,int signed"],
      [types.UNSIGNED, "unsigned,int unsigned"],
      [types.LONG, "long,int long,long signed,int long signed"],
      [types.UNSIGNED_LONG, "long unsigned,int long unsigned"],
      [types.LONG_LONG, "long long,int long long,long long signed,int long long signed"],
      [types.UNSIGNED_LONG_LONG, "long long unsigned,int long long unsigned"],
      [types.FLOAT, "float"],
      [types.DOUBLE, "double"],
      [types.LONG_DOUBLE, "double long"],
    ] as const
  ).flatMap(([type, list]) => list.split(",").map((words) => [words, type] as const)),
);

export function declarationSpecifiers(p: Parser): Specifiers {
  const start = p.peek();
  const basic: string[] = [];
  const attributes: Attributes = {};
  let named: CType | undefined;
  let storage: string | undefined;
  let qualifiers = 0;
  let inline = false;
  let inferred = false;
  // Once there is a type, a typedef's name is the name being declared.
  while (SPECIFIERS.has(p.peek().text) || (!named && basic.length === 0 && p.seesType())) {
    if (p.sees("__attribute__")) {
      attributeSpecifiers(p, attributes);
      continue;
    }
    const token = p.next();
    const { text } = token;
    if (UNSUPPORTED.has(text)) fail(token, `${UNSUPPORTED.get(text)} are not supported`);
    if (BASIC_TYPES.has(text)) basic.push(text);
    else if (QUALIFIER_BITS.has(text)) qualifiers |= QUALIFIER_BITS.get(text) ?? 0;
    else if (STORAGE_CLASSES.has(text)) {
      if (storage) fail(token, "a declaration can have only one storage class");
      storage = text;
    } else if (text === "inline") inline = true;
    else if (text === "_Noreturn") attributes.noreturn = true;
    else if (text === "_Alignas") alignmentSpecifier(p, token, attributes);
    else if (named) fail(token, "a declaration can have only one type");
    else {
      inferred = text === "__auto_type";
      named = inferred ? types.INT : p.nested(() => namedType(p, token));
    }
  }
  if (named && basic.length > 0) fail(start, "a declaration can have only one type");
  const type = qualify(named ?? basicType(p, basic, start), qualifiers);
  return { type, storage, inline, inferred, attributes };
}

function basicType(p: Parser, words: readonly string[], start: Token): CType {
  if (words.length > 0) {
    const type = SPELLINGS.get(words[1] ? words.toSorted().join(" ") : (words[0] ?? ""));
    return type ?? fail(start, `'${words.join(" ")}' is not a type`);
  }
  rejectUnknownType(p);
  if (!p.sees(";")) p.warnings.add(p.peek(), "the type defaults to 'int'");
  return types.INT;
}

/** Gives the likely cause where an undeclared name stands in a type's place. */
export function rejectUnknownType(p: Parser): void {
  if (!p.seesIdentifier() || p.symbols.names.find(p.peek().text)) return;
  if (p.seesIdentifier(1) || p.sees("*", 1)) fail(p.peek(), `unknown type name '${p.peek().text}'`);
}

function namedType(p: Parser, token: Token): CType {
  switch (token.text) {
    case "struct":
    case "union":
      return structOrUnionSpecifier(p, token.text);
    case "enum":
      return enumSpecifier(p);
    case "typeof":
      return typeofSpecifier(p);
    default:
      return p.symbols.names.find(token.text)?.type ?? p.unexpected("a type");
  }
}

function typeofSpecifier(p: Parser): CType {
  p.expect("(");
  const operand = p.seesType() ? undefined : expression(p);
  const type = operand?.type ?? typeName(p);
  if (operand && operand.kind !== "variable" && hasVariableSize(type)) p.deferLength(operand);
  p.expect(")");
  return type;
}

/** The specifiers of a member or a type name, which have no storage class. */
export function specifierQualifierList(p: Parser): Specifiers {
  const start = p.peek();
  if (!p.seesType()) {
    rejectUnknownType(p);
    p.unexpected("a type");
  }
  const specifiers = declarationSpecifiers(p);
  if (specifiers.storage) fail(start, `'${specifiers.storage}' is not allowed here`);
  return specifiers;
}
