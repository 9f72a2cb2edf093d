/** Reserved words, and GNU C's other spellings of them. */

const QUALIFIERS = ["const", "volatile", "restrict"] as const;
export const STORAGE_CLASSES: ReadonlySet<string> = words("typedef extern static auto register");
export const BASIC_TYPES: ReadonlySet<string> = words(
  "void _Bool char short int long float double signed unsigned",
);

/** What a reserved word stands for, where the feature is absent. */
export const UNSUPPORTED: ReadonlyMap<string, string> = new Map([
  ["_Atomic", "atomics"],
  ["_Thread_local", "thread-local variables"],
  ["__thread", "thread-local variables"],
  ["_Complex", "complex numbers"],
  ["__complex", "complex numbers"],
  ["__complex__", "complex numbers"],
  ["_Imaginary", "complex numbers"],
  ["__int128", "128-bit integers"],
  ["__int128_t", "128-bit integers"],
  ["__uint128_t", "128-bit integers"],
]);

/** The words that can start a declaration or a type name. */
export const SPECIFIERS: ReadonlySet<string> = new Set([
  ...QUALIFIERS,
  ...STORAGE_CLASSES,
  ...BASIC_TYPES,
  ...UNSUPPORTED.keys(),
  ...words("struct union enum typeof inline _Noreturn _Alignas __attribute__ __auto_type"),
]);

export const KEYWORDS: ReadonlySet<string> = new Set([
  ...SPECIFIERS,
  ...words("if else while do for switch case default goto break continue return asm"),
  ...words("sizeof _Alignof _Generic _Static_assert __label__"),
]);

export const ALTERNATE_SPELLINGS: ReadonlyMap<string, string> = new Map([
  ...[...QUALIFIERS, "signed", "inline", "typeof", "asm"].flatMap((word) => [
    [`__${word}`, word] as const,
    [`__${word}__`, word] as const,
  ]),
  ["__alignof", "_Alignof"],
  ["__alignof__", "_Alignof"],
  ["__attribute", "__attribute__"],
]);

function words(list: string): Set<string> {
  return new Set(list.split(" "));
}
