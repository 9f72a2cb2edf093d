/** Primary expressions (C11 6.5.1), with the builtins and GNU C's statement expressions. */
import { BUILTINS, callBuiltin, nextVariadicArgument } from "../check/builtins.ts";
import { compatible, compatibleUnqualified, quoteType } from "../check/compatibility.ts";
import { constant, truthConstant } from "../check/constants.ts";
import { convert, rvalue } from "../check/conversions.ts";
import { LIBRARY } from "../check/library.ts";
import { characterConstant, numberConstant, stringLiteral, stringOf } from "../check/literals.ts";
import { addressOf, dereference, memberAccess, reference } from "../check/objects.ts";
import { comma } from "../check/operators.ts";
import type { Expr, Variable } from "../check/tree.ts";
import { CONST, functionOf, INT, pointerTo, UNSIGNED_LONG, VOID } from "../check/types.ts";
import { fail } from "../diagnostics.ts";
import { type Token, tokenAt } from "../preprocess/token.ts";
import { stringTokens } from "./attributes.ts";
import { typeName } from "./declarators.ts";
import {
  argumentExpressionList,
  assignmentExpression,
  expression,
  postfixOperators,
} from "./expressions.ts";
import type { Parser } from "./parser.ts";
import { compoundStatement } from "./statements.ts";

const BUILTIN_PREFIX = "__builtin_";
const FUNCTION_NAMES = new Set(["__func__", "__FUNCTION__", "__PRETTY_FUNCTION__"]);

export function primaryExpression(p: Parser): Expr {
  const token = p.peek();
  if (token.kind === "number") return numberConstant(p.next());
  if (token.kind === "character") return characterConstant(p.next());
  if (token.kind === "string") return stringLiteral(stringTokens(p), token);
  if (token.text === "_Generic") return parenthesised(p, p.next(), genericSelection);
  if (token.text === "(") return parenthesised(p, token, groupedExpression);
  if (!p.seesIdentifier() || p.seesType()) p.unexpected("an expression");
  return identifierExpression(p, p.next());
}

function parenthesised(p: Parser, at: Token, rule: (p: Parser, at: Token) => Expr): Expr {
  p.expect("(");
  const result = p.nested(() => rule(p, at));
  p.expect(")");
  return result;
}

function groupedExpression(p: Parser, open: Token): Expr {
  return p.sees("{") ? statementExpression(p, open) : expression(p);
}

function statementExpression(p: Parser, at: Token): Expr {
  p.enclosingFunction(at, "a statement expression");
  const block = compoundStatement(p);
  const final = block.body.at(-1);
  if (final?.kind !== "expression") {
    return { kind: "statements", type: VOID, at, block, value: undefined };
  }
  const value = final.expression;
  const rest = { ...block, body: block.body.slice(0, -1) };
  return { kind: "statements", type: value.type, at, block: rest, value };
}

function identifierExpression(p: Parser, name: Token): Expr {
  const meaning = p.symbols.names.find(name.text);
  if (meaning?.kind === "constant") return { ...meaning, at: name };
  if (meaning && meaning.kind !== "typedef") return variableExpression(p, meaning, name);
  if (FUNCTION_NAMES.has(name.text)) {
    const units = Array.from(p.function?.name ?? "", (char) => char.charCodeAt(0));
    return stringOf(units, name);
  }
  if (name.text.startsWith(BUILTIN_PREFIX)) return builtinExpression(p, name);
  if (!p.sees("(")) fail(name, `'${name.text}' is undeclared`);
  const known = p.symbols.isLinked(name.text);
  if (!known) p.warnings.add(name, `implicit declaration of function '${name.text}'`);
  const type = LIBRARY.get(name.text) ?? functionOf(INT, undefined);
  return reference(p.symbols.assumeFunction(name, type), name);
}

/** In a static initialiser, gcc lets a `const` number with a constant value stand for that value. */
function variableExpression(p: Parser, variable: Variable, name: Token): Expr {
  const { type } = variable;
  const value = variable.kind === "static" ? variable.initializer?.[0]?.value : undefined;
  const known = p.inStaticInitializer && type.qualifiers === CONST && type.kind !== "record";
  const object = reference(variable, name);
  return known && value && object.kind === "variable" ? { ...object, value } : object;
}

function builtinExpression(p: Parser, token: Token): Expr {
  const name = token.text.slice(BUILTIN_PREFIX.length);
  if (name === "va_arg") return parenthesised(p, token, vaArg);
  if (name === "offsetof") return parenthesised(p, token, offsetOf);
  if (name === "types_compatible_p") return parenthesised(p, token, typesCompatible);
  const builtin = BUILTINS.get(name);
  if (builtin) {
    return callBuiltin(token.text, builtin, {
      at: token,
      args: argumentExpressionList(p),
      warnings: p.warnings,
      inVariadicFunction: p.function?.type.variadic ?? false,
    });
  }
  const type = LIBRARY.get(name) ?? fail(token, `'${token.text}' is not supported`);
  return reference(p.symbols.assumeFunction(tokenAt(token, "identifier", name), type), token);
}

function vaArg(p: Parser, at: Token): Expr {
  const list = assignmentExpression(p);
  p.expect(",");
  const [type, lengths] = p.withLengths(typeName);
  return comma(lengths, nextVariadicArgument(list, type, at));
}

function offsetOf(p: Parser, at: Token): Expr {
  const origin = dereference(constant(pointerTo(typeName(p)), 0n, at), at);
  p.expect(",");
  const member = postfixOperators(p, memberAccess(origin, p.identifier()));
  return convert(addressOf(member, at), UNSIGNED_LONG);
}

function typesCompatible(p: Parser, at: Token): Expr {
  const first = typeName(p);
  p.expect(",");
  return truthConstant(compatibleUnqualified(first, typeName(p)), at);
}

function genericSelection(p: Parser, keyword: Token): Expr {
  const { type } = rvalue(assignmentExpression(p));
  let chosen: Expr | undefined;
  let fallback: Expr | undefined;
  while (p.accept(",")) {
    const start = p.peek();
    const candidate = p.accept("default") ? undefined : typeName(p);
    p.expect(":");
    const result = assignmentExpression(p);
    if (candidate && !compatible(candidate, type)) continue;
    if (candidate ? chosen : fallback) fail(start, "'_Generic' has two associations for one type");
    if (candidate) chosen = result;
    else fallback = result;
  }
  return chosen ?? fallback ?? fail(keyword, `'_Generic' has no case for ${quoteType(type)}`);
}
