/** Evaluates the expression of `#if`, in `intmax_t` and `uintmax_t`. */
import { fail } from "../diagnostics.ts";
import { LIMITS } from "../limits.ts";
import {
  BINARY_OPERATORS,
  type BinaryOperator,
  compareValues,
  integerOperation,
  isComparison,
  wrapInteger,
} from "../operators.ts";
import { characterValue, integerLiteral, isFloatingLiteral } from "./literals.ts";
import { type Token, tokenAt } from "./token.ts";

interface Value {
  readonly value: bigint;
  readonly signed: boolean;
}

const wrap = (value: bigint, signed: boolean): Value => ({
  value: wrapInteger(value, 64, signed),
  signed,
});
const truth = (holds: boolean): Value => wrap(BigInt(holds), true);

/** `tokens` are already expanded, with `defined` replaced. */
export function evaluateCondition(directive: Token, tokens: readonly Token[]): boolean {
  const parser = new ConditionParser(tokens, tokenAt(tokens.at(-1) ?? directive, "end", ""));
  const { value } = parser.conditional(true);
  const extra = parser.peek();
  if (extra.kind !== "end") fail(extra, `missing binary operator before '${extra.text}'`);
  return value !== 0n;
}

/** Each rule takes `live`, which is false in an operand that `&&`, `||` or `?:` skips. */
class ConditionParser {
  private index = 0;
  private depth = 0;

  constructor(
    private readonly tokens: readonly Token[],
    private readonly end: Token,
  ) {}

  peek(): Token {
    return this.tokens[this.index] ?? this.end;
  }

  conditional(live: boolean): Value {
    const condition = this.binary(0, live);
    if (this.peek().text !== "?") return condition;
    this.index++;
    const holds = condition.value !== 0n;
    const ifTrue = this.nested(() => this.conditional(live && holds));
    this.expect(":");
    const ifFalse = this.nested(() => this.conditional(live && !holds));
    return wrap((holds ? ifTrue : ifFalse).value, ifTrue.signed && ifFalse.signed);
  }

  private binary(minimum: number, live: boolean): Value {
    let left = this.unary(live);
    for (;;) {
      const token = this.peek();
      const entry = BINARY_OPERATORS.get(token.text);
      if (!entry || entry.precedence < minimum) return left;
      this.index++;
      const decided = entry.operator === (left.value === 0n ? "&&" : "||");
      const right = this.binary(entry.precedence + 1, live && !decided);
      const result = apply(entry.operator, left, right);
      if (!result && live) fail(token, "division by zero or negative shift in #if");
      left = result ?? left;
    }
  }

  private unary(live: boolean): Value {
    const token = this.peek();
    this.index++;
    if (token.kind === "identifier") return truth(false);
    if (token.kind === "character") return wrap(characterValue(token), true);
    if (token.kind === "number") {
      if (isFloatingLiteral(token)) fail(token, "floating constant in #if");
      const { value, unsigned } = integerLiteral(token);
      return wrap(value, !unsigned && value >> 63n === 0n);
    }
    if (token.text === "(") {
      const inner = this.nested(() => this.conditional(live));
      this.expect(")");
      return inner;
    }
    if (!["+", "-", "~", "!"].includes(token.text)) fail(token, "expected a value in #if");
    const { value, signed } = this.nested(() => this.unary(live));
    if (token.text === "!") return truth(value === 0n);
    return wrap(token.text === "-" ? -value : token.text === "~" ? ~value : value, signed);
  }

  private nested(rule: () => Value): Value {
    if (++this.depth > LIMITS.nesting) {
      fail(this.peek(), `#if expression nests deeper than the limit of ${LIMITS.nesting}`);
    }
    const value = rule();
    this.depth--;
    return value;
  }

  private expect(text: string): void {
    if (this.peek().text !== text) fail(this.peek(), `expected '${text}' in #if`);
    this.index++;
  }
}

function apply(operator: BinaryOperator, left: Value, right: Value): Value | undefined {
  if (operator === "&&") return truth(left.value !== 0n && right.value !== 0n);
  if (operator === "||") return truth(left.value !== 0n || right.value !== 0n);
  const signed = left.signed && (right.signed || operator === "<<" || operator === ">>");
  const a = wrap(left.value, signed).value;
  const b = wrap(right.value, signed).value;
  if (isComparison(operator)) return truth(compareValues(operator, a, b));
  const result = integerOperation(operator, a, b);
  return result === undefined ? undefined : wrap(result, signed);
}
