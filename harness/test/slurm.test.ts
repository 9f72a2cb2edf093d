import { appendFileSync, cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect } from "vitest";
import { toolchainHash } from "../cache/toolchain-hash.ts";
import { InputError } from "../errors.ts";
import { failedRecord } from "../records.ts";
import { Batch, deliveryText, readDeliveries } from "../slurm/batch.ts";
import { SlurmCommands } from "../slurm/commands.ts";
import { orderCells } from "../slurm/fingerprint.ts";
import { groupCells } from "../slurm/grouping.ts";
import { checkOptions } from "../slurm/sbatch.ts";
import { Outage, parseArrayLimit, parseQueue } from "../slurm/scheduler.ts";
import { Supervisor } from "../slurm/supervisor.ts";
import { runTask } from "../slurm/task.ts";
import { makePlan } from "../study/plan.ts";
import { type Project, program, test } from "./support.ts";

/** `a1` is config 1 of benchmark a. */
const cellsNamed = (names: string) =>
  names.split(" ").map((name) => {
    const [benchmark, config] = name;
    const key = { suite: "s", benchmark, input: "ref", config, machine: "m" };
    const job = {
      key: { ...key, variant: [], point: {}, layout: 0 },
      workload: { benchmark },
      machine: { cores: 1 },
    };
    return { fingerprint: name, job };
  });

/** A queue in which time passes only in `sleep`, where `step` decides each live task's fate. */
class Model {
  time = 0;
  tasks = [];
  requests = [];
  looks = [];
  lines = [];
  limit = 100;
  step = (task) => this.finish(task);

  constructor(readonly folder: string) {}

  arrayLimit = async () => this.limit;
  submit = async (request) => this.accept(request);
  queue = async (names) => this.listed(names);
  cancel = async (name) => {
    for (const task of this.listed([name])) this.tasks[task.nth].state = "CANCELLED";
  };

  accept(request) {
    const id = String(this.requests.push(request));
    for (let index = 0; index < request.size; index++) {
      const { cells } = JSON.parse(readFileSync(join(request.folder, `${index}.json`), "utf8"));
      const nth = this.tasks.length;
      this.tasks.push({ ...request, id, index, nth, cells, state: "PENDING", reason: "None" });
    }
    return { outcome: "accepted", id };
  }

  listed(names) {
    this.looks.push(this.time);
    return this.tasks.filter(({ name }) => names.includes(name)).map((task) => ({ ...task }));
  }

  finish(task, state = "COMPLETED", cells = task.cells, status = "trap") {
    const lines = cells.map(({ fingerprint, job }) =>
      deliveryText({
        fingerprint,
        record: failedRecord(job, { status, error: "ran" }),
        seconds: 1,
      }),
    );
    appendFileSync(join(task.folder, `${task.index}.jsonl`), lines.join(""));
    appendFileSync(join(task.folder, `${task.index}.log`), "log\n");
    task.state = state;
  }

  get submitted() {
    return this.tasks.map(({ cells }) => cells.map(({ fingerprint }) => fingerprint).join(" "));
  }

  /** Gives each cell's error, which is "ran" for one that a task delivered. */
  async run(names: string, options = {}, folder = this.folder) {
    const sleep = async (seconds) => {
      this.time += seconds;
      const live = this.tasks.filter(({ state }) => /PENDING|RUNNING/.test(state));
      for (const task of live) this.step(task);
    };
    const clock = { now: () => this.time, sleep };
    const say = (line) => this.lines.push(line);
    const setting = { folder, options, toolchain: "t", scheduler: this, clock, say };
    const reports = [];
    this.supervisor = new Supervisor(setting, cellsNamed(names), ({ record }) => {
      reports.push([record.benchmark + record.config, record.error]);
    });
    await this.supervisor.run();
    expect(reports.map(([name]) => name).sort()).toEqual(names.split(" "));
    return Object.fromEntries(reports);
  }

