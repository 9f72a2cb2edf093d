import { describe, expect, test } from "vitest";
import { profile, run, simulate } from "../../../simulator/index.ts";
import { modulo } from "../../backend/modulo/modulo.ts";
import { bundle } from "../../backend/schedule/passes.ts";
import { parseProgram } from "../../index.ts";
import { runPasses } from "../../run-passes.ts";
import { callingF, compiled, guest, machine, wordsFrom } from "../support.ts";

const fast = { ...guest, engine: "fast" } as const;
const profiler = (program) => profile(program, fast).profile;
const ON = { "classical.enabled": true, "alias.level": "local", "modulo.enabled": true };
const WORDS = 256;
const bytes = Buffer.from(BigInt64Array.from({ length: WORDS }, (_, i) => BigInt(i + 1)).buffer);

/** `@f(n)` runs `body` n times, with %1 and %2 stepping through two arrays. It returns %3. */
function loopOf(body: string, trips: readonly number[]) {
  const text = `global @in size(${8 * WORDS}) align(8) bytes("${bytes.toString("hex")}")
    global @out size(${8 * WORDS + 32}) align(8)
    function @g() noinline {\nb0:\nstore.volatile.i64 @out, 0\nret\n}
    function @f(%0:i64) -> i64 noinline {
    b0:\n%1 = mov.ptr @in\n%2 = mov.ptr @out\n%3 = mov.i64 0\n%4 = cmp.gt.i64 %0, 0\nbranch %4 -> b1, b2
    b1:\n${body}
      %1 = add.ptr %1, 8\n%2 = add.ptr %2, 8\n%0 = add.nsw.i64 %0, -1\n%5 = cmp.gt.i64 %0, 0\nbranch %5 -> b1, b2
    b2:\n%6 = load.i64 @out+16\n%3 = add.i64 %3, %6\nret.i64 %3\n}`;
  return callingF(
    text,
    trips.map((count) => [count]),
  );
}

function build(source, settings = {}) {
  const result = compiled(source, { ...ON, ...settings }, { profiler });
  const said = result.remarks.filter(({ pass }) => pass === "modulo").map(({ reason }) => reason);
  const { outcome, output, statistics } = simulate(result.program, { ...fast, machine });
  expect(outcome).toEqual({ kind: "exited", status: 0 });
  expect(output).toEqual(run(source, fast).output);
  return { ...result, said: said.join("\n"), statistics };
}

const SQUARES = "%10 = load.i64 %1\n%3 = mul.i64 %10, %10\nstore.i64 %2, %3";
const SUM = "%10 = load.f64 %1\n%11 = add.f64 %11, %10\n%3 = bitcast.f64.i64 %11";

describe("counted loops", () => {
  test("they overlap without speculation, and are right at every trip count", () => {
    const source = loopOf(SQUARES, [0, 1, 2, 3, 200]);
    const { counters, statistics, text } = build(source);
    expect(counters.modulo).toMatchObject({ pipelined: 1, counted: 1, atBound: 1 });
    expect(text).toMatch(/jump\S*\.rotate/);
    expect(statistics.counters.speculative).toBe(0);
    const plain = build(source, { "modulo.enabled": false }).statistics;
    expect(statistics.counters.loads).toBe(plain.counters.loads);
    expect(statistics.cycles).toBeLessThan(0.6 * plain.cycles);
  });

  test("a sum runs at the latency of an addition, and says so", () => {
    expect(build(loopOf(SUM, [200])).said).toMatch(
      /pipelined in \d stages at II 4; the lower bound is 4 \(resources \d, recurrences 4\)/,
    );
  });

  test("a store that a later iteration loads is a recurrence", () => {
    const carried = (bytes: number) =>
      `%10 = load.f64 %2\n%11 = add.f64 %10, 1.0\n%12 = add.ptr %2, ${bytes}\nstore.f64 %12, %11`;
    // A load, an addition, and the cycles until the store has left the pipeline: 6 + 4 + 4.
    expect(build(loopOf(carried(16), [200])).said).toContain("recurrences 7");
  });

  test("without `counted`, loads overlap only by speculation", () => {
    const source = loopOf(SQUARES, [200]);
    expect(build(source, { "modulo.counted": false }).counters.modulo.pipelined).toBe(0);
    const general = build(source, { "modulo.counted": false, "speculation.model": "general" });
    expect(general.counters.modulo).toMatchObject({ pipelined: 1, counted: 0 });
    expect(general.statistics.counters.speculative).toBeGreaterThan(200);
  });

  test("unrolling leaves them alone, and takes them where pipelining is off", () => {
    const source = loopOf(SQUARES, [200]);
    const unrolled = (on) => build(source, { "unroll.enabled": true, "modulo.enabled": on });
    expect(unrolled(true).counters.unroll).toMatchObject({ unrolled: 0, leftToModulo: 1 });
    expect(unrolled(false).counters.unroll).toMatchObject({ unrolled: 1, leftToModulo: 0 });
  });
});

