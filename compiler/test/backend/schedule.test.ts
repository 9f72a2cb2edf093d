import { describe, expect, test } from "vitest";
import { bundle } from "../../backend/schedule/passes.ts";
import { parseProgram } from "../../index.ts";
import { runPasses } from "../../run-passes.ts";
import { issueGroups } from "../../target/issue.ts";
import { portTable } from "../../target/ports.ts";
import { machine } from "../support.ts";

/** The operations of each cycle of the first block, as the hardware would issue them. */
function cycles(body: string, settings = {}) {
  const text = `function @f(r32, r33) -> i64 allocated {\nb0: weight(10)\n${body.replaceAll(" / ", "\n")}
    jump -> b1(9)\nb1:\nret.i64 r8\nb2:\nret.i64 r8\n}`;
  const program = parseProgram(text);
  runPasses(program, [bundle], { settings, machine, verify: true });
  const [fn] = program.functions;
  return issueGroups(machine, portTable(machine), fn, fn.blocks[0]).map((group) =>
    group
      .filter(({ kind }) => kind !== "nop")
      .map(({ instr }) => (instr.speculative ? "load.spec" : instr.op))
      .sort()
      .join(" "),
  );
}

const times = (count: number, line: (reg: string) => string) =>
  Array.from({ length: count }, (_, i) => line(`r${14 + i}`)).join(" / ");

describe("resources", () => {
  test("six additions issue together", () => {
    expect(cycles(times(7, (reg) => `${reg} = add.i64 r32, 1`))).toEqual([
      "add add add add add add",
      "add",
    ]);
  });

  test("two loads a cycle", () => {
    expect(cycles(times(3, (reg) => `${reg} = load.i64 r32`))).toEqual(["load load", "load"]);
  });

  test("one bit field a cycle", () => {
    expect(cycles(times(2, (reg) => `${reg} = extractu.i64 r32, 3, 4`))).toEqual([
      "extractu",
      "extractu",
    ]);
  });
});

describe("memory", () => {
  const storeThenLoad = (offset: number, notes = ["", ""]) =>
    cycles(
      `r2 = add.ptr r32, ${offset} / store.i64 r2, r33 ${notes[0]} / r8 = load.i64 r32 ${notes[1]}`,
    );

  test("a load passes a store beside it", () =>
    expect(storeThenLoad(8)).toEqual(["add load", "store"]));

  test("but not one that overlaps it", () =>
    expect(storeThenLoad(4)).toEqual(["add", "store", "load"]));

  test("stores that would share a bank of L2 take a cycle each", () => {
    const pair = (offset: number, settings = {}) =>
      cycles(
        `r2 = add.ptr r32, ${offset} / r3 = add.ptr r32, 32 / store.i64 r2, 0 / store.i64 r3, 0`,
        settings,
      );
    expect(pair(24)).toEqual(["add add", "store", "store"]);
    expect(pair(24, { "schedule.spaceBanks": false })).toEqual(["add add", "store store"]);
    expect(pair(16)).toEqual(["add add", "store store"]);
  });

  test("tags tell unrelated pointers apart", () => {
    const order = (tag: string) =>
      cycles(`store.i64 r33, 0 escaped("a") / r8 = load.i64 r32 ${tag}`);
    expect(order('escaped("b")')).toEqual(["load store"]);
    expect(order("unknown()")).toEqual(["store", "load"]);
  });
});

describe("exits", () => {
  const EXIT = "p6 = cmp.eq.i64 r32, 0 / (p6) jump -> b2(1)";
  const GENERAL = { "speculation.model": "general" };

  test("a load rises above an exit only as a speculative one", () => {
    expect(cycles(`${EXIT} / r2 = load.i64 r32`)).toEqual(["cmp jump", "load"]);
    expect(cycles(`${EXIT} / r2 = load.i64 r32`, GENERAL)).toEqual(["cmp jump load.spec"]);
  });

  test("a safe load needs no speculation", () => {
    expect(cycles(`${EXIT} / r2 = load.safe.i64 r33`)).toEqual(["cmp jump load"]);
  });

  test.for(["store.i64 r33, 0", "r8 = mov.i64 1", "r2 = load.wild.i64 r33"])(
    "%s stays below",
    (line) => {
      expect(cycles(`${EXIT} / ${line}`, GENERAL)).toHaveLength(2);
    },
  );

  test("work that is seldom needed stays below", () => {
    const limited = { ...GENERAL, "speculation.minUsefulProb": 0.95 };
    expect(cycles(`${EXIT} / r2 = load.i64 r32`, limited)).toEqual(["cmp jump", "load"]);
  });

  test("writes under opposite predicates share a cycle", () => {
    const both = "p6, p7 = cmp.eq.i64 r32, 0 / (p6) r8 = mov.i64 1 / (p7) r8 = mov.i64 2";
    expect(cycles(both)).toEqual(["cmp", "mov mov"]);
  });
});
