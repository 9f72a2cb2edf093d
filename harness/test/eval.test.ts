import { existsSync, readdirSync } from "node:fs";
import { describe, expect } from "vitest";
import { runStudy } from "../index.ts";
import { executeCells } from "../study/execute.ts";
import { makePlan } from "../study/plan.ts";
import { Thread } from "../workers/thread.ts";
import { type Project, program, SQUARES, test } from "./support.ts";

const squares = (name: string, expected?: unknown) => ({
  name,
  sources: ["squares.c"],
  inputs: { train: { args: ["3"] }, ref: { args: ["4"], expected } },
});

function writeStudy(
  project: Project,
  benchmarks: object[],
  folder = "mine",
  configs = ["O0", "I-CS"],
) {
  return project.write({
    [`${folder}/squares.c`]: SQUARES,
    [`${folder}/right.out`]: "14\n",
    [`${folder}/wrong.out`]: "15\n",
    [`${folder}/trap.c`]: program("puts(__FILE__); return *(volatile int *)0;"),
    [`${folder}/broken.c`]: program("return }"),
    [`${folder}/suite.json`]: { name: "mine", benchmarks },
    [`${folder}/study.json`]: {
      name: "trial",
      suites: ["suite.json"],
      configs,
      figures: ["speedup"],
    },
  });
}

const single = (name: string, ref: object = {}) => ({
  name,
  sources: [`${name}.c`],
  inputs: { ref },
});

describe("eval", () => {
  test("writes results and a report, which report draws again", async ({ project }) => {
    writeStudy(project, [squares("checked", "right.out"), squares("unchecked")]);
    const { stdout, stderr, exitCode } = await project.epicbench("eval mine/study.json");
    expect(exitCode).toBe(0);
    expect(stderr).toContain("[4/4] mine/");
    expect(stdout).toMatch(/geomean.*\n[\s\S]*Report: {2}results\/trial\/report\.html\n$/i);
    expect(project.json("results/trial/results.json").cells).toMatchObject([
      { id: "mine/checked/ref/I-CS/itanium2", verifiedAgainst: "expected", profiledOn: "train" },
      { id: "mine/checked/ref/O0/itanium2", status: "ok" },
      { benchmark: "unchecked", verifiedAgainst: "unoptimised" },
      { benchmark: "unchecked", status: "ok" },
    ]);
    expect(project.json("results/trial/manifest.json").tool.codeHash).toMatch(/^[0-9a-f]{64}$/);

    const page = project.read("results/trial/report.html");
    project.write({ "results/trial/report.html": "", "results/trial/figures/own.svg": "mine" });
    expect((await project.epicbench("report results/trial")).exitCode).toBe(0);
    expect(project.read("results/trial/report.html")).toBe(page);

    await project.epicbench("eval mine/study.json --no-report --filter checked/O0");
    expect(existsSync(project.path("results/trial/report.html"))).toBe(false);
    expect(project.read("results/trial/figures/own.svg")).toBe("mine");
  });

  test("fails only the bad cells, in the same bytes whatever the jobs and folder", async ({
    project,
  }) => {
    const benchmarks = [
      squares("good", "right.out"),
      squares("wrong", "wrong.out"),
      single("trap"),
      single("broken"),
      { ...squares("slow"), inputs: { ref: { args: ["500"], maxCycles: 100 } } },
    ];
    writeStudy(writeStudy(project, benchmarks), benchmarks, "else where");
    const [first] = await Promise.all([
      project.epicbench("eval mine/study.json --jobs 1 --out a --no-report"),
      project.epicbench([
        "eval",
        project.path("else where/study.json"),
        "--jobs=3",
        "--out=b",
        "--no-cache",
        "--no-report",
      ]),
    ]);
    expect(first.exitCode).toBe(1);
    for (const file of ["results.json", "results.csv"]) {
      expect(project.read(`b/${file}`)).toBe(project.read(`a/${file}`));
    }
    const cells = project.json("a/results.json").cells.filter(({ config }) => config === "I-CS");
    expect(cells).toMatchObject([
      { status: "compile-error", error: expect.stringMatching(/^broken\.c:4:/), cycles: null },
      { status: "ok" },
      { status: "timeout", error: expect.stringContaining("100 cycles") },
      { status: "trap", error: expect.stringMatching(/^trap\.c:4:/) },
      { status: "mismatch", error: expect.stringContaining("stdout differs at line 1, column 2") },
    ]);
  });

  test("prints a command that repeats one failed cell and keeps the results", async ({
    project,
  }) => {
    const name = "it's $(odd) [1]*";
    writeStudy(project, [squares(name, "wrong.out")], "my suite", ["O0"]);
    const { stdout } = await project.epicbench([
      "eval",
      "my suite/study.json",
      "--no-report",
      "--set",
      "machine.l2.sizeKiB=128",
    ]);
    const [, repeat] = /repeat: (.*)/.exec(stdout) ?? [];
    const again = await project.shell(repeat);
    expect(again.exitCode).toBe(1);
    expect(project.read("results/repeat/results.json")).toBe(
      project.read("results/trial/results.json"),
    );
  });

  test("--dry-run lists the cells and writes nothing", async ({ project }) => {
    const { stdout } = await project.epicbench("eval --dry-run --filter */gemm/*-CS --input test");
    expect(stdout.split("\n")).toEqual([
      "polybench-like/gemm/test/I-CS/itanium2",
      "polybench-like/gemm/test/S-CS/itanium2",
      "2 cells, 0 cached",
      "",
    ]);
    expect(readdirSync(project.folder)).toEqual([]);
  });

  test.for([
    ["eval ipl", 'unknown study "ipl"; did you mean "ilp"?'],
    ["eval --jobs 0", "whole number"],
    ["eval --executor slrum", 'unknown executor "slrum"; did you mean "slurm"?'],
    ["eval --out file/below", "file/below: error: cannot write"],
    ["report .", "there is no results.json here, only in damaged"],
    ["report absent", 'there is no results.json here; "epicbench eval" writes one'],
    ["report damaged", "damaged/results.json is damaged"],
    ["lst", "Did you mean list?"],
  ])("%s is 2", async ([command, message], { project }) => {
    project.write({ file: "", "damaged/results.json": '{ "formatVersion": 1, ' });
    const { stderr, exitCode } = await project.epicbench(command);
    expect(exitCode).toBe(2);
    expect(stderr).toContain(message);
  });

  test("list names what is built in", async ({ project }) => {
    const { stdout } = await project.epicbench("list");
    for (const name of ["spec-like", "gemm", "I-CS", "itanium2", "ilp", "machine.l2.sizeKiB=256"]) {
      expect(stdout.split(/\s+/)).toContain(name);
    }
    const narrowed = await project.epicbench("list suites GEMM");
    expect(narrowed.stdout.match(/^ +\S+/gm)).toEqual(["  polybench-like", "    gemm"]);
  });
});

