/** Pointers that alias, and loads that only a guard keeps from faulting. */
import { assign, observe } from "./assignments.ts";
import { condition, element, integer, place, subscript, valueFor } from "./expressions.ts";
import { MATRIX_SIDE, NODES, nodeMembers, TABLE_LENGTH } from "./prelude.ts";
import {
  affordableTrips,
  block,
  extended,
  insideLoop,
  type Lines,
  nested,
  type Scope,
} from "./scope.ts";
import { I16, I32, I64, isInteger, TYPES, U8, U32, U64 } from "./types.ts";

/** Leads to one of two places, which the body can also reach by name. */
export function eitherPointer(scope: Scope): Lines {
  const { random } = scope;
  const first = random.oneOf(
    () => random.pick(scope.locals),
    () => element(scope, random.pick(scope.vectors)),
  );
  const { type } = first;
  const elements = scope.vectors.filter((v) => v.type === type).map((v) => element(scope, v));
  const second = random.pick([first, ...elements, ...scope.locals.filter((v) => v.type === type)]);
  const pointer = scope.fresh("p");
  const target = { text: `(*${pointer})`, type };
  return block("", [
    `${type.name} *${pointer} = ${condition(scope, 1)} ? &${first.text} : &${second.text};`,
    assign(scope, target),
    ...nested(extended(scope, { places: [target, first] })),
  ]);
}

export function pointerWalk(scope: Scope): Lines | undefined {
  const { random } = scope;
  const { text, type, length } = random.pick(scope.vectors);
  const trips = random.integer(length / 4, length);
  if (affordableTrips(scope) < trips) return undefined;
  const p = scope.fresh("p");
  const target = { text: `(*${p})`, type };
  const inner = insideLoop(scope, trips, { places: [target] });
  const head = random.pick([
    `${type.name} *${p} = ${text}; ${p} ${random.pick(["<", "!="])} ${text} + ${trips}; ${p}++`,
    `${type.name} *${p} = ${text} + ${trips - 1}; ${p} > ${text}; ${p}--`,
  ]);
  return block(`for (${head})`, [assign(inner, target), ...nested(inner, 2)]);
}

/** The bytes of an integer array, a row of the matrix, or the members of a union. */
export function otherView(scope: Scope): Lines {
  const { random } = scope;
  const name = scope.fresh("view");
  const whole = random.pick(scope.vectors.filter(isInteger));
  const cell = `union cell *${name} = &cells[${subscript(scope, TABLE_LENGTH)}];`;
  const member = (text: string, type = U64, length = 1) => ({
    text: `${name}->${text}`,
    type,
    length,
  });
  const bytes = { text: name, type: U8, length: (whole.length * whole.type.width) / 8 };
  const [declaration, places] = random.pick([
    [`u8 *${name} = (u8 *)${whole.text};`, [element(scope, bytes), element(scope, whole)]],
    [
      cell,
      [
        member("whole"),
        element(scope, member("halves", U32, 2)),
        element(scope, member("quarters", I16, 4)),
      ],
    ],
  ] as const);
  const accesses = places.map((target) => assign(extended(scope, { places }), target));
  return block("", [declaration, ...accesses, observe(random.pick(places))]);
}

export function matrixElement(scope: Scope): Lines {
  const at = () => ({
    text: `matrix[${subscript(scope, MATRIX_SIDE)}][${subscript(scope, MATRIX_SIDE)}]`,
    type: I32,
  });
  return [assign(extended(scope, { places: [at(), at(), at()] }), at())];
}

export function listWalk(scope: Scope): Lines | undefined {
  if (affordableTrips(scope) < NODES) return undefined;
  const p = scope.fresh("node");
  const inner = insideLoop(scope, NODES, { places: nodeMembers(`${p}->`) });
  const ahead = extended(inner, { places: nodeMembers(`${p}->next->`) });
  const peek = `if (${p}->next && ${p}->next->key > ${p}->key) ${assign(ahead)}`;
  return block(`for (struct node *${p} = head; ${p}; ${p} = ${p}->next)`, [
    ...(scope.random.chance(0.5) ? [peek] : []),
    ...nested(inner),
  ]);
}

/** Unguarded, these would load through null, through an integer, or far beyond an array. */
export function guardedLoad(scope: Scope): Lines {
  const { random } = scope;
  const name = scope.fresh("at");
  const vector = random.pick(scope.vectors.filter(isInteger));
  const slot = subscript(scope, TABLE_LENGTH);
  const [declaration, guard, loaded] = random.pick([
    [`struct node *${name} = table[${slot}];`, name, `${name}->value`],
    [`struct tagged *${name} = &tagged[${slot}];`, `${name}->boxed`, `*${name}->as.box`],
    [
      `u64 ${name} = ${condition(scope, 0)} ? ${subscript(scope, vector.length)} : ${integer(scope).text};`,
      `${name} < ${vector.length}`,
      `${vector.text}[${name}]`,
    ],
  ] as const);
  const sum = place(scope, isInteger).text;
  const more = random.chance(0.5) ? [assign(scope, { text: loaded, type: I64 })] : [];
  const guarded = block(`if (${guard})`, [`${sum} ^= ${loaded};`, ...more]);
  return block("", [declaration, ...guarded]);
}

/** A block on the heap or the stack, which nothing jumps out of. */
export function scratchArray(scope: Scope): Lines | undefined {
  const { random } = scope;
  if (scope.trips > 8 || scope.room < 6) return undefined;
  const vector = {
    text: scope.fresh("block"),
    type: random.pick(TYPES),
    length: random.pick([4, 16]),
  };
  const { text, type, length } = vector;
  const onHeap = random.chance(0.5);
  const filling = extended(scope, { indices: [{ text: "k", most: length - 1 }] });
  const inner = extended(
    { ...scope, exits: [], room: scope.room - 4 },
    { vectors: [vector, vector] },
  );
  return block("", [
    onHeap
      ? `${type.name} *${text} = malloc(${length} * sizeof *${text});`
      : `${type.name} ${text}[${length}];`,
    `for (int k = 0; k < ${length}; k++) ${text}[k] = ${valueFor(filling, type, 1)};`,
    ...nested(inner),
    observe(element(scope, vector)),
    ...(onHeap ? [`free(${text});`] : []),
  ]);
}

/** A move between integer arrays that may overlap, or a copy of a whole union. */
export function blockCopy(scope: Scope): Lines {
  const { random } = scope;
  const some = () => random.pick(scope.vectors.filter(isInteger));
  const [to, from] = [some(), some()];
  const room = Math.min(...[to, from].map(({ type, length }) => ((length - 1) * type.width) / 8));
  const size = random.integer(1, Math.min(room, 40));
  const start = () => random.integer(0, 1);
  const slot = () => subscript(scope, TABLE_LENGTH);
  return random.oneOf(
    () => [`memmove(${to.text} + ${start()}, ${from.text} + ${start()}, ${size});`],
    () => [`memset(${to.text} + ${start()}, ${random.pick(["0", "n", "255"])}, ${size});`],
    () => [`cells[${slot()}] = cells[${slot()}];`],
  );
}
