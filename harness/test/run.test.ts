import { existsSync } from "node:fs";
import { describe, expect } from "vitest";
import { program, SQUARES, test } from "./support.ts";

const STACK_TRACE = /\n\s+at .*\.js:\d+/;

describe("run", () => {
  test("passes arguments, streams and the exit status through", async ({ project }) => {
    project.write({
      "echo.c": program(`int n; scanf("%d", &n);
printf("%s %s %d\\n", argv[1], argv[2], n + BIAS); fputs("note\\n", stderr); return 3;`),
    });
    const args = ["run", "echo.c", "-DBIAS=2", "--quiet", "--", "a b", "--quiet"];
    expect(await project.epicbench(args, { input: "40" })).toMatchObject({
      stdout: "a b --quiet 42\n",
      stderr: "note\n",
      exitCode: 3,
    });
  });

  test("does not wait for a stdin that the program never reads", async ({ project }) => {
    project.write({ "squares.c": SQUARES });
    const { stdout } = await project.epicbench("run squares.c -- 4", { stdin: "pipe" });
    expect(stdout).toBe("14\n");
  });

  test("sums up the cycles and stores the record", async ({ project }) => {
    project.write({ "squares.c": SQUARES });
    const { stderr } = await project.epicbench("run squares.c --config S-CS --stats s.json -- 100");
    const record = project.json("s.json");
    expect(record).toMatchObject({
      status: "ok",
      benchmark: "squares",
      config: "S-CS",
      profiledOn: "ref",
      verifiedAgainst: "unoptimised",
    });
    expect(stderr).toContain(`${record.cycles.toLocaleString("en-US")} cycles, S-CS on itanium2`);
  });

  test("trains on other arguments, and obeys a machine knob", async ({ project }) => {
    project.write({ "squares.c": SQUARES });
    const run = (extra: string) => project.epicbench(`run squares.c --train-args 9 ${extra} -- 4`);
    await Promise.all([
      run("--set machine.host.callCycles=100 --stats fast.json"),
      run("--set machine.host.callCycles=300 --stats slow.json"),
    ]);
    const [fast, slow] = [project.json("fast.json"), project.json("slow.json")];
    expect(fast.profiledOn).toBe("train");
    expect(slow.accounting.kernel - fast.accounting.kernel).toBe(200 * fast.counters.hostCalls);
  });

  test("reads and writes the current folder's files, once, and no others", async ({ project }) => {
    project.write({
      "secret.txt": "outside",
      "work/log.txt": "one\n",
      "work/files.c": program(`fputs("two\\n", fopen("log.txt", "a"));
fputs("x", fopen("../escaped.txt", "w"));
printf("%d\\n", fopen("../secret.txt", "r") != NULL);`),
    });
    const { stdout, stderr } = await project.epicbench("run files.c", {
      cwd: project.path("work"),
    });
    expect(stdout).toBe("0\n");
    expect(project.read("work/log.txt")).toBe("one\ntwo\n");
    expect(existsSync(project.path("escaped.txt"))).toBe(false);
    expect(stderr).toContain("cannot see ../secret.txt");
    expect(stderr).toContain("../escaped.txt was not saved");
  });

  test("searches -I folders, and the later of -D and -U wins", async ({ project }) => {
    project.write({
      "inc/base.h": "#define BASE 40\n",
      "m.c": '#include "base.h"\n#ifdef GONE\n#error\n#endif\nint main(void) { return BASE + N; }',
    });
    const { exitCode } = await project.epicbench("run m.c -I inc -DGONE -UGONE -UN -D N=2");
    expect(exitCode).toBe(42);
  });
});

describe("run's own statuses", () => {
  test("a syntax error is 125", async ({ project }) => {
    project.write({ "bad.c": program("int x = ;") });
    const { stderr, exitCode } = await project.epicbench("run bad.c");
    expect(exitCode).toBe(125);
    expect(stderr).toMatch(/^bad\.c:4:9: error: /);
    expect(stderr).not.toMatch(STACK_TRACE);
  });

  test.for([
    ["--set inlin.enabled=false", 'unknown knob "inlin.enabled"; did you mean "inline.enabled"?'],
    ["--config I-SC", 'unknown config "I-SC"; did you mean "I-CS"?'],
    ["--set machine.l2.lineBytes=100", "power of two"],
    ["--max-cycles none", "whole number"],
    ["--train-stdin absent.txt", "absent.txt: error: cannot read it"],
    ["--frobnicate", "unknown option"],
    ["-O2", "A config chooses the optimisations"],
    ["1000", "1000: error: no such file; the program's arguments go after --"],
    ["absent.c", "absent.c: error: no such file"],
  ])("%s is 125", async ([options, message], { project }) => {
    project.write({ "a.c": program("") });
    const { stderr, exitCode } = await project.epicbench(`run a.c ${options}`);
    expect(exitCode).toBe(125);
    expect(stderr).toContain(message);
    expect(stderr).not.toMatch(STACK_TRACE);
  });

  test.for(["O0", "I-CS"])("a null dereference is 139 under %s", async (config, { project }) => {
    project.write({
      "null.c": `#include <stdio.h>
int peek(int *p) {
  return *p;
}
int main(int argc, char **argv) {
  puts("before");
  return peek(argc > 5 ? &argc : NULL);
}`,
    });
    const { stdout, stderr, exitCode } = await project.epicbench(
      `run null.c --config ${config} --stats s.json`,
    );
    expect({ stdout, exitCode }).toEqual({ stdout: "before\n", exitCode: 139 });
    expect(stderr).toMatch(/^null\.c:3:\d+: error: the program trapped: /);
    expect(stderr).toContain("in peek at null.c:3\n  in main at null.c:7");
    expect(project.json("s.json")).toMatchObject({ status: "trap", cycles: null });
  });

  test("a trap in the library names no host path", async ({ project }) => {
    project.write({ "a.c": program("return atoi(argv[1]);") });
    const { stderr } = await project.epicbench("run a.c");
    expect(stderr).toMatch(/^a\.c:4:.*in atoi at <libc>\/\w+\.c:\d+/s);
  });

  test("endless recursion is 139", async ({ project }) => {
    project.write({
      "a.c": "int down(int n) { return n ^ down(n + 1); }\nint main(void) { return down(0); }",
    });
    const { stderr, exitCode } = await project.epicbench("run a.c");
    expect(exitCode).toBe(139);
    expect(stderr).toContain("stack overflow");
    expect(stderr).toContain("in down at a.c:1, repeatedly");
  });

  test.for([
    ["train", "instructions"],
    ["none", "100,000 cycles"],
  ])("an endless loop is 124 with profile.input=%s", async ([input, budget], { project }) => {
    project.write({ "loop.c": program('puts("start"); for (volatile int on = 1; on; ) {}') });
    const { stdout, stderr, exitCode } = await project.epicbench(
      `run loop.c --max-cycles 1e5 --set profile.input=${input}`,
    );
    expect({ stdout, exitCode }).toEqual({ stdout: "start\n", exitCode: 124 });
    expect(stderr).toContain(`${budget}; if it is not in an endless loop, raise --max-cycles`);
  });
});
