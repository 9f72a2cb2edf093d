/** The typing rules of the operators that compute values (C11 6.5), with constant folding. */
import { fail } from "../diagnostics.ts";
import {
  type ArithmeticOperator,
  type BinaryOperator,
  type ComparisonOperator,
  compareValues,
  isComparison,
} from "../operators.ts";
import type { Location } from "../source.ts";
import { compatibleUnqualified, composite, quoteType } from "./compatibility.ts";
import {
  addressConstant,
  constant,
  foldArithmetic,
  foldFloating,
  isNullPointerConstant,
  knownTruth,
  numericValue,
  truthConstant,
} from "./constants.ts";
import { commonType, condition, convert, promote, rvalue } from "./conversions.ts";
import type { Expr, Placeholder } from "./tree.ts";
import {
  type CType,
  hasVariableSize,
  INT,
  isArithmetic,
  isComplete,
  LONG,
  type PointerType,
  pointerTo,
  qualify,
  sizeOf,
  UNSIGNED_LONG,
  unqualified,
  VOID,
} from "./types.ts";

export function unary(operator: "+" | "-" | "~" | "!", written: Expr, at: Location): Expr {
  if (operator === "!") {
    const operand = condition(written);
    const truth = knownTruth(operand);
    return truth === undefined
      ? { kind: "not", type: INT, at, operand }
      : truthConstant(!truth, at);
  }
  const operand = promote(written);
  const { type } = operand;
  if (type.kind !== "integer" && (type.kind !== "floating" || operator === "~")) {
    fail(at, `invalid operand to unary '${operator}' (${quoteType(type)})`);
  }
  if (operator === "+") return operand;
  if (operator === "~") return arithmetic("^", operand, constant(type, -1n, at), at);
  if (type.kind === "integer") return arithmetic("-", constant(type, 0n, at), operand, at);
  if (operand.kind === "constant") return foldFloating("neg", operand, [operand.value], at);
  return { kind: "negate", type, at, operand };
}

export function binary(operator: BinaryOperator, first: Expr, second: Expr, at: Location): Expr {
  if (operator === "&&" || operator === "||") {
    return logical(operator, condition(first), condition(second), at);
  }
  const left = promote(first);
  const right = promote(second);
  const result =
    left.type.kind === "pointer" || right.type.kind === "pointer"
      ? pointerBinary(operator, left, right, at)
      : numericBinary(operator, left, right, at);
  if (result) return result;
  const types = `${quoteType(rvalue(first).type)} and ${quoteType(rvalue(second).type)}`;
  return fail(at, `invalid operands to binary '${operator}' (${types})`);
}

type ValueOperator = ArithmeticOperator | ComparisonOperator;

function numericBinary(
  operator: ValueOperator,
  left: Expr,
  right: Expr,
  at: Location,
): Expr | undefined {
  if (!isArithmetic(left.type) || !isArithmetic(right.type)) return undefined;
  const type = commonType(left.type, right.type);
  if (isComparison(operator))
    return compare(operator, convert(left, type), convert(right, type), at);
  if (type.kind === "floating" && !"+-*/".includes(operator)) return undefined;
  if (operator === "<<" || operator === ">>") return arithmetic(operator, left, right, at);
  return arithmetic(operator, convert(left, type), convert(right, type), at);
}

function pointerBinary(
  operator: ValueOperator,
  left: Expr,
  right: Expr,
  at: Location,
): Expr | undefined {
  const [pointer, other] = left.type.kind === "pointer" ? [left, right] : [right, left];
  const { type } = pointer;
  if (type.kind !== "pointer") return undefined;
  if (other.type.kind !== "pointer" && other.type.kind !== "integer") return undefined;
  if (isComparison(operator))
    return compare(operator, convert(left, type), convert(right, type), at);
  if (other.type.kind === "pointer") {
    const sameSize = sizeOfTarget(type, at).kind !== "constant" || matches(type, other.type);
    return operator === "-" && sameSize ? difference(left, right, type, at) : undefined;
  }
  if (operator !== "+" && (operator !== "-" || pointer !== left)) return undefined;
  const bytes = scale("*", convert(other, LONG), sizeOfTarget(type, at), at);
  return arithmetic(operator, pointer, bytes, at);
}

function matches(a: PointerType, b: PointerType): boolean {
  return compatibleUnqualified(a.target, b.target);
}

function difference(left: Expr, right: Expr, type: PointerType, at: Location): Expr {
  const [from, to] = [addressConstant(right), addressConstant(left)];
  const bytes =
    from && to && from.base === to.base
      ? constant(LONG, to.offset - from.offset, at)
      : arithmetic("-", convert(left, LONG), convert(right, LONG), at);
  const size = sizeOfTarget(type, at);
  // The division is exact, so a power of two needs only a shift.
  const shift = size.kind === "constant" ? Math.log2(Number(size.value)) : 0;
  if (shift > 0 && Number.isInteger(shift)) {
    return arithmetic(">>", bytes, constant(INT, shift, at), at);
  }
  return scale("/", bytes, size, at);
}

