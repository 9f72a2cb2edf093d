/** The memory system. Every count is worked out from configs/machines/itanium2.json. */
import { describe, expect, test } from "vitest";
import { parseProgram } from "../../compiler/ir/text/parse.ts";
import { assemble, EXIT, machineWith, measure, onBothEngines } from "./support.ts";

const LOAD = "mii: r14 = load.i64 r4";
const USE = "mii: r15 = add.i64 r14, 1";
const FLOAT_LOAD = "mii: f6 = load.f64 r4";
const FLOAT_USE = "mfi: | f7 = add.f64 f6, f6";
/** Brings r4's page into both TLBs through a line that the tests do not use. */
const TOUCH_PAGE = "mii: r14 = add.ptr r4, 2048\nmii: r14 = load.i64 r14";

describe("a load", () => {
  test("that hits L1D takes 1 cycle, or 2 to an address or a variable shift", () => {
    const setup = `mii: store.ptr r4, r4\n${LOAD}`;
    const after = (use) => measure(`${LOAD}\n${use}`, { setup }).cycles;
    expect(after(USE)).toEqual({ unstalled: 2 });
    expect(after("mii: r15 = load.i64 r14")).toEqual({ unstalled: 2, loadBubble: 1 });
    expect(after("mii: | r15 = shl.i64 r4, r14")).toEqual({ unstalled: 2, loadBubble: 1 });
  });

  test("from L2 takes 5, and a store does not allocate in L1D", () => {
    const setup = `${TOUCH_PAGE}\nmii: store.i64 r4, 0`;
    const { cycles, counters } = measure(`${LOAD}\n${USE}`, { setup });
    expect(cycles).toEqual({ unstalled: 2, loadBubble: 4 });
    expect(counters).toMatchObject({ l1dAccesses: 1, l1dMisses: 1, l2Accesses: 1, l2Misses: 0 });
  });

  test("of a float bypasses L1D and takes 6", () => {
    const { cycles, counters } = measure(`${FLOAT_LOAD}\n${FLOAT_USE}`, { setup: LOAD });
    expect(cycles).toEqual({ unstalled: 2, fpScoreboard: 5 });
    expect(counters).toMatchObject({ loads: 1, l1dAccesses: 0, l2Accesses: 1, tlb2Accesses: 1 });
  });

  test("of untouched memory misses both TLBs (4 + 25) and takes 110", () => {
    const { cycles, counters } = measure(`${LOAD}\n${USE}`);
    expect(cycles).toEqual({ unstalled: 2, micropipe: 29, loadBubble: 109 });
    expect(counters).toMatchObject({ tlb1Misses: 1, tlb2Misses: 1, l2Misses: 1, l3Misses: 1 });
  });

  test("of a line in flight waits for it, without a second miss", () => {
    const body = `mii: r16 = load.i64 r5\nmii:\n${LOAD}\n${USE}`;
    const { cycles, counters } = measure(body, { setup: TOUCH_PAGE });
    expect(cycles).toEqual({ unstalled: 4, loadBubble: 107 });
    expect(counters.l1dMisses).toBe(1);
  });

  test("that is not aligned costs 8", () => {
    const { cycles } = measure("mii: r14 = add.ptr r4, 2\nmii: r15 = load.i32 r14", {
      setup: LOAD,
    });
    expect(cycles).toEqual({ unstalled: 2, micropipe: 8 });
  });

  test.for([
    [0, 17],
    [1, 5],
    [2, 3],
    [3, 1],
    [4, 0],
  ])("%i cycles after a store to its word takes %i more", ([distance, delay]) => {
    const store = `mmi: store.u8.i64 r4, 0 ${distance === 0 ? "+" : ""}`;
    const gap = "mii:\n".repeat(Math.max(0, distance - 1));
    const { cycles } = measure(`${store}\n${gap}mmi: r14 = load.i64 r4\n${USE}`, { setup: LOAD });
    expect(cycles.unstalled).toBe(distance + 2);
    expect(cycles.loadBubble ?? 0).toBe(delay);
  });

  test("is not delayed by a store to the next word, nor to one 4 KiB away", () => {
    const far = "mii: r16 = add.ptr r4, 4096";
    const stores = "mii: store.i64 r16, 0\nmii: store.i64 r5, 0";
    const { cycles } = measure(`${far}\n${stores}\n${LOAD}\n${USE}`, { setup: LOAD });
    expect(cycles).toEqual({ unstalled: 5 });
  });
});

