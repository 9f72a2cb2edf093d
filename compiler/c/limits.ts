/** Bounds that keep a hostile or runaway source from hanging the compiler or exhausting memory. */
export const LIMITS = {
  /** Bytes read for one translation unit, counting a file each time that it is included. */
  sourceBytes: 64 * 1024 * 1024,
  /** Lines, counted in the same way. */
  sourceLines: 4_000_000,
  includeDepth: 200,
  includes: 100_000,
  /** Tokens of a translation unit after preprocessing, and apart from those, in its directives. */
  tokens: 4_000_000,
  /** Tokens that macro expansion may copy in one translation unit. Long ones count as several. */
  macroTokens: 10_000_000,
  /** The same, for one use of a macro in the source. */
  tokensOfOneMacro: 1_000_000,
  /** Characters in all the string literals of a translation unit. */
  stringCharacters: 8 * 1024 * 1024,
  /** Characters in any token but a string literal of the source. */
  tokenLength: 256 * 1024,
  /** Nested macro arguments, parentheses, declarators, initialisers or statements. */
  nesting: 500,
  /** Operators applied one after another, as in `a + b + c` or `p->next->next`. */
  operatorChain: 1500,
  /** Initialisers that range designators may repeat in one translation unit. */
  repeatedInitializers: 2_000_000,
  /** IR instructions in one function, before optimisation. */
  functionInstructions: 250_000,
  /** What the machine has room for. */
  initializedBytes: 256 * 1024 * 1024,
  objectBytes: 2 ** 31 - 1,
} as const;
