import fc from "fast-check";
import { expect, test } from "vitest";
import { CompileError } from "../../errors.ts";
import { errorOf, translate } from "./support.ts";

const lines = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join("\n");
const nest = (open, middle, close, depth) => open.repeat(depth) + middle + close.repeat(depth);
const inFunction = (body) => `int f(int n) { ${body} }`;

test.each([
  ["a file that includes itself", '#include "main.c"', "#include nests deeper"],
  [
    "a macro that doubles",
    `#define a0 ${"x".repeat(4000)}\n${lines(40, (i) => `#define a${i + 1} a${i} a${i}`)}\na40`,
    "macro expansion exceeds the limit",
  ],
  [
    "a token that doubles",
    `#define p(x) x##x\n#define q(x) p(x)\n${nest("q(", "x", ")", 40)}`,
    "makes a token over the limit",
  ],
  [
    "macro arguments",
    `#define f(x) x\n${nest("f(", "1", ")", 600)}`,
    "macro arguments nest deeper",
  ],
  ["parentheses in #if", `#if ${nest("(", "1", ")", 5000)}\n#endif`, "nests deeper"],
  ["parentheses", `int a = ${nest("(", "1", ")", 5000)};`, "nests deeper"],
  ["blocks", inFunction(nest("{", "", "}", 5000)), "nests deeper"],
  ["declarators", `int ${"*".repeat(5000)}p;`, "nests deeper"],
  [
    "typedefs",
    `typedef int t0; ${lines(600, (i) => `typedef t${i} t${i + 1}[1];`)}`,
    "nests deeper",
  ],
  ["initialisers", `int a = ${nest("{", "1", "}", 5000)};`, "nests deeper"],
  ["operators", inFunction(`return n${" + n".repeat(5000)};`), "more operators in a row"],
  ["a macro's argument", `#define f(x)\nf(${";".repeat(1_000_002)})`, "1000000 tokens in one use"],
  ["lines", "\n".repeat(4_000_001), "longer than the limit of 4000000 lines"],
  ["bytes", " ".repeat(2 ** 26 + 1), "larger than the limit of 64 MiB"],
  ["a number", `int a = ${"1".repeat(300_000)};`, "a token is longer than the limit"],
  ["a string", `char *s = "${"x".repeat(2 ** 23)}";`, "string literals exceed the limit"],
  ["static data", "char a[1 << 30] = { [1 << 29] = 1 };", "static data exceeds the limit"],
  [
    "a function",
    `void done(int *);\n${inFunction(
      lines(400, (i) => `int v${i} __attribute__((cleanup(done)));`) + "return n;".repeat(400),
    )}`,
    "'f' exceeds the limit of 250000 instructions",
  ],
  ["an array", "int a[1L << 40];", "the array is larger than the limit"],
])("%s stops at a limit", (_, source, message) => {
  expect(errorOf(source)).toContain(message);
});

test.each([
  ["parentheses", inFunction(`return ${nest("(n + ", "1", ")", 490)};`)],
  ["statements", inFunction(nest("if (n) {", "n++;", "}", 490))],
  ["operators", inFunction(`return n${" + n".repeat(1490)};`)],
  ["else-if chains", inFunction(`${lines(5000, (i) => `if (n == ${i}) return 1; else`)};`)],
  ["case labels", inFunction(`switch (n) { ${lines(5000, (i) => `case ${i}:`)} n++; }`)],
  [
    "types that share parts",
    `typedef int a0, b0;
     ${lines(60, (i) => `typedef void (*a${i + 1})(a${i}, a${i}), (*b${i + 1})(b${i}, b${i});`)}
     int f(a60); int f(b60 p) { return p; }`,
  ],
])("%s within the limits compile", (_, source) => {
  expect(translate(source).unit.functions).toHaveLength(1);
});

test("a damaged program gives valid IR or a clear error", () => {
  const tokens = `typedef struct s { int a : 3 ; union { char b [ 4 ] ; double d ; } ; } T ;
    enum e { A , B = 4 } ; static T t [ ] = { { 1 , "ab" } , [ 2 ] . d = 1.5 } , * p = & t [ 1 ] ;
    T g ( T x , ... ) { __builtin_va_list l ; __builtin_va_start ( l , x ) ;
      return __builtin_va_arg ( l , T ) ; }
    int f ( int n , float m [ n ] [ n ] ) { long v [ n ] ; void * q = && end ;
      for ( int i = 0 ; i < n && ! p ; i ++ ) switch ( i ) { case A : v [ i ] += * m [ i ] ; break ;
        default : * p = n ? g ( * t , 2 ) : ( T ) { . a = sizeof v } ; goto * q ; }
      end : return ( { p -> a -- ; } ) << ( char ) n ; }`.split(/\s+/);
  const index = fc.nat(tokens.length - 1);
  const edits = fc.array(fc.tuple(index, fc.nat(2), fc.option(index)), { maxLength: 2 });
  expect(translate(tokens.join(" ")).warnings).toEqual([]);
  const property = fc.property(edits, (list) => {
    const damaged = [...tokens];
    for (const [at, removed, added] of list) damaged.splice(at, removed, tokens[added] ?? "");
    try {
      translate(damaged.join(" "));
    } catch (error) {
      expect(error).toBeInstanceOf(CompileError);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
