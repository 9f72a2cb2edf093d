/** Struct, union and enum specifiers (C11 6.7.2.1 to 6.7.2.3). */
import { constant, integerConstant } from "../check/constants.ts";
import { layOutRecord, type MemberDeclaration } from "../check/layout.ts";
import type { Tag } from "../check/symbols.ts";
import {
  type CType,
  INT,
  type IntegerType,
  LONG,
  SHORT,
  SIGNED_CHAR,
  UNSIGNED,
  UNSIGNED_CHAR,
  UNSIGNED_LONG,
  UNSIGNED_SHORT,
} from "../check/types.ts";
import { fail } from "../diagnostics.ts";
import { wrapInteger } from "../operators.ts";
import type { Token } from "../preprocess/token.ts";
import { attributeSpecifiers } from "./attributes.ts";
import { staticAssertDeclaration } from "./declarations.ts";
import { declarator } from "./declarators.ts";
import { constantExpression } from "./expressions.ts";
import type { Parser } from "./parser.ts";
import { specifierQualifierList } from "./specifiers.ts";

/** Finds or declares the tag after the keyword. `incomplete` makes the type of a new one. */
function tag(p: Parser, keyword: string, incomplete: (name?: string) => Tag["type"]): Tag {
  if (p.sees("{")) return { keyword, type: incomplete(), defined: true };
  const name = p.identifier();
  const { tags } = p.symbols;
  const defines = p.sees("{");
  let found = defines || p.sees(";") ? tags.findInnermost(name.text) : tags.find(name.text);
  if (!found) {
    found = { keyword, type: incomplete(name.text), defined: false };
    tags.declare(name.text, found);
  }
  if (found.keyword !== keyword) fail(name, `'${name.text}' was declared with '${found.keyword}'`);
  if (defines && found.defined) fail(name, `redefinition of '${keyword} ${name.text}'`);
  found.defined ||= defines;
  return found;
}

export function structOrUnionSpecifier(p: Parser, keyword: "struct" | "union"): CType {
  const attributes = attributeSpecifiers(p);
  const { type } = tag(p, keyword, (name) => ({
    kind: "record",
    qualifiers: 0,
    record: { keyword, tag: name, layout: undefined },
  }));
  if (type.kind !== "record" || !p.accept("{")) return type;
  const members: MemberDeclaration[] = [];
  while (!p.sees("}")) structDeclaration(p, members);
  const packing = p.packing.get(p.next());
  attributeSpecifiers(p, attributes);
  type.record.layout = layOutRecord(members, { isUnion: keyword === "union", attributes, packing });
  return type;
}

function structDeclaration(p: Parser, members: MemberDeclaration[]): void {
  if (p.accept(";") || staticAssertDeclaration(p)) return;
  const start = p.peek();
  const specifiers = specifierQualifierList(p);
  if (p.accept(";")) {
    const { type, attributes } = specifiers;
    if (type.kind === "record" && type.record.tag === undefined) {
      members.push({ at: start, name: undefined, type, width: undefined, attributes });
    }
    return;
  }
  do {
    const at = p.peek();
    const { name, type, attributes } = declarator(
      p,
      specifiers,
      p.sees(":") ? "abstract" : "named",
    );
    const width = p.accept(":") && integerConstant(constantExpression(p), "the bit-field's width");
    attributeSpecifiers(p, attributes);
    const bits = width === undefined ? undefined : Number(width);
    members.push({ at: name ?? at, name: name?.text, type, width: bits, attributes });
  } while (p.accept(","));
  if (!p.sees("}")) p.expect(";");
}

const PACKED_ENUM_TYPES = [UNSIGNED_CHAR, SIGNED_CHAR, UNSIGNED_SHORT, SHORT];
const ENUM_TYPES = [UNSIGNED, INT, UNSIGNED_LONG, LONG];

function holds({ size, signed }: IntegerType, value: bigint): boolean {
  return wrapInteger(value, size * 8, signed) === value;
}

export function enumSpecifier(p: Parser): CType {
  const attributes = attributeSpecifiers(p);
  const entry = tag(p, "enum", (name) => ({ ...UNSIGNED, enumeration: { tag: name } }));
  const open = p.accept("{");
  if (!open || entry.type.kind !== "integer") return entry.type;
  const enumerators: [Token, bigint][] = [];
  do {
    if (enumerators.length > 0 && p.sees("}")) break;
    enumerators.push(enumerator(p, (enumerators.at(-1)?.[1] ?? -1n) + 1n));
  } while (p.accept(","));
  p.expect("}");
  const { packed } = attributeSpecifiers(p, attributes);
  const underlying = [...(packed ? PACKED_ENUM_TYPES : []), ...ENUM_TYPES].find((type) =>
    enumerators.every(([, value]) => holds(type, value)),
  );
  if (!underlying) fail(open, "no integer type holds all the values of this enumeration");
  entry.type = { ...underlying, enumeration: entry.type.enumeration };
  // As in gcc, a value beyond `int` has the enumeration's own type.
  for (const [name, value] of enumerators) {
    if (!holds(INT, value)) p.symbols.names.declare(name.text, constant(entry.type, value, name));
  }
  return entry.type;
}

function enumerator(p: Parser, implied: bigint): [Token, bigint] {
  const name = p.identifier();
  attributeSpecifiers(p);
  const value = p.accept("=") ? integerConstant(constantExpression(p), "the value") : implied;
  const type = [INT, LONG].find((candidate) => holds(candidate, value)) ?? UNSIGNED_LONG;
  p.symbols.declare(name, constant(type, value, name));
  return [name, value];
}
