/** Sequences of calls and loops, whose read and write sets meet here and there. */
import { block, type Lines } from "../own/scope.ts";
import type { Random } from "../random.ts";
import { ARRAYS, MAX_SIZE, type Part } from "./part.ts";

const VALUES = ["v0", "v1", "v2", "v3"];

export function callSequence(name: string, random: Random): Part {
  const workers = random.several(3, 5, (index) => `${name}_${index}`);
  const definitions = workers.flatMap((worker) =>
    block(`${random.pick(["APART", "APART", "static"])} U ${worker}(T *p, T *q, int n, U x)`, [
      ...work(random),
      "return x;",
    ]),
  );
  const place = () =>
    random.pick([...ARRAYS, ...ARRAYS, "local", "heap", `a + ${MAX_SIZE}`, `b + ${MAX_SIZE - 1}`]);
  const value = () => random.pick(VALUES);
  const args = () => `${place()}, ${place()}, n, ${random.pick(["n", "7", "9", value()])}`;
  const call = () => `${random.pick(workers)}(${args()})`;
  const statement = () =>
    random.oneOf(
      () => `${value()} = ${call()};`,
      () => `${value()} += ${call()};`,
      () => `${value()} ^= ${call()};`,
      () => `${call()};`,
      () => `${value()} += ${name}_through(${random.pick(workers)}, ${args()});`,
      () => `if (${value()} % 3) ${value()} += ${call()};`,
      () => `for (int i = 0; i < n; i++) (${place()})[i] += (${place()})[i] + ${value()};`,
      () =>
        random.pick([
          `${value()} += (${place()})[n / 2];`,
          `(${place()})[1] = ${value()};`,
          `h += ${value()};`,
          `free(heap), heap = calloc(${MAX_SIZE + 1}, sizeof *heap);`,
          `heap = realloc(heap, (${MAX_SIZE + 1} + n * 20) * sizeof *heap);`,
        ]),
    );
  const sequence = random.several(3, 8, statement);
  return {
    definitions: [
      ...definitions,
      `APART U ${name}_through(U (*f)(T *, T *, int, U), T *p, T *q, int n, U x) { return f(p, q, n, x) + 1; }`,
      ...block(`APART void ${name}(int n)`, [
        `U ${VALUES.map((each, index) => `${each} = ${index}`).join(", ")};`,
        `T local[${MAX_SIZE + 1}] = {1, 2, 3}, *heap = calloc(${MAX_SIZE + 1}, sizeof *heap);`,
        ...(random.chance(0.25)
          ? block("for (int turn = 0; turn < 2; turn++)", sequence)
          : sequence),
        ...VALUES.map((each) => `mix(${each});`),
        "for (int i = 0; i <= n; i++) mix(local[i] + 3ul * heap[i]);",
        "free(heap);",
      ]),
    ],
    use: `${name}(n);`,
  };
}

function work(random: Random): Lines {
  const each = (statement: string) => `for (int i = 0; i < n; i++) ${statement}`;
  const reverse = [each("t[i] = q[i] + x;"), each("x = x * 3 + t[n - 1 - i];")];
  return random.pick<Lines>([
    [each("x = x * 5 + i;")],
    // Long enough for `cluster` to fork.
    ["for (int i = 0; i < 30 * n; i++) x = x * x + i;"],
    [each("x = x * 3 + p[i] + q[i + 1];")],
    [each("p[i] = x = x * 3 + i;")],
    [each("p[i] = x += q[i];")],
    [each("p[i + 1] += p[i];")],
    [each(`x += ${random.pick(ARRAYS)}[i] ^= x;`)],
    [each("x = x * 3 + g;")],
    [each("g = g * 3 + x;")],
    [each("if (q[i] % 32 == 0) h = x + i;")],
    [`T t[${MAX_SIZE}];`, ...reverse],
    [`static T t[${MAX_SIZE}];`, ...reverse],
    ["T *t = malloc(n * sizeof *t + 1);", ...reverse, "free(t);"],
    ["memset(p, x, n * sizeof *p);"],
    [each("x += q[i];"), 'printf("%lu\\n", x);'],
  ]);
}
