/** Declarators and type names (C11 6.7.6 and 6.7.7). */
import { quoteType } from "../check/compatibility.ts";
import { convert, rvalue } from "../check/conversions.ts";
import { assign, reference } from "../check/objects.ts";
import { makeLocal } from "../check/symbols.ts";
import type { Attributes, Expr, Local } from "../check/tree.ts";
import {
  type ArrayType,
  arrayOf,
  type CType,
  functionOf,
  INT,
  isComplete,
  LONG,
  pointerTo,
  sizeOf,
  unqualified,
} from "../check/types.ts";
import { fail } from "../diagnostics.ts";
import { LIMITS } from "../limits.ts";
import type { Token } from "../preprocess/token.ts";
import type { Location } from "../source.ts";
import { attributeSpecifiers } from "./attributes.ts";
import { assignmentExpression } from "./expressions.ts";
import type { Parser } from "./parser.ts";
import {
  declarationSpecifiers,
  QUALIFIER_BITS,
  rejectUnknownType,
  type Specifiers,
  specifierQualifierList,
} from "./specifiers.ts";

export interface Parameters {
  readonly locals: readonly Local[];
  /** The variable array lengths in their types, which a definition evaluates on entry. */
  readonly lengths: readonly Expr[];
}

export interface Declarator {
  readonly name: Token | undefined;
  readonly type: CType;
  /** Its own and those of the specifiers. */
  readonly attributes: Attributes;
  /** Present if the name itself is declared as a function. */
  readonly parameters: Parameters | undefined;
  /** The qualifiers within the brackets of an array parameter. */
  readonly bracketQualifiers: number;
}

type Naming = "named" | "abstract" | "either";

/** One `*`, `[]` or `()`. */
interface Derivation {
  apply(type: CType): CType;
  readonly parameters?: Parameters;
  readonly bracketQualifiers?: number;
}

interface Progress {
  name: Token | undefined;
  /** From the name outwards. */
  readonly derivations: Derivation[];
  readonly attributes: Attributes;
}

export function declarator(p: Parser, specifiers: Specifiers, naming: Naming): Declarator {
  const attributes = { ...specifiers.attributes };
  const progress: Progress = { name: undefined, derivations: [], attributes };
  pointerDeclarator(p, progress, naming);
  attributeSpecifiers(p, attributes);
  const { name, derivations } = progress;
  if (derivations.length > LIMITS.nesting) {
    fail(name ?? p.peek(), `the declarator nests deeper than the limit of ${LIMITS.nesting}`);
  }
  const type = derivations.reduceRight((inner, { apply }) => apply(inner), specifiers.type);
  if (derivedDepth(type) > LIMITS.nesting) {
    fail(name ?? p.peek(), `the type nests deeper than the limit of ${LIMITS.nesting}`);
  }
  const { parameters, bracketQualifiers = 0 } = derivations[0] ?? {};
  return { name, type, attributes, parameters, bracketQualifiers };
}

/** Typedefs can build a type that is deeper than any one declarator. */
function derivedDepth(type: CType): number {
  if (type.kind === "array") return 1 + derivedDepth(type.element);
  if (type.kind === "pointer") return 1 + derivedDepth(type.target);
  return type.kind === "function" ? 1 + derivedDepth(type.result) : 0;
}

export function typeName(p: Parser): CType {
  return declarator(p, specifierQualifierList(p), "abstract").type;
}

function pointerDeclarator(p: Parser, progress: Progress, naming: Naming): void {
  attributeSpecifiers(p, progress.attributes);
  const pointers: Derivation[] = [];
  while (p.accept("*")) {
    const qualifiers = typeQualifierList(p, progress.attributes);
    pointers.push({ apply: (target) => pointerTo(target, qualifiers) });
  }
  directDeclarator(p, progress, naming);
  for (const pointer of pointers.reverse()) progress.derivations.push(pointer);
}

function typeQualifierList(p: Parser, attributes: Attributes): number {
  for (let qualifiers = 0; ; p.next()) {
    attributeSpecifiers(p, attributes);
    const bit = QUALIFIER_BITS.get(p.peek().text);
    if (bit === undefined) return qualifiers;
    qualifiers |= bit;
  }
}

function directDeclarator(p: Parser, progress: Progress, naming: Naming): void {
  if (p.sees("(") && (naming === "named" || !seesParameterList(p))) {
    p.next();
    p.nested(() => pointerDeclarator(p, progress, naming));
    p.expect(")");
  } else if (naming === "named" || (naming === "either" && p.seesIdentifier())) {
    progress.name = p.identifier();
  }
  while (p.sees("[") || p.sees("(")) {
    progress.derivations.push(p.nested(p.sees("[") ? arraySuffix : functionSuffix));
  }
}

