/** Expressions. None has a side effect, so the order of evaluation never matters. */
import {
  arithmetic,
  bitwise,
  cast,
  divided,
  literal,
  masked,
  read,
  selected,
  shifted,
  small,
  type Value,
} from "./integers.ts";
import type { Place, Scope, Vector } from "./scope.ts";
import { FLOATS, I32, INTEGERS, isFloat, isInteger, type Type, U8, U32, U64 } from "./types.ts";

/** Each side of the limits of immediates and of narrow types. */
const CONSTANTS = [0, 1, 1, 2, 3, 5, 7, 8, 10, 63, 127, 128, 255, 8191, 8192, 65535, 2 ** 31 - 1];
const DIVISORS = [2, 3, 4, 7, 10, 16, 100, 641, 65536, -2, -3, -8];
const REALS = ["0.5", "0.25f", "1.0", "2.0f", "3.0", "0.1", "0.7f", "(-1.0)", "(-1.5f)", "1e-3"];
const RELATIONS = ["<", "<=", ">", ">=", "==", "!="];

/** A variable, member or element for which `wanted` holds. */
export function place(scope: Scope, wanted: (place: Place) => boolean = () => true): Place {
  const { random } = scope;
  const vectors = scope.vectors.filter(wanted);
  if (vectors.length > 0 && random.chance(0.45)) return element(scope, random.pick(vectors));
  const places = scope.places.filter(wanted);
  return random.pick(
    places.length > 0 && random.chance(0.4) ? places : scope.locals.filter(wanted),
  );
}

export function element(scope: Scope, { text, type, length }: Vector): Place {
  return { text: `${text}[${subscript(scope, length)}]`, type };
}

/** From 0 to below `length`, and usually affine in a loop's index. */
export function subscript(scope: Scope, length: number): string {
  const { random } = scope;
  const fitting = scope.indices.filter(({ most }) => most < length);
  if (fitting.length === 0 || random.chance(scope.trips > 1 ? 0.2 : 0.6)) {
    if (random.chance(0.4)) return `${random.integer(0, length - 1)}`;
    return `${random.pick([...scope.indices, ...scope.locals.filter(isInteger)]).text} & ${length - 1}`;
  }
  const [{ text, most }, other] = [random.pick(fitting), random.pick(fitting)];
  const stride = random.integer(2, 4);
  const forms: [string, number][] = [
    [text, most],
    [text, most],
    [`${text} + 1`, most + 1],
    [`${text} + ${stride}`, most + stride],
    [`${stride} * ${text}`, stride * most],
    [`${length - 1} - ${text}`, most],
    [`${text} + ${other.text}`, most + other.most],
    [`${text} * ${stride} + ${other.text}`, most * stride + other.most],
  ];
  return random.pick(forms.filter(([, largest]) => largest < length))[0];
}

export function integer(scope: Scope, depth = 2): Value {
  const { random } = scope;
  if (depth <= 0) return integerLeaf(scope);
  const operand = () => integer(scope, depth - random.integer(1, 2));
  const sum = () => arithmetic(operand(), random.pick(["+", "-"]), operand(), random.chance(0.5));
  return random.oneOf(
    sum,
    sum,
    sum,
    () => arithmetic(operand(), "*", operand(), random.chance(0.5)),
    () => bitwise(operand(), random.pick(["&", "|", "^", "^"]), operand()),
    () => bitwise(operand(), "^", operand()),
    () => cast(integer(scope, depth), random.pick(INTEGERS)),
    () => shift(scope, operand()),
    () => quotient(scope, operand()),
    () =>
      random.oneOf(
        () => selected(comparison(scope), operand(), operand()),
        () => small(`(${comparison(scope)})`, 1),
        () => read({ text: `to_int(${real(scope, depth - 1)})`, type: I32 }),
      ),
  );
}

