/** Loops with reductions and last values, and with what only looks like them. */
import { block } from "../own/scope.ts";
import type { Random } from "../random.ts";
import { ARRAYS, type Part } from "./part.ts";

const SCALARS = ["sum", "bits", "least", "most", "low", "count", "narrow", "last", "place"];

export function reducingLoops(name: string, random: Random): Part {
  const element = () => `${random.pick([...ARRAYS, "p"])}[i]`;
  const reduction = () => {
    const x = element();
    return random.pick([
      `sum += ${x};`,
      `sum -= ${x} * 3ul;`,
      `if (${x} & 1) sum += i;`,
      `bits ${random.pick(["^=", "|=", "&= ~", "*= 1 |"])} (1ul << ${x} % 64);`,
      `if (${x} < least) least = ${x};`,
      `most = most > ${x} ? most : ${x};`,
      `if ((int)(${x} % 256) - 128 <= low) low = (int)(${x} % 256) - 128;`,
      `count += ${x} > 100;`,
      `narrow += ${x};`,
      `last = ${x} + 1ul;`,
      `${element()} = ${x} * 3 + i;`,
      `for (int j = 0; j < i; j++) sum += ${x} ^ j;`,
      `{ U *t = malloc(sizeof *t * (i + 1)); t[i] = ${x}; sum += t[i]; free(t); }`,
    ]);
  };
  const lookalike = () => {
    const x = element();
    return random.pick([
      `sum = ${x} - sum;`,
      `sum = sum * 3 + ${x};`,
      `${x} = sum;`,
      `if (sum & 1) sum += ${x};`,
      `sum ^= ${x}, sum += i;`,
      `if (${x} > most) most = ${x}, place = i;`,
      `if (${x} < least) least = ${x} + 1;`,
      `if (${x} % 4 == 0) last = i;`,
      `${x} += last;`,
      `real += ${x} % 256 / 7.0;`,
      `g += ${x};`,
      `d[${x} % 8]++;`,
      `if (${x} % 32 == 0) break;`,
    ]);
  };
  const header = () =>
    random.pick([
      "for (i = 0; i < n; i++)",
      "for (i = 0; i < n; i++)",
      "for (i = n; i > 0; i--)",
      "for (i = 1; i <= 2 * n; i += 3)",
    ]);
  const statement = () => (random.chance(0.15) ? lookalike() : reduction());
  const loops = random.several(1, 3, () => block(header(), random.several(1, 3, statement)));
  return {
    definitions: block(`APART void ${name}(int n, T *p)`, [
      "U sum = n, bits = 0xf0f0f0f0f0f0f0f1, last = 5;",
      "T least = 200, most = 9;",
      "int i, low = 0, count = 0, place = -1;",
      "unsigned char narrow = 250;",
      "double real = 0.1;",
      ...loops.flat(),
      `${[...SCALARS, "i", "real * 1e12"].map((scalar) => `mix(${scalar})`).join(", ")};`,
    ]),
    use: `${name}(n, ${random.pick(["a", "a + 1", "n & 1 ? b : c + 2"])});`,
  };
}
