/** Statements (C11 6.8). */
import { quoteType } from "../check/compatibility.ts";
import { constant } from "../check/constants.ts";
import { assignable, cast, condition, promote, rvalue } from "../check/conversions.ts";
import { checkCasesDiffer, checkJump, type Labels, type OpenSwitch } from "../check/labels.ts";
import type { BlockStatement, Expr, IfArm, Label, Statement } from "../check/tree.ts";
import { VOID, VOID_POINTER } from "../check/types.ts";
import { fail } from "../diagnostics.ts";
import { stringBytes } from "../preprocess/literals.ts";
import type { Token } from "../preprocess/token.ts";
import { attributeSpecifiers, stringTokens } from "./attributes.ts";
import { declaration } from "./declarations.ts";
import { expression } from "./expressions.ts";
import { constantRange } from "./initializers.ts";
import type { Parser } from "./parser.ts";
import { rejectUnknownType } from "./specifiers.ts";

function labelsOf(p: Parser): Labels {
  return p.enclosingFunction(p.peek(), "a statement").labels;
}

/** Runs `fill` in a new scope, whose arrays are freed and whose cleanups run at its end. */
function block(p: Parser, fill: (body: Statement[]) => void): BlockStatement {
  const at = p.peek();
  const labels = labelsOf(p);
  const outerScoped = labels.scoped;
  const body: Statement[] = [];
  labels.local.enter();
  p.nested(() => p.symbols.inScope(() => fill(body)));
  labels.local.leave();
  const { scoped } = labels;
  labels.scoped = outerScoped;
  return { kind: "block", at, body, scoped, outerScoped };
}

export function compoundStatement(p: Parser): BlockStatement {
  return block(p, (body) => blockItemList(p, body));
}

/** Reads the braces too, and returns the closing one. */
export function blockItemList(p: Parser, body: Statement[]): Token {
  p.expect("{");
  for (;;) {
    statementPrefixes(p, body);
    if (p.sees("}") || p.peek().kind === "end") return p.expect("}");
    if (p.accept("__label__")) localLabelDeclaration(p);
    else if (p.seesType() || p.sees("_Static_assert")) declaration(p, body);
    else body.push(unlabeledStatement(p));
  }
}

function localLabelDeclaration(p: Parser): void {
  const labels = labelsOf(p);
  do labels.local.declare(p.identifier().text, labels.here());
  while (p.accept(","));
  p.expect(";");
}

/** The body of an `if`, a loop or a `switch`. */
function statement(p: Parser): Statement {
  if (p.sees("{")) return compoundStatement(p);
  return block(p, (body) => {
    statementPrefixes(p, body);
    attributeSpecifiers(p);
    body.push(unlabeledStatement(p));
  });
}

/** Labels and region markers are statements of their own, so a run of them needs no recursion. */
function statementPrefixes(p: Parser, body: Statement[]): void {
  for (let at = p.peek(); ; at = p.peek()) {
    if (at.kind === "pragma") {
      body.push({ kind: "region", at, begins: p.next().text === "#pragma scop" });
    } else if (at.text === "case" || at.text === "default") {
      body.push({ kind: "label", at, label: caseLabel(p, p.next()) });
      p.expect(":");
    } else if (p.sees(":", 1) && p.seesIdentifier()) {
      body.push({ kind: "label", at, label: labelsOf(p).define(p.next()) });
      p.next();
      attributeSpecifiers(p);
    } else {
      return;
    }
  }
}

function caseLabel(p: Parser, at: Token): Label {
  const labels = labelsOf(p);
  const open = labels.switches.at(-1) ?? fail(at, `'${at.text}' is not within a switch`);
  const label = labels.here();
  checkJump(open.exit.scoped, label, at);
  if (at.text === "default") {
    if (open.otherwise) fail(at, "more than one 'default' in a switch");
    open.otherwise = label;
    return label;
  }
  const [first, last] = constantRange(p, "the case label");
  const low = constant(open.type, first, at).value;
  const high = constant(open.type, last, at).value;
  if (low <= high) open.cases.push({ at, low, high, label });
  return label;
}

function unlabeledStatement(p: Parser): Statement {
  const at = p.peek();
  switch (at.text) {
    case "{":
      return compoundStatement(p);
    case "if":
      return ifStatement(p);
    case "switch":
      return switchStatement(p, p.next());
    case "while":
      return whileStatement(p, p.next());
    case "do":
      return doStatement(p, p.next());
    case "for":
      return block(p, (body) => forStatement(p, p.next(), body));
    default: {
      const result = simpleStatement(p, at);
      p.expect(";");
      return result;
    }
  }
}

/** A statement that ends in a semicolon, without that. */
function simpleStatement(p: Parser, at: Token): Statement {
  switch (at.text) {
    case ";":
      return { kind: "block", at, body: [] };
    case "goto":
      return gotoStatement(p, p.next());
    case "break":
    case "continue":
      return loopJump(p, p.next());
    case "return":
      return returnStatement(p, p.next());
    case "asm":
      return asmStatement(p, p.next());
    default:
      rejectUnknownType(p);
      return { kind: "expression", at, expression: rvalue(expression(p)) };
  }
}

