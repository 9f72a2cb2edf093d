/** Bounds that keep a hostile or runaway source from hanging the compiler or exhausting memory. */
export const LIMITS = {
  /** Bytes read for one translation unit, counting a file each time that it is included. */
  sourceBytes: 64 * 1024 * 1024,
  includeDepth: 200,
  includes: 100_000,
  /** Tokens of a translation unit after preprocessing. */
  tokens: 4_000_000,
  /** Tokens that macro expansion may copy in one translation unit. Long ones count as several. */
  macroTokens: 10_000_000,
  /** Characters in a token made by `#` or `##`. */
  tokenLength: 1024 * 1024,
  /** Nested macro arguments, parentheses, declarators, initialisers or statements. */
  nesting: 500,
  /** Operators applied one after another, as in `a + b + c` or `p->next->next`. */
  operatorChain: 1500,
  /** Initialisers that range designators may repeat in one translation unit. */
  repeatedInitializers: 2_000_000,
  objectBytes: 2 ** 31 - 1,
} as const;
