/** Hot lines, `--annotate`, `--trace`, and running edited IR and assembly. */
import { rmSync } from "node:fs";
import { beforeAll, describe, expect } from "vitest";
import { sum } from "../../compiler/ir/support.ts";
import { cellId } from "../../report/key.ts";
import { cycleRange } from "../cli/arguments.ts";
import { compileProgram, runJobOf, runProgram } from "../program.ts";
import { runStudy } from "../study/evaluate.ts";
import { gather } from "../study/gather.ts";
import { readProgramText } from "../toolchain/front-end.ts";
import { runJob } from "../toolchain/run.ts";
import { Project, test } from "./support.ts";

const SUM = `#include <stdio.h>
static int table[4096];
static int pick(int i) {
    return table[i * 33 % 4096]; /* </script> é */
}
int main(void) {
    long total = 1000;
    for (int i = 0; i < 4096; i++)
        table[i] = i;
    for (int i = 0; i < 20000; i++)
        total += pick(i);
    printf("%ld\\n", total);
}
`;
/** What gcc's build prints, and what it prints if `total` starts at 2000. */
const [OUTPUT, EDITED_OUTPUT] = ["40926424\n", "40927424\n"];
const HOTTEST = {
  file: "sum.c",
  line: 4,
  function: "pick",
  text: "return table[i * 33 % 4096]; /* </script> é */",
};

describe("a record's lines", () => {
  test("follow an edit that leaves the code alone, and quote no renumbered file", async ({
    project,
  }) => {
    const benchmarks = [{ name: "sum", sources: ["sum.c"], inputs: { ref: {} } }];
    const configs = [{ name: "tight", extends: "O-NS", inline: { growthRatio: 1 } }];
    project.write({ "study.json": { suites: [{ name: "mine", benchmarks }], configs } });
    const recordOf = async (source: string) => {
      const study = project.write({ "sum.c": source }).path("study.json");
      const places = { cacheDir: project.path("cache"), out: project.path("out") };
      return (await runStudy(study, { ...places, report: false, jobs: 1 })).results.cells[0];
    };
    const twice = SUM.replace("pick(i);", "pick(i) + pick(i + 1);").replace(
      "33",
      "(i % 7) * (i % 13)",
    );
    const before = await recordOf(twice);
    const after = await recordOf(`/* A comment. */\n${twice.replace("é", "changed")}`);
    expect(after.codeHash).toBe(before.codeHash);
    const [hottest] = before.lines;
    expect(hottest).toMatchObject({ file: "sum.c", line: 4, function: "pick" });
    expect(after.lines[0]).toEqual({
      ...hottest,
      line: 5,
      text: hottest.text.replace("é", "changed"),
    });
    const reason = expect.stringContaining("pick was not inlined");
    expect(before.remarks.filter(({ pass }) => pass === "inline")).toEqual([
      { pass: "inline", file: "sum.c", line: 11, reason },
    ]);
    expect(after.remarks).toEqual(before.remarks.map((each) => ({ ...each, line: each.line + 1 })));

    const [renumbered] = (await recordOf(`#line 3\n${twice}`)).lines;
    expect(renumbered).toEqual({ ...hottest, line: 6, text: undefined });
  });

  test.for([
    [2000, true],
    [2001, false],
  ])("in a study of %i cells are kept: %s", async ([length, kept]) => {
    const { key, sources } = runJobOf(["sum.c"], {});
    const cells = Array.from({ length }, (_, layout) => ({
      key: { ...key, layout },
      workload: { sources },
    }));
    const executor = async (pending, ended) => {
      for (const cell of pending)
        ended({ record: { id: cellId(cell.key), status: "ok", lines: [], remarks: [] } }, cell);
    };
    const { records } = await gather(cells, executor, {});
    expect(records.map((record) => ["lines" in record, "remarks" in record])).toEqual(
      cells.map(() => [kept, kept]),
    );
  });
});

test("run shows a trace and an annotation on stderr, and names no host path", async ({
  project,
}) => {
  const source = project.write({ "sum.c": SUM }).path("sum.c");
  const options = "--config O-NS --annotate --trace 0:120 --quiet --stats sum.json".split(" ");
  const { stdout, stderr } = await project.epicbench(["run", source, ...options]);
  expect(stdout).toBe(OUTPUT);
  const { lines, cycles } = project.json("sum.json");
  expect(lines[0]).toMatchObject(HOTTEST);
  for (const line of lines) expect(sum(Object.values(line.accounting))).toBe(line.cycles);
  expect(sum(lines.map((line) => line.cycles))).toBeGreaterThan(0.99 * cycles);
  expect(stderr + project.read("sum.json")).not.toContain(project.folder);

  expect(stderr).toContain(`== cycles 1 to 120 of ${cycles}\n`);
  expect(stderr).toMatch(/ 1-110 +front end +_start +<libc>\/start\.c:\d+ .* to reach L1I\n/);
  expect(stderr).toMatch(/ 112-120 +kernel .* runs on the host\n/);
  expect(stderr).toContain("pick in sum.c, inlined at sum.c:11\n");
  const row = stderr.split("\n").find((each) => each.endsWith(HOTTEST.text));
  expect(row).toContain(` ${lines[0].cycles.toLocaleString("en")} `);
  expect(stderr).toMatch(/b\d+: [\d,]+ cycles in 20,000 passes\n/);
  expect(stderr).toMatch(/== \d colder functions/);
});

