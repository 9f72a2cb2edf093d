/**
 * The builtins that are easier to write in C. Every translation unit starts with this text; like
 * any static function, one that is never called costs nothing.
 */
import type { Token } from "../preprocess/token.ts";
import { outermost } from "../source.ts";

const BIT_COUNTS = `
static int __builtin_popcountl(unsigned long x) {
  x -= x >> 1 & 0x5555555555555555;
  x = (x & 0x3333333333333333) + (x >> 2 & 0x3333333333333333);
  return (x + (x >> 4) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101 >> 56;
}
static int __builtin_clzl(unsigned long x) {
  x |= x >> 1; x |= x >> 2; x |= x >> 4; x |= x >> 8; x |= x >> 16; x |= x >> 32;
  return __builtin_popcountl(~x);
}
static int __builtin_ctzl(unsigned long x) { return __builtin_popcountl(~x & x - 1); }
static int __builtin_ffsl(long x) { return x ? __builtin_ctzl(x) + 1 : 0; }
static int __builtin_parityl(unsigned long x) { return __builtin_popcountl(x) & 1; }
#define __builtin_clz(x) (__builtin_clzl((unsigned)(x)) - 32)
${["popcount", "ctz", "ffs", "parity"]
  .map((name) => `#define __builtin_${name}(x) __builtin_${name}l((unsigned)(x))`)
  .join("\n")}
${["popcount", "clz", "ctz", "ffs", "parity"]
  .map((name) => `#define __builtin_${name}ll __builtin_${name}l`)
  .join("\n")}`;

const BYTE_SWAPS = `
static unsigned short __builtin_bswap16(unsigned short x) { return x << 8 | x >> 8; }
static unsigned __builtin_bswap32(unsigned x) {
  return x << 24 | (x & 0xff00) << 8 | x >> 8 & 0xff00 | x >> 24;
}
static unsigned long __builtin_bswap64(unsigned long x) {
  return (unsigned long)__builtin_bswap32(x) << 32 | __builtin_bswap32(x >> 32);
}`;

const FLOATING_CLASSES = `
static int __builtin_isnan(double x) { return x != x; }
static int __builtin_isinf_sign(double x) { return (x == __builtin_inf()) - (x == -__builtin_inf()); }
static int __builtin_isfinite(double x) { return x - x == 0; }
static int __builtin_signbit(double x) { return __builtin_double_bits(x) < 0; }
static int __builtin_isunordered(double x, double y) { return x != x || y != y; }
#define __builtin_isinf __builtin_isinf_sign`;

/** Each helper gives the low word of the exact result, and returns 0 or -1 if that is its high word. */
const CHECKED_ARITHMETIC = `
#define __builtin_exact(name) \\
  static int name(unsigned long a, int a_negative, unsigned long b, int b_negative, unsigned long *low)
__builtin_exact(__builtin_exact_add) { *low = a + b; return (*low < a) - a_negative - b_negative; }
__builtin_exact(__builtin_exact_sub) { *low = a - b; return b_negative - a_negative - (a < b); }
__builtin_exact(__builtin_exact_mul) {
  *low = a * b;
  if (a_negative) a = -a;
  if (b_negative) b = -b;
  return a && b > -1ul / a ? 1 : -(a_negative != b_negative && *low);
}
#define __builtin_checked(exact, a, b, result) ({ \\
  __auto_type __a = +(a); __auto_type __b = +(b); __auto_type __result = (result); \\
  unsigned long __low; \\
  int __high = exact(__a, __a < 0, __b, __b < 0, &__low); \\
  *__result = __low; \\
  (_Bool)(*__result != __low || __high != -(*__result < 0)); })
${["add", "sub", "mul"]
  .map(
    (op) =>
      `#define __builtin_${op}_overflow(...) __builtin_checked(__builtin_exact_${op}, __VA_ARGS__)`,
  )
  .join("\n")}`;

export const PRELUDE = [
  "typedef char *__builtin_va_list;",
  BIT_COUNTS,
  BYTE_SWAPS,
  FLOATING_CLASSES,
  CHECKED_ARITHMETIC,
].join("\n");

/** Few units name any of the prelude's functions, and the others are spared parsing them. */
export function withoutUnusedPrelude(tokens: readonly Token[]): readonly Token[] {
  const prelude = tokens[0]?.file;
  const start = tokens.findIndex(({ text }) => text === "static");
  const end = tokens.findIndex((token) => outermost(token).file !== prelude);
  const names = new Set(
    tokens
      .slice(start, end)
      .map(({ text }) => text)
      .filter(isBuiltin),
  );
  const rest = tokens.slice(end);
  const isUsed = rest.some(({ text }) => isBuiltin(text) && names.has(text));
  return isUsed ? tokens : tokens.slice(0, start).concat(rest);
}

function isBuiltin(text: string): boolean {
  return text[0] === "_" && text.startsWith("__builtin_");
}