function scale(operator: "*" | "/", value: Expr, size: Expr, at: Location): Expr {
  return size.kind === "constant" && size.value === 1n
    ? value
    : arithmetic(operator, value, size, at);
}

function sizeOfTarget({ target }: PointerType, at: Location): Expr {
  return byteCount(target, "arithmetic on a pointer to", at);
}

/** The size of a type as a `long`, computed at run time for a variable-length array. */
function byteCount(type: CType, use: string, at: Location): Expr {
  if (!isComplete(type) && type.kind !== "void" && type.kind !== "function") {
    fail(at, `${use} incomplete type ${quoteType(type)}`);
  }
  if (type.kind !== "array" || !hasVariableSize(type)) return constant(LONG, sizeOf(type), at);
  const length =
    typeof type.length === "object"
      ? rvalue({ kind: "variable", type: LONG, at, variable: type.length })
      : constant(LONG, type.length ?? 0, at);
  return scale("*", length, byteCount(type.element, use, at), at);
}

export function sizeOfType(type: CType, at: Location): Expr {
  return convert(byteCount(type, "'sizeof' applied to", at), UNSIGNED_LONG);
}

/** Takes operands that are already converted. */
function arithmetic(operator: ArithmeticOperator, left: Expr, right: Expr, at: Location): Expr {
  const folded =
    left.kind === "constant" && right.kind === "constant"
      ? foldArithmetic(operator, left, right, at)
      : undefined;
  return folded ?? { kind: "arithmetic", type: left.type, at, operator, left, right };
}

function compare(operator: ComparisonOperator, left: Expr, right: Expr, at: Location): Expr {
  if (left.kind === "constant" && right.kind === "constant") {
    return truthConstant(compareValues(operator, numericValue(left), numericValue(right)), at);
  }
  return { kind: "compare", type: INT, at, operator, left, right };
}

function logical(operator: "&&" | "||", left: Expr, right: Expr, at: Location): Expr {
  const first = knownTruth(left);
  if (first === (operator === "||")) return truthConstant(first, at);
  const second = knownTruth(right);
  if (first !== undefined && second !== undefined) return truthConstant(second, at);
  return { kind: "logical", type: INT, at, operator, left, right };
}

/** Without `first`, this is GNU C's `a ?: b`, which evaluates `a` once. */
export function conditional(test: Expr, first: Expr | undefined, second: Expr, at: Location): Expr {
  const tested = condition(test);
  if (!first) return bind(tested, (value) => conditional(value, value, second, at));
  const [a, b] = [promote(first), promote(second)];
  const type = conditionalType(a, b);
  if (!type) fail(at, `the arms of '?:' have types ${quoteType(a.type)} and ${quoteType(b.type)}`);
  const [ifTrue, ifFalse] = [convert(a, type), convert(b, type)];
  const truth = knownTruth(tested);
  if (truth !== undefined) return truth ? ifTrue : ifFalse;
  return { kind: "conditional", type, at, condition: tested, ifTrue, ifFalse };
}

function conditionalType(first: Expr, second: Expr): CType | undefined {
  const [a, b] = [first.type, second.type];
  if (isArithmetic(a) && isArithmetic(b)) return commonType(a, b);
  if (a.kind === "void" || b.kind === "void") return VOID;
  if (a.kind === "pointer" && (b.kind === "integer" || isNullPointerConstant(second))) return a;
  if (b.kind === "pointer" && (a.kind === "integer" || isNullPointerConstant(first))) return b;
  if (a.kind !== "pointer" || b.kind !== "pointer") {
    return compatibleUnqualified(a, b) ? a : undefined;
  }
  const target = matches(a, b) ? composite(a.target, b.target) : VOID;
  return pointerTo(qualify(target, a.target.qualifiers | b.target.qualifiers));
}

export function comma(effects: readonly Expr[], last: Expr): Expr {
  if (effects.length === 0) return last;
  const value = rvalue(last);
  return { kind: "comma", type: value.type, at: value.at, effects: effects.map(rvalue), value };
}

export function placeholderFor({ type, at }: Expr): Placeholder {
  return { kind: "placeholder", type: unqualified(type), at };
}

/** Evaluates `value` once and first, however often `use` mentions it. */
export function bind(value: Expr, use: (value: Expr) => Expr): Expr {
  if (value.kind === "constant") return use(value);
  const name = placeholderFor(value);
  const body = use(name);
  return { kind: "let", type: body.type, at: body.at, name, value, body };
}
