/** The checks of programs that fork, and their allocator. */
import { expect } from "vitest";
import { forkedTask } from "../../compiler/ir/fork.ts";
import { definePass } from "../../compiler/pass.ts";
import { assetPath } from "../assets.ts";
import { runJobOf } from "../program.ts";
import { makePlan } from "../study/plan.ts";
import { bisectJob } from "../toolchain/bisect/bisect.ts";
import { CellRunner } from "../toolchain/cell.ts";
import { runJob } from "../toolchain/run.ts";
import { forking, LAST_WINS } from "./parallel/programs.ts";
import { test } from "./support.ts";

function run(project, source, options = {}) {
  const file = project.write({ "a.c": source }).path("a.c");
  return runJob(runJobOf([file], { config: "O0", ...options }));
}

test("run warns if the order of tasks matters", async ({ project }) => {
  const { exitCode, warnings } = await run(project, LAST_WINS);
  expect(exitCode).toBe(2);
  expect(warnings).toEqual([
    expect.stringContaining("in reversed order: the exit status is 1, and should be 2"),
  ]);
});

test("a freed block may serve another task, but not be freed under one", async ({ project }) => {
  const own = "int *p = malloc(8); *p = 1; p = realloc(p, 4000); p[500] = *p; free(p);";
  expect((await run(project, forking(own, own), { checkRaces: true })).races).toEqual([]);
  const { races } = await run(project, forking("free(block);", "count = block[500];"), {
    checkRaces: true,
  });
  expect(races).toEqual([
    expect.stringMatching(
      /byte 2000 of the block allocated at .*a.c:10\n.*frees.*:5\n.*reads.*a.c:6$/,
    ),
  ]);
});

test("the pointer that posix_memalign stores is watched", async ({ project }) => {
  const source = forking("posix_memalign((void **)&block, 64, 8);", "count = !block;");
  expect((await run(project, source, { checkRaces: true })).races).toEqual([
    expect.stringMatching(/byte 0 of block\n.*writes.*:5\n.*reads.*a.c:6$/),
  ]);
});

test("a cell is a mismatch in another order or, if asked, by a race", async ({ project }) => {
  const benchmarks = [{ name: "a", sources: ["a.c"], inputs: { ref: {} } }];
  project.write({ "a.c": LAST_WINS, "suite.json": { name: "mine", benchmarks } });
  const study = { name: "races", suites: [project.path("suite.json")], configs: ["O0"] };
  const [cell] = makePlan(study, {}).cells;
  const runner = new CellRunner();
  const [onFour] = makePlan({ ...study, machine: "nehalem-steal" }, {}).cells;
  expect(await runner.run(onFour)).toMatchObject({ status: "mismatch", cores: 4 });
  expect(await runner.run(cell)).toMatchObject({
    status: "mismatch",
    error: "with its tasks in reversed order: the exit status is 1, and should be 2",
  });
  const { error } = await runner.run({ ...cell, checkRaces: true });
  expect(error).toMatch(/^a\.c:6:\d+: error: race on byte 0 of count\n.*a\.c:5\n.*a\.c:6$/);
});

test("bisect names the pass that drops an order", async ({ project }) => {
  const planted = definePass({
    name: "planted",
    description: "Lets all tasks start at once.",
    knobs: {},
    counters: {},
    run({ blocks }) {
      for (const fork of blocks.flatMap(({ instrs }) => instrs).filter(forkedTask))
        fork.args[4] = 0n;
    },
  });
  const culpritOf = async (second, checkRaces) => {
    project.write({ "a.c": forking("count++;", second, "chain") });
    const job = runJobOf([project.path("a.c")], { config: "O0", checkRaces });
    return (await bisectJob(job, [planted])).culprit;
  };
  const blamed = (words) => ({ pass: "planted", detail: expect.stringContaining(words) });
  expect(await culpritOf("count *= 3;", false)).toMatchObject(blamed("reversed order"));
  expect(await culpritOf("count++;", true)).toMatchObject(blamed("race on byte 0 of count"));
});

const ON_FOUR_CORES = { "parallel.loops": true, "machine.cores": 4 };

test("tasks allocate from their cores' arenas, and free one another's blocks", async () => {
  const options = { config: "O0", set: ON_FOUR_CORES, verify: true };
  const { stdout, record } = await runJob(
    runJobOf([assetPath("harness/test/parallel/arenas.c")], options),
  );
  expect(Buffer.from(stdout).toString()).toBe("several arenas\n0 faults\n0 refused\n");
  expect(record.passes.arenas.replaced).toBe(5);
});

test("a program whose tasks do not allocate keeps the usual allocator", async ({ project }) => {
  const { record } = await run(project, forking("block[0] = 1;", "block[1] = 2;"), {
    set: ON_FOUR_CORES,
  });
  expect(record.passes.arenas.replaced).toBe(0);
});
