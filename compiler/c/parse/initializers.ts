/** Initialisers and compound literals (C11 6.7.9 and 6.5.2.5). */
import { quoteType } from "../check/compatibility.ts";
import { integerConstant } from "../check/constants.ts";
import {
  BracedList,
  COMPOUND_LITERAL,
  completedType,
  extent,
  flatten,
  type InitializerTree,
  initializerValue,
  initializesWhole,
  staticInitializer,
} from "../check/initializers.ts";
import { reference } from "../check/objects.ts";
import { makeLocal } from "../check/symbols.ts";
import type { Expr, Initializer, Local, Static, Variable } from "../check/tree.ts";
import { type CType, hasVariableSize, INT, isComplete, sizeOf } from "../check/types.ts";
import { fail } from "../diagnostics.ts";
import type { Token } from "../preprocess/token.ts";
import { withinSizeLimit } from "./declarators.ts";
import { assignmentExpression, constantExpression } from "./expressions.ts";
import type { Parser } from "./parser.ts";

export function initializeStatic(p: Parser, variable: Static): void {
  const outer = p.inStaticInitializer;
  p.inStaticInitializer = true;
  variable.initializer = staticInitializer(initializerOf(p, variable));
  p.inStaticInitializer = outer;
}

export function initializeLocal(p: Parser, variable: Local): Initializer {
  const parts = initializerOf(p, variable);
  if (extent(parts) > sizeOf(variable.type)) {
    fail(variable.at, "only a static object can initialise a flexible array member");
  }
  return parts;
}

/** Also gives an array of unknown size its length. */
function initializerOf(p: Parser, variable: Variable): Initializer {
  const { type, at } = variable;
  if (hasVariableSize(type)) fail(at, "a variable-length array cannot have an initialiser");
  if (type.kind !== "array" && !isComplete(type)) fail(at, `cannot initialise ${quoteType(type)}`);
  const tree = p.sees("{")
    ? initializerList(p, type)
    : initializerValue(assignmentExpression(p), type, p.warnings);
  variable.type = withinSizeLimit(completedType(type, tree), at);
  return flatten(type, tree);
}

function initializerList(p: Parser, type: CType): InitializerTree {
  p.expect("{");
  const list = new BracedList(type, p.warnings, () => p.countRepeatedInitializer());
  let string: Expr | undefined;
  while (!p.sees("}")) {
    const isFirst = !designation(p, list) && list.children.size === 0 && !string;
    if (p.sees("{")) {
      bracedItem(p, list);
    } else {
      const item = assignmentExpression(p);
      if (isFirst && type.kind === "array" && initializesWhole(item, type)) string = item;
      else list.addExpression(item);
    }
    if (!p.accept(",")) break;
  }
  p.expect("}");
  return string ? initializerValue(string, type, p.warnings) : list.children;
}

function bracedItem(p: Parser, list: BracedList): void {
  const type = list.nextType();
  if (!type) p.warnings.add(p.peek(), "excess elements in initialiser");
  const tree = p.nested(() => initializerList(p, type ?? INT));
  if (type) list.add(tree);
}

/** Returns whether there was one. GNU C's older `member: value` and `[index] value` count too. */
function designation(p: Parser, list: BracedList): boolean {
  if (p.seesIdentifier() && p.sees(":", 1)) {
    list.designateMember(p.next(), true);
    p.next();
    return true;
  }
  let first = true;
  for (; p.sees(".") || p.sees("["); first = false) {
    const opener = p.next();
    if (opener.text === ".") {
      list.designateMember(p.identifier(), first);
    } else {
      list.designateElements(...constantRange(p, "the index"), opener, first);
      p.expect("]");
    }
  }
  if (!first) p.accept("=");
  return !first;
}

/** A constant, or GNU C's `low ... high`. */
export function constantRange(p: Parser, what: string): [bigint, bigint] {
  const low = integerConstant(constantExpression(p), what);
  return [low, p.accept("...") ? integerConstant(constantExpression(p), what) : low];
}

export function compoundLiteral(p: Parser, type: CType, at: Token): Expr {
  if (p.function && !p.inStaticInitializer) {
    const variable = makeLocal(COMPOUND_LITERAL, type, at);
    variable.loop = p.function?.labels.continues.at(-1);
    const initializer = initializeLocal(p, variable);
    return { kind: "compoundLiteral", type: variable.type, at, variable, initializer };
  }
  const variable = p.symbols.addPrivate(p.function?.name ?? "static", COMPOUND_LITERAL, type, at);
  initializeStatic(p, variable);
  return reference(variable, at);
}
