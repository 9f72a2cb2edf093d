import { describe, expect, test } from "vitest";
import { errorOf, translate } from "./support.ts";

describe("the form of a message", () => {
  test("position, line and caret", () => {
    expect(errorOf("int main(void) {\n\treturn /* é */ x;\n}").split("\n")).toEqual([
      "main.c:2:18: error: 'x' is undeclared",
      "    2 | \treturn /* é */ x;",
      "      | \t               ^",
    ]);
  });

  test("through includes and macros", () => {
    const files = { "a.h": '\n#include "b.h"', "b.h": "#define IN(x) x + oops\n#define OUT IN(1)" };
    expect(errorOf('#include "a.h"\nint n = OUT;', { files }).split("\n")).toEqual([
      "In file included from main.c:1:",
      "In file included from a.h:2:",
      "b.h:1:19: error: 'oops' is undeclared",
      "    1 | #define IN(x) x + oops",
      "      |                   ^",
      "b.h:2:13: note: in expansion of macro 'IN'",
      "    2 | #define OUT IN(1)",
      "      |             ^",
      "main.c:2:9: note: in expansion of macro 'OUT'",
      "    2 | int n = OUT;",
      "      |         ^",
    ]);
  });

  test("continued lines keep their own numbers", () => {
    expect(errorOf("int a = \\\r\n  1 + \\\n  b;")).toMatch(/^main.c:3:3: .*\n {4}3 \| {3}b;/);
  });

  test("a missing semicolon is placed where it belongs", () => {
    expect(errorOf("int a = 1\n\nint b;")).toMatch(
      /^main.c:1:10: error: expected ';' before 'int'/,
    );
  });

  test("a missing file", () => {
    expect(errorOf("", { readFile: () => undefined })).toBe("main.c: error: no such file");
  });
});

test.each([
  ['#include "gone.h"', "cannot find the header 'gone.h'"],
  ["#error too  old", "#error too old"],
  ["#if 1", "unterminated #if"],
  ["#endif", "#endif without #if"],
  ["#if 1 / 0\n#endif", "division by zero"],
  ["#frob", "invalid preprocessing directive #frob"],
  ["#define f(a) #b", "'#' is not followed by a macro parameter"],
  ["#define f(a) a\nf(1, 2)", "macro 'f' takes 1 argument, but is given 2"],
  ["#define f(a) a\nf(1", "unterminated argument list of macro 'f'"],
  ["#define f(a) a##+\nf(x)", "pasting 'x' and '+' does not give a valid token"],
  ["/* open", "unterminated comment"],
  ['char *s = "open;', 'missing terminating " character'],
  ["int @;", "stray '@' in program"],
  ["int a = 09;", "invalid integer constant '09'"],
  ["size_t n;", "unknown type name 'size_t'"],
  ["short long n;", "'short long' is not a type"],
  ["int f(void) {", "expected '}' at end of input"],
  ["int a = 1; int a = 2;", "redefinition of 'a'"],
  ["int f(int); long f(char *);", "conflicting types for 'f': 'long (char *)' after 'int (int)'"],
  ["int a; static int a;", "static declaration of 'a' follows a non-static one"],
  ["struct s; struct s a;", "'a' has incomplete type 'struct s'"],
  ["struct s { int a, a; };", "duplicate member 'a'"],
  ["struct s { int a : 33; };", "bit-field 'a' cannot have width 33"],
  ["int a[-1];", "the length of the array is negative"],
  ["int n, a[n];", "the size of 'a' must be constant"],
  ["int n, m = n;", "the initialiser of a static object is not constant"],
  ["int a[2] = {[2] = 1};", "the index in the initialiser is outside the array"],
  ['_Static_assert(1 > 2, "no");', 'static assertion failed: "no"'],
  ["_Atomic int a;", "atomics are not supported"],
  ["_Thread_local int a;", "thread-local variables are not supported"],
  ["double _Complex z;", "complex numbers are not supported"],
  ["#include <pthread.h>", "threads are not supported"],
  ["#include <threads.h>", "threads are not supported"],
  ["#include <stdatomic.h>", "atomics are not supported"],
  ["#include <complex.h>", "complex numbers are not supported"],
  ["\x7fELF\x02\x01\0\0", "stray '?' in program"],
  [
    'int f(void) __attribute__((alias("g")));',
    "'f' is an alias of 'g', which this file does not define",
  ],
  [
    "int g; void f(void) { int v __attribute__((cleanup(g))); }",
    "the cleanup 'g' is not a function",
  ],
  [
    "void g(int *); void f(void) { goto in; int v __attribute__((cleanup(g))); in:; }",
    "jump into the scope of 'v', which has a cleanup",
  ],
  ["int v __attribute__((vector_size(16)));", "the attribute 'vector_size' is not supported"],
])("%j is refused", (source, message) => {
  expect(errorOf(source)).toContain(`error: ${message}`);
});

test.each([
  ["s.b;", "'struct s' has no member named 'b'"],
  ["s + 1;", "invalid operands to binary '+' ('struct s' and 'int')"],
  ["1.0 % n;", "invalid operands to binary '%' ('double' and 'int')"],
  ["n = s;", "cannot convert 'struct s' to 'int' in assignment"],
  ["(double)&n;", "cannot cast 'int *' to 'double'"],
  ["if (s);", "a scalar is required, not 'struct s'"],
  ["*n;", "cannot dereference 'int'"],
  ["n();", "cannot call 'int'"],
  ["f();", "too few arguments to 'f', which takes 1"],
  ["n + 1 = 2;", "the operand to be changed is not an lvalue"],
  ["const int c = 1; c++;", "cannot assign to read-only 'const int'"],
  ["&s.a;", "cannot take the address of a bit-field"],
  ["int n;", "redeclaration of 'n'"],
  ["break;", "'break' is not within a loop or switch"],
  ["switch (n) { case 1: case 0 ... 2:; }", "duplicate case value 1"],
  ["switch (n) { case n:; }", "the case label is not an integer constant"],
  ["goto nowhere;", "label 'nowhere' is used but not defined"],
  ["goto in; int a[n]; in:;", "jump into the scope of variable-length array 'a'"],
  ['asm("nop");', "inline assembly is not supported"],
  ["int g(void) {}", "nested functions are not supported"],
])("the statement %j is refused", (statement, message) => {
  const source = `struct s { int a : 1; } s; void f(int n) { ${statement} }`;
  expect(errorOf(source)).toContain(`error: ${message}`);
});

test.each([
  ["int f(void) { return g(); }", "implicit declaration of function 'g'"],
  ["static n;", "the type defaults to 'int'"],
  ["char *p = 1;", "converting 'int' to 'char *' in initialisation without a cast"],
  ["int n; long *p = &n;", "converting incompatible pointer 'int *' to 'long *'"],
  ["int f(int, ...), (*p)() = f;", "converting incompatible pointer"],
  ["int a[1] = {1, 2};", "excess elements in initialiser"],
  ["#define A 1\n#define A 1\n#define A 2", "'A' redefined"],
  ["#warning mind", "#warning mind"],
])("%j draws one warning", (source, message) => {
  expect(translate(source).warnings).toEqual([expect.stringContaining(`warning: ${message}`)]);
});
