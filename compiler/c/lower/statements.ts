/** Lowers statements to blocks, laid out in source order. */
import { wrap } from "../../ir/bits.ts";
import { STACK_ALIGNMENT } from "../../ir/function.ts";
import type { Block, Operand, Type } from "../../ir/ir.ts";
import { must } from "../../ir/support.ts";
import type { Expr, Scoped, Statement, StatementOf } from "../check/tree.ts";
import { isAggregate, registerType } from "../check/types.ts";
import { branchOn } from "./conditions.ts";
import { variableAlignment } from "./data.ts";
import type { Emitter } from "./emitter.ts";
import { discard, evaluateInto, value } from "./expressions.ts";
import { initialize } from "./initializers.ts";
import { memoryAt, volatility } from "./places.ts";

/** A longer case range is tested with a compare, not listed value by value. */
const MAX_LISTED_RANGE = 64n;
/** So is every range, once a switch lists this many values. */
const MAX_LISTED_VALUES = 4096;

export function statement(f: Emitter, node: Statement): void {
  f.at(node.at);
  switch (node.kind) {
    case "block":
      for (const item of node.body) statement(f, item);
      leaveScopes(f, node.scoped, node.outerScoped);
      break;
    case "expression":
      discard(f, node.expression);
      break;
    case "initialize":
      initialize(f, node.variable, node.initializer);
      break;
    case "allocate":
      allocate(f, node);
      break;
    case "if":
      ifStatement(f, node);
      break;
    case "loop":
      loop(f, node);
      break;
    case "switch":
      switchStatement(f, node);
      break;
    case "label":
      f.fallInto(f.blockOf(node.label));
      break;
    case "goto":
      leaveScopes(f, node.scoped, node.label.scoped);
      f.jump(f.blockOf(node.label));
      f.startUnreachable();
      break;
    case "computedGoto":
      computedGoto(f, node.address);
      break;
    case "return":
      returnStatement(f, node);
      break;
    case "region":
      f.emit(node.begins ? "regionbegin" : "regionend", "i64", [], []);
  }
}

function allocate(f: Emitter, { array, size, at }: StatementOf<"allocate">): void {
  const { variable } = array;
  const align = variableAlignment(variable.type, variable.align);
  let bytes = value(f, size);
  f.savedStacks.set(array, f.at(at).value("stacksave", "ptr", []));
  if (align > STACK_ALIGNMENT) bytes = f.value("add", "i64", [bytes, BigInt(align)]);
  f.homes.set(variable, memoryAt(f.value("alloca", "ptr", [bytes]), volatility(variable.type)));
}

/** Cleans up and frees what is in scope at `from` and not at `to`. */
export function leaveScopes(f: Emitter, from: Scoped | undefined, to: Scoped | undefined): void {
  let oldest: Scoped | undefined;
  for (let open = from; open && open !== to; open = open.outer) {
    if (open.cleanup) discard(f, open.cleanup);
    else oldest = open;
  }
  if (!oldest) return;
  f.emit("stackrestore", "i64", [], [must(f.savedStacks.get(oldest), "a saved stack pointer")]);
}

function ifStatement(f: Emitter, { arms, otherwise }: StatementOf<"if">): void {
  const done = f.block();
  for (const arm of arms) {
    const body = f.block();
    const next = otherwise || arm !== arms.at(-1) ? f.block() : done;
    branchOn(f, arm.condition, body, next);
    f.start(body);
    statement(f, arm.body);
    f.jump(done);
    f.start(next);
  }
  if (!otherwise) return;
  statement(f, otherwise);
  f.fallInto(done);
}

function loop(f: Emitter, node: StatementOf<"loop">): void {
  const { condition, step, testsFirst } = node;
  const [header, exit] = [f.block(), f.blockOf(node.exit)];
  f.fallInto(header);
  const body = condition && testsFirst ? f.block() : header;
  f.loops.set(node.next, { header, body, position: f.position });
  if (condition && testsFirst) {
    branchOn(f, condition, body, exit);
    f.start(body);
  }
  statement(f, node.body);
  f.at(node.at).fallInto(f.blockOf(node.next));
  if (step) discard(f, step);
  if (condition && !testsFirst) branchOn(f, condition, header, exit);
  else f.at(node.at).jump(header);
  f.start(exit);
}

function switchStatement(f: Emitter, node: StatementOf<"switch">): void {
  const type = registerType(node.value.type);
  const selector = value(f, node.value);
  const cases = new Map<bigint, Block>();
  f.at(node.at);
  for (const { low, high, label } of node.cases) {
    if (high === low || (high - low < MAX_LISTED_RANGE && cases.size < MAX_LISTED_VALUES)) {
      for (let key = low; key <= high; key++) cases.set(wrap(type, key), f.blockOf(label));
      continue;
    }
    const outside = f.block();
    const distance = f.value("sub", type, [selector, wrap(type, low)]);
    f.branch(f.compare("leu", type, distance, wrap(type, high - low)), f.blockOf(label), outside);
    f.start(outside);
  }
  dispatch(f, type, selector, cases, f.blockOf(node.otherwise));
  f.startUnreachable();
  statement(f, node.body);
  f.fallInto(f.blockOf(node.exit));
}

function dispatch(
  f: Emitter,
  type: Type,
  selector: Operand,
  cases: ReadonlyMap<bigint, Block>,
  otherwise: Block,
): void {
  const details = { targets: [otherwise, ...cases.values()], cases: [...cases.keys()] };
  if (cases.size === 0) f.jump(otherwise);
  else f.emit("switch", type, [], [selector], details);
}

/** A label's address is a small number, so the jump is a switch over the labels that have one. */
function computedGoto(f: Emitter, address: Expr): void {
  const labels = f.definition.addressedLabels;
  const cases = new Map(labels.map((label, i) => [BigInt(i + 1), f.blockOf(label)]));
  const invalid = f.block();
  dispatch(f, "i64", value(f, address), cases, invalid);
  f.start(invalid);
  f.trap();
}

/** Without a value, a function that should give one gives zero. */
function returnStatement(f: Emitter, node: StatementOf<"return">): void {
  const { returnType } = f.fn;
  let result: Operand = 0n;
  if (node.value && isAggregate(node.value.type)) {
    evaluateInto(f, memoryAt(must(f.resultAddress, "the result's address")), node.value);
  } else if (node.value) {
    result = value(f, node.value);
  }
  for (let open = node.scoped; open; open = open.outer) {
    if (!open.cleanup) continue;
    // The result may be a variable's register, which the cleanup is free to change.
    if (returnType) result = f.value("mov", returnType, [result]);
    discard(f, open.cleanup);
  }
  f.at(node.at).emit("ret", returnType ?? "i64", [], returnType ? [result] : []);
  f.startUnreachable();
}
