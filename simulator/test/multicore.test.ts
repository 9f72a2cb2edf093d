/** The scheduler and the memory that cores share. Every count is worked out from docs/multicore.md. */
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { sum } from "../../compiler/ir/support.ts";
import { simulate, trace } from "../index.ts";
import { input, itanium2, machineWith, ordering, startingWith, statisticsOf } from "./support.ts";

const COSTS = { spawnCycles: 100, stealCycles: 300, signalCycles: 400, joinCycles: 50 };
const DATA = "global @data size(8388608) align(16384)";

/** Fetch never stalls it once the code is cached, and only a host call takes long. */
function chip(cores, tasks = {}, changes = {}) {
  const quick = { fetch: { bufferOps: 384 }, host: { callCycles: 1000 } };
  return { ...machineWith({ ...quick, ...changes, tasks: { ...COSTS, ...tasks } }), cores };
}

const task = (body, name = "task") =>
  `function @${name}(r32, r33) bundled machine {\nb0:\n${body}\nmib: | | ret\n}`;
const fork = (count, order = "0", name = "task") =>
  `mib: | | call @__host_fork(ptr @${name}, ptr @data, i64 ${count}, ptr ${order})`;

/** Takes T cycles: two groups and a host call. */
const WORK = "mib: | | call @__host_clock()";
const T = 1002;

/** Runs `body` twice, and measures the second time. The fork's group and the end marker's take 2. */
const rehearsed = (body) => `b1:
  mib: | | (p1) regionbegin
  ${body}
  mib: | | (p1) regionend
  mib: | | (p1) jump -> b2
  mib: p1 = mov.pred 1 | | jump -> b1
  b2:`;

const measure = (body, machine, ...rest) =>
  statisticsOf(rehearsed(body), { machine, rest: [DATA, ...rest].join("\n") });

describe("the scheduler", () => {
  test("charges a single core for each spawn and the join", () => {
    const { cycles, accounting, counters } = measure(fork(3), chip(1), task(WORK));
    expect(cycles).toBe(2 + 3 * 100 + 3 * T + 50);
    expect(accounting).toMatchObject({ taskOverhead: 3 * 100 + 50, idle: 0 });
    expect(counters).toMatchObject({ forks: 1, tasks: 3, steals: 0, transfers: 0 });
  });

  test("lets a thief take the first task that is spawned", () => {
    const { cycles, coreTotals, functions, charged, timeline } = measure(
      fork(2),
      chip(3),
      task(WORK),
    );
    expect(cycles).toBe(2 + 100 + 300 + T + 50);
    expect(coreTotals).toEqual([
      { work: 2 + T, overhead: 2 * 100 + 50, idle: 200, tasks: 1 },
      { work: T, overhead: 300, idle: 2 + 100 + 50, tasks: 1 },
      { work: 0, overhead: 0, idle: cycles, tasks: 0 },
    ]);
    expect(functions).toContainEqual({ name: "(idle)", cycles: 200 + 152 + cycles });
    expect(charged[0][1]).toEqual({ unstalled: 1, taskOverhead: 250 + 300 });
    // The thief waits for 101 cycles, which is three bins and 5, and works from cycle 401.
    expect(timeline.binCycles).toBe(32);
    expect(timeline.cores[1].overhead.slice(2, 5)).toEqual([0, 27, 32]);
    expect(timeline.cores[1].work.slice(11, 14)).toEqual([0, 15, 32]);
    expect(timeline.cores[2].idle).toHaveLength(Math.ceil(cycles / 32));
  });

  test("deals tasks evenly under signalling, in one message to each core", () => {
    const { cycles, coreTotals, counters } = measure(
      fork(6),
      chip(3, { scheduler: "signal" }),
      task(WORK),
    );
    // The last core gets its two after both messages are sent and its own is received.
    expect(cycles).toBe(2 + 6 * 100 + 3 * 400 + 2 * T + 50);
    expect(coreTotals.map(({ overhead }) => overhead)).toEqual([600 + 800 + 50, 400, 400]);
    expect(counters.steals).toBe(4);
  });

  test("spawns an ordered task when its last predecessor ends", () => {
    // A diamond. The thief ends last, and so runs the final task without stealing it.
    const diamond = ordering([0, 1, 1, 6]);
    const { cycles, coreTotals } = measure(fork(4, "@order"), chip(2), task(WORK), diamond);
    expect(cycles).toBe(2 + (100 + T) + (100 + 300 + T) + (100 + T) + 50);
    expect(coreTotals.map(({ tasks }) => tasks)).toEqual([2, 2]);
  });

  test("has a waiting core steal from the task that it waits for", () => {
    // Task 1 is stolen at 100 and forks at 402. Core 0, whose task ended at once, steals at 502.
    const outer = task(`mib: p6 = cmp.eq.i64 r33, 0 | | (p6) ret.taken\n${fork(2, "0", "leaf")}`);
    const machine = chip(2, {}, { branch: { mispredictPenalty: 0 } });
    const { cycles, counters } = measure(fork(2), machine, outer, task(WORK, "leaf"));
    expect(cycles).toBe(2 + 502 + 300 + T + 50 + 1 + 50);
    expect(counters).toMatchObject({ forks: 2, tasks: 4, steals: 2 });
  });

  test("leaves the other cores idle for a program that never forks", () => {
    const { cycles, accounting, ...rest } = statisticsOf("", {
      machine: { ...itanium2, cores: 4 },
    });
    expect([cycles, accounting.idle]).toEqual([311, 3 * 311]);
    expect(rest).not.toHaveProperty("timeline");
    expect(rest.counters).not.toHaveProperty("forks");
  });

  test("traces the first core, up to the end of the range", () => {
    const program = startingWith(fork(2), `${DATA}\n${task(WORK)}`);
    const options = { machine: chip(2, { stealCycles: 5000 }), input };
    const events = trace(program, options, { from: 1, to: 3000 });
    expect(sum(events.map(({ cycles }) => cycles))).toBe(3000);
    expect(events).toContainEqual(
      expect.objectContaining({ category: "taskOverhead", cycles: 200 }),
    );
    expect(events.at(-1).category).toBe("idle");
  });
});

