/**
 * The prototypes of library functions that gcc knows without a header. They give `__builtin_` names
 * their meaning, and get the arguments and results of undeclared calls right.
 */
import {
  CHAR,
  CONST,
  type CType,
  DOUBLE,
  FLOAT,
  type FunctionType,
  functionOf,
  INT,
  LONG,
  LONG_LONG,
  VOID_POINTER as POINTER,
  pointerTo,
  qualify,
  UNSIGNED_LONG as SIZE,
  CHAR_POINTER as STRING,
  VOID,
} from "./types.ts";

const TEXT = pointerTo(qualify(CHAR, CONST));
const DATA = pointerTo(qualify(VOID, CONST));

const UNARY_MATH =
  "acos acosh asin asinh atan atanh cbrt ceil cos cosh erf erfc exp exp2 expm1 fabs floor lgamma " +
  "log log10 log1p log2 nearbyint rint round sin sinh sqrt tan tanh tgamma trunc";
const BINARY_MATH = "atan2 copysign fdim fmax fmin fmod hypot nextafter pow remainder";

const fixed = (result: CType, ...parameters: CType[]) => functionOf(result, parameters);
const variadic = (...parameters: CType[]) => functionOf(INT, parameters, true);
const inFloat = (names: string) => names.replace(/\w+/g, "$&f");

const PROTOTYPES: readonly (readonly [names: string, type: FunctionType])[] = [
  ["printf scanf", variadic(TEXT)],
  ["fprintf fscanf", variadic(POINTER, TEXT)],
  ["sprintf", variadic(STRING, TEXT)],
  ["sscanf", variadic(TEXT, TEXT)],
  ["asprintf", variadic(pointerTo(STRING), TEXT)],
  ["dprintf", variadic(INT, TEXT)],
  ["snprintf", variadic(STRING, SIZE, TEXT)],
  ["open", variadic(TEXT, INT)],
  ["puts", fixed(INT, TEXT)],
  ["abs putchar tolower toupper", fixed(INT, INT)],
  ["labs", fixed(LONG, LONG)],
  ["llabs", fixed(LONG_LONG, LONG_LONG)],
  ["abort", fixed(VOID)],
  ["exit _exit _Exit", fixed(VOID, INT)],
  ["malloc alloca", fixed(POINTER, SIZE)],
  ["calloc aligned_alloc", fixed(POINTER, SIZE, SIZE)],
  ["realloc", fixed(POINTER, POINTER, SIZE)],
  ["free", fixed(VOID, POINTER)],
  ["fwrite", fixed(SIZE, DATA, SIZE, SIZE, POINTER)],
  ["memcpy memmove", fixed(POINTER, POINTER, DATA, SIZE)],
  ["memset", fixed(POINTER, POINTER, INT, SIZE)],
  ["memchr", fixed(POINTER, DATA, INT, SIZE)],
  ["memcmp bcmp", fixed(INT, DATA, DATA, SIZE)],
  ["bzero", fixed(VOID, POINTER, SIZE)],
  ["bcopy", fixed(VOID, DATA, POINTER, SIZE)],
  ["strlen", fixed(SIZE, TEXT)],
  ["strspn strcspn", fixed(SIZE, TEXT, TEXT)],
  ["strcmp strcasecmp", fixed(INT, TEXT, TEXT)],
  ["strncmp strncasecmp", fixed(INT, TEXT, TEXT, SIZE)],
  ["strcpy strcat stpcpy", fixed(STRING, STRING, TEXT)],
  ["strncpy strncat", fixed(STRING, STRING, TEXT, SIZE)],
  ["strchr strrchr index rindex", fixed(STRING, TEXT, INT)],
  ["strstr strpbrk", fixed(STRING, TEXT, TEXT)],
  ["strdup", fixed(STRING, TEXT)],
  ["strndup", fixed(STRING, TEXT, SIZE)],
  ["ldexp scalbn", fixed(DOUBLE, DOUBLE, INT)],
  ["frexp", fixed(DOUBLE, DOUBLE, pointerTo(INT))],
  ["modf", fixed(DOUBLE, DOUBLE, pointerTo(DOUBLE))],
  ["lround lrint", fixed(LONG, DOUBLE)],
  [UNARY_MATH, fixed(DOUBLE, DOUBLE)],
  [inFloat(UNARY_MATH), fixed(FLOAT, FLOAT)],
  [BINARY_MATH, fixed(DOUBLE, DOUBLE, DOUBLE)],
  [inFloat(BINARY_MATH), fixed(FLOAT, FLOAT, FLOAT)],
];

export const LIBRARY: ReadonlyMap<string, FunctionType> = new Map(
  PROTOTYPES.flatMap(([names, type]) => names.split(" ").map((name) => [name, type] as const)),
);