/** Tells `(int)` from `(*name)` where a declarator need not have a name. */
function seesParameterList(p: Parser): boolean {
  let ahead = 1;
  while (p.sees("__attribute__", ahead)) ahead = p.pastParentheses(ahead + 1);
  return p.sees(")", ahead) || p.sees("...", ahead) || p.seesType(ahead);
}

function arraySuffix(p: Parser): Derivation {
  const open = p.expect("[");
  p.accept("static");
  const bracketQualifiers = typeQualifierList(p, {});
  p.accept("static");
  const length = p.sees("]") ? undefined : arrayLength(p);
  p.expect("]");
  const apply = (element: CType) => {
    if (!isComplete(element)) fail(open, `an array cannot have elements of ${quoteType(element)}`);
    return withinSizeLimit(arrayOf(element, length), open);
  };
  return { apply, bracketQualifiers };
}

export function withinSizeLimit(type: CType, at: Location): CType {
  if (sizeOf(type) > LIMITS.objectBytes) {
    fail(at, `the array is larger than the limit of ${LIMITS.objectBytes} bytes`);
  }
  return type;
}

function arrayLength(p: Parser): ArrayType["length"] {
  if (p.sees("*") && p.sees("]", 1)) return makeLocal("length", LONG, p.next());
  const length = rvalue(assignmentExpression(p));
  const { at } = length;
  if (length.type.kind !== "integer") fail(at, "the length of an array must be an integer");
  if (length.kind === "constant") {
    return length.value < 0n
      ? fail(at, "the length of the array is negative")
      : Number(length.value);
  }
  const variable = makeLocal("length", LONG, at);
  variable.loop = p.function?.labels.continues.at(-1);
  p.deferLength(assign(reference(variable, at), convert(length, LONG), at, p.warnings));
  return variable;
}

function functionSuffix(p: Parser): Derivation {
  const open = p.expect("(");
  if (!p.seesType()) rejectUnknownType(p);
  const prototyped = p.seesType();
  const [locals, lengths] = p.withLengths(() =>
    p.symbols.inScope(() => (prototyped ? parameterList(p) : identifierList(p))),
  );
  const variadic = prototyped && p.accept("...") !== undefined;
  p.expect(")");
  const types = prototyped ? locals.map(({ type }) => unqualified(type)) : undefined;
  const apply = (result: CType) => {
    if (result.kind === "array" || result.kind === "function") {
      fail(open, `a function cannot return ${quoteType(result)}`);
    }
    return functionOf(unqualified(result), types, variadic);
  };
  return { apply, parameters: { locals, lengths } };
}

/** The parameters of an old-style definition, which are `int` until declared otherwise. */
function identifierList(p: Parser): Local[] {
  const locals: Local[] = [];
  while (!p.sees(")")) {
    if (locals.length > 0) p.expect(",");
    const name = p.identifier();
    locals.push(makeLocal(name.text, INT, name));
  }
  return locals;
}

function parameterList(p: Parser): Local[] {
  const locals: Local[] = [];
  do {
    if (p.sees("...")) return locals;
    const start = p.peek();
    const declared = declarator(p, parameterSpecifiers(p), "either");
    const { name, type } = declared;
    if (type.kind === "void" && !name && locals.length === 0 && p.sees(")")) break;
    const local = makeLocal(name?.text ?? "", parameterType(declared, start), name ?? start);
    if (name) p.symbols.declare(name, local);
    locals.push(local);
  } while (p.accept(","));
  return p.sees("...") ? p.unexpected("','") : locals;
}

export function parameterSpecifiers(p: Parser): Specifiers {
  const start = p.peek();
  if (start.kind !== "identifier") p.unexpected("a parameter declaration");
  const specifiers = declarationSpecifiers(p);
  const { storage = "register" } = specifiers;
  if (storage !== "register") fail(start, `a parameter cannot be '${storage}'`);
  return specifiers;
}

/** Arrays and functions are passed as pointers. */
export function parameterType({ name, type, bracketQualifiers }: Declarator, start: Token): CType {
  if (type.kind === "void") fail(name ?? start, "a parameter cannot have type 'void'");
  if (type.kind === "array") return pointerTo(type.element, bracketQualifiers);
  return type.kind === "function" ? pointerTo(type) : type;
}
