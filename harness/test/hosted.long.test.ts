/** Programs for which the linker, the library and the engines must work together. */
import { afterAll, describe, expect } from "vitest";
import { assetPath } from "../assets.ts";
import { type RunOptions, runJobOf } from "../program.ts";
import { Thread } from "../workers/thread.ts";
import { type Project, test } from "./support.ts";

const thread = new Thread();
afterAll(() => thread.close());

async function runIn(folder: string, files: string[], options: RunOptions) {
  const job = runJobOf(files, { verify: true, ...options });
  const result = await thread.call("run", { ...job, sources: { ...job.sources, folder } });
  return { ...result, text: Buffer.from(result.stdout).toString() };
}

/** The sources become a.c, b.c and so on. */
function run(project: Project, sources: string[], options: RunOptions = {}) {
  const files = Object.fromEntries(sources.map((text, i) => [`${"abc"[i]}.c`, text]));
  return runIn(project.write(files).folder, Object.keys(files), options);
}

describe("longjmp", () => {
  test.for(["O0", "I-CS"])("is timed alike by both engines under %s", async (config) => {
    const folder = assetPath("compiler/test/programs");
    const fast = await runIn(folder, ["setjmp.c"], { config, engine: "fast" });
    const reference = await runIn(folder, ["setjmp.c"], { config, engine: "reference" });
    expect(fast.exitCode).toBe(0);
    expect(fast).toEqual(reference);
  });

  describe.for(["fast", "reference"] as const)("on %s", (engine) => {
    test.for([
      ["an unset buffer", "jump(0);"],
      ["a function that has returned", "jump(1); longjmp(place, 1);"],
      ["an earlier call of the same function", "jump(1); jump(0);"],
    ])("to %s traps", async ([, body], { project }) => {
      const source = `#include <setjmp.h>
        jmp_buf place;
        void jump(int set) { if (set) setjmp(place); else longjmp(place, 1); }
        int main(void) { ${body} }`;
      const { record } = await run(project, [source], { engine });
      expect(record?.error).toMatch(/never set, or whose function has returned.*in main at a.c:4/s);
    });
  });
});

// Every expected output is that of gcc -w -fcommon.
describe.for(["O0", "I-CS"])("several files under %s", (config) => {
  test("call each other without prototypes", async ({ project }) => {
    const caller = `double half(); long wide(); float single(); char narrow();
      main() {
        char *text = (char *)name();
        report("%s %d %ld %g %c|", text, -1, 1L << 40, 2.5f, 'x');
        report("none|");
        printf("%d %d %d ", first(7, 8, 9), optional(0), low());
        printf("%g %ld %g %d %d", half(3.0, 2), wide(5L), single(1.5f), narrow(300), mixed(2.0, 3));
        nothing();
        return 0;
      }`;
    const callees = `#include <stdarg.h>
      #include <stdio.h>
      report(char *format, ...) { va_list list; va_start(list, format); vprintf(format, list); }
      char *name() { return 0; }
      first(a) { return a; }
      optional(given, value) { return given ? value : 4; }
      long low() { return 0x100000005; }
      double half(x, n) double x; { return x / n; }
      long wide(n) { return (long)n << 33; }
      float single(x) float x; { return x * 2; }
      char narrow(c) char c; { return c + 1; }
      int mixed(int n, double x) { return n * 10 + x; }
      void nothing(void) {}`;
    const { text, warnings } = await run(project, [caller, callees], { config });
    expect(text).toBe("(null) -1 1099511627776 2.5 x|none|7 4 5 1.5 42949672960 3 45 32");
    expect(warnings).toEqual([]);
  });

  test("share tentative definitions, aliases and constructors", async ({ project }) => {
    const first = `int count, table[2];
      __attribute__((constructor)) static void start(void) { count *= 10; }
      static int own(void) { return 1; }
      int chosen(void) __attribute__((weak, alias("own")));
      void main(void) { table[7] = 3; printf("%d %d %d %d", count, last(), chosen(), shown()); }`;
    const second = `int count = 4, table[8];
      __attribute__((constructor)) static void start(void) { count++; }
      static int own(void) { return 2; }
      int shown(void) __attribute__((alias("own")));
      int chosen(void) { return 5; }
      int last(void) { return table[7]; }`;
    const { text, exitCode } = await run(project, [first, second], { config });
    expect({ text, exitCode }).toEqual({ text: "41 3 5 2", exitCode: 0 });
  });
});

test.for([
  ["int f(int, ...); main() { f(1, 2); }", "f(a, b) {}", "is declared here with '...'"],
  ["struct { int n; } s; main() { f(1, s); }", "f(int n, ...) {}", "is variadic, so a call with"],
])(
  "a call that cannot be reconciled is refused: %s",
  async ([caller, callee, why], { project }) => {
    await expect(run(project, [caller, callee])).rejects.toThrow(`error: 'f' ${why}`);
  },
);

describe.for(["O0", "I-CS"])("a broken program under %s", (config) => {
  const inWork = (body) => `#include <stdio.h>
    #include <stdlib.h>
    void work(int n) { ${body} }
    int main(int n) { work(n); }`;

  test.for([
    ["exit(1 / (n - 1));", "trapped: integer division by zero"],
    ["puts((char *)0x123456789);", "trapped: unmapped address"],
    ["((void (*)(void))&n)();", "which is not a function"],
    ["puts(alloca(1L << 40));", "trapped: stack overflow: the limits are 64 MiB"],
    ["char text[-n]; puts(text);", "trapped: stack overflow"],
    ["char text[2000000000]; puts(text);", "trapped: stack overflow"],
    ["char *p = calloc(1, 1 << 25); for (;;) write(1, p, 1 << 25);", "output limit of 64 MiB"],
    ['for (;;) snprintf(0, 0, "%60000000d", n);', "limit of 1 GiB on bytes read, written and"],
    ['for (int x; scanf("%d", &x) != 1; ) {}', "200000 calls of scanf in a row read nothing"],
    ["for (volatile int i = 0; ; i++) {}", "is in an endless loop"],
  ])("%s", async ([body, cause], { project }) => {
    const { record } = await run(project, [inWork(body)], { config });
    expect(record.error).toContain(cause);
    expect(record.error).toMatch(/^a.c:3:\d+: error.*in work at a.c:3\n {2}in main at a.c:4$/s);
  });

  test("recurses without end", async ({ project }) => {
    const { record } = await run(project, [inWork("work(n + 1); work(n);")], { config });
    expect(record.error).toMatch(/^a.c:3.*stack overflow.*\n {2}in work at a.c:3, repeatedly\n/);
  });

  test("is told where its budget ran out", async ({ project }) => {
    const source = inWork("for (volatile int on = n; on; ) {}");
    const { record } = await run(project, [source], { config, maxCycles: 1e5 });
    expect(record.error).toMatch(/^a.c:3.*spent its budget.*\n {2}in work at a.c:3\n/);
  });

  test("goes on when the heap is full", async ({ project }) => {
    const source = inWork('while (malloc(100 << 20)) n++; printf("%d", n - 1);');
    expect(await run(project, [source], { config })).toMatchObject({ text: "6", exitCode: 0 });
  });
});
