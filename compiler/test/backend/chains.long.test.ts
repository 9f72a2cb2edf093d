import { describe, expect, test } from "vitest";
import { profile, simulate } from "../../../simulator/index.ts";
import { branches } from "../../backend/branches.ts";
import { parseProgram } from "../../index.ts";
import { runPasses } from "../../run-passes.ts";
import { callingF, compiled, guest, machine, wordsFrom } from "../support.ts";

const profiler = (program) => profile(program, guest).profile;
const DATA = "global @data size(1024) align(16)";
const f = (body: string, more = "") =>
  `${DATA}\n${more}\nfunction @f(%0:i64, %1:i64) -> i64 noinline {\nb0:\n${body}\n}`;

/** Compiles with the classical passes, and checks the results against the program as written. */
function built(text: string, calls, settings = {}) {
  const program = callingF(text, calls);
  const result = compiled(program, { "classical.enabled": true, ...settings }, { profiler });
  expect(wordsFrom(result.program)).toEqual(wordsFrom(program));
  const timed = (engine) => simulate(result.program, { ...guest, engine, machine }).statistics;
  const ops = (op) => result.fn.blocks.flatMap(({ instrs }) => instrs.filter((i) => i.op === op));
  return { ...result, timed, ops };
}

const EDGES = [0, 1, -1, 31, 63, 255, 2 ** 31, -(2 ** 31), 2 ** 32 - 1, 0x1234567890ab];
const PAIRS = EDGES.map((value, i) => [value, [0, 5, 40, -7][i % 4]]);

describe("regroup", () => {
  const late = "store.i64 @data, %0\n%2 = load.volatile.i64 @data\n%3 = mul.i64 %2, %2";

  test.for([
    ["an offset", "%4 = shl.i64 %3, 3\n%5 = add.i64 %4, %1\n%6 = add.i64 %5, 24"],
    ["a long constant", "%4 = shl.i64 %3, 1\n%6 = add.i64 %4, 100000"],
    ["a difference", "%4 = sub.i64 %1, %3\n%6 = add.i64 %4, 48"],
    ["an index", "%4 = add.i64 %3, -5\n%5 = shl.i64 %4, 2\n%6 = add.i64 %5, %1"],
    ["a product of products", "%6 = mul.i64 %3, %1"],
    [
      "a bit test",
      "%4 = shr.i64 %3, %1\n%5 = and.i64 %4, 1\n%7 = cmp.ne.i64 %5, 0\n%6 = select.i64 %7, 3, 9",
    ],
  ])("takes a step off the path of a late value: %s", ([, chain]) => {
    const text = f(`${late}\n${chain}\nret.i64 %6`);
    const cycles = (enabled) =>
      built(text, PAIRS, { "regroup.enabled": enabled }).timed("reference").cycles;
    expect(cycles(true)).toBeLessThan(cycles(false));
  });

  test("leaves a sum that has another use", () => {
    const chain = "%4 = add.i64 %3, %1\n%5 = add.i64 %4, 8\n%6 = xor.i64 %5, %4\nret.i64 %6";
    expect(built(f(`${late}\n${chain}`), PAIRS).counters.regroup.regrouped).toBe(0);
  });
});

describe("ranges", () => {
  const narrow = "%2 = trunc.i32 %0\n%3 = trunc.i32 %1";
  const widened = (body) => f(`${narrow}\n${body}\n%9 = sext.32.i64 %8\nret.i64 %9`);

  test.for([
    [7, 1],
    [63, 2],
  ])("a shift count of at most 7 - (n & %i) takes %i masks", ([mask, masks]) => {
    const body = `%4 = and.i32 %3, ${mask}\n%5 = sub.i32 7, %4\n%8 = shl.i32 %2, %5`;
    expect(built(widened(body), PAIRS).ops("and")).toHaveLength(masks);
  });

  test("a sum is extended only if it may wrap", () => {
    const extensions = (mask) => {
      const body = `%4 = and.i32 %2, ${mask}\n%8 = add.i32 %4, 1000`;
      return built(widened(body), PAIRS).ops("sext").length;
    };
    expect([255, 2 ** 31 - 1].map(extensions)).toEqual([0, 1]);
  });

  test.for([3, 7, 10, 26, 641])("a byte is divided by %i without the floating unit", (divisor) => {
    const body = `%4 = and.i32 %2, 255\n%5 = div.i32 %4, ${divisor}\n%8 = xor.i32 %5, %3`;
    const bytes = Array.from({ length: 256 }, (_, byte) => [byte, 0]);
    const { ops } = built(widened(body), divisor === 7 ? bytes : bytes.slice(-30));
    expect([...ops("mul"), ...ops("mulhiu")]).toEqual([]);
  });

  test.for([3, 7, 1000, 2 ** 31 - 1])("31 bits are divided by %i exactly", (divisor) => {
    const most = 2 ** 31 - 1;
    const multiple = most - (most % divisor);
    const body = `%4 = and.i32 %2, ${most}\n%8 = rem.i32 %4, ${divisor}`;
    built(
      widened(body),
      [most, multiple, multiple - 1, 0].map((value) => [value, 0]),
    );
  });

  test.for([
    ["gt", 0],
    ["ne", 1],
  ])("a loaded word that is %s zero takes %i extensions", ([condition, extensions]) => {
    const text = f(`store.i64 @data, %0\n%2 = load.volatile.i32 @data
      %3 = cmp.${condition}.i32 %2, 0\nbranch %3 -> b1, b2
      b1:\n%4 = sext.32.i64 %2\nret.i64 %4\nb2:\nret.i64 0`);
    expect(built(text, PAIRS).ops("sext")).toHaveLength(extensions);
  });
});