describe("shared memory", () => {
  const READ = "mii: r14 = load.i64 r32\nmii: r15 = add.i64 r14, 1";

  test("a line that another core wrote comes from there, and one that it read stays", () => {
    const WRITE = "mmi: p6 = cmp.eq.i64 r33, 1\nmmi: (p6) store.i64 r32, r33";
    const thenRead = (body) =>
      measure(`${fork(2)}\nmlx: | r32 = mov.ptr @data\n${READ}`, chip(2), task(`${body}\n${WORK}`));
    const written = thenRead(WRITE);
    expect(written.counters).toMatchObject({ transfers: 1, l1dMisses: 1, l2Misses: 1 });
    expect(written.accounting.loadBubble).toBe(60 - 1);
    expect(thenRead(READ).counters).toMatchObject({ transfers: 0, l1dMisses: 0 });
  });

  test("cores that stream share the bus", () => {
    // Each task loads 2048 lines of its own, one every 40 cycles, and the bus moves one in 20.
    const stream = task(`mii: r15 = mov.i64 2048 | r14 = shl.i64 r33, 18
      mii: r14 = add.ptr r32, r14
      b1:
      mmi: f6, r14 = load.f64 r14, 128 | r15 = add.i64 r15, -1
      mib: p6 = cmp.ne.i64 r15, 0 | | call @__host_clock()
      mib: p6 = cmp.ne.i64 r15, 0 | | (p6) jump.taken -> b1
      b2:`);
    const program = startingWith(fork(8), `${DATA}\n${stream}`);
    const cyclesOn = (cores) => {
      const machine = chip(cores, {}, { host: { callCycles: 37 }, fetch: { bundles: 4 } });
      return simulate(program, { machine, input }).statistics.cycles;
    };
    const lines = 8 * 2048;
    expect(cyclesOn(1) / lines).toBeCloseTo(40, 0);
    expect(cyclesOn(2) / lines).toBeCloseTo(20, 0);
    expect(cyclesOn(8) / lines).toBeCloseTo(20, 0);
  });
});

function preset(name) {
  const file = new URL(`../../configs/machines/${name}.json`, import.meta.url);
  const { extends: parent, ...own } = JSON.parse(readFileSync(file, "utf8"));
  const base = parent ? preset(parent) : own;
  return { ...base, ...own, tasks: { ...base.tasks, ...own.tasks } };
}

test.for([
  ["nehalem-steal", 2242],
  ["nehalem-signal", 4636],
  ["sandy-steal", 6812],
  ["sandy-signal", 22918],
])(
  "on %s, two equal tasks break even at Herz's %d cycles, to two parts in 100",
  ([name, published]) => {
    // Each takes its size from the parent's frame, counts it down, and leaves a result there.
    const countDown = task(`mii: r14 = load.i64 r32 | r15 = shl.i64 r33, 3
    mii: r15 = add.ptr r32, r15
    b1:
    mib: p6 = cmp.gt.i64 r14, 1 | r14 = add.i64 r14, -1 | (p6) jump.taken -> b1
    b2:
    mii: r15 = add.ptr r15, 8
    mii: store.i64 r15, r14`);
    const call = (index) => `mib: | | call @task(ptr @data, i64 ${index})`;
    const speedupAt = (size) => {
      const [serial, parallel] = [`${call(0)}\n${call(1)}`, fork(2)].map((body) => {
        const round = `mlx: | r4 = mov.ptr @data\nmii: store.i64 r4, ${Math.round(size)}\n${body}`;
        const program = startingWith(rehearsed(round), `${DATA}\n${countDown}`);
        return simulate(program, { machine: preset(name), input }).statistics.cycles;
      });
      return { size: serial / 2, speedup: serial / parallel };
    };
    const [below, above] = [0.985, 1.01].map((share) => speedupAt(share * published));
    expect(below.size).toBeGreaterThan(0.98 * published);
    expect(below.speedup).toBeLessThan(1);
    expect(above.size).toBeLessThan(1.02 * published);
    expect(above.speedup).toBeGreaterThan(1);
  },
);