  /** Leaves things as a command does that is killed after `step` has seen the first task. */
  async runAndDie(names: string, step = (_task) => {}) {
    const usual = this.step;
    this.step = (task) => {
      step(task);
      throw new Error("killed");
    };
    await expect(this.run(names)).rejects.toThrow("killed");
    this.step = usual;
  }
}

const modelTest = test.extend<{ slurm: Model }>({
  slurm: ({ project }, use) => use(new Model(project.folder)),
});

describe("submitting", () => {
  test("keeps a workload's cells together, in tasks of even size", () => {
    const groups = groupCells(cellsNamed("a1 b1 a2 a3 a4 a5"), 4);
    const names = groups.map((group) => group.map(({ fingerprint }) => fingerprint).join(" "));
    expect(names).toEqual(["a1 a2 a3", "a4 a5", "b1"]);
  });

  modelTest("splits arrays at the limit, chains them under a throttle", async ({ slurm }) => {
    slurm.limit = 2;
    await slurm.run("a1 b1 c1 d1 e1", { throttle: 1 });
    await slurm.run("a1 b1 c1");
    expect(slurm.requests.map(({ size, after }) => [size, ...after].join(" "))).toEqual([
      ...["2", "2 1", "1 1 2"],
      ...["2", "1"],
    ]);
    expect(readdirSync(slurm.folder)).toEqual([]);
  });

  modelTest("feeds a queue that takes only a few jobs at a time", async ({ slurm }) => {
    let room = 2;
    slurm.submit = async (request) => {
      const queued = slurm.tasks.filter(({ state }) => state === "PENDING").length;
      const isFull = queued + request.size > room;
      return isFull ? { outcome: "full", message: "the limit" } : slurm.accept(request);
    };
    await slurm.run("a1 b1 c1 d1 e1");
    expect(slurm.requests.map(({ size }) => size)).toEqual([2, 2, 1]);
    room = 0;
    await expect(slurm.run("a1 b1")).rejects.toThrow("Slurm refused the job\nthe limit");
  });

  modelTest("submits once if an unanswered sbatch got through, else twice", async ({ slurm }) => {
    const unanswered = { outcome: "unknown", message: "timed out" };
    slurm.submit = async (request) => slurm.accept(request) && unanswered;
    expect(await slurm.run("a1")).toEqual({ a1: "ran" });
    let calls = 0;
    slurm.submit = async (request) => (calls++ === 0 ? unanswered : slurm.accept(request));
    expect(await slurm.run("b1")).toEqual({ b1: "ran" });
    expect(slurm.submitted).toEqual(["a1", "b1"]);
  });

  modelTest("says what is left in the queue when a later array is refused", async ({ slurm }) => {
    slurm.limit = 1;
    slurm.submit = async (request) => {
      if (slurm.requests.length > 0) throw new InputError("error: no");
      return slurm.accept(request);
    };
    await expect(slurm.run("a1 b1")).rejects.toThrow(/^error: no\n.*attaches/);
  });
});