test("a bad range is refused before anything runs", async () => {
  expect(cycleRange("1e6:1_000_100")).toEqual({ from: 1e6, to: 1_000_100 });
  for (const text of ["5", ":5", "1:2:3", "-1:4", "1.5:3", "a:b"]) {
    expect(() => cycleRange(text), text).toThrow("Write it as FROM:TO");
  }
  const tracing = (from: number, to: number) => runProgram(["none.c"], { trace: { from, to } });
  await expect(tracing(9, 3)).rejects.toThrow("--trace: error: 9:3 ends before it starts");
  await expect(tracing(0, 0)).rejects.toThrow("holds no cycle");
  await expect(tracing(-1, 3)).rejects.toThrow("is not a pair of whole numbers");
  await expect(tracing(1, 100_001)).rejects.toThrow("longer than the limit of 100,000 cycles");
});

describe("printed code", () => {
  const printed = { ir: "", asm: "" };
  beforeAll(async () => {
    const project = new Project().write({ "sum.c": SUM });
    for (const emit of ["ir", "asm"]) {
      printed[emit] = (
        await compileProgram([project.path("sum.c")], { config: "O-NS", emit })
      ).text;
    }
    return () => rmSync(project.folder, { recursive: true });
  });

  function jobFor(project: Project, emit: string, text: string, options = {}) {
    const file = project.write({ [`sum.${emit}`]: text }).path(`sum.${emit}`);
    return runJobOf([file], { config: "O-NS", ...options });
  }

  test.for(["ir", "asm"])(
    "runs as edited %s, and is annotated without positions",
    async (emit, { project }) => {
      const edited = printed[emit].replace(/\b1000\b/, "2000").replace(/ +![^{\n]*/g, " ");
      const options = { annotate: true, trace: { from: 1e9, to: 1e9 } };
      const result = await runJob(jobFor(project, emit, edited, options));
      expect(Buffer.from(result.stdout).toString()).toBe(EDITED_OUTPUT);
      expect(result.annotation).toMatch(/^== main: .*cycles in 20,000 passes/s);
      expect(result.record).toMatchObject({ lines: [], warnings: [] });
      expect(result.warnings).toEqual([
        `there is nothing to trace: the program ends in cycle ${result.record.cycles}`,
      ]);
    },
  );

  test("that traps is still traced up to there", async ({ project }) => {
    const edited = printed.asm.replace("@table", "@table+1000000");
    const options = { annotate: true, trace: { from: 1, to: 100_000 } };
    const { record, trace, warnings } = await runJob(jobFor(project, "asm", edited, options));
    expect(record.status).toBe("trap");
    expect(trace.split("\n").slice(-5).join("\n")).toMatch(/sum\.c:9 .*store/);
    expect(warnings).toEqual(["only a run that exits can be annotated"]);
  });

  test.for([
    ["ir", /add\.nsw\.i64/, "plus.i64", "there is no operation 'plus'"],
    ["ir", /add\.nsw\.i64 %\d+,/, "add.nsw.i64", "it has the wrong number of operands"],
    ["ir", /add\.ptr @table/, "add.ptr @tabel", "@main refers to @tabel, which is not defined"],
    ["asm", /\b1000\b/, "20000000000", "it cannot stand in"],
    ["asm", /r\d+ = sext/, "r99 = sext", "r99 is outside the register frame"],
    ["asm", /-> b\d+/, "-> b999", "there is no block b999"],
  ])("as %s with %s broken is refused with its line", ([emit, from, to, problem], { project }) => {
    const text = `// Edited.\n\n${printed[emit]}`;
    const line = text.slice(0, text.search(from)).split("\n").length;
    const { sources, machine } = jobFor(project, emit, text.replace(from, to));
    const place = `sum\\.${emit}:${line}: error: `;
    expect(() => readProgramText(sources, machine)).toThrow(new RegExp(`${place}.*${problem}`));
  });
});
