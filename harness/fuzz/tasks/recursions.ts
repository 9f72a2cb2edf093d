/** Functions that call themselves more than once: over arrays, over numbers and over trees. */
import { block, type Lines } from "../own/scope.ts";
import type { Random } from "../random.ts";
import { MAX_SIZE, type Part } from "./part.ts";

/** Divides a range, given by its bounds or as a pointer and a length. */
export function arrayRecursion(name: string, random: Random): Part {
  const byBounds = random.chance(0.5);
  const call = (from: string, to: string, arrays = ["p", "q"]) =>
    byBounds
      ? `${name}(${arrays.join(", ")}, ${from}, ${to})`
      : `${name}(${arrays.map((array) => `${array} + (${from})`).join(", ")}, ${to} - (${from}))`;
  const inner = random.chance(0.25) ? ["q", "p"] : undefined;
  // A range has five elements or more here, so that each of these is shorter than it.
  const ranges = random.pick<readonly (readonly [string, string])[]>([
    ...Array.from(
      { length: 4 },
      () =>
        [
          ["lo", "mid"],
          ["mid", "hi"],
        ] as const,
    ),
    [
      ["mid", "hi"],
      ["lo", "mid"],
    ],
    [
      ["lo", "mid"],
      ["mid + 1", "hi"],
    ],
    [
      ["lo", "lo + (hi - lo) / 3"],
      ["lo + (hi - lo) / 3", "hi - (hi - lo) / 3"],
      ["hi - (hi - lo) / 3", "hi"],
    ],
    [
      ["lo", "mid + 1"],
      ["mid", "hi"],
    ],
    [
      ["lo", "mid"],
      ["mid - 1", "hi"],
    ],
    [
      ["lo", "mid"],
      ["lo", "mid"],
    ],
  ]);
  const middle = random.pick([
    "lo + (hi - lo) / 2",
    "(lo + hi) / 2",
    "lo + 2 + (int)(p[lo] % (U)(hi - lo - 3))",
  ]);
  const each = (statement: string) => `for (int i = lo; i < hi; i++) ${statement}`;
  const leaf = random.pick([
    each("r += p[i] = p[i] * 3 + q[i];"),
    each("r += p[i] = p[i] * 3 + q[i];"),
    each("r = r * 3 + p[i] + q[i + 1];"),
    each("q[i] ^= p[i] + 1;"),
    each("p[i] += q[i - 1] + q[i + 1];"),
    each("p[i] += p[i + 1];"),
    each("p[i] += p[i - 1];"),
    each("if (q[i] % 8 == 0) p[hi]++;"),
    "for (int i = lo; i <= hi; i++) p[i] = p[i] * 5 + 1;",
    "for (T *e = p + lo; e < p + hi; e++) *e = *e * 5 + 1;",
    "memmove(p + lo, q + lo, (hi - lo) * sizeof *p);",
    `T *t = malloc(5 * sizeof *t); ${each("t[i - lo] = q[i];")} ${each("p[i] += t[hi - 1 - i];")} free(t);`,
  ]);
  const after = random.pick([
    "",
    "",
    "p[mid] += p[lo] + p[hi - 1];",
    `${each("q[i] = p[i] + r;")} ${each("p[i] = q[lo + hi - 1 - i];")}`,
  ]);
  const between = random.pick([
    "",
    "",
    "",
    "",
    "p[mid] ^= 1;",
    "r += p[lo];",
    "if (r % 4 == 1) return r;",
  ]);
  const calls = ranges.map(([from, to]) => `r = r * 7 + ${call(from, to, inner)};`);
  const params = byBounds ? "int lo, int hi" : "int hi";
  const [p, q] = random.pick([
    ...Array.from({ length: 3 }, () => ["a + 2", "b + 2"]),
    ["c + 2", `c + ${MAX_SIZE + 5}`],
    ["a + 2", "a + 2"],
    ["a + 2", "a + 3"],
    ["d + 2", "(n & 1 ? c : d) + 4"],
  ]);
  return {
    definitions: block(`static U ${name}(T *p, T *q, ${params})`, [
      byBounds ? "U r = 0;" : "const int lo = 0; U r = 0;",
      ...block("if (hi - lo < 5)", [leaf, ...sharing(random), "return r;"]),
      `int mid = ${middle};`,
      ...calls.slice(0, 1),
      between,
      ...calls.slice(1),
      after,
      "return r;",
    ]),
    use: `mix(${name}(${p}, ${q}, ${byBounds ? "0, " : ""}n));`,
  };
}