describe("while loops", () => {
  const search = `%3 = load.i64 %1\n%10 = mul.i64 %3, %3\n%11 = cmp.gt.i64 %10, 40000
    branch %11 -> b2, b3\nb3:\nstore.i64 %2, %10`;
  const source = loopOf(search, [1, 2, 150, 250]);
  const settings = { "superblock.enabled": true };

  test("a side exit that depends on a load needs speculation", () => {
    expect(build(source, settings).counters.modulo.pipelined).toBe(0);
    const { counters, text } = build(source, { ...settings, "speculation.model": "general" });
    expect(counters.modulo).toMatchObject({ pipelined: 1, counted: 0 });
    expect(text).toContain("load.spec");
  });

  test("an index from past the end of an array is not followed", () => {
    const indirect = `%10 = load.i64 %1\n%11 = shladd.ptr %10, 3, @out\n%3 = load.i64 %11
      %12 = cmp.ne.i64 %3, 0\nbranch %12 -> b2, b3\nb3:`;
    const speculated = (wildLoadGuard: boolean) =>
      build(loopOf(indirect, [200]), {
        ...settings,
        "modulo.minSpeedup": 0,
        "speculation.model": "general",
        "speculation.wildLoadGuard": wildLoadGuard,
      }).text.match(/load\.spec/g).length;
    expect([speculated(true), speculated(false)]).toEqual([1, 2]);
  });
});

test.each([
  ["makes a call", loopOf(`${SQUARES}\ncall @g()`, [200]), {}],
  ["would not repay", loopOf(SQUARES, new Array(120).fill(1).concat(9)), {}],
  ["would gain nothing", loopOf(SQUARES, [200]), { "modulo.minSpeedup": 50 }],
  ["too large", loopOf(SQUARES, [200]), { "modulo.maxOps": 4 }],
])("a loop is declined: %s", (reason, source, settings) => {
  const { counters, said } = build(source, settings);
  expect(counters.modulo.pipelined).toBe(0);
  expect(said).toContain(reason);
});

test("a counter is not kept in a register that an exit wants for another value", () => {
  // At the exit, r14 holds the loaded word and r15 the count.
  const source =
    parseProgram(`global @in size(32) align(8) bytes("${"01".padEnd(16, "0").repeat(3)}")
    global @out size(16) align(8)
    function @_start() allocated {
    b0: weight(1)\nalloc 9, 3, 8\nr40 = fromspecial.pr\nr14 = mov.i64 0\nr16 = mov.ptr @in\njump -> b1(1)
    b1: weight(1000)\nr15 = add.i64 r14, 1\nr14 = load.i64 r16\nr16 = add.ptr r16, 8
      p6 = cmp.eq.i64 r14, 0\n(p6) jump -> b2(1)\nr14 = mov.i64 r15\njump -> b1(999)
    b2:\nr42 = mov.ptr @out\nstore.i64 r42, r14\nr17 = add.ptr r42, 8\nstore.i64 r17, r15
      r41 = mov.i64 1\nr43 = mov.i64 16\ncall @__host_write(i32 r41, ptr r42, i64 r43)
      r41 = mov.i64 0\ncall @__host_exit(i32 r41)\nunreachable\n}`);
  const settings = { ...ON, "modulo.minSpeedup": 0, "speculation.model": "general" };
  const { counters } = runPasses(source, [modulo, bundle], { settings, machine, verify: true });
  expect(counters.modulo.pipelined).toBe(1);
  expect(wordsFrom(source)).toEqual([0n, 4n]);
});
