/**
 * The builtins that are easier to write in C. Every translation unit starts with this text; like
 * any static function, one that is never called costs nothing.
 */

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

export const PRELUDE = [
  "typedef char *__builtin_va_list;",
  BIT_COUNTS,
  BYTE_SWAPS,
  FLOATING_CLASSES,
].join("\n");