const loop = (body: string, before = "") =>
  f(`${before}\n%2 = mov.ptr @data\n%3 = add.ptr @data, %0\n%4 = mov.i64 0\njump -> b1
    b1:\n${body}\n%2 = add.ptr %2, 8\n%9 = cmp.ltu.ptr %2, %3\nbranch %9 -> b1, b2
    b2:\nret.i64 %4`);

describe("an exit test", () => {
  const sum = "%5 = load.i64 %2\n%6 = add.i64 %5, %1\n%4 = xor.i64 %4, %6";

  test("goes ahead of a last store through its pointer, which saves a cycle a turn", () => {
    const cycles = (enabled) =>
      built(loop(`${sum}\nstore.i64 %2, %4`), [[800, 3]], { "earlyTest.enabled": enabled }).timed(
        "reference",
      ).accounting.unstalled;
    expect(cycles(false) - cycles(true)).toBe(100);
  });

  test("is left alone in a loop that will be pipelined", () => {
    const settings = { "modulo.enabled": true };
    const { counters, fn } = built(loop(`${sum}\nstore.i64 %2, %4`), [[960, 3]], settings);
    expect(fn.blocks.some(({ instrs }) => instrs.some(({ rotates }) => rotates))).toBe(true);
    expect(counters.earlyTest.freed).toBe(0);
  });

  test("stays as it is when it has time to spare", () => {
    expect(built(loop(sum), [[800, 3]]).counters.earlyTest.freed).toBe(0);
  });
});

describe("alignment", () => {
  /** One cycle a turn, in two bundles, after `length` dependent operations. */
  const wide = (length: number) => {
    const lead = "%1 = mul.i64 %1, 3\n%1 = xor.i64 %1, 5\n".repeat(length);
    return f(`${lead}%2 = mov.i64 1\n%3 = mov.i64 2\n%4 = mov.i64 3\njump -> b1
      b1:\n%9 = cmp.ne.i64 %0, 0\n%0 = sar.i64 %0, 1
      %2 = xor.i64 %2, %1\n%3 = or.i64 %3, %1\n%4 = sub.i64 %1, %4\nbranch %9 -> b1, b2
      b2:\n%5 = add.i64 %2, %3\n%5 = add.i64 %5, %4\n%5 = add.i64 %5, %0\nret.i64 %5`);
  };
  const CALLS = [[2 ** 50, 3]];

  test("is added just where it saves cycles, in both engines", () => {
    const outcomes = [0, 1, 2].map((length) => {
      const { counters, timed } = built(wide(length), CALLS);
      const without = built(wide(length), CALLS, { "align.enabled": false }).timed("reference");
      expect(timed("fast").cycles).toBe(timed("reference").cycles);
      expect(timed("reference").cycles < without.cycles).toBe(counters.align.aligned > 0);
      return counters.align.aligned;
    });
    expect(new Set(outcomes)).toEqual(new Set([0, 1]));
  });
});

describe("a range of switch cases with one target", () => {
  const digits = Array.from({ length: 10 }, (_, i) => i - 4);
  const switchOn = (others: number[]) =>
    f(`switch.i64 %0 -> b1, ${[...digits.map(() => "b2"), ...others.map(() => "b3")]} cases(${[...digits, ...others]})
      b1:\nret.i64 1\nb2:\nret.i64 2\nb3:\nret.i64 3`);
  const calls = (values: number[]) => values.map((value) => [value, 0]);
  const around = [-5, -4, 5, 6, 7, 9, 2 ** 32];

  test("takes one test in place of a table", () => {
    const { counters, ops } = built(switchOn([7]), calls(around));
    expect([counters.switches.tables, ops("cmp").length]).toEqual([0, 2]);
  });

  test("goes ahead of the table only if it is hot as a whole", () => {
    const hotCases = (values) =>
      built(switchOn([7, 9, 11, 13, 15]), calls(values)).counters.switches.hotCases;
    expect([hotCases([...around, ...digits]), hotCases(around)]).toEqual([1, 0]);
  });
});

test.for([
  [50, undefined],
  [1, "untaken"],
  [99, "taken"],
])("a side exit before a return, taken %i times in 100, has the hint %s", ([taken, hint]) => {
  const program = parseProgram(`function @f(%0:i64) -> i64 {
    b0: weight(100)
      %1 = cmp.eq.i64 %0, 0
      (%1) jump -> b1(${taken})
      ret.i64 1
    b1: weight(${taken})
      ret.i64 2
    }`);
  runPasses(program, [branches], { settings: {}, machine });
  expect(program.functions[0].blocks[0].instrs[1].hint).toBe(hint);
});

test("functions lie beside their callers, and cold ones last", () => {
  const leaf = (name) => `function @${name}(%0:i64) -> i64 {\nb0:\nret.i64 %0\n}`;
  const body = `%2 = cmp.eq.i64 %0, 0\nbranch %2 -> b1, b2
    b1:\n%3 = call.i64 @cold(i64 %1)\nret.i64 %3\nb2:\n%4 = call.i64 @hot(i64 %1)\nret.i64 %4`;
  const names = (enabled) =>
    built(f(body, ["hot", "cold"].map(leaf).join("\n")), [[1, 2]], {
      "functionOrder.enabled": enabled,
    }).program.functions.map(({ name }) => name);
  expect(names(false)).toEqual(["hot", "cold", "f", "_start"]);
  expect(names(true)).toEqual(["_start", "f", "hot", "cold"]);
});
