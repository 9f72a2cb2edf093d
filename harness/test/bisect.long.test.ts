import { describe, expect } from "vitest";
import { definePass } from "../../compiler/pass.ts";
import { pipeline } from "../../compiler/pipeline.ts";
import { verdict } from "../cli/bisect.ts";
import { runJobOf } from "../program.ts";
import { bisectJob } from "../toolchain/bisect/bisect.ts";
import { program, test } from "./support.ts";

describe("a planted pass", () => {
  const SOURCE = `#define APART __attribute__((noinline))
APART int before(int x) { return x * 3 + 1; }
APART int victim(int x, int y) { return x ^ y; }
APART int after(int x) { while (x == 18) {} return x + 1; }
int main(int argc, char **argv) { return after(victim(before(argc), argc + 13)); }`;

  /** Does `harm` to the one operation of `victim`. */
  const faulty = (harm) =>
    definePass({
      name: "planted",
      description: "Has a fault.",
      knobs: {},
      counters: { harmed: "Operations." },
      run(fn, { count }) {
        const instrs = fn.name === "victim" ? fn.blocks.flatMap(({ instrs }) => instrs) : [];
        for (const instr of instrs.filter(({ op }) => ["xor", "and"].includes(op))) harm(instr);
        count("harmed", instrs.length);
      },
    });
  const becomes = (op) => (instr) => Object.assign(instr, { op });
  const behind = (name, pass) =>
    pipeline.flatMap((row) => (row.name === name ? [row, pass] : [row]));
  const bisect = (project, rows) => {
    const file = project.write({ "a.c": SOURCE }).path("a.c");
    return bisectJob(runJobOf([file], { maxCycles: 1000 }), rows);
  };

  test.for([
    ["the middle end", "inline"],
    ["the back end", "regalloc"],
  ])("in %s is named, with its function", async ([, previous], { project }) => {
    const { culprit } = await bisect(project, behind(previous, faulty(becomes("and"))));
    expect(culprit).toMatchObject({ pass: "planted", occurrence: 1, fault: "changed" });
    expect(culprit).toMatchObject({ function: "victim", lastGood: `${previous}:1` });
  });

  test("is named by its occurrence, even if a later pass hides its fault", async ({ project }) => {
    const ops = ["xor", "and", "xor"];
    const pass = faulty((instr) => becomes(ops.shift())(instr));
    const { culprit } = await bisect(project, [pass, pass, pass]);
    expect(culprit).toMatchObject({ occurrence: 2, lastGood: "planted:1" });
    expect(culprit.detail).toBe("the exit status is 5, and should be 11");
  });

  test.for([
    [
      "traps",
      (instr) => Object.assign(instr, { op: "div", args: [instr.args[0], 0n] }),
      "changed",
      /trapped: .*zero/,
    ],
    ["never ends", becomes("add"), "changed", /spent its budget/],
    ["has invalid IR", (instr) => instr.args.pop(), "invalid", /xor/],
    ["crashes it", (instr) => instr.absent.field, "crashed", /reading 'field'/],
  ])("is named if the program %s", async ([, harm, fault, detail], { project }) => {
    const result = await bisect(project, [faulty(harm)]);
    expect(result.culprit).toMatchObject({ pass: "planted", fault, function: "victim" });
    expect(result.culprit.detail).toMatch(detail);
    const text = verdict(result, ["a.c"], {});
    expect(text).toContain("IR before: epicbench compile a.c --after link");
    expect(text.includes("--after planted:1")).toBe(fault !== "crashed");
  });
});

describe("the command", () => {
  /** Breaks the promise of `restrict` if it reads a 0. */
  const ALIASED = `#include <stdio.h>
__attribute__((noinline)) int both(int *restrict a, int *restrict b) { *a = 1; *b = 2; return *a; }
int main(int argc, char **argv) { int v[2]; return both(v, v + (getchar() - *argv[1])); }`;

  test("examines a mismatching cell, and shows the IR on each side", async ({ project }) => {
    const inputs = { train: { args: ["0"], stdin: "1.txt" }, ref: { args: ["0"], stdin: "0.txt" } };
    project.write({
      "my suite/a.c": ALIASED,
      "my suite/0.txt": "0",
      "my suite/1.txt": "1",
      "study.json": {
        suites: ["my suite/suite.json"],
        configs: [{ name: "own", extends: "O-NS", inline: { enabled: false } }],
        set: { "machine.l2.sizeKiB": 128 },
      },
      "my suite/suite.json": { benchmarks: [{ name: "a", sources: ["a.c"], inputs }] },
    });
    const [, command] = /bisect: (.*)/.exec(
      (await project.epicbench("eval study.json --no-report")).stdout,
    );
    expect(command).toBe(
      "(cd -- 'my suite' && epicbench bisect a.c --config O-NS --set inline.enabled=false " +
        "--set machine.l2.sizeKiB=128 --train-args 0 --train-stdin 1.txt -- 0 < 0.txt)",
    );
    expect(project.read("results/study/results.json")).not.toContain("bisect:");

    const { stdout, exitCode } = await project.shell(command);
    expect(exitCode).toBe(1);
    expect(stdout).toMatch(
      /^Pass loads \(occurrence 1\) changes .*, in function both:\n.*is 1, and should be 2/,
    );
    expect(stdout).toContain("add --train-stdin");
    const loadsInBoth = async ([, listing]) => {
      const { stdout: ir } = await project.shell(`cd 'my suite' && ${listing}`);
      return /@both\(.*?^}/ms.exec(ir)[0].includes("load");
    };
    const listings = [...stdout.matchAll(/^IR \w+: +(.*)/gm)];
    expect(await Promise.all(listings.map(loadsInBoth))).toEqual([true, false]);
  });

  test("says so when no pass changes anything", async ({ project }) => {
    project.write({ "a.c": ALIASED });
    const { stdout, exitCode } = await project.epicbench("bisect a.c --config O0 -- 0", {
      input: "1",
    });
    expect(exitCode).toBe(0);
    expect(stdout).toMatch(/^No pass changes .*front end/s);
  });

  test("blames no pass for a program that traps unoptimised", async ({ project }) => {
    project.write({ "a.c": program("return 1 / (argc - 1);") });
    const { stderr, exitCode } = await project.epicbench("bisect a.c");
    expect(exitCode).toBe(2);
    expect(stderr).toMatch(/^a\.c:4:.*the unoptimised program trapped.*before any pass/s);
  });
});
