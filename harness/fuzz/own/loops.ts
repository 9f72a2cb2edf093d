/** Loops over arrays. Nests, triangles and stencils come from bodies that use the outer indices. */
import { assign, declare, observe, variable } from "./assignments.ts";
import { condition, element, integer, place, real } from "./expressions.ts";
import { arithmetic, cast, masked, read } from "./integers.ts";
import {
  affordableTrips,
  block,
  extended,
  type Index,
  insideLoop,
  type Lines,
  nested,
  type Scope,
} from "./scope.ts";
import { FLOATS, I8, I16, I32, I64, isFloat, isInteger, U32, U64 } from "./types.ts";

/** The limit of a loop: a constant, an outer index or a value from the data. */
function drawLimit(scope: Scope): Index | undefined {
  const { random } = scope;
  const affordable = Math.min(affordableTrips(scope), 32);
  if (affordable < 4) return undefined;
  const outer = scope.indices.filter(({ most }) => most > 1 && most <= affordable);
  if (outer.length > 0 && random.chance(0.5)) return random.pick(outer);
  if (random.chance(0.7)) {
    const most = random.integer(2, affordable);
    return { text: `${most}`, most };
  }
  const most = random.pick([3, 7, 15].filter((mask) => mask < affordable));
  return { text: masked(read(place(scope, isInteger)), most).text, most };
}

/** A loop whose index stays below `limit`, even if the body changes what the limit reads. */
function loopTo(scope: Scope, limit: Index, body: (scope: Scope, i: Index) => Lines): Lines {
  const { random } = scope;
  const index = { text: scope.fresh("j"), most: limit.most - 1 };
  const [i, end] = [index.text, limit.text];
  const type = random.pick(["int", "int", "int", "long", "short"]);
  const lines = body(insideLoop(scope, limit.most, { indices: [index] }), index);
  const step = random.integer(2, 5);
  const counted = (start: string, test: string, next: string) => () =>
    block(`for (${type} ${i} = ${start}; ${i} ${test}; ${next})`, lines);
  const declared = (start: string, loop: Lines) => () =>
    block("", [`${type} ${i} = ${start};`, ...loop]);
  return random.oneOf(
    counted("0", `< ${end}`, `${i}++`),
    counted("0", `< ${end}`, `${i}++`),
    counted("1", `<= ${end} - 1`, `++${i}`),
    counted(`${random.integer(0, 2)}`, `< ${end}`, `${i} += ${step}`),
    counted(`${end} - 1`, ">= 0", `${i}--`),
    counted(`${end} - 1`, "> 0", `${i} -= ${step}`),
    counted("1", `< ${end}`, `${i} *= 2`),
    declared(end, block(`while (${i}-- > 0)`, lines)),
    declared("0", block("do", lines, `while (++${i} < ${end});`)),
  );
}

function withLimit(write: (scope: Scope, limit: Index) => Lines | undefined) {
  return (scope: Scope) => {
    const limit = drawLimit(scope);
    return limit && write(scope, limit);
  };
}

export const loop = withLimit((scope, limit) => loopTo(scope, limit, (inner) => nested(inner)));

/** Small enough to unroll. */
export const tightLoop = withLimit((scope, limit) =>
  loopTo(scope, limit, (inner) => [assign(inner)]),
);

/** Adjacent loops with one header, and whatever dependences chance gives them. */
export const fusableLoops = withLimit((scope, limit) =>
  scope.random
    .several(2, 3, () => {
      const inner = insideLoop(scope, limit.most, {
        indices: [{ text: "k", most: limit.most - 1 }],
      });
      const target = element(inner, scope.random.pick(scope.vectors));
      return [`for (int k = 0; k < ${limit.text}; k++)`, `  ${assign(inner, target)}`];
    })
    .flat(),
);

/** In place or not, as the two arrays may overlap. */
export const stencil = withLimit((scope, limit) => {
  const { random } = scope;
  const long = scope.vectors.filter(({ length }) => length >= limit.most + 2);
  if (long.length === 0) return undefined;
  const to = random.pick(long);
  const from = random.pick(long.filter((vector) => isFloat(vector) === isFloat(to)));
  return loopTo(scope, limit, (_, { text: i }) => {
    const [left, middle, right] = [i, `${i} + 1`, `${i} + 2`].map((at) => `${from.text}[${at}]`);
    const sum = isFloat(to)
      ? `${left} + ${middle} + ${right}`
      : `(u64)${left} + ${middle} + ${right}`;
    return [`${to.text}[${i} + ${random.integer(0, 2)}] = (${sum}) / ${random.integer(3, 4)};`];
  });
});

/** Signed sums have terms too small to overflow. */
export const reduction = withLimit((scope, limit) => {
  const { random } = scope;
  const total = variable(scope, random.pick([I32, I64, U32, ...FLOATS]));
  const lines = loopTo(scope, limit, (inner) => {
    const narrow = (type = I16) => cast(integer(inner, 0), type);
    const term = isFloat(total) ? real(inner, 1) : arithmetic(narrow(), "*", narrow(I8), true).text;
    return random.oneOf(
      () => [`${total.text} += ${term};`],
      () => [`if (${condition(inner)}) ${total.text} -= ${term};`],
      () => [`if (${term} > ${total.text}) ${total.text} = ${term};`],
    );
  });
  return block("", [`${total.type.name} ${total.text} = 1;`, ...lines, observe(total)]);
});

/**
 * Each turn stores what the last one loaded, at a place that takes a while to find. The next load goes
 * into the same variable and starts a long chain, so it would gain by passing the store.
 */
export const relay = withLimit((scope, limit) => {
  const { random } = scope;
  const integers = scope.vectors.filter(isInteger);
  const [to, from] = [random.pick(integers), random.pick(integers)];
  const carried = variable(scope, random.pick([from.type, to.type]));
  const total = variable(scope, U64);
  const lines = loopTo(scope, limit, (inner) => {
    const slow = `${element(inner, from).text} * 0x9e3779b97f4a7c15ul >> 40 & ${to.length - 1}`;
    return [
      `${to.text}[${slow}] = ${carried.text};`,
      `${carried.text} = ${element(inner, from).text};`,
      `${total.text} = (${total.text} ^ ${carried.text}) * ${total.text} + 1;`,
      ...random.oneOf(
        () => [],
        () => nested(inner, 4),
        // A call keeps the loop from being pipelined.
        () => ["draw();"],
      ),
    ];
  });
  const declarations = [carried, total].map((local) => declare(scope, local));
  return block("", [...declarations, ...lines, observe(carried), observe(total)]);
});

/** The index is used after the loop, which may end in either of two ways. */
export const search = withLimit((scope, limit) => {
  const i = scope.fresh("j");
  const [inside, after] = [limit.most - 1, limit.most].map((most) =>
    extended(scope, { indices: [{ text: i, most }] }),
  ) as [Scope, Scope];
  const test = `${i} < ${limit.text} && ${condition(inside, 1)}`;
  return block("", [`int ${i} = 0;`, `while (${test}) ${i}++;`, `mix(${i});`, assign(after)]);
});
