import { describe, expect, test } from "vitest";
import { expand } from "./support.ts";

describe("lexing", () => {
  test.each([
    ["the longest token", "a+++++b<<=c...d", "a ++ ++ + b <<= c ... d"],
    ["preprocessing numbers", "1e+5 0xe+1 1.2.3x .5f", "1e+5 0xe+1 1.2.3x .5f"],
    ["comments", 'a/* // */b // c\n"/* d */"', 'a b "/* d */"'],
    ["continued lines", "lo\\\nng // c \\\n d\ne", "long e"],
    ["digraphs", "%:define A <:1:>\nA <% %>", "[ 1 ] { }"],
    ["CRLF and a byte order mark", "\ufeff#define A 1 \\\r\n 2\r\nA\r\n", "1 2"],
    ["a comment inside a directive", "#define A 1 /*\n*/ 2\nA", "1 2"],
  ])("%s", (_, source, expected) => expect(expand(source)).toBe(expected));

  test("a Latin-1 comment", () => {
    expect(expand(Buffer.from("/* caf\xe9 */ x", "latin1"))).toBe("x");
  });
});

describe("macros", () => {
  test.each([
    ["rescanning", "#define A B\n#define B f(1)\n#define f(x) [x]\nA", "[ 1 ]"],
    ["no recursion", "#define a b a\n#define b a b\na b", "a b a b a b"],
    ["a painted name stays", "#define f(x) x\n#define g f(g)\nf(g)", "g"],
    ["a name without arguments", "#define f(x) x\nf + f\n(1)", "f + 1"],
    ["a space before the parenthesis", "#define f (x)\nf(1)", "( x ) ( 1 )"],
    [
      "arguments after the replacement",
      "#define f(a) a*g\n#define g(a) f(a)\nf(2)(9)",
      "2 * 9 * g",
    ],
    ["commas in parentheses", "#define f(a, b) b a\nf((1, 2), )", "( 1 , 2 )"],
    ["stringizing", '#define s(x) #x\ns( a  +\n"\\n" \'"\' ) s()', '"a + \\"\\\\n\\" \'\\"\'" ""'],
    [
      "stringizing after expansion",
      "#define s(x) #x\n#define t(x) s(x)\n#define N 4\ns(N) t(N+ N)",
      '"N" "4+ 4"',
    ],
    [
      "pasting",
      "#define p(a, b) a##b\n#define xy 1\n#define x 2\np(x, y) p(<, <) p(1, e3)",
      "1 << 1e3",
    ],
    ["pasting nothing", "#define p(a, b, c) [a##b##c]\np(,,) p(1,,3) p(,2,)", "[ ] [ 13 ] [ 2 ]"],
    ["variable arguments", "#define f(a, ...) __VA_ARGS__ a\nf(1, 2, 3) f(4)", "2 , 3 1 4"],
    ["named variable arguments", "#define f(rest...) g(rest)\nf(1, 2)", "g ( 1 , 2 )"],
    [
      "the GNU comma",
      "#define f(a, ...) (a, ##__VA_ARGS__)\nf(1) f(1,) f(1, 2)",
      "( 1 ) ( 1 , ) ( 1 , 2 )",
    ],
    ["__VA_OPT__", "#define f(...) 0 __VA_OPT__(+ (__VA_ARGS__))\nf() f(1)", "0 0 + ( 1 )"],
    ["directives among arguments", "#define f(x) x\nf(\n#if 0\n1\n#else\n2\n#endif\n)", "2"],
    ["#undef", "#define A 1\nA\n#undef A\nA", "1 A"],
    [
      "push_macro",
      '#define A 1\n#pragma push_macro("A")\n#undef A\nA\n#pragma pop_macro("A")\nA',
      "A 1",
    ],
    ["positions", "#define L __LINE__\n\nL __FILE__", '3 "main.c"'],
    ["#line", '#line 40 "x.y"\n__LINE__ __FILE__\n__LINE__', '40 "x.y" 41'],
    ["__COUNTER__", "__COUNTER__ __COUNTER__", "0 1"],
    ["a fixed clock", "__DATE__ __TIME__", '"Jan  1 2000" "00:00:00"'],
    [
      "pragmas",
      '#pragma omp for\n#pragma scop\n_Pragma("endscop")',
      "#pragma scop #pragma endscop",
    ],
  ])("%s", (_, source, expected) => expect(expand(source)).toBe(expected));

  test("the command line defines and undefines", () => {
    const extra = { defines: { N: "4", "F(x)": "-x" }, undefines: ["__epicbench__"] };
    expect(expand("F(N) __epicbench__ __LP64__", extra)).toBe("- 4 __epicbench__ 1");
  });
});

describe("conditionals", () => {
  test.each([
    "1 + 2 * 3 == 7",
    "-1 > 0u",
    "-7 / 2 == -3 && -7 % 2 == -1",
    "1 << 40 > 1 << 31",
    "(1 ? -1 : 0u) > 0",
    "0xffffffffffffffff == -1",
    "'\\377' < 0",
    "!UNKNOWN",
    "defined __LINE__ && !defined(UNKNOWN)",
    "1 || 1 / 0",
    "0 ? 1 / 0 : ~0",
    '__has_include("main.c") && !__has_include(<absent.h>)',
  ])("%s holds", (condition) => {
    expect(expand(`#if ${condition}\nyes\n#else\nno\n#endif`)).toBe("yes");
  });

  test("skipped groups may hold anything", () => {
    const source =
      "#if 0\nit's\n#if 1 +\n#else\n#bogus\n#endif\n#elif 1\na\n#elif 1 / 0\nb\n#endif";
    expect(expand(source)).toBe("a");
  });
});

describe("includes", () => {
  const files = { "a.h": "here", "user/a.h": "user\n#include_next <a.h>", "sys/a.h": "system" };
  const search = { files, includeDirs: ["user/"], systemIncludeDirs: ["sys"] };

  test("quotes look beside the includer first, and brackets never do", () => {
    expect(expand('#include "a.h"\n#include <a.h>', search)).toBe("here user system");
  });

  test("a macro can name the header", () => {
    expect(expand("#define H(x) <x.h>\n#include H(a)", search)).toBe("user system");
  });

  test("paths are kept as they were formed", () => {
    const nested = { files: { "d/a.h": '#include "b.h"', "d/b.h": "__FILE__" } };
    expect(expand('#include "d/a.h"', nested)).toBe('"d/b.h"');
  });

  test.each([
    ["#pragma once\nx", "x"],
    ["#ifndef G\n#define G\nx\n#endif", "x"],
    ["#ifndef G\n#define G\nx\n#endif\ny", "x y y"],
    ["#ifndef G\n#define G\nx\n#else\ny\n#endif", "x y"],
    ["#ifndef G\nx\n#endif", "x x"],
  ])("including %j twice", (header, expected) => {
    expect(expand('#include "h"\n#include "h"', { files: { h: header } })).toBe(expected);
  });
});