describe("watching", () => {
  modelTest("gives up only the cell that keeps ending its task", async ({ slurm, project }) => {
    slurm.step = (task) => {
      const greedy = task.cells.findIndex(({ fingerprint }) => fingerprint === "a2");
      if (greedy < 0) slurm.finish(task);
      else slurm.finish(task, "OUT_OF_MEMORY", task.cells.slice(0, greedy));
    };
    const { a1, a2, a3 } = await slurm.run("a1 a2 a3");
    expect(slurm.submitted).toEqual(["a1 a2 a3", "a2", "a3", "a2"]);
    expect([a1, a3]).toEqual(["ran", "ran"]);
    expect(a2).toMatch(/^gave up after 3 attempts: Slurm task 3_0 ran out of memory/);
    const [, folder, log] = /its log is (\S+)\/(\S+)/.exec(a2);
    expect(readdirSync(project.path(folder))).toEqual([log]);
    await slurm.run("b1");
    expect(readdirSync(slurm.folder)).toEqual([]);
  });

  modelTest("keeps together the cells of a task that never began", async ({ slurm }) => {
    slurm.step = () => slurm.tasks.splice(0);
    const { a1 } = await slurm.run("a1 a2", { retries: 1 });
    expect(slurm.requests.map(({ size }) => size)).toEqual([1, 1]);
    expect(a1).toMatch(/2 attempts.*no log.*do not share the result folder/);
  });

  modelTest("waits for files that arrive late, or in pieces", async ({ slurm }) => {
    slurm.step = (task) => {
      task.state = "COMPLETED";
      appendFileSync(join(task.folder, "0.jsonl"), '\n{"fingerprint":"a1","rec');
    };
    slurm.queue = async (names) => {
      if (slurm.time > 50) slurm.finish(slurm.tasks[0]);
      return slurm.listed(names);
    };
    expect(await slurm.run("a1")).toEqual({ a1: "ran" });
    expect(slurm.submitted).toEqual(["a1"]);
  });

  modelTest(
    "takes no task for lost while squeue fails, and in time gives up",
    async ({ slurm }) => {
      let [finishAt, recoverAt] = [700, 600];
      slurm.step = (task) => slurm.time > finishAt && slurm.finish(task);
      slurm.queue = async (names) => {
        if (slurm.time < recoverAt) throw new Outage("no answer");
        return slurm.listed(names);
      };
      await slurm.run("a1");
      expect(slurm.submitted).toEqual(["a1"]);
      expect(slurm.lines.filter((line) => line.includes("no answer"))).toHaveLength(1);
      finishAt = recoverAt = Number.POSITIVE_INFINITY;
      await expect(slurm.run("b1")).rejects.toThrow(/15 minutes: no answer\n.*attaches/);
    },
  );

  modelTest("slows to a look a minute, and names an odd wait once", async ({ slurm }) => {
    slurm.step = (task) => {
      task.reason = "PartitionDown";
      if (slurm.time > 3600) slurm.finish(task);
    };
    await slurm.run("a1 b1");
    expect(slurm.looks.length).toBeLessThan(100);
    expect(slurm.looks.at(-1) - slurm.looks.at(-2)).toBeCloseTo(60);
    expect(slurm.lines.slice(1)).toEqual(["Slurm job 1 is waiting: PartitionDown"]);
  });
});

describe("attaching", () => {
  modelTest("takes what is done, waits for what is live, submits the rest", async ({ slurm }) => {
    await slurm.runAndDie("a1 a2 b1 c1", (task) => slurm.finish(task, "TIMEOUT", [task.cells[0]]));
    await slurm.run("a1 a2 b1 c1 d1", { throttle: 2 });
    expect(slurm.submitted.slice(3)).toEqual(["a2", "d1"]);
    expect(slurm.requests[1].after).toEqual(["1"]);
    expect(slurm.lines).toContain("Attached to 2 tasks of Slurm job 1");
    expect(readdirSync(slurm.folder)).toEqual([]);
  });

  modelTest("does not wait for a task that is being cancelled", async ({ slurm }) => {
    await slurm.runAndDie("a1", (task) => slurm.finish(task, "COMPLETING", []));
    expect(await slurm.run("a1", { retries: 0 })).toEqual({ a1: "ran" });
  });

  modelTest("runs again a cell that crashed", async ({ slurm }) => {
    await slurm.runAndDie("a1 a2", (task) =>
      slurm.finish(task, "RUNNING", [task.cells[0]], "crash"),
    );
    await slurm.run("a1 a2");
    expect(slurm.submitted).toEqual(["a1 a2", "a1"]);
  });

  modelTest("leaves alone the jobs of other cells and of other folders", async ({ slurm }) => {
    const copy = join(slurm.folder, "copy");
    await slurm.runAndDie("a1");
    cpSync(join(slurm.folder, "slurm"), join(copy, "slurm"), { recursive: true });
    slurm.step = (task) => task.id !== "1" && slurm.finish(task);
    await slurm.run("b1");
    expect(slurm.lines.at(-1)).toMatch(/scancel 1$/);
    await slurm.run("a1", {}, copy);
    await slurm.supervisor.cancel();
    expect(slurm.submitted).toEqual(["a1", "b1", "a1"]);
    expect(slurm.tasks[0].state).toBe("PENDING");
    expect(existsSync(slurm.tasks[0].folder)).toBe(true);
  });
});

