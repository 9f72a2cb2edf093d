/** Branches that depend on the data: diamonds, switches, early exits and gotos. */
import { assign } from "./assignments.ts";
import { condition, integer } from "./expressions.ts";
import { masked } from "./integers.ts";
import { affordableTrips, block, extended, type Lines, nested, type Scope } from "./scope.ts";
import { isInteger } from "./types.ts";

export function guardedAssignment(scope: Scope, test = condition(scope)): Lines {
  const otherwise = scope.random.chance(0.4) ? [`else ${assign(scope)}`] : [];
  return [`if (${test}) ${assign(scope)}`, ...otherwise];
}

export function conditional(scope: Scope): Lines {
  const head = `if (${condition(scope)})`;
  if (scope.random.chance(0.4)) return block(head, nested(scope));
  const otherwise = scope.random.chance(0.3) ? `} else if (${condition(scope)})` : "} else";
  return [...block(head, nested(scope, 2)).slice(0, -1), ...block(otherwise, nested(scope, 2))];
}

/** The test is made some way ahead of the code that it decides. */
export function earlyTest(scope: Scope): Lines {
  const flag = scope.fresh("flag");
  const uses = scope.random.several(1, 2, () => guardedAssignment(scope, flag));
  return block("", [
    `_Bool ${flag} = ${condition(scope, 1)};`,
    ...nested(scope, 2),
    ...uses.flat(),
  ]);
}

/** So short that it gets peeled. Each turn knows from its start whether another follows. */
export function briefLoop(scope: Scope): Lines | undefined {
  const { random } = scope;
  const most = random.pick([3, 7, 7]);
  if (affordableTrips(scope) <= most) return undefined;
  const [left, again] = [scope.fresh("left"), scope.fresh("again")];
  const total = random.pick(scope.locals.filter(isInteger)).text;
  const inner = { ...scope, trips: scope.trips * (most + 1) };
  const work = random.oneOf(
    () => [`${total} ^= ${left};`],
    () => [assign(inner)],
    () => guardedAssignment(inner),
  );
  return block("", [
    `int ${left} = ${masked(integer(scope, 0), most).text}; _Bool ${again};`,
    ...block("do", [`${again} = ${left}-- > 0;`, ...work], `while (${again});`),
  ]);
}

/** Dense or sparse, with some cases that fall through. */
export function multiway(scope: Scope): Lines | undefined {
  const { random } = scope;
  if (scope.room < 6) return undefined;
  const [spacing, lowest] = [random.pick([1, 1, 1, 37]), random.pick([0, 0, -3, 100])];
  const labels = [0, 1, 2, 3, 4, 5, 6, 7]
    .filter(() => random.chance(0.75))
    .map((value) => `case ${value * spacing + lowest}:`);
  if (random.chance(0.6)) labels.splice(random.integer(0, labels.length), 0, "default:");
  const arms = labels.map(
    (label) => `${label} ${assign(scope)}${random.chance(0.75) ? " break;" : ""}`,
  );
  const key = masked(integer(scope, 1), random.pick([7, 7, 15]));
  return block(`switch (${key.text} * ${spacing} + ${lowest})`, arms);
}

export function earlyExit(scope: Scope): Lines | undefined {
  const { random, exits } = scope;
  if (exits.length === 0) return undefined;
  const rarely = `${masked(integer(scope, 1), 7).text} == ${random.integer(1, 7)}`;
  return [`if (${rarely} && ${condition(scope, 1)}) ${random.pick(exits)}`];
}

/** Nested statements may take the same jump, out of any number of loops. */
export function forwardGoto(scope: Scope): Lines {
  const label = scope.fresh("skip");
  const inner = extended(scope, { exits: [`goto ${label};`] });
  const jump = `if (${condition(scope)}) goto ${label};`;
  return [...nested(inner, 2), jump, ...nested(inner, 2), `${label}:;`];
}

/** A loop with two entries. */
export function irreducibleLoop(scope: Scope): Lines | undefined {
  const trips = scope.random.integer(2, 6);
  if (affordableTrips(scope) < trips || scope.room < 6) return undefined;
  const [turns, top, middle] = ["turns", "top", "middle"].map(scope.fresh);
  const inner = { ...scope, trips: scope.trips * trips };
  return block("", [
    `int ${turns} = 0;`,
    `if (${condition(scope)}) goto ${middle};`,
    `${top}:;`,
    ...nested(inner, 3),
    `${middle}:;`,
    ...nested(inner, 3),
    `if (++${turns} < ${trips}) goto ${top};`,
  ]);
}
