/** Fetch, prediction and the register stack. Counts are worked out from configs/machines/itanium2.json. */
import { describe, expect, test } from "vitest";
import { machineWith, measure, statisticsOf } from "./support.ts";

/** Runs `body` that many times, counting r4 down to 1. The hinted branch is wrong once, at the end. */
function repeat(times, body) {
  return `mii: r4 = mov.i64 ${times}
    b1:
      ${body}
      mib: p6 = cmp.ne.i64 r4, 1 | r4 = add.i64 r4, -1 | (p6) jump.taken -> b1`;
}

describe("fetch", () => {
  test("waits for memory for the first line, and then for each prefetched one", () => {
    // Lines 0 and 1 share an L2 line, there at 1 + 110. Line 2 is requested as fetch enters line 1,
    // two windows later, and arrives at 113 + 110. Its first bundle is the exit.
    const { cycles, accounting, counters } = statisticsOf("mii:\n".repeat(8));
    expect(accounting).toMatchObject({ unstalled: 9, frontEnd: 223 - 9, kernel: 200 });
    expect(cycles).toBe(423);
    expect(counters).toMatchObject({ l1iAccesses: 3, l1iMisses: 1, l2Accesses: 4, l2Misses: 2 });
  });

  test("limits a loop that straddles two windows to one turn in two cycles", () => {
    const turn =
      "b1:\nmmi: r4 = add.i64 r4, -1 | p6 = cmp.ne.i64 r4, 1 +\nmib: | | (p6) jump.taken -> b1";
    const cyclesOf = (padding, turns) =>
      statisticsOf(`${padding}\nmii: r4 = mov.i64 ${turns}\n${turn}`).cycles;
    expect(cyclesOf("mii:", 2000) - cyclesOf("mii:", 1000)).toBe(1000);
    expect(cyclesOf("", 2000) - cyclesOf("", 1000)).toBe(2000);
  });

  test("runs ahead during a stall by as much as the buffer holds", () => {
    // One bundle is fetched a cycle and two issue, so each of the 10 groups uses a cycle of lead. The
    // host call fills the buffer, which holds 48 / 3 = 16 cycles of fetch, or here 12 / 3 = 4; the
    // first group finds its second bundle one cycle into that.
    const body = "mmi: +\nmmi:\n".repeat(10);
    const stalls = (bufferOps) =>
      measure(body, { machine: machineWith({ fetch: { bundles: 1, bufferOps } }) }).cycles.frontEnd;
    expect(stalls(48)).toBeUndefined();
    expect(stalls(12)).toBe(10 - (4 - 1));
  });
});

describe("prediction", () => {
  const everyThird = `
    mii: r5 = add.i64 r5, 1
    mii: p7 = cmp.eq.i64 r5, 3
    mib: (p7) r5 = mov.i64 0 | | (p7) jump -> b2
    b2:`;

  test("follows a hint, and a misprediction costs 6", () => {
    const { counters, accounting } = statisticsOf(repeat(100, ""));
    expect(counters).toMatchObject({ branches: 101, mispredictions: 1 });
    expect(accounting.branchFlush).toBe(6);
  });

  test("learns a pattern that fits its history", () => {
    // The taken outcome is missed once after the history 0000, and once after 0100.
    expect(statisticsOf(repeat(300, everyThird)).counters.mispredictions).toBe(2 + 1);
    const machine = machineWith({ branch: { historyBits: 0 } });
    expect(statisticsOf(repeat(300, everyThird), { machine }).counters.mispredictions).toBe(
      100 + 1,
    );
  });

  test("takes an indirect branch to go where it went last", () => {
    // Bit 2 of 16 down to 1 changes 4 times, and the first turn has no last target.
    const body = `
      mii: | r5 = extractu.i64 r4, 2, 1
      mib: | | jumptable r5 -> b2, b3
      b2:
      b3:`;
    expect(statisticsOf(repeat(16, body)).counters.mispredictions).toBe(5 + 1);
  });
});

/** A function with that many locals and one output, which nests to the depth in its argument. */
function recursion(depth, locals, options = {}) {
  const output = `r${32 + locals}`;
  const rest = `function @nest(r32) bundled machine {
    b0:
      mii: alloc ${locals}, 1, 0
      mib: p6 = cmp.eq.i64 r32, 1 | ${output} = add.i64 r32, -1 | (p6) ret.untaken
      mib: | | call @nest(i64 ${output})
      mib: | | ret
    }`;
  const start = `mii: alloc 0, 1, 0 | r32 = mov.i64 ${depth}\nmib: | | call @nest(i64 r32)`;
  return statisticsOf(start, { rest, ...options });
}

test("the return stack holds 8", () => {
  // The innermost return is against its hint.
  expect(recursion(8, 1).counters.mispredictions).toBe(1);
  expect(recursion(11, 1).counters.mispredictions).toBe(1 + 3);
});

test("the register stack spills and fills what exceeds 96, two a cycle", () => {
  expect(recursion(3, 30).accounting.registerStack).toBe(0);
  // The fourth frame needs 3 * 30 + 31 - 96 = 25 registers (13 cycles) and the fifth 30 (15). On the
  // way back 5 registers of the second frame are still there, and none of the first.
  expect(recursion(5, 30).accounting.registerStack).toBe(13 + 15 + 13 + 15);
  const machine = machineWith({ registerStack: { physical: 128, registersPerCycle: 1 } });
  expect(recursion(5, 30, { machine }).accounting.registerStack).toBe(2 * (4 * 30 + 31 - 128));
});

test("each cycle goes to the function that was running", () => {
  const { functions, cycles } = recursion(2, 1);
  // All the code is in one L2 line, which the entry function waits for. Two groups in the inner call
  // and four in the outer, with one misprediction.
  expect(functions).toEqual([
    { name: "_start", cycles: 110 + 3 + 200 },
    { name: "nest", cycles: 6 + 6 },
  ]);
  expect(cycles).toBe(325);
});

describe("a region", () => {
  const body = repeat(
    3,
    `mib: | | regionbegin
     mib: | | regionbegin
     mib: | | regionend
     mib: r5 = add.i64 r5, 1 | | regionend`,
  );

  test("covers all its entries, from the outermost marker", () => {
    const region = statisticsOf(body);
    expect(region).toMatchObject({ scope: "region", instructions: { useful: 3 * 4, nop: 3 * 5 } });
    expect(region.accounting).toMatchObject({ unstalled: 3 * 3, kernel: 0, branchFlush: 0 });
    expect(region.functions).toEqual([{ name: "_start", cycles: region.cycles }]);
  });

  test("is ignored when the program is measured", () => {
    const whole = statisticsOf(body, { measure: "program" });
    expect(whole.scope).toBe("program");
    expect(whole.cycles).toBe(whole.programCycles);
    expect(statisticsOf(body).programCycles).toBe(whole.cycles);
  });
});
