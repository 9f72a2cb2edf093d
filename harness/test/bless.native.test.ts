import { existsSync } from "node:fs";
import { expect } from "vitest";
import { program, SQUARES, test } from "./support.ts";

const SUITE = `{
  // Kept as it was written.
  "benchmarks": [
    { "name": "squares", "sources": ["squares.c"],
      "inputs": { "train": { "args": ["3"] }, "ref": { "args": ["4"], "expected": "sum.out" } } },
    { "name": "noisy", "sources": ["src/noisy.c"], "defines": { "STATUS": 3 },
      "inputs": { "ref": { "stdin": "in.txt", "files": ["../common.txt"] } } }
  ]
}`;

const NOISY = program(`printf("%s %s\\n", argv[0], __FILE__);
fputc(getchar(), stderr);
fputc(fgetc(fopen("../common.txt", "r")), fopen("made.txt", "w"));
fputc('u', fopen("../above.txt", "w"));
return STATUS;`);

test("bless writes the outputs that eval then checks", async ({ project }) => {
  project.write({
    "common.txt": "s",
    "mine/in.txt": "i",
    "mine/squares.c": SQUARES,
    "mine/src/noisy.c": NOISY,
    "mine/suite.json": SUITE,
    "study.json": { suites: ["mine"], configs: ["O-NS"] },
  });
  expect(await project.epicbench("bless mine")).toMatchObject({
    exitCode: 0,
    stderr: "warning: noisy exits with status 3 on ref: i\n",
  });
  expect(project.read("mine/expected/noisy.ref/up/above.txt")).toBe("u");
  expect(project.read("mine/sum.out")).toBe("14\n");
  expect(project.read("mine/expected/squares.train.out")).toBe("5\n");
  expect(project.read("mine/expected/noisy.ref.out")).toBe("noisy src/noisy.c\n");
  expect(project.read("mine/expected/noisy.ref.err")).toBe("i");
  expect(project.read("mine/expected/noisy.ref/made.txt")).toBe("s");
  expect(project.read("mine/suite.json")).toMatch(/Kept as it was written[\s\S]*"exitCode": 3/);
  expect(project.read("mine/suite.json")).toContain(
    '"train": { "args": ["3"], "expected": "expected/squares.train.out" }, "ref"',
  );
  expect((await project.epicbench("bless mine")).stdout).toBe(
    "0 files written, 6 already right.\n",
  );
  const { stdout } = await project.epicbench("eval study.json --no-report");
  expect(stdout).toContain("All 2 cells gave the expected output.");
});

test.for([
  ["a crash", "abort();", {}, "did not finish its ref input: SIGABRT"],
  ["a syntax error", "return }", {}, "cannot build bad.c"],
  ["no compiler", "", { CC: "./absent-cc" }, 'no native C compiler "./absent-cc"'],
] as const)("after %s, bless writes nothing", async ([, body, env, message], { project }) => {
  const benchmark = (name: string) => ({
    name,
    sources: [`${name}.c`],
    inputs: { ref: { expected: `${name}.out` } },
  });
  project.write({
    "good.c": program(""),
    "bad.c": program(body),
    "suite.json": { benchmarks: [benchmark("good"), benchmark("bad")] },
  });
  const { stderr, exitCode } = await project.epicbench("bless suite.json", { env });
  expect(exitCode).toBe(2);
  expect(stderr).toContain(message);
  expect(existsSync(project.path("good.out"))).toBe(false);
});
