/** Functions for the kernels to call. A call is a whole statement, so its effects are ordered. */
import { assign, observe, variable } from "./assignments.ts";
import { condition, integer, valueFor } from "./expressions.ts";
import { masked } from "./integers.ts";
import { block, type Lines, type Place, type Scope, type Statement } from "./scope.ts";
import { FLOATS, INTEGERS, isFloat, TYPES, U64 } from "./types.ts";

export interface Helper {
  readonly definition: Lines;
  readonly call: Statement;
}

/** As if deep in a nest, which leaves room for only short loops. */
const HELPER_TRIPS = 256;

export function drawHelper(globals: Scope): Helper {
  const write = globals.random.pick([manyArguments, throughPointer, recursive, byValue]);
  return write({ ...globals, trips: HELPER_TRIPS, room: globals.random.integer(1, 4) });
}

/** At least an integer and a floating one. */
export function drawVariables(scope: Scope, most: number): Place[] {
  const { random } = scope;
  const more = random.several(0, most - 2, () => random.pick(TYPES));
  return [random.pick(INTEGERS), ...more, random.pick(FLOATS)].map((type) => variable(scope, type));
}

function manyArguments(scope: Scope): Helper {
  const name = scope.fresh("wide");
  const parameters = drawVariables(scope, 14);
  const result = scope.random.pick(parameters);
  const body = scope.body({ ...scope, locals: parameters });
  const uses = parameters.filter(() => scope.random.chance(0.6)).map(observe);
  const head = `static ${result.type.name} ${name}(${declared(parameters)})`;
  return {
    definition: block(head, [...body, `${uses.join(" ")} return ${result.text};`.trim()]),
    call: (at) => [keep(at, { ...result, text: `${name}(${argumentsFor(at, parameters)})` })],
  };
}

/** One target is usually much likelier than the other. */
function throughPointer(scope: Scope): Helper {
  const { random } = scope;
  const table = scope.fresh("actions");
  const parameters = drawVariables(scope, 3);
  const inner = { ...scope, locals: parameters };
  const type = random.pick(TYPES);
  const names = [scope.fresh("action"), scope.fresh("action")];
  const signature = `(${declared(parameters)})`;
  const targets = names.flatMap((name) =>
    block(`static ${type.name} ${name}${signature}`, [
      assign(inner),
      `return ${valueFor(inner, type)};`,
    ]),
  );
  const qualifier = random.pick(["", "const "]);
  return {
    definition: [
      ...targets,
      `static ${type.name} (*${qualifier}${table}[])${signature} = {${names.join(", ")}};`,
    ],
    call: (at) => [
      keep(at, { text: `${table}[${condition(at, 0)}](${argumentsFor(at, parameters)})`, type }),
    ],
  };
}

/** A tail call, an accumulating call, or a tree of calls. */
function recursive(scope: Scope): Helper {
  const name = scope.fresh("descend");
  const parameters = [variable(scope, U64), ...drawVariables(scope, 3)];
  const inner = { ...scope, locals: parameters };
  const again = () => `${name}(depth - 1, ${argumentsFor(inner, parameters)})`;
  const ending = scope.random.oneOf(
    () => [`return ${again()};`],
    () => [`return ${again()} ${scope.random.pick(["+", "*", "^"])} (depth + 2);`],
    () => [`u64 left = ${again()};`, assign(inner), `return left - ${again()};`],
  );
  const base = `if (depth <= 0) return ${integer(inner).text};`;
  const head = `static u64 ${name}(int depth, ${declared(parameters)})`;
  return {
    definition: block(head, [base, ...scope.body(inner), ...ending]),
    call: (at) => {
      const depth = masked(integer(at, 0), 3).text;
      return [keep(at, { text: `${name}(${depth}, ${argumentsFor(at, parameters)})`, type: U64 })];
    },
  };
}

/** The callee changes its copy, and the caller checks both that and its own. */
function byValue(scope: Scope): Helper {
  const name = scope.fresh("update");
  const record = `struct ${scope.fresh("record")}`;
  const members = drawVariables(scope, 6);
  const of = (owner: string) =>
    members.map(({ text, type }) => ({ text: `${owner}.${text}`, type }));
  const body = scope.body({ ...scope, locals: of("copy") });
  return {
    definition: [
      `${record} { ${declared(members, "; ")}; };`,
      ...block(`static ${record} ${name}(${record} copy)`, [...body, "return copy;"]),
    ],
    call: (at) =>
      block("", [
        `${record} given = {${argumentsFor(at, members)}}, got = ${name}(given);`,
        [at.random.pick(of("given")), ...of("got")].map(observe).join(" "),
      ]),
  };
}

/** Only a plain variable takes the result, since a subscript might read what the call writes. */
function keep(scope: Scope, result: Place): string {
  if (scope.random.chance(0.4)) return observe(result);
  const target = scope.random.pick(scope.locals.filter((v) => isFloat(v) === isFloat(result)));
  return `${target.text} = ${result.text};`;
}

function declared(variables: readonly Place[], separator = ", "): string {
  return variables.map(({ text, type }) => `${type.name} ${text}`).join(separator);
}

function argumentsFor(scope: Scope, parameters: readonly Place[]): string {
  return parameters.map(({ type }) => valueFor(scope, type, scope.random.integer(0, 1))).join(", ");
}
