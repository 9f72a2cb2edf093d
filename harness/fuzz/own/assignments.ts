/** Straight-line code: assignments, and blocks that keep many values live at once. */
import { integer, place, real, valueFor } from "./expressions.ts";
import { arithmetic, read } from "./integers.ts";
import { block, extended, type Lines, nested, type Place, type Scope } from "./scope.ts";
import { DOUBLE, I64, isFloat, type Type, U32, U64 } from "./types.ts";

/** Most build on the old value, so that an earlier error still shows. */
export function assign(scope: Scope, target: Place = place(scope)): string {
  const { random } = scope;
  const { text, type } = target;
  if (random.chance(0.3)) return `${text} = ${valueFor(scope, type)};`;
  if (isFloat(target)) {
    return random.oneOf(
      () => `${text} ${random.pick(["+=", "-="])} ${real(scope, 1)};`,
      () => `${text} = tame(${text} * 0.5f + ${real(scope)});`,
    );
  }
  if (random.chance(0.3)) return `${text} ^= ${integer(scope).text};`;
  const operator = random.pick(["+", "+", "-"] as const);
  return `${text} = ${arithmetic(read(target), operator, integer(scope, 1), false).text};`;
}

export function variable(scope: Pick<Scope, "fresh">, type: Type): Place {
  return { text: scope.fresh("v"), type };
}

export function declare(scope: Scope, { text, type }: Place): string {
  return `${type.name} ${text} = ${valueFor(scope, type, 1)};`;
}

/** Puts a value into the program's checksum. */
export function observe(value: Place): string {
  return `${isFloat(value) ? "mix_real" : "mix"}(${value.text});`;
}

/** More live values than there are scratch registers and, at times, than there are registers. */
export function pressure(scope: Scope): Lines | undefined {
  const { random } = scope;
  if (scope.trips > 1 || scope.room < 10) return undefined;
  const type = random.pick([U32, I64, U64, DOUBLE]);
  const perLine = random.pick([2, 3, 4, 6, 10, 24]);
  const rows = random.several(4, 6, () =>
    random.several(perLine, perLine, () => variable(scope, type)),
  );
  const source = random.pick(scope.vectors.filter((v) => isFloat(v) === isFloat({ type })));
  const load = () => `${source.text}[${random.integer(0, source.length - 1)}]`;
  const declarations = rows.map(
    (row) =>
      `${type.name} ${row.map(({ text }, i) => `${text} = ${load()} / ${i + 1}`).join(", ")};`,
  );
  const inner = extended(
    { ...scope, room: scope.room - 4 },
    { locals: rows.map(random.pick, random) },
  );
  const total = (row: Place[]) =>
    row.map(({ text }) => text).join(isFloat({ type }) ? " - " : " ^ ");
  const uses = rows.map((row) => observe({ text: total(row), type }));
  // The store keeps the loads from sinking to their uses.
  const clobber = assign(scope, {
    text: `${source.text}[n & ${source.length - 1}]`,
    type: source.type,
  });
  return block("", [...declarations, clobber, ...nested(inner), uses.join(" ")]);
}
