import { describe, expect, test } from "vitest";
import { translate } from "./support.ts";

/** The instructions of the function `f`. */
function code(source) {
  const fn = translate(source).unit.functions.find(({ name }) => name === "f");
  return fn.blocks.flatMap((block) => block.instrs);
}

const only = (source, ...ops) => code(source).filter(({ op }) => ops.includes(op));
const accesses = (source) => only(source, "load", "store").map(({ memory }) => memory);

test("only scalars whose address is taken live in the frame", () => {
  const [fn] = translate("int f(int a) { long b = a, c = b, *p = &c; return *p; }").unit.functions;
  expect(fn.slots).toEqual([{ size: 8, align: 8 }]);
});

test("conditions branch without making 0 or 1", () => {
  const source =
    "int f(int a, int b) { if (__builtin_expect(!(a < b || b), 0) != 0) a++; return a; }";
  expect(only(source, "cmp", "select").map(({ op }) => op)).toEqual(["cmp", "cmp"]);
});

test("only signed arithmetic promises not to overflow", () => {
  const source = "void f(int a, unsigned b, double c) { a * a; b * b; c * c; }";
  expect(only(source, "mul").map(({ noOverflow }) => noOverflow)).toEqual([true, false, false]);
});

test("every instruction has the position of its source, or of the macro's use", () => {
  const instrs = code("#define DIVIDE(a) 1 / a\nint f(int a) {\n  return DIVIDE(a);\n}");
  expect(instrs.every(({ position }) => position)).toBe(true);
  const { position } = instrs.find(({ op }) => op === "div");
  expect(position).toEqual({ file: "main.c", line: 3, column: 10 });
});

test("pragmas mark the measured region", () => {
  const source = "void f(int *p) {\n#pragma scop\n*p = 1;\n#pragma endscop\n}";
  const ops = only(source, "regionbegin", "store", "regionend").map(({ op }) => op);
  expect(ops).toEqual(["regionbegin", "store", "regionend"]);
});

describe("memory accesses", () => {
  test("volatile and union origins reach through members and subscripts", () => {
    const source = `struct s { int a[2]; union { char *p[2]; } u; };
      void f(volatile struct s *v, struct s *s, int i) { v->a[i]; s->u.p[i]; s->a[i]; }`;
    expect(accesses(source)).toEqual([
      { size: 4, volatile: true },
      { size: 8, fromUnion: true },
      { size: 4 },
    ]);
  });

  test("restrict parameters are told apart, unless they are reassigned", () => {
    const source = `void f(int n, int a[restrict n][n], int *restrict b, int *restrict c) {
      a[1][n]; *b++; c = b; *c; }`;
    expect(accesses(source).map(({ restrict }) => restrict?.base)).toEqual([0, 1, undefined]);
  });

  test("small structs are copied by member, and large ones by the library", () => {
    const copy = (members) => `struct s { ${members} }; void f(struct s *a) { a[0] = a[1]; }`;
    const stores = only(copy("double d; char *p; float x[2];"), "store", "call");
    expect(stores.map(({ type }) => type)).toEqual(["f64", "ptr", "f32", "f32"]);
    const [call] = only(copy("int a[99];"), "store", "call");
    expect(call.args[0]).toEqual({ symbol: "memcpy", offset: 0 });
  });
});

describe("calls", () => {
  test.each(["int printf(const char *, ...);", "int printf();", ""])(
    "printf declared as %j takes its arguments in memory",
    (declaration) => {
      const source = `${declaration} void f(char c) { printf("", c, 1.5f); }`;
      expect(only(source, "store").map(({ type }) => type)).toEqual(["f64", "i64"]);
      expect(only(source, "call")[0].argTypes).toEqual(["ptr", "ptr"]);
    },
  );

  test("sqrt is an operation unless the unit defines it", () => {
    const user = "double f(double x) { return sqrt(x); }";
    expect(only(`double sqrt(double); ${user}`, "sqrt", "call")[0].op).toBe("sqrt");
    expect(only(`double sqrt(double x) { return x; } ${user}`, "sqrt", "call")[0].op).toBe("call");
  });
});

describe("definitions", () => {
  test("linkage, with unused private definitions left out", () => {
    const { unit } = translate(`int tentative, set = 1; extern int elsewhere; static int unused;
      static inline int idle(void) { return unused; }
      const char *f(void) { static int n; return n ? "same" : "same"; }`);
    expect(unit.functions.map(({ name }) => name)).toEqual(["f"]);
    expect(unit.globals.map(({ name, linkage, readOnly }) => [name, linkage, readOnly])).toEqual([
      ["tentative", "weak", false],
      ["set", "external", false],
      ["f.n", "internal", false],
      [".str0", "internal", true],
    ]);
  });

  test("attributes carry over from earlier declarations", () => {
    const { unit } = translate(`void *f(void) __attribute__((__malloc__, cold));
      __attribute__((noinline)) void *f(void) { return 0; }
      _Noreturn void g(void) { for (;;); }`);
    expect(unit.functions.map(({ attributes }) => attributes)).toEqual([
      ["noinline", "allocator"],
      ["noreturn"],
    ]);
  });
});