describe("a task", () => {
  function ordered(project: Project, toolchain = toolchainHash(), set = {}) {
    const inputs = { ref: { stdin: "in.txt", expected: "out.txt" } };
    const benchmarks = [{ name: "p", sources: ["p.c"], inputs }];
    project.write({ "study.json": { suites: [{ name: "s", benchmarks }], configs: ["O0"], set } });
    return orderCells(makePlan(project.path("study.json"), {}).cells, toolchain);
  }
  const files = {
    "p.c": `#include "p.h"\n${program("return N;")}`,
    "p.h": "#define N 0\n",
    "in.txt": "",
    "out.txt": "",
  };

  test("has a fingerprint that follows every file, the knobs and the build", async ({
    project,
  }) => {
    const fingerprint = async (...rest) => (await ordered(project, ...rest))[0].fingerprint;
    project.write(files);
    const all = [
      await fingerprint(),
      await fingerprint("other"),
      await fingerprint(undefined, { "inline.enabled": true }),
    ];
    expect(await fingerprint()).toBe(all[0]);
    for (const name of Object.keys(files)) {
      appendFileSync(project.path(name), "\n");
      all.push(await fingerprint());
    }
    expect(new Set(all).size).toBe(7);
  });

  test("runs a cell once, and refuses one that changed in the queue", async ({ project }) => {
    const cells = await ordered(project.write(files));
    const orders = [toolchainHash(), "older", toolchainHash()];
    const { folder } = Batch.create(
      project.folder,
      orders.map((toolchain) => ({ toolchain, threads: 1, cells })),
    );
    const run = async (index) => {
      await runTask(folder, index, 0, () => {});
      return readDeliveries(folder, index).map(({ record }) => record.error ?? record.status);
    };
    expect([await run(0), await run(0)]).toEqual([["ok"], ["ok"]]);
    expect(await run(1)).toEqual([expect.stringContaining("epicbench was rebuilt")]);
    project.write({ "p.h": "#define N 1\n" });
    expect(await run(2)).toEqual([expect.stringContaining("its files changed")]);
  });
});

describe("Slurm's commands", () => {
  test("reads the queue and the limit on arrays", () => {
    const text = "CLUSTER: x\nn|7|0|RUNNING|None\nn|7|2,4-8:4%2|CANCELLED|a|b\nn|8|N/A|FAILED|\n";
    expect(parseQueue(text).map(({ id, index, reason }) => `${id}_${index} ${reason}`)).toEqual([
      "7_0 None",
      ...["7_2 a|b", "7_4 a|b", "7_8 a|b"],
    ]);
    const size = "MaxArraySize            = 5000\n";
    expect(parseArrayLimit(size)).toBe(5000);
    expect(parseArrayLimit(`${size}SchedulerParameters = bf_continue,max_array_tasks=99`)).toBe(99);
  });

  test("refuses options that would hide the tasks, stray words and a relative node", () => {
    expect(() => checkOptions({ node: "./node" })).toThrow("absolute path");
    const check = (word) => () => checkOptions({ sbatchArgs: [word] });
    for (const word of ["--array=1-2", "-Jmine", "--wait"]) expect(check(word)).toThrow("cannot");
    for (const word of ["avx2", "--", ":"]) expect(check(word)).toThrow("must be one option");
    for (const word of ["--wait-all-nodes=1", "-Cavx2"]) expect(check(word)).not.toThrow();
  });

  test("says where to run when there is no sbatch", async ({ project }) => {
    const commands = new SlurmCommands({}, new AbortController().signal, { PATH: project.folder });
    await expect(commands.arrayLimit()).rejects.toThrow(/needs sbatch.*login node/);
  });
});
