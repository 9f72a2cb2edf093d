import {
  cpSync,
  readdirSync,
  readFileSync,
  statSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { describe, expect } from "vitest";
import { printProgram } from "../../compiler/index.ts";
import { codeHashOf, getProgram, putProgram } from "../cache/programs.ts";
import { DiskStore, type Store } from "../cache/store.ts";
import { planStudy, runStudy } from "../study/evaluate.ts";
import { makePlan } from "../study/plan.ts";
import { Binary } from "../toolchain/binary.ts";
import { SharedStages } from "../toolchain/stages.ts";
import { type Project, test } from "./support.ts";

const SUM = `#include <n.h>
int main(void) { volatile int total = 0; for (int i = 0; i < N; i++) total += i; return total; }
`;

function writeStudy(project: Project, study: object = {}, folder = "mine"): Project {
  const benchmark = (name: string, ref: object) => ({
    name,
    sources: [`${name}.c`],
    includeDirs: ["first", "second"],
    inputs: { ref },
  });
  const benchmarks = [
    benchmark("a", { stdin: "in.txt", files: ["data.txt"], expected: "a.out" }),
    benchmark("b", {}),
  ];
  return project.write({
    [`${folder}/a.c`]: SUM,
    [`${folder}/b.c`]: "int main(void) { return 0; }\n",
    [`${folder}/first/other.h`]: "",
    [`${folder}/second/n.h`]: "#define N 5\n",
    [`${folder}/in.txt`]: "in",
    [`${folder}/data.txt`]: "data",
    [`${folder}/a.out`]: "",
    [`${folder}/study.json`]: {
      name: "trial",
      suites: [{ name: "mine", benchmarks }],
      configs: ["O0"],
      ...study,
    },
  });
}

const optionsIn = (project: Project, out = "out") => ({
  cacheDir: project.path("cache"),
  out: project.path(out),
  report: false,
  jobs: 1,
});

function filesBelow(folder: string): string[] {
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .map((name) => join(folder, name))
    .filter((path) => statSync(path).isFile());
}

describe("the store", () => {
  test("believes no entry that is cut short, changed or misplaced", ({ project }) => {
    const store = new DiskStore(project.folder);
    store.put("record", "aa11", { cycles: 1 });
    const [path] = filesBelow(project.folder).filter((file) => file.endsWith("11"));
    const entry = readFileSync(path);
    expect(store.get("record", "aa11")).toEqual({ cycles: 1 });
    writeFileSync(path.replace(/11$/, "22"), entry);
    expect(store.get("record", "aa22")).toBeUndefined();
    for (let i = 0; i < entry.length; i++) {
      for (const damaged of [
        entry.subarray(0, i),
        entry.map((byte, j) => byte ^ Number(i === j)),
      ]) {
        writeFileSync(path, damaged);
        expect(store.get("record", "aa11")).toBeUndefined();
      }
    }
  });

  test("ignores itself in git, and sweeps only abandoned temporary files", ({ project }) => {
    const store = new DiskStore(project.folder);
    store.put("record", "aa11", 1);
    const [home] = readdirSync(project.folder);
    expect(project.read(`${home}/.gitignore`)).toBe("*\n");
    project.write({ [`${home}/tmp/old`]: "", [`${home}/tmp/new`]: "" });
    utimesSync(project.path(`${home}/tmp/old`), 0, 0);
    store.sweep();
    expect(readdirSync(project.path(`${home}/tmp`))).toEqual(["new"]);
  });
});

describe("the stages", () => {
  /** Runs a study's first benchmark as a new thread would, and gives the kinds of work that it did. */
  function work(project: Project, set: Record<string, unknown>) {
    const [job] = makePlan(project.path("mine/study.json"), { set }).cells;
    const disk = new DiskStore(project.path("cache"));
    const done = new Set<string>();
    const store: Store = {
      get: (kind, key) => disk.get(kind, key),
      put(kind, key, value) {
        done.add(kind);
        disk.put(kind, key, value);
      },
    };
    const stages = new SharedStages(job.workload, store);
    const binary = new Binary(job, stages, [], job.workload.input);
    const { statistics } = binary.simulate();
    const stagesDone = ["front-end", "profile", "compile", "simulate"].filter((kind) =>
      done.has(kind),
    );
    return { done: stagesDone, statistics, codeHash: binary.summary.codeHash, stages, job };
  }

  test("are each done again only when what they read has changed", ({ project }) => {
    writeStudy(project, { configs: ["I-CS"] });
    const cold = work(project, {});
    const { statistics, codeHash } = cold;
    expect(cold.done).toEqual(["front-end", "profile", "compile", "simulate"]);
    expect(work(project, {})).toMatchObject({ done: [], statistics, codeHash });
    expect(work(project, { "machine.l2.sizeKiB": 128 })).toMatchObject({
      done: ["simulate"],
      statistics,
    });
    expect(work(project, { "machine.l1d.latency": 3 }).done).toEqual(["compile", "simulate"]);
    expect(work(project, { "inline.growthRatio": 9.5 })).toMatchObject({
      done: ["compile"],
      codeHash,
    });
    project.write({ "mine/a.c": `/* A remark. */\n${SUM}` });
    expect(work(project, {})).toMatchObject({ done: ["front-end", "compile"], codeHash });
    project.write({ "mine/second/n.h": "#define N 6\n" });
    expect(work(project, {}).codeHash).not.toBe(codeHash);
  });

  test("get back a program with its exact weights and positions", ({ project }) => {
    const { stages, job } = work(writeStudy(project, { configs: ["I-CS"] }), {});
    const { program } = stages.compiler(undefined).compile({ ...job, plugins: [] }, () => {});
    const store = new DiskStore(project.path("cache"));
    putProgram(store, "program", "aa11", program);
    const copy = getProgram(store, "program", "aa11");
    expect(copy.functions).toStrictEqual(program.functions);
    expect(printProgram(copy)).toBe(printProgram(program));
    expect(codeHashOf(copy)).toBe(codeHashOf(program));
  });
});

describe("a cached study", () => {
  test("hits from another folder, and misses only the cells that an edit concerns", async ({
    project,
  }) => {
    await runStudy(writeStudy(project).path("mine/study.json"), optionsIn(project));
    const cachedAfter = async (edits: Record<string, string>, options = {}) => {
      const folder = `else where ${readdirSync(project.folder).length}`;
      cpSync(project.path("mine"), project.path(folder), { recursive: true });
      for (const [name, text] of Object.entries(edits))
        project.write({ [`${folder}/${name}`]: text });
      const cells = await planStudy(project.path(`${folder}/study.json`), {
        ...optionsIn(project),
        ...options,
      });
      return cells.filter(({ cached }) => cached).map(({ benchmark }) => benchmark);
    };
    expect(await cachedAfter({ "first/other.h": "unread" })).toEqual(["a", "b"]);
    for (const name of ["a.c", "second/n.h", "first/n.h", "in.txt", "data.txt", "a.out"]) {
      expect(await cachedAfter({ [name]: "#define N 5\n " }), name).toEqual(["b"]);
    }
    expect(await cachedAfter({}, { set: { "inline.enabled": true } })).toEqual([]);
    expect(await cachedAfter({}, { set: { "machine.l2.sizeKiB": 128 } })).toEqual([]);
    expect(await cachedAfter({}, { cache: false })).toEqual([]);
  });

  test("gives the same bytes shared, cached, damaged and unwritable", async ({ project }) => {
    const study = writeStudy(project, { layouts: 2 }).path("mine/study.json");
    const warnings: string[] = [];
    const run = async (out: string, more = {}) => {
      const onWarning = (warning: string) => warnings.push(warning);
      await runStudy(study, { ...optionsIn(project, out), onWarning, ...more });
      return ["results.json", "results.csv"].map((name) => project.read(`${out}/${name}`));
    };
    const [cold, alongside] = await Promise.all([run("cold"), run("alongside")]);
    expect(alongside).toEqual(cold);
    expect(await run("cached")).toEqual(cold);
    expect(project.json("cached/manifest.json").cachedCells).toBe(4);

    for (const path of filesBelow(project.path("cache"))) {
      if (/[/\\](record|simulate|profile)[/\\]/.test(path)) truncateSync(path, 40);
    }
    expect(await run("damaged")).toEqual(cold);
    expect(project.json("damaged/manifest.json").cachedCells).toBe(0);
    expect(warnings).toEqual([]);

    expect(await run("unwritable", { cacheDir: project.path("mine/a.c/cache") })).toEqual(cold);
    expect(warnings).toEqual([expect.stringContaining("cannot write to the cache")]);
  });

  test("warns of a file that is edited during the run", async ({ project }) => {
    const warnings: string[] = [];
    await runStudy(writeStudy(project).path("mine/study.json"), {
      ...optionsIn(project),
      filters: ["a"],
      onProgress: () => project.write({ "mine/second/n.h": "#define N 9\n" }),
      onWarning: (warning) => warnings.push(warning),
    });
    expect(warnings).toEqual([expect.stringContaining("second/n.h changed during the run")]);
    expect(project.read("out/inputs/suites/mine/second/n.h")).toBe("#define N 5\n");
  });
});