describe("two misses", () => {
  const body = `mii: r16 = load.i64 r7\n${LOAD}\n${USE}`;

  test("overlap, but memory delivers a line every 20 cycles", () => {
    // The second line arrives 20 + 110 cycles after the first load, and its use is 2 groups later.
    expect(measure(body, { setup: TOUCH_PAGE }).cycles).toEqual({ unstalled: 3, loadBubble: 128 });
  });

  test("do not overlap if the queue holds one", () => {
    const machine = machineWith({ l2: { requestsInFlight: 1 } });
    const { cycles } = measure(body, { setup: TOUCH_PAGE, machine });
    expect(cycles).toEqual({ unstalled: 3, micropipe: 109, loadBubble: 109 });
  });
});

test("a written line takes the bus again when it leaves L3", () => {
  // With one line at each level, the load evicts the stored line, and the next miss waits 20 more.
  const oneLine = { sizeKiB: 1, ways: 1, lineBytes: 1024 };
  const machine = machineWith({ l2: oneLine, l3: oneLine });
  const after = (access) =>
    measure(
      `mii: r16 = add.ptr r4, 1024 | r17 = add.ptr r4, 2048
       mii: f7 = load.f64 r16
       mii: f6 = load.f64 r17
       ${FLOAT_USE}`,
      { setup: access, machine },
    ).cycles.fpScoreboard;
  expect(after(FLOAT_LOAD)).toBe(20 + 111 - 2);
  expect(after("mii: store.i64 r4, 0")).toBe(20 + 20 + 111 - 2);
});

test("two accesses of a cycle conflict in a 16-byte bank, for 4", () => {
  const pair = (second) => measure(`mmi: f6 = load.f64 r4 | ${second}`, { setup: LOAD }).cycles;
  expect(pair("f7 = load.f64 r5")).toEqual({ unstalled: 1, micropipe: 4 });
  expect(pair("store.i64 r7, 0")).toEqual({ unstalled: 1, micropipe: 4 });
  expect(pair("f7 = load.f64 r6")).toEqual({ unstalled: 1 });
  expect(pair("r14 = load.i64 r5")).toEqual({ unstalled: 1 });
});

test("a page that leaves the first TLB takes its L1D lines with it", () => {
  const setup = `${LOAD}\nmii: r14 = add.ptr r4, 4160\nmii: r14 = load.i64 r14`;
  const machine = machineWith({ tlb1: { entries: 1 } });
  const { cycles } = measure(`${LOAD}\n${USE}`, { setup, machine });
  expect(cycles).toEqual({ unstalled: 2, micropipe: 4, loadBubble: 4 });
});

test("a speculative load costs 500 if wild, 2 in the null page and nothing on poison", () => {
  const { cycles, counters } = measure(`
    mii: r14 = mov.ptr 4096 | r15 = mov.ptr 4088
    mmi: r16 = load.spec.i64 r14 | r17 = load.spec.i64 r15
    mii: r18 = load.spec.i64 r16`);
  expect(cycles).toEqual({ unstalled: 3, kernel: 502 });
  expect(counters).toMatchObject({
    speculative: 3,
    wildLoads: 1,
    nullPageLoads: 1,
    l1dAccesses: 0,
  });
});

/** Cycles a load, on the second lap of a ring that visits a line of every page before the next line. */
function chase(kib) {
  const lines = kib * 8;
  const lap = (label) => `
      mii: r15 = mov.i64 ${lines}
    ${label}: weight(1)
      mib: r14 = load.ptr r14 | r15 = add.i64 r15, -1
      mib: p6 = cmp.ne.i64 r15, 0 | | (p6) jump.taken -> ${label}`;
  const text = `global @ring size(${kib * 1024}) align(16384)
    function @_start() bundled machine {
    b0:
      mlx: | r14 = mov.ptr @ring
      ${lap("b1")}
      mib: r14 = mov.ptr r14 | | regionbegin
      ${lap("b2")}
      ${EXIT}
    }`;
  const program = parseProgram(assemble(text), "chase.ir");
  const order = Array.from({ length: lines }, (_, line) => line * 128).sort(
    (a, b) => (a % 4096) - (b % 4096) || (a % 16384) - (b % 16384) || a - b,
  );
  program.globals[0].relocations = order.map((at, index) => ({
    at,
    target: { symbol: "ring", offset: order[(index + 1) % lines] },
  }));
  const { cycles, accounting } = onBothEngines(program).statistics;
  return Math.round((cycles - accounting.kernel - accounting.frontEnd) / lines);
}

// The latency of the level, 1 for the use as an address, and 4 and 25 for each TLB that misses.
test.for([
  [8, 1 + 1],
  [128, 5 + 1],
  [256, 5 + 1 + 4],
  [2048, 12 + 1 + 4],
  [3072, 12 + 1 + 4 + 25],
  [4096, 110 + 1 + 4 + 25],
])("chasing pointers through %i KiB takes %i cycles a load", ([kib, cycles]) => {
  expect(chase(kib)).toBe(cycles);
});
