import { existsSync, readdirSync, rmSync, utimesSync } from "node:fs";
import { describe, expect } from "vitest";
import { planStudy, runStudy } from "../study/evaluate.ts";
import { ResultFolder } from "../study/folder.ts";
import { type Project, test } from "./support.ts";

/** A pass that meets `trouble` in the benchmark named c, for as long as the file `armed` exists. */
function writeStudy(project: Project, trouble: string): Project {
  const benchmarks = [..."abcd"].map((name) => ({
    name,
    sources: [`${name}.c`],
    inputs: { ref: {} },
  }));
  const config = { name: "own", extends: "O0", plugins: ["./trouble.mjs"] };
  return project.write({
    ...Object.fromEntries(
      [..."abcd"].map((name) => [
        `${name}.c`,
        `int ${name}(void) { return 0; } int main(void) { return ${name}(); }`,
      ]),
    ),
    armed: "",
    "trouble.mjs": `import { existsSync } from "node:fs";
export default {
  apiVersion: 1, name: "trouble", description: "Makes trouble.",
  run(fn) { if (fn.name === "c" && existsSync(new URL("armed", import.meta.url))) { ${trouble} } },
};`,
    "study.json": {
      name: "trial",
      suites: [{ name: "mine", benchmarks }],
      configs: [config],
      figures: [],
    },
  });
}

const optionsIn = (project: Project) => ({
  cacheDir: project.path(".epicbench-cache"),
  report: false,
  jobs: 1,
});

describe("a run", () => {
  test("resumes after kill -9 and after Ctrl-C, to the same bytes", async ({ project }) => {
    writeStudy(project, "for (;;);");
    const stop = async (signal: NodeJS.Signals, after: string, filters: string) => {
      const child = project.epicbench(`eval --jobs 1 --no-report ${filters}`.trim());
      let said = "";
      child.stderr.on("data", (chunk) => {
        said += chunk;
        if (said.includes(after) && !child.killed) child.kill(signal);
      });
      return await child;
    };
    await stop("SIGKILL", "[1/2]", "--filter a --filter c");
    const { stderr, signal } = await stop("SIGINT", "[2/4]", "");
    expect(stderr).toMatch(/4 cells, 1 cached.*Interrupted\. 2 of 4 cells.*again to resume/s);
    expect(signal).toBe("SIGINT");
    expect(readdirSync(project.path("results/trial"))).toEqual([]);

    rmSync(project.path("armed"));
    const study = project.path("study.json");
    await Promise.all([
      runStudy(study, { ...optionsIn(project), out: project.path("resumed") }),
      runStudy(study, { ...optionsIn(project), out: project.path("cold"), cache: false }),
    ]);
    expect(project.json("resumed/manifest.json").cachedCells).toBe(2);
    for (const file of ["results.json", "results.csv"]) {
      expect(project.read(`resumed/${file}`)).toBe(project.read(`cold/${file}`));
    }
  });

  test("loses only the cell whose worker dies, and does not cache the crash", async ({
    project,
  }) => {
    const { exitCode } = await writeStudy(project, "process.exit(3);").epicbench(
      "eval --jobs 1 --no-report",
    );
    expect(exitCode).toBe(1);
    expect(project.json("results/trial/results.json").cells).toMatchObject([
      { status: "ok" },
      { status: "ok" },
      { status: "crash", error: "the worker failed: it exited with status 3" },
      { status: "ok" },
    ]);
    const cells = await planStudy(project.path("study.json"), optionsIn(project));
    expect(cells.map(({ cached }) => cached)).toEqual([true, true, false, true]);
  });
});

describe("a result folder", () => {
  const files = (entries: object) => new Map(Object.entries(entries));

  function oldResults(project: Project): ResultFolder {
    const folder = new ResultFolder(project.folder);
    folder.replace(files({ "results.json": "old", "inputs/old/a.c": "old" }), {});
    folder.add(files({ "report.html": "old" }));
    return folder;
  }

  test("is left as it was if the new files cannot all be written", ({ project }) => {
    const folder = oldResults(project);
    const before = readdirSync(project.folder, { recursive: true });
    const unwritable = files({ "results.json": "new", "results.csv": undefined });
    expect(() => folder.replace(unwritable, {})).toThrow("results.csv: error: cannot write it");
    expect(readdirSync(project.folder, { recursive: true })).toEqual(before);
    expect(project.read("results.json")).toBe("old");
  });

  test("keeps nothing of the old results or of a killed run, and all else", ({ project }) => {
    const folder = oldResults(project);
    project.write({ ".staging-01234567-1-abcdef/0": "", ".staging-lock/0": "", "notes.txt": "" });
    for (const name of [".staging-01234567-1-abcdef", ".staging-lock"])
      utimesSync(project.path(name), 0, 0);
    folder.prepare();
    folder.replace(files({ "results.json": "new" }), {});
    expect(readdirSync(project.folder).sort()).toEqual([
      "manifest.json",
      "notes.txt",
      "results.json",
    ]);
  });

  test("takes no report of results that another run has replaced", ({ project }) => {
    const folder = oldResults(project);
    new ResultFolder(project.folder).replace(files({ "results.json": "new" }), {});
    expect(() => folder.add(files({ "report.html": "old" }))).toThrow("another run has replaced");
    expect(existsSync(project.path("report.html"))).toBe(false);
  });
});
