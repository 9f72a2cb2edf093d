import { describe, expect } from "vitest";
import { listingOf, SORT } from "./listing-samples.ts";
import { SQUARES, test } from "./support.ts";

describe("compile", () => {
  test.for([
    ["--emit asm", " bundled"],
    ["--emit ir", " ssa"],
    ["--emit ir --after link", ""],
  ])("%s runs again, in the same cycles as the C", async ([options, form], { project }) => {
    project.write({ "squares.c": SQUARES });
    const [{ stdout: text }] = await Promise.all([
      project.epicbench(`compile squares.c ${options} --train-args 50`),
      project.epicbench("run squares.c --stats c.json -- 50"),
    ]);
    expect(text).toMatch(new RegExp(`^function @main\\(.*${form}`));
    project.write({ "squares.txt": text });
    const { stdout } = await project.epicbench("run squares.txt --stats text.json -- 50");
    expect(stdout).toBe("40425\n");
    expect(project.json("text.json").accounting).toEqual(project.json("c.json").accounting);
  });

  test("IR from inside the back end runs untimed", async ({ project }) => {
    project.write({ "squares.c": SQUARES });
    const { stdout: ir } = await project.epicbench(
      "compile squares.c --train-args 5 --after regalloc:1",
    );
    project.write({ "squares.ir": ir });
    expect(await project.epicbench("run squares.ir -- 4")).toMatchObject({
      stdout: "14\n",
      stderr: expect.stringContaining("untimed"),
      exitCode: 0,
    });
  });

  test("warns when the training run fails", async ({ project }) => {
    project.write({ "usage.c": "int main(int argc, char **argv) { return argc < 2; }" });
    expect(await project.epicbench("compile usage.c")).toMatchObject({
      stderr: expect.stringContaining("warning: the training run exited with status 1"),
      exitCode: 0,
    });
  });

  test("says why a pass declined, for the user's code alone", async ({ project }) => {
    project.write({
      "fib.c": `#include <stdio.h>
int fib(int n) { return n < 2 ? n : fib(n - 1) + fib(n - 2); }
int main(void) { putchar('0' + fib(15) % 10); }`,
    });
    const { stdout } = await project.epicbench(
      "compile fib.c --emit remarks --set inline.growthRatio=1",
    );
    expect(stdout).toMatch(/^fib\.c:2:\d+: inline: /m);
    expect(stdout).not.toContain("<libc>");
  });

  test.for([
    ["--after inlin", 'unknown pass "inlin"; did you mean "inline"?'],
    ["--after inline --config O0", "under this config, inline does not run"],
    ["--emit elf", "ir, asm, dot, html, remarks"],
  ])("%s is 2", async ([options, message], { project }) => {
    project.write({ "a.c": "int main(void) { return 0; }" });
    const { stderr, exitCode } = await project.epicbench(`compile a.c ${options}`);
    expect(exitCode).toBe(2);
    expect(stderr).toContain(message);
  });

  test("run refuses broken IR with its line", async ({ project }) => {
    project.write({ "a.ir": "\nfunction @main( {\n" });
    const { stderr, exitCode } = await project.epicbench("run a.ir");
    expect(exitCode).toBe(125);
    expect(stderr).toMatch(/^a\.ir:2/);
  });
});

describe("--function", () => {
  test("narrows the code to the functions named, in the program's order", async ({ project }) => {
    project.write({ "sort.c": SORT });
    const { stdout } = await project.epicbench(
      "compile sort.c --after link --function sort --function less",
    );
    expect(stdout.match(/^(function|global) @\w+/gm)).toEqual(["function @less", "function @sort"]);
  });

  test("takes every static function of a name", async () => {
    const helper = "static int helper(void) { return 0; }\n";
    const text = await listingOf(
      {
        "a.c": `${helper}int b(void); int main(void) { return helper() + b(); }`,
        "b.c": `${helper}int b(void) { return helper(); }`,
      },
      { emit: "dot", after: "link", functions: ["helper"] },
    );
    expect(text.match(/(?<=function @)[\w.]+/g)).toEqual(["helper", "helper.1"]);
  });

  test("narrows the remarks, and finds those on a function that was inlined", async () => {
    const source = `__attribute__((noinline)) int kept(int n) { return n - 1; }
static int gone(int n) { return kept(n); }
int main(int argc, char **argv) { return gone(argc) + kept(argc); }`;
    const text = await listingOf({ "a.c": source }, { emit: "remarks", functions: ["gone"] });
    expect(text).toMatch(/^.*a\.c:2:\d+: inline: kept was not inlined.*\n$/);
  });

  test.for([
    ["srot", 'main reaches no function named "srot"; did you mean "sort"?'],
    ["less", "less was inlined into sort, and removed; try --function sort"],
  ])("refuses %s", async ([name, message]) => {
    await expect(listingOf({ "sort.c": SORT }, { functions: [name] })).rejects.toThrow(message);
  });
});