function integerLeaf(scope: Scope): Value {
  const { random, indices } = scope;
  if (random.chance(0.15)) return literal(random.pick(CONSTANTS) * random.pick([1, 1, -1]));
  if (indices.length === 0 || random.chance(0.8)) return read(place(scope, isInteger));
  // An index may be an int or a long, and the cast settles which.
  const { text, most } = random.pick(indices);
  return small(`(i32)${text}`, most);
}

function shift(scope: Scope, value: Value): Value {
  const { random } = scope;
  const most = value.type.width - 1;
  const count = random.chance(0.7)
    ? `${random.pick([1, 2, 3, 4, 8, random.integer(0, most)])}`
    : masked(integerLeaf(scope), most).text;
  return shifted(value, random.pick(["<<", ">>"]), count);
}

function quotient(scope: Scope, value: Value): Value {
  const { random } = scope;
  const operator = random.pick(["/", "%"] as const);
  if (random.chance(0.7)) return divided(value, operator, literal(random.pick(DIVISORS)));
  // Often zero, so the division must stay below its guard.
  const divisor = masked(integerLeaf(scope), random.pick([3, 255]));
  return selected(divisor.text, divided(value, operator, divisor), value);
}

/** A float or a double. It may be infinite or a NaN, but nothing shows a NaN's sign or payload. */
export function real(scope: Scope, depth = 2): string {
  const { random } = scope;
  if (depth <= 0) {
    if (random.chance(0.7)) return place(scope, isFloat).text;
    if (random.chance(0.5)) return random.pick(REALS);
    return `(${random.pick(FLOATS).name})${read(place(scope, isInteger)).text}`;
  }
  const operand = () => real(scope, depth - random.integer(1, 2));
  const binary = () => `(${operand()} ${random.pick([..."++--**/"])} ${operand()})`;
  if (random.chance(0.7)) return binary();
  return random.oneOf(
    () => `(-${operand()})`,
    () => `(${random.pick(FLOATS).name})${binary()}`,
    () => `${random.pick(["fabs", "fabs", "sqrt"])}(${operand()})`,
    () => `(${comparison(scope)} ? ${operand()} : ${operand()})`,
  );
}

/** Something that may be assigned to this type. */
export function valueFor(scope: Scope, type: Type, depth = 2): string {
  if (isFloat({ type })) return real(scope, depth);
  const { random } = scope;
  const value = integer(scope, depth);
  // Some wide constants, and a stir that keeps values from settling at zero.
  if (type !== U64 || random.chance(0.7)) return value.text;
  return `${value.text} * 0x9e3779b97f4a7c15ul + ${random.integer(1, 99)}`;
}

/** Unbiased, biased by the program, or biased by its input so that training misleads. */
function comparison(scope: Scope): string {
  const { random } = scope;
  const data = () => read(place(scope, isInteger));
  const byInput = () => `${cast(data(), U8).text} ${random.pick(["<", ">="])} bias`;
  return random.oneOf(
    () => `${data().text} ${random.pick(RELATIONS)} ${integer(scope, random.integer(0, 1)).text}`,
    () => `(${data().text} & ${random.pick([1, 2, 7, 31])}) ${random.pick(["==", "!="])} 0`,
    () => `${cast(data(), U8).text} ${random.pick(["<", ">"])} ${random.pick([8, 40, 128, 240])}`,
    byInput,
    byInput,
    () => `${cast(data(), U32).text} % ${random.integer(3, 9)} ${random.pick(RELATIONS)} 1`,
    () => `${place(scope, isFloat).text} ${random.pick(RELATIONS)} ${real(scope, 0)}`,
  );
}

export function condition(scope: Scope, depth = 2): string {
  const { random } = scope;
  if (depth === 0 || random.chance(0.6)) return comparison(scope);
  const [a, b] = [condition(scope, depth - 1), condition(scope, depth - 1)];
  return `${random.chance(0.2) ? "!" : ""}(${a} ${random.pick(["&&", "||"])} ${b})`;
}
