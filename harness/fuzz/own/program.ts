/**
 * Our own generator, for what Csmith seldom writes. A program runs a few kernels for many rounds, on
 * data drawn afresh as its arguments say, and prints a checksum of all that they could change.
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
    return { source: writeProgram(random), includeDirs: [], ...drawInputs(random.fork("inputs")) };
  },
};

/** Pairs of a value to train on and one to measure on, for each argument after the data's seed. */
const MISLEADING = {
  /** Out of 256, how often a biased test holds. */
  bias: [
    [0, 256],
    [256, 0],
    [0, 128],
    [256, 128],
    [12, 244],
    [244, 12],
    [128, 128],
  ],
  /** The least and most values of `n`, which bounds loops. */
  trips: [
    ["24 30", "0 3"],
    ["24 30", "0 30"],
    ["30 30", "0 30"],
    ["0 2", "0 30"],
    ["0 30", "0 30"],
  ],
  /** How far apart a kernel's pointers may start. */
  spread: [
    [32, 1],
    [32, 3],
    [3, 32],
  ],
};

/** Training mostly takes other branches than the measured run, other trip counts and other overlaps. */
function drawInputs(random: Random): { trainArgs: string[]; args: string[] } {
  const seeds = random.several(2, 2, () => random.integer(1, 9999));
  const pairs = [seeds, ...Object.values(MISLEADING).map((some) => random.pick<unknown[]>(some))];
  const words = (run: number) => pairs.flatMap((pair) => `${pair[run]}`.split(" "));
  return { trainArgs: words(0), args: words(1) };
}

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
  const offset = () => random.pick(["0", "1", "2", "draw() % spread", "spread - 1"]);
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
    call: `${name}(${pointers.join(", ")}, ${random.pick(["n", "n", "n", `${SPAN - 2}`])});`,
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
    "state = atoi(argv[1]), bias = atoi(argv[2]);",
    "int fewest = atoi(argv[3]), most = atoi(argv[4]), spread = atoi(argv[5]);",
    `heap = calloc(${ARRAY_LENGTH}, sizeof *heap);`,
    ...block(`for (int round = 0; round <= ${ROUNDS}; round++)`, [
      "refresh();",
      'if (round % 10 == 0) printf("%d %lx\\n", round, checksum);',
      "n = fewest + draw() % (most - fewest + 1);",
      ...kernels.map(({ call }) => call),
    ]),
    "free(heap);",
    "return 0;",
  ]);
}
