/** The slower checks of programs that fork: through the command line and workers, and against gcc. */
import { execa } from "execa";
import { expect } from "vitest";
import { tasks } from "../fuzz/tasks/program.ts";
import { runStudy } from "../study/evaluate.ts";
import { reproduceResults } from "../study/reproduce.ts";
import { forking, LAST_WINS, LOST_UPDATE } from "./parallel/programs.ts";
import { test } from "./support.ts";

test("run --check-races shows both lines, and has a status of its own", async ({ project }) => {
  project.write({ "a.c": LOST_UPDATE });
  const { exitCode, stderr } = await project.epicbench("run a.c --config O0 --quiet --check-races");
  expect(exitCode).toBe(123);
  expect(stderr).toMatch(/^a\.c:6:\d+: error: race on byte 0 of count\n/);
  expect(stderr).toContain(
    "one task writes it in task at a.c:5\n  another reads it in task at a.c:6",
  );
});

test("both checks hold through the cache and reproduce", async ({ project }) => {
  const sources = { a: LAST_WINS, b: LOST_UPDATE, c: forking("count = 1;", "count++;", "chain") };
  const benchmarks = Object.entries(sources).map(([name, source]) => {
    project.write({ [`${name}.c`]: source });
    return { name, sources: [`${name}.c`], inputs: { ref: {} } };
  });
  project.write({ "suite.json": { name: "mine", benchmarks } });
  const study = { name: "races", suites: [project.path("suite.json")], configs: ["O0"] };
  const [out, cacheDir] = [project.path("out"), project.path("cache")];
  const errors = async (checkRaces) => {
    const { results } = await runStudy(study, {
      out,
      cacheDir,
      report: false,
      jobs: 1,
      checkRaces,
    });
    return results.cells.map(({ status, error }) => `${status} ${error?.split("\n")[0] ?? ""}`);
  };
  const reversed = "with its tasks in reversed order: the exit status is 1, and should be 2";
  expect(await errors(false)).toEqual([`mismatch ${reversed}`, "ok ", "ok "]);
  const race = expect.stringMatching(/^mismatch .\.c:6:\d+: error: race on byte 0 of count$/);
  expect(await errors(true)).toEqual([race, race, "ok "]);
  expect((await reproduceResults(out, { jobs: 1 })).differences).toEqual([]);
});

test.for([1, 2, 3, 4])("tasks program %i passes the sanitizers", async (seed, { project }) => {
  const { source } = await tasks.generate(seed, project.folder);
  // Trees that share their nodes are never freed.
  const env = { ASAN_OPTIONS: "detect_leaks=0" };
  const inFolder = execa({ cwd: project.write({ "a.c": source }).folder, env });
  await inFolder`gcc -w -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all a.c`;
  expect((await inFolder`./a.out`).stderr).toBe("");
});