describe("a cell", () => {
  test("sees only its input's files, and has all of its output checked", async ({ project }) => {
    const copy = (name: string, expected: object, more = {}) => ({
      name,
      sources: ["copy.c"],
      defines: { STATUS: 1 },
      inputs: {
        train: {},
        ref: { stdin: "x.txt", files: ["data/x.txt"], defines: { STATUS: 7 }, expected },
      },
      ...more,
    });
    const benchmarks = [
      copy("a", {
        stdout: "seen.out",
        stderr: "x.txt",
        exitCode: 7,
        files: { "./out.txt": "x.txt" },
      }),
      copy("b", { exitCode: 0 }),
      copy("c", { stderr: "right.out" }),
      copy("d", { files: ["right.out"] }),
      copy("e", { stdout: "near.out" }, { tolerance: { rel: 0.01 } }),
    ];
    writeStudy(project, benchmarks, "mine", ["O-NS"]).write({
      "mine/x.txt": "x",
      "mine/data/x.txt": "x",
      "mine/seen.out": "0 2.500\n",
      "mine/near.out": "0 2.51\n",
      "mine/copy.c": program(`fputc(getchar(), stderr);
fputc(fgetc(fopen("data/x.txt", "r")), fopen("out.txt", "w"));
printf("%d %.3f\\n", fopen("suite.json", "r") != NULL, 2.5);
return STATUS;`),
    });
    const { results } = await runStudy(project.path("mine/study.json"), {
      out: project.path("out"),
      cache: false,
      report: false,
    });
    expect(results.cells).toMatchObject([
      {
        status: "ok",
        profiledOn: "ref",
        warnings: [expect.stringContaining("profiled on the measured input")],
      },
      { error: expect.stringContaining("the exit status is 7, and should be 0") },
      { error: expect.stringContaining("stderr differs") },
      { error: expect.stringContaining("file right.out was not written") },
      { status: "ok" },
    ]);
    expect(existsSync(project.path("mine/out.txt"))).toBe(false);
  });

  test("is a crash if its worker dies, and the next cell runs", async ({ project }) => {
    writeStudy(project, [squares("a"), squares("b")], "mine", ["O0"]).write({
      "worker.mjs": `export const cell = ({ key }) => key.benchmark === "b"
        ? { value: { status: "ok" } }
        : new Promise(() => setTimeout(() => { throw new Error("out of memory"); }));`,
    });
    const { cells } = makePlan(project.path("mine/study.json"), {});
    const records: unknown[] = [];
    await executeCells(cells, 1, ({ record }) => records.push(record), {
      startThread: () => new Thread(project.path("worker.mjs")),
    });
    expect(records).toMatchObject([
      { status: "crash", error: "the worker failed: out of memory", cycles: null },
      { status: "ok" },
    ]);
  });
});
