/** Expressions, from the comma operator down to postfix operators (C11 6.5). */
import { quoteType } from "../check/compatibility.ts";
import { constant } from "../check/constants.ts";
import { bitFieldWidth, cast } from "../check/conversions.ts";
import {
  addressOf,
  assign,
  call,
  compoundAssign,
  dereference,
  increment,
  memberAccess,
  subscript,
} from "../check/objects.ts";
import { binary, comma, conditional, sizeOfType, unary } from "../check/operators.ts";
import type { Expr } from "../check/tree.ts";
import {
  alignOf,
  type CType,
  hasVariableSize,
  isComplete,
  UNSIGNED_LONG,
  VOID_POINTER,
} from "../check/types.ts";
import { fail } from "../diagnostics.ts";
import { LIMITS } from "../limits.ts";
import { type ArithmeticOperator, BINARY_OPERATORS } from "../operators.ts";
import type { Token } from "../preprocess/token.ts";
import { typeName } from "./declarators.ts";
import { compoundLiteral } from "./initializers.ts";
import type { Parser } from "./parser.ts";
import { primaryExpression } from "./primaries.ts";

const COMPOUND_ASSIGNMENTS: ReadonlyMap<string, ArithmeticOperator> = new Map(
  (["+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>"] as const).map((op) => [`${op}=`, op]),
);

export function expression(p: Parser): Expr {
  const effects: Expr[] = [];
  let value = assignmentExpression(p);
  while (p.accept(",")) {
    effects.push(value);
    value = assignmentExpression(p);
  }
  return comma(effects, value);
}

export function assignmentExpression(p: Parser): Expr {
  const target = conditionalExpression(p);
  const token = p.peek();
  const operator = COMPOUND_ASSIGNMENTS.get(token.text);
  if (!operator && token.text !== "=") return target;
  p.next();
  const source = p.nested(assignmentExpression);
  return operator
    ? compoundAssign(operator, target, source, token)
    : assign(target, source, token, p.warnings);
}

/** The caller checks that the result has folded. */
export function constantExpression(p: Parser): Expr {
  return conditionalExpression(p);
}

function conditionalExpression(p: Parser): Expr {
  const test = binaryExpression(p, 0);
  const question = p.accept("?");
  if (!question) return test;
  const ifTrue = p.sees(":") ? undefined : p.nested(expression);
  p.expect(":");
  return conditional(test, ifTrue, p.nested(conditionalExpression), question);
}

/** Precedence climbing over the ten levels from `||` to `*`. */
function binaryExpression(p: Parser, minimum: number): Expr {
  let left = castExpression(p);
  for (let length = 0; ; length++) {
    const entry = BINARY_OPERATORS.get(p.peek().text);
    if (!entry || entry.precedence < minimum) return left;
    const token = p.next();
    if (left.kind !== "constant") limitChain(length, token);
    left = binary(entry.operator, left, binaryExpression(p, entry.precedence + 1), token);
  }
}

function limitChain(length: number, operator: Token): void {
  if (length < LIMITS.operatorChain) return;
  fail(operator, `more operators in a row than the limit of ${LIMITS.operatorChain}`);
}

function seesParenthesisedType(p: Parser): boolean {
  return p.sees("(") && p.seesType(1);
}

/** A type name, and the variable array lengths to evaluate before it is used. */
function parenthesisedType(p: Parser): [CType, Expr[]] {
  p.expect("(");
  const result = p.nested(() => p.withLengths(typeName));
  p.expect(")");
  return result;
}

function castExpression(p: Parser): Expr {
  if (!seesParenthesisedType(p)) return unaryExpression(p);
  const open = p.peek();
  const [type, lengths] = parenthesisedType(p);
  if (p.sees("{")) return literalOperand(p, type, lengths, open);
  return comma(lengths, cast(p.nested(castExpression), type, open));
}

function literalOperand(p: Parser, type: CType, lengths: readonly Expr[], open: Token): Expr {
  const literal = p.nested(() => compoundLiteral(p, type, open));
  return postfixOperators(p, comma(lengths, literal));
}

function unaryExpression(p: Parser): Expr {
  const token = p.peek();
  const operand = () => {
    p.next();
    return p.nested(castExpression);
  };
  switch (token.text) {
    case "+":
    case "-":
    case "~":
    case "!":
      return unary(token.text, operand(), token);
    case "++":
    case "--":
      return increment(token, operand(), false);
    case "&":
      return addressOf(operand(), token);
    case "*":
      return dereference(operand(), token);
    case "&&": {
      const { labels } = p.enclosingFunction(p.next(), "a label's address");
      return constant(VOID_POINTER, labels.address(p.identifier()), token);
    }
    case "sizeof":
      return sizeofOperand(p, p.next());
    case "_Alignof":
      return alignmentOperand(p, p.next());
    default:
      return postfixOperators(p, primaryExpression(p));
  }
}

/** The operand of `sizeof` or `_Alignof`: a type in parentheses, or an expression. */
function typeOrExpression(p: Parser): { type: CType; lengths: Expr[]; value?: Expr } {
  const open = p.peek();
  let value: Expr;
  if (seesParenthesisedType(p)) {
    const [type, lengths] = parenthesisedType(p);
    if (!p.sees("{")) return { type, lengths };
    value = literalOperand(p, type, lengths, open);
  } else {
    value = p.nested(unaryExpression);
  }
  if (value.kind === "member" && bitFieldWidth(value))
    fail(open, "a bit-field has no size in bytes");
  return { type: value.type, lengths: [value], value };
}

function sizeofOperand(p: Parser, keyword: Token): Expr {
  const { type, lengths } = typeOrExpression(p);
  return comma(hasVariableSize(type) ? lengths : [], sizeOfType(type, keyword));
}

export function alignmentOperand(p: Parser, keyword: Token): Expr {
  const { type, value } = typeOrExpression(p);
  if (type.kind === "record" && !isComplete(type)) {
    fail(keyword, `'${keyword.text}' applied to incomplete type ${quoteType(type)}`);
  }
  return constant(UNSIGNED_LONG, (value && declaredAlignment(value)) ?? alignOf(type), keyword);
}

function declaredAlignment(object: Expr): number | undefined {
  if (object.kind === "member") return object.member.align;
  if (object.kind !== "variable") return undefined;
  const { variable } = object;
  return variable.kind === "local" ? variable.align : variable.attributes.aligned;
}

export function postfixOperators(p: Parser, primary: Expr): Expr {
  let operand = primary;
  for (let length = 0; ; length++) {
    const token = p.peek();
    limitChain(length, token);
    switch (token.text) {
      case "[":
        p.next();
        operand = subscript(operand, p.nested(expression), token);
        p.expect("]");
        break;
      case "(":
        operand = call(operand, argumentExpressionList(p), p.warnings);
        break;
      case ".":
      case "->":
        p.next();
        if (token.text === "->") operand = dereference(operand, token);
        operand = memberAccess(operand, p.identifier());
        break;
      case "++":
      case "--":
        operand = increment(p.next(), operand, true);
        break;
      default:
        return operand;
    }
  }
}

/** With its parentheses. */
export function argumentExpressionList(p: Parser): Expr[] {
  const args: Expr[] = [];
  p.expect("(");
  if (p.accept(")")) return args;
  do args.push(p.nested(assignmentExpression));
  while (p.accept(","));
  p.expect(")");
  return args;
}
