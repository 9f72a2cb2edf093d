/** Declarations (C11 6.7), at file scope and in blocks. */
import { must } from "../../ir/support.ts";
import { quoteType } from "../check/compatibility.ts";
import { integerConstant } from "../check/constants.ts";
import { rvalue } from "../check/conversions.ts";
import { flatten } from "../check/initializers.ts";
import { addressOf, call, reference } from "../check/objects.ts";
import { sizeOfType } from "../check/operators.ts";
import { makeLocal } from "../check/symbols.ts";
import type { Expr, Local, Statement, Static } from "../check/tree.ts";
import { hasVariableSize, isComplete, isVariablyModified, qualify } from "../check/types.ts";
import { fail } from "../diagnostics.ts";
import { spell, type Token } from "../preprocess/token.ts";
import { asmLabel, attributeSpecifiers, stringTokens } from "./attributes.ts";
import { type Declarator, declarator } from "./declarators.ts";
import { functionDefinition } from "./definitions.ts";
import { assignmentExpression, constantExpression } from "./expressions.ts";
import { initializeLocal, initializeStatic } from "./initializers.ts";
import type { Parser } from "./parser.ts";
import { declarationSpecifiers, type Specifiers } from "./specifiers.ts";

export type Declared = Declarator & Omit<Specifiers, "type"> & { readonly name: Token };

/** Adds what the declaration does at run time to `body`. At file scope it may define a function. */
export function declaration(p: Parser, body: Statement[]): void {
  if (staticAssertDeclaration(p)) return;
  const [specifiers, sharedLengths] = p.withLengths(declarationSpecifiers);
  evaluateLengths(sharedLengths, body);
  if (p.accept(";")) return;
  let first = true;
  do {
    const [parsed, lengths] = p.withLengths(() => declarator(p, specifiers, "named"));
    const declared = joined(specifiers, parsed);
    if (first && seesFunctionBody(p, declared)) {
      functionDefinition(p, declared);
      return;
    }
    evaluateLengths(lengths, body);
    initDeclarator(p, declared, body);
    first = false;
  } while (p.accept(","));
  p.expect(";");
}

function joined({ storage, inline, inferred }: Specifiers, parsed: Declarator): Declared {
  const { type, attributes, parameters, bracketQualifiers } = parsed;
  const name = must(parsed.name, "a declared name");
  return { name, type, attributes, parameters, bracketQualifiers, storage, inline, inferred };
}

function seesFunctionBody(p: Parser, { type, parameters }: Declared): boolean {
  if (type.kind !== "function" || !parameters) return false;
  return p.sees("{") || (!type.parameters && parameters.locals.length > 0 && p.seesType());
}

export function evaluateLengths(lengths: readonly Expr[], body: Statement[]): void {
  for (const length of lengths) {
    body.push({ kind: "expression", at: length.at, expression: rvalue(length) });
  }
}

/** Returns whether there was one. */
export function staticAssertDeclaration(p: Parser): boolean {
  const keyword = p.accept("_Static_assert");
  if (!keyword) return false;
  p.expect("(");
  const value = integerConstant(constantExpression(p), "the asserted condition");
  const message = p.accept(",") ? `: ${spell(stringTokens(p))}` : "";
  p.expect(")");
  p.expect(";");
  if (value === 0n) fail(keyword, `static assertion failed${message}`);
  return true;
}

function initDeclarator(p: Parser, declared: Declared, body: Statement[]): void {
  const { name, type, storage, attributes } = declared;
  const symbol = asmLabel(p);
  attributeSpecifiers(p, attributes);
  const { atFileScope } = p.symbols.names;
  if (atFileScope ? isVariablyModified(type) : storage === "static" && hasVariableSize(type)) {
    fail(name, `the size of '${name.text}' must be constant`);
  }
  if (storage === "typedef") {
    const aligned = attributes.aligned ? { ...type, align: attributes.aligned } : type;
    p.symbols.declare(name, { kind: "typedef", type: aligned });
  } else if (atFileScope || storage === "extern" || type.kind === "function") {
    const entity = linkedDeclaration(p, declared);
    if (symbol) entity.symbol = symbol;
  } else if (storage === "static") {
    staticLocal(p, declared);
  } else {
    const variable = (declared.inferred ? inferredLocal : automaticLocal)(p, declared, body);
    if (attributes.cleanup) addCleanup(p, variable, attributes.cleanup, name);
  }
}

function addCleanup(p: Parser, variable: Local, cleaner: Static, at: Token): void {
  const { labels } = p.enclosingFunction(at, "a cleanup");
  const address = addressOf(reference(variable, at), at);
  const cleanup = call(reference(cleaner, at), [address], p.warnings);
  labels.scoped = { variable, cleanup, outer: labels.scoped };
}

function linkedDeclaration(p: Parser, declared: Declared): Static {
  const { name, type, storage } = declared;
  const { atFileScope } = p.symbols.names;
  if (storage && storage !== "extern" && (storage !== "static" || !atFileScope)) {
    fail(name, `'${name.text}' cannot be '${storage}' here`);
  }
  if (declared.inferred) fail(name, "'__auto_type' is supported only for automatic variables");
  const entity = p.symbols.declareLinked(declared);
  if (type.kind === "function") return entity;
  entity.tentative ||= storage !== "extern" && entity.attributes.alias === undefined;
  if (p.accept("=")) {
    if (!atFileScope) fail(name, `'${name.text}' is 'extern' and has an initialiser`);
    if (entity.initializer) fail(name, `redefinition of '${name.text}'`);
    initializeStatic(p, entity);
  }
  return entity;
}

function staticLocal(p: Parser, { name, type, attributes }: Declared): void {
  const variable = p.symbols.addPrivate(p.function?.name ?? "static", name.text, type, name);
  variable.attributes.aligned = attributes.aligned;
  p.symbols.declare(name, variable);
  if (p.accept("=")) initializeStatic(p, variable);
  else requireComplete(name, type);
}

function automaticLocal(p: Parser, { name, type, attributes }: Declared, body: Statement[]): Local {
  const variable = makeLocal(name.text, type, name);
  variable.align = attributes.aligned;
  variable.loop = p.function?.labels.continues.at(-1);
  p.symbols.declare(name, variable);
  if (p.accept("=")) {
    body.push({
      kind: "initialize",
      at: name,
      variable,
      initializer: initializeLocal(p, variable),
    });
    return variable;
  }
  requireComplete(name, type);
  if (hasVariableSize(type)) {
    const { labels } = p.enclosingFunction(name, "a variable-length array");
    labels.scoped = { variable, outer: labels.scoped };
    body.push({ kind: "allocate", at: name, array: labels.scoped, size: sizeOfType(type, name) });
  }
  return variable;
}

function inferredLocal(p: Parser, { name, type }: Declared, body: Statement[]): Local {
  p.expect("=");
  const value = rvalue(assignmentExpression(p));
  requireComplete(name, value.type);
  const variable = makeLocal(name.text, qualify(value.type, type.qualifiers), name);
  variable.loop = p.function?.labels.continues.at(-1);
  p.symbols.declare(name, variable);
  body.push({ kind: "initialize", at: name, variable, initializer: flatten(value.type, value) });
  return variable;
}

function requireComplete(name: Token, type: Declared["type"]): void {
  if (!isComplete(type)) fail(name, `'${name.text}' has incomplete type ${quoteType(type)}`);
}