function parenthesisedExpression(p: Parser): Expr {
  p.expect("(");
  const value = expression(p);
  p.expect(")");
  return value;
}

function ifStatement(p: Parser): Statement {
  const at = p.peek();
  const arms: IfArm[] = [];
  while (p.accept("if")) {
    arms.push({ condition: condition(parenthesisedExpression(p)), body: statement(p) });
    if (!p.accept("else")) return { kind: "if", at, arms, otherwise: undefined };
  }
  return { kind: "if", at, arms, otherwise: statement(p) };
}

function switchStatement(p: Parser, at: Token): Statement {
  const value = promote(parenthesisedExpression(p));
  if (value.type.kind !== "integer") fail(value.at, `cannot switch on ${quoteType(value.type)}`);
  const labels = labelsOf(p);
  const open: OpenSwitch = { type: value.type, cases: [], exit: labels.here() };
  labels.switches.push(open);
  labels.breaks.push(open.exit);
  const body = statement(p);
  labels.breaks.pop();
  labels.switches.pop();
  const { cases, exit, otherwise = exit } = open;
  checkCasesDiffer(cases);
  return { kind: "switch", at, value, cases, otherwise, body, exit };
}

function loopBody(p: Parser): { body: Statement; next: Label; exit: Label } {
  const labels = labelsOf(p);
  const [next, exit] = [labels.here(), labels.here()];
  labels.continues.push(next);
  labels.breaks.push(exit);
  const body = statement(p);
  labels.breaks.pop();
  labels.continues.pop();
  return { body, next, exit };
}

function whileStatement(p: Parser, at: Token): Statement {
  const test = condition(parenthesisedExpression(p));
  return { kind: "loop", at, testsFirst: true, condition: test, step: undefined, ...loopBody(p) };
}

function doStatement(p: Parser, at: Token): Statement {
  const body = loopBody(p);
  p.expect("while");
  const test = condition(parenthesisedExpression(p));
  p.expect(";");
  return { kind: "loop", at, testsFirst: false, condition: test, step: undefined, ...body };
}

function forStatement(p: Parser, at: Token, body: Statement[]): void {
  p.expect("(");
  if (p.seesType()) {
    declaration(p, body);
  } else {
    if (!p.sees(";")) body.push({ kind: "expression", at, expression: rvalue(expression(p)) });
    p.expect(";");
  }
  const test = p.sees(";") ? undefined : condition(expression(p));
  p.expect(";");
  const step = p.sees(")") ? undefined : rvalue(expression(p));
  p.expect(")");
  body.push({ kind: "loop", at, testsFirst: true, condition: test, step, ...loopBody(p) });
}

function gotoStatement(p: Parser, at: Token): Statement {
  if (p.accept("*")) {
    return { kind: "computedGoto", at, address: cast(expression(p), VOID_POINTER, at) };
  }
  const labels = labelsOf(p);
  return labels.jumpTo(labels.use(p.identifier()), at);
}

function loopJump(p: Parser, at: Token): Statement {
  const labels = labelsOf(p);
  const [targets, within] =
    at.text === "break" ? [labels.breaks, "a loop or switch"] : [labels.continues, "a loop"];
  return labels.jumpTo(targets.at(-1) ?? fail(at, `'${at.text}' is not within ${within}`), at);
}

function returnStatement(p: Parser, at: Token): Statement {
  const value = p.sees(";") ? undefined : returnedValue(p, at);
  return { kind: "return", at, value, scoped: labelsOf(p).scoped };
}

function returnedValue(p: Parser, at: Token): Expr {
  const { result } = p.enclosingFunction(at, "'return'").type;
  const value = expression(p);
  if (result.kind !== "void") return assignable(value, result, "in return", p.warnings);
  if (value.type.kind !== "void") p.warnings.add(at, "a function returning 'void' returns a value");
  return cast(value, VOID, at);
}

/** Only the empty `asm` that serves as an optimisation barrier, which does nothing here. */
function asmStatement(p: Parser, at: Token): Statement {
  while (p.accept("volatile") || p.accept("inline"));
  p.expect("(");
  const refuse = () => fail(at, "inline assembly is not supported");
  if (stringTokens(p).some((token) => stringBytes(token).trim() !== "")) refuse();
  const body: Statement[] = [];
  while (!p.accept(")")) {
    if (p.accept(":") || p.accept(",")) continue;
    if (stringTokens(p).some(({ text }) => text.includes("="))) refuse();
    if (!p.sees("(")) continue;
    body.push({ kind: "expression", at, expression: rvalue(parenthesisedExpression(p)) });
  }
  return { kind: "block", at, body };
}
