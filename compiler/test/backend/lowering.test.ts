import { describe, expect, test } from "vitest";
import { callingF, compiled, wordsFrom } from "../support.ts";

const OPTIMISED = { "classical.enabled": true };
const f = (params: string, body: string) =>
  `function @f(${params}) -> i64 noinline {\nb0:\n${body}\n}`;
const range = (length: number) => Array.from({ length }, (_, i) => i);

describe("switches", () => {
  const switchOver = (cases: number[]) =>
    f(
      "%0:i64",
      `switch.i64 %0 -> b1, ${cases.map((_, i) => `b${i + 2}`)} cases(${cases})
      b1:\nret.i64 -1
      ${cases.map((_, i) => `b${i + 2}:\nret.i64 ${i}`).join("\n")}`,
    );

  test.for([
    ["dense", [-2, -1, 0, 2, 3, 5], 1],
    ["sparse", [-1000, 1, 100, 1000, 10000, 100000], 0],
  ] as const)("%s cases", ([, cases, tables]) => {
    const inputs = [...cases, -3, 4, 6, 2 ** 32];
    const { program, counters } = compiled(
      callingF(
        switchOver([...cases]),
        inputs.map((x) => [x]),
      ),
    );
    expect(counters.switches.tables).toBe(tables);
    expect(wordsFrom(program)).toEqual([0n, 1n, 2n, 3n, 4n, 5n, -1n, -1n, -1n, -1n]);
  });
});

test("arguments beyond eight arrive through memory", () => {
  const digits = range(11).map((i) => `%20 = shl.i64 %20, 4\n%20 = add.i64 %20, %${i}`);
  const text = f(
    range(11)
      .map((i) => `%${i}:i64`)
      .join(),
    `%20 = mov.i64 0\n${digits.join("\n")}\nret.i64 %20`,
  );
  const { program, counters } = compiled(callingF(text, [range(11).map((i) => i + 1)]));
  expect(counters.arguments).toEqual({ calls: 1, functions: 1 });
  expect(wordsFrom(program)).toEqual([0x123456789abn]);
});

describe("widening", () => {
  const extendsSum = (flag: string) =>
    f(
      "%0:i64",
      `%1 = sext.16.i32 %0\n%2 = add${flag}.i32 %1, 2147483647\n%3 = sext.32.i64 %2\nret.i64 %3`,
    );

  test("a sum that cannot overflow needs no extension", () => {
    expect(compiled(callingF(extendsSum(".nsw"), [[0]])).text).not.toContain("sext.32");
  });

  test("a sum that may overflow wraps", () => {
    expect(wordsFrom(compiled(callingF(extendsSum(""), [[1]])).program)).toEqual([-(2n ** 31n)]);
  });
});

test("selection fuses a shift with an add, and with a mask", () => {
  const body =
    "%1 = shr.i64 %0, 4\n%2 = and.i64 %1, 1023\n%3 = shl.i64 %2, 3\n%4 = add.i64 %0, %3\nret.i64 %4";
  const { text, program } = compiled(callingF(f("%0:i64", body), [[0x50]]), OPTIMISED);
  expect(text).toMatch(/extractu.i64 r32, 4, 10.*shladd.i64 r\d+, 3, r32/s);
  expect(wordsFrom(program)).toEqual([0x50n + 40n]);
});

test("a 64-bit divide takes the table's 13 F slots", () => {
  const { text } = compiled(
    callingF(f("%0:i64, %1:i64", "%2 = div.i64 %0, %1\nret.i64 %2"), [[7, 2]]),
  );
  expect(text.match(/ (step|div)\./g)).toHaveLength(13);
});

test("a pointer's step becomes a post-increment", () => {
  const body = `%2 = mov.i64 0\njump -> b1\nb1:
    %3 = load.u8.i64 %0\n%0 = add.ptr %0, 1\n%2 = add.i64 %2, %3
    %4 = cmp.ne.i64 %3, 0\nbranch %4 -> b1, b2\nb2:\nret.i64 %2`;
  const source = callingF(`global @s size(4) align(1) bytes("010203")\n${f("%0:ptr", body)}`, [
    ["@s"],
  ]);
  const { text, program } = compiled(source, OPTIMISED);
  expect(text).toMatch(/r\d+, (r\d+) = load.u8.i64 \1, 1/);
  expect(wordsFrom(program)).toEqual([6n]);
});

test("two phis that swap keep both values", () => {
  const body = `%1 = mov.i64 1\n%2 = mov.i64 2\njump -> b1\nb1:
    %3 = mov.i64 %1\n%1 = mov.i64 %2\n%2 = mov.i64 %3
    %0 = add.i64 %0, -1\n%4 = cmp.gt.i64 %0, 0\nbranch %4 -> b1, b2\nb2:\nret.i64 %1`;
  const { program } = compiled(callingF(f("%0:i64", body), [[1], [2], [3]]), OPTIMISED);
  expect(wordsFrom(program)).toEqual([2n, 1n, 2n]);
});

describe("more live values than registers", () => {
  const COUNT = 150;
  const total = BigInt((COUNT * (COUNT + 1)) / 2);
  const keptOverCall = (define: (i: number) => string, add: (i: number) => string) =>
    callingF(
      `function @g() noinline {\nb0:\nret\n}\n${f(
        "%0:i64",
        `${range(COUNT)
          .map((i) => define(i + 2))
          .join("\n")}\ncall @g()\n%1 = mov.i64 0
        ${range(COUNT)
          .map((i) => add(i + 2))
          .join("\n")}\nret.i64 %1`,
      )}`,
      [[-1]],
    );

  test.for([
    ["integers", (i) => `%${i} = add.i64 %0, ${i}`, (i) => `%1 = add.i64 %1, %${i}`],
    [
      "floats",
      (i) => `%999 = add.i64 %0, ${i}\n%${i} = itof.i64.f64 %999`,
      (i) => `%999 = ftoi.f64.i64 %${i}\n%1 = add.i64 %1, %999`,
    ],
    [
      "predicates",
      (i) => `%${i} = cmp.lt.i64 %0, ${i}`,
      (i) => `%999 = select.i64 %${i}, ${i - 1}, 0\n%1 = add.i64 %1, %999`,
    ],
  ] as const)("%s", ([, define, add]) => {
    const { program, counters } = compiled(keptOverCall(define, add));
    expect(counters.regalloc.spilled).toBeGreaterThan(0);
    expect(wordsFrom(program)).toEqual([total]);
  });
});

test("a frame beyond an add's reach is addressed all the same", () => {
  const text = `function @f(%0:i64) -> i64 noinline {\nslot s0 size(40000) align(8)\nb0:
    %1 = frame.ptr 39992 slot(s0)\nstore.volatile.i64 %1, %0\n%2 = load.volatile.i64 %1\nret.i64 %2\n}`;
  expect(wordsFrom(compiled(callingF(text, [[5]])).program)).toEqual([5n]);
});
