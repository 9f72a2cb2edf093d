/**
 * The predefined macros. They describe x86-64's types as gcc does, but claim neither gcc nor the
 * processor, so that sources take their portable paths.
 */
import { encodeUtf8, presumedPosition } from "../source.ts";
import type { Macro } from "./macros.ts";
import { escapeQuotes, type Token, tokenAt } from "./token.ts";

const GENERAL = {
  __epicbench__: 1,
  __STDC__: 1,
  __STDC_VERSION__: "201112L",
  __STDC_HOSTED__: 1,
  __STDC_NO_ATOMICS__: 1,
  __STDC_NO_COMPLEX__: 1,
  __STDC_NO_THREADS__: 1,
  __STDC_UTF_16__: 1,
  __STDC_UTF_32__: 1,
  __DATE__: '"Jan  1 2000"',
  __TIME__: '"00:00:00"',
  __LP64__: 1,
  _LP64: 1,
  __CHAR_BIT__: 8,
  __BIGGEST_ALIGNMENT__: 16,
  __ORDER_LITTLE_ENDIAN__: 1234,
  __ORDER_BIG_ENDIAN__: 4321,
  __ORDER_PDP_ENDIAN__: 3412,
  __BYTE_ORDER__: "__ORDER_LITTLE_ENDIAN__",
  __WCHAR_MIN__: "(-__WCHAR_MAX__ - 1)",
  __WINT_MIN__: "0U",
  __FLT_EVAL_METHOD__: 0,
  __FLT_RADIX__: 2,
  __DECIMAL_DIG__: 17,
};

const SIZES = {
  SHORT: 2,
  INT: 4,
  LONG: 8,
  LONG_LONG: 8,
  POINTER: 8,
  SIZE_T: 8,
  PTRDIFF_T: 8,
  WCHAR_T: 4,
  WINT_T: 4,
  FLOAT: 4,
  DOUBLE: 8,
  LONG_DOUBLE: 8,
};

/** A C type, its greatest value, and the names that get `__NAME_TYPE__` and `__NAME_MAX__`. */
const INTEGER_TYPES = [
  ["signed char", "0x7f", "SCHAR INT8 INT_LEAST8 INT_FAST8"],
  ["unsigned char", "0xff", "UINT8 UINT_LEAST8 UINT_FAST8"],
  ["short int", "0x7fff", "SHRT INT16 INT_LEAST16"],
  ["short unsigned int", "0xffff", "UINT16 UINT_LEAST16 CHAR16"],
  ["int", "0x7fffffff", "INT INT32 INT_LEAST32 WCHAR SIG_ATOMIC"],
  ["unsigned int", "0xffffffffU", "UINT32 UINT_LEAST32 WINT CHAR32"],
  [
    "long int",
    "0x7fffffffffffffffL",
    "LONG INT64 INT_LEAST64 INT_FAST16 INT_FAST32 INT_FAST64 INTPTR INTMAX PTRDIFF",
  ],
  [
    "long unsigned int",
    "0xffffffffffffffffUL",
    "UINT64 UINT_LEAST64 UINT_FAST16 UINT_FAST32 UINT_FAST64 UINTPTR UINTMAX SIZE",
  ],
  ["long long int", "0x7fffffffffffffffLL", "LONG_LONG"],
] as const;

const FLOAT = {
  MANT_DIG: 24,
  DIG: 6,
  DECIMAL_DIG: 9,
  MIN_EXP: "(-125)",
  MIN_10_EXP: "(-37)",
  MAX_EXP: 128,
  MAX_10_EXP: 38,
  MAX: "0x1.fffffep127F",
  MIN: "0x1p-126F",
  EPSILON: "0x1p-23F",
  DENORM_MIN: "0x1p-149F",
};

const doubleLimits = (suffix: string) => ({
  MANT_DIG: 53,
  DIG: 15,
  DECIMAL_DIG: 17,
  MIN_EXP: "(-1021)",
  MIN_10_EXP: "(-307)",
  MAX_EXP: 1024,
  MAX_10_EXP: 308,
  MAX: `0x1.fffffffffffffp1023${suffix}`,
  MIN: `0x1p-1022${suffix}`,
  EPSILON: `0x1p-52${suffix}`,
  DENORM_MIN: `0x1p-1074${suffix}`,
});

function defineAll(values: Readonly<Record<string, string | number>>, prefix = "", suffix = "") {
  return Object.entries(values).map(
    ([name, value]) => `#define ${prefix}${name}${suffix} ${value}`,
  );
}

export const PREDEFINED_MACROS = [
  ...defineAll(GENERAL),
  ...defineAll(SIZES, "__SIZEOF_", "__"),
  ...INTEGER_TYPES.flatMap(([TYPE, MAX, names]) =>
    names.split(" ").flatMap((name) => defineAll({ TYPE, MAX }, `__${name}_`, "__")),
  ),
  ...defineAll(FLOAT, "__FLT_", "__"),
  ...defineAll(doubleLimits(""), "__DBL_", "__"),
  ...defineAll(doubleLimits("L"), "__LDBL_", "__"),
].join("\n");

/** The macros whose value depends on where they are used. */
export function computedMacros(mainPath: string): Macro[] {
  let counter = 0;
  const path = (use: Token, text: string) =>
    tokenAt(use, "string", `"${escapeQuotes(encodeUtf8(text))}"`);
  const values: Record<string, (use: Token) => Token> = {
    __FILE__: (use) => path(use, presumedPosition(use).path),
    __BASE_FILE__: (use) => path(use, mainPath),
    __LINE__: (use) => tokenAt(use, "number", String(presumedPosition(use).line)),
    __COUNTER__: (use) => tokenAt(use, "number", String(counter++)),
  };
  return Object.entries(values).map(([name, compute]) => ({
    name,
    variadic: false,
    body: [],
    compute,
  }));
}
