/**
 * Our own generator, for what Csmith seldom writes. A program runs a few kernels for many rounds, on
 * data drawn afresh from the seed in `argv[1]`, and prints a checksum of all that they could change.
 */
import type { Generator } from "../generator.ts";
import { Random } from "../random.ts";
import { observe } from "./assignments.ts";
import { drawHelper, drawVariables } from "./calls.ts";
import { MATRIX_SIDE, PRELUDE } from "./prelude.ts";
import {
  block,
  extended,
  insideLoop,
  type Lines,
  type Place,
  type Scope,
  type Vector,
} from "./scope.ts";
import { bodyWriter } from "./statements.ts";
import { FLOATS, I32, INTEGERS, isFloat, TYPES, type Type } from "./types.ts";

const ARRAY_LENGTH = 64;
/** Elements behind each of a kernel's pointers. */
const SPAN = 32;
const ROUNDS = 40;
/** Most are small, which keeps a campaign quick and a failure easy to read. */
const SIZES = [
  ...new Array<Size>(6).fill({ kernels: 1, lines: 24 }),
  { kernels: 2, lines: 20 },
  { kernels: 3, lines: 30 },
];
const CALL_TRIPS = 6;

export const own: Generator = {
  name: "own",
  async generate(seed) {
    const random = new Random(`own ${seed}`);
    const dataSeed = () => [`${random.integer(1, 9999)}`];
    return {
      source: writeProgram(random),
      includeDirs: [],
      args: dataSeed(),
      trainArgs: dataSeed(),
    };
  },
};

interface Size {
  readonly kernels: number;
  /** In each kernel. */
  readonly lines: number;
}

interface Kernel {
  readonly definition: Lines;
  readonly call: string;
}

function writeProgram(random: Random): string {
  const globals = globalScope(random);
  // Only a `restrict` kernel's own parameters lead here.
  const heap = { text: "heap", type: random.pick(TYPES), length: ARRAY_LENGTH };
  const { kernels: count, lines } = random.pick(SIZES);
  const helpers = random.several(1, count, () => drawHelper(globals));
  const scope = {
    ...globals,
    calls: helpers.map(({ call }) => call),
    room: lines,
  };
  const kernels = random.several(count, count, () => drawKernel(scope, heap));
  const parts = [
    [PRELUDE],
    [
      ...globals.places.map(({ text, type }) => `${type.name} ${text};`),
      ...globals.vectors.map(({ text, type }) => `static ${type.name} ${text}[${ARRAY_LENGTH}];`),
      `static ${heap.type.name} *heap;`,
      "static int n;",
    ],
    ...[...helpers, ...kernels].map(({ definition }) => definition),
    refresh(globals, heap),
    main(kernels),
  ];
  return `${parts.map((lines) => lines.join("\n")).join("\n\n")}\n`;
}

function globalScope(random: Random): Scope {
  let names = 0;
  const fresh = (prefix: string) => `${prefix}${++names}`;
  const types = [I32, random.pick(INTEGERS), random.pick(FLOATS), random.pick(TYPES)];
  return {
    random,
    fresh,
    locals: [],
    places: random.several(2, 3, () => ({ text: fresh("g"), type: random.pick(TYPES) })),
    vectors: types.map((type) => ({ text: fresh("a"), type, length: ARRAY_LENGTH })),
    indices: [{ text: "n", most: SPAN - 2 }],
    exits: [],
    calls: [],
    trips: 1,
    room: 0,
    body: bodyWriter(random),
  };
}

/** Its pointers overlap each other and the global arrays or, if `restrict`, nothing. */
function drawKernel(globals: Scope, heap: Vector): Kernel {
  const { random } = globals;
  const name = globals.fresh("kernel");
  const restricted = random.chance(0.3);
  const { type } = restricted ? heap : random.pick(globals.vectors);
  const arrays = globals.vectors.filter((vector) => vector.type === type);
  const offset = () => random.pick(["0", "1", "2", `draw() % ${ARRAY_LENGTH - SPAN}`]);
  const pointers = restricted
    ? [`heap + round % 2 * ${SPAN}`, `heap + (round + 1) % 2 * ${SPAN}`]
    : [offset(), random.pick(["1", "round % 4"])].map(
        (at) => `${random.pick(arrays).text} + ${at}`,
      );
  const locals = drawVariables(globals, 7);
  const vectors = ["p", "q"].map((text) => ({ text, type, length: SPAN }));
  const scope = extended(
    { ...globals, locals },
    { vectors, exits: random.chance(0.3) ? ["return;"] : [] },
  );
  const pointer = `${type.name} *${restricted ? "restrict " : ""}`;
  // The parameter hides the global of the same name, which the helpers see.
  const head = `${random.pick(["static ", ""])}void ${name}(${pointer}p, ${pointer}q, int n)`;
  return {
    definition: block(head, [
      locals.map((local) => `${local.type.name} ${refill(local)}`).join(" "),
      ...scope.body(scope),
      ...repeatedCall(scope),
      locals.map(observe).join(" "),
    ]),
    call: `${name}(${pointers.join(", ")}, ${random.pick(["n", "n", `${SPAN - 2}`])});`,
  };
}

/** Whatever statements a program favours, each kernel makes a call that is hot enough to inline. */
function repeatedCall(scope: Scope): Lines {
  const inner = insideLoop(scope, CALL_TRIPS, { indices: [{ text: "k", most: CALL_TRIPS - 1 }] });
  return block(
    `for (int k = 0; k < ${CALL_TRIPS}; k++)`,
    scope.random.pick(scope.calls)(inner) ?? [],
  );
}

function drawn(type: Type): string {
  return isFloat({ type }) ? "draw_real()" : "draw()";
}

function refill({ text, type }: Place): string {
  return `${text} = ${drawn(type)};`;
}

/** Adds all the data to the checksum and replaces it, before it can decay to zeros and NaNs. */
function refresh({ places, vectors }: Scope, heap: Vector): Lines {
  const renew = (place: Place) => `${observe(place)} ${refill(place)}`;
  const elements = [...vectors, heap].map(({ text, type }) => ({ text: `${text}[k]`, type }));
  const entry = { text: `matrix[k / ${MATRIX_SIDE}][k % ${MATRIX_SIDE}]`, type: I32 };
  return block("static void refresh(void)", [
    ...block(`for (int k = 0; k < ${ARRAY_LENGTH}; k++)`, elements.map(renew)),
    ...block(`for (int k = 0; k < ${MATRIX_SIDE ** 2}; k++)`, [renew(entry)]),
    places.map(renew).join(" "),
    "link_nodes();",
  ]);
}

function main(kernels: readonly Kernel[]): Lines {
  return block("int main(int argc, char **argv)", [
    "for (const char *digit = argv[argc - 1]; *digit; digit++) state = state * 10 + *digit;",
    "bias = (int[]){0, 12, 128, 244, 256}[draw() % 5];",
    `heap = calloc(${ARRAY_LENGTH}, sizeof *heap);`,
    ...block(`for (int round = 0; round <= ${ROUNDS}; round++)`, [
      "refresh();",
      'if (round % 10 == 0) printf("%d %lx\\n", round, checksum);',
      `n = draw() % ${SPAN - 1};`,
      ...kernels.map(({ call }) => call),
    ]),
    "free(heap);",
    "return 0;",
  ]);
}
