/** C's binary operators, as `#if` and the language proper both know them. */

export type ArithmeticOperator = "+" | "-" | "*" | "/" | "%" | "&" | "|" | "^" | "<<" | ">>";
export type ComparisonOperator = "==" | "!=" | "<" | "<=" | ">" | ">=";
export type BinaryOperator = ArithmeticOperator | ComparisonOperator | "&&" | "||";

const LOOSEST_FIRST: readonly (readonly BinaryOperator[])[] = [
  ["||"],
  ["&&"],
  ["|"],
  ["^"],
  ["&"],
  ["==", "!="],
  ["<", "<=", ">", ">="],
  ["<<", ">>"],
  ["+", "-"],
  ["*", "/", "%"],
];

export const BINARY_OPERATORS: ReadonlyMap<
  string,
  { readonly operator: BinaryOperator; readonly precedence: number }
> = new Map(
  LOOSEST_FIRST.flatMap((operators, precedence) =>
    operators.map((operator) => [operator, { operator, precedence }] as const),
  ),
);

export function isComparison(operator: BinaryOperator): operator is ComparisonOperator {
  return /^(?:[=!]=|[<>]=?)$/.test(operator);
}

export function compareValues<T extends bigint | number>(
  operator: ComparisonOperator,
  left: T,
  right: T,
): boolean {
  switch (operator) {
    case "==":
      return left === right;
    case "!=":
      return left !== right;
    case "<":
      return left < right;
    case "<=":
      return left <= right;
    case ">":
      return left > right;
    case ">=":
      return left >= right;
  }
}

/** The exact result, before wrapping to a type; none where C defines none. */
export function integerOperation(
  operator: ArithmeticOperator,
  left: bigint,
  right: bigint,
): bigint | undefined {
  switch (operator) {
    case "+":
      return left + right;
    case "-":
      return left - right;
    case "*":
      return left * right;
    case "/":
      return right === 0n ? undefined : left / right;
    case "%":
      return right === 0n ? undefined : left % right;
    case "&":
      return left & right;
    case "|":
      return left | right;
    case "^":
      return left ^ right;
    // Like gcc's folder, a constant count that is too large shifts every bit out.
    case "<<":
      return right < 0n ? undefined : left << (right > 64n ? 64n : right);
    case ">>":
      return right < 0n ? undefined : left >> (right > 64n ? 64n : right);
  }
}

export function wrapInteger(value: bigint, bits: number, signed: boolean): bigint {
  return signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value);
}