export function valueRecursion(name: string, random: Random): Part {
  const step = random.pick<Lines>([
    [`return ${name}(k - 1, x + 1) + ${name}(k - 2, x) * 3;`],
    [`U l = ${name}(k - 1, x), r = ${name}(k - 2, x ^ 5);`, "return l * 3 - r;"],
    [`U l = ${name}(k - 1, x);`, `return l + ${name}(k - 2, l);`],
    [`U l = ${name}(k - 2, x), r = ${name}(k - 3, x + 1);`, `return ${name}(k - 2, l ^ r) + 1;`],
    [`U l = ${name}(k - 1, x);`, `return l % 3 ? l + ${name}(k - 2, x) : l;`],
    [
      "U sum = 0;",
      `for (int i = 0; i < k / 2; i++) if ((x + i) % 4) sum += ${name}(k - 2, x + i);`,
      "return sum;",
    ],
  ]);
  return {
    definitions: block(`static U ${name}(int k, U x)`, [
      ...block("if (k < 2)", ["U r = x + a[x % 8];", ...sharing(random), "return r;"]),
      ...step,
    ]),
    use: `mix(${name}(n / 4, n));`,
  };
}

/** Builds a tree, copies, walks and frees it. Some trees share their nodes. */
export function treeRecursion(name: string, random: Random): Part {
  const node = `struct ${name}`;
  const isShared = random.chance(0.25);
  const obtain = random.pick([
    "malloc(sizeof *t)",
    "calloc(1, sizeof *t + x % 700)",
    "realloc(malloc(x % 40 + 1), sizeof *t + x % 900)",
  ]);
  const visit = random.pick(["", "", "t->key = t->key * 3 + 1;", "if (t->left) t->left->key++;"]);
  const recur = (verb: string, child: string) => `${name}_${verb}(t->${child})`;
  return {
    definitions: [
      `${node} { ${node} *left, *right; U key; };`,
      ...block(`static ${node} *${name}_build(int k, U x)`, [
        "if (k < 1) return NULL;",
        `${node} *t = ${obtain};`,
        "U r = x;",
        ...sharing(random),
        "t->key = r;",
        `t->left = ${name}_build(k - 1, x * 5 + 1);`,
        `t->right = ${isShared ? "t->left" : `${name}_build(k - 1 - x % 2, x * 3 + 2)`};`,
        "return t;",
      ]),
      ...block(`static ${node} *${name}_copy(${node} *t)`, [
        "if (!t) return NULL;",
        `${node} *left = ${recur("copy", "left")}, *right = ${recur("copy", "right")};`,
        `${node} *copy = malloc(sizeof *copy);`,
        "copy->left = right, copy->right = left, copy->key = t->key + 1;",
        "return copy;",
      ]),
      ...block(`static U ${name}_walk(${node} *t)`, [
        "if (!t) return 1;",
        visit,
        `U left = ${recur("walk", "left")}, right = ${recur("walk", "right")};`,
        "return left * 3 + right + t->key;",
      ]),
      ...block(`static void ${name}_free(${node} *t)`, [
        `if (t) ${recur("free", "left")}, ${recur("free", "right")}, free(t);`,
      ]),
    ],
    use:
      `{ ${node} *t = ${name}_build(n / 6, n), *u = ${name}_copy(t); ` +
      `mix(${name}_walk(t)); mix(${name}_walk(u)); ${name}_free(u); ${isShared ? "" : `${name}_free(t); `}}`,
  };
}

/** Mostly nothing; or something that every call uses, with the variable `r`. */
function sharing(random: Random): Lines {
  if (random.chance(0.7)) return [];
  return [
    random.pick([
      "g++;",
      "r += g++;",
      "r += h;",
      "if (r % 16 == 3) h = r;",
      "static U calls; r += ++calls;",
      'if (r % 16 == 5) printf("%lu\\n", r);',
      "U *cell = calloc(1, sizeof *cell); *cell += r; r += *cell; free(cell);",
    ]),
  ];
}
