import { describe, expect, test } from "vitest";
import { builtins } from "../../passes/memory/builtins.ts";
import { constantLoads } from "../../passes/memory/constant-loads.ts";
import { loads } from "../../passes/memory/loads.ts";
import { slots } from "../../passes/memory/slots.ts";
import { stores } from "../../passes/memory/stores.ts";
import { call, optimise } from "./support.ts";

/** %3 and %4 point at a slot's first and fifth bytes; %5 is @a if %0 is 0, and otherwise @b. */
const program = (body, attribute = "library") => `
  global @a size(16) align(8)
  global @b size(16) align(8)
  global @table size(16) align(8) readonly bytes("01fe") address(8, @a+4)
  global @limit size(8) align(8) bytes("2a")
  function @setsA() {
  b0:
    store.i64 @a, 77
    ret
  }
  function @memmove(%0:ptr, %1:ptr, %2:i64) -> ptr ${attribute} {
  b0:
    ret.ptr %0
  }
  function @memset(%0:ptr, %1:i32, %2:i64) -> ptr ${attribute} {
  b0:
    ret.ptr %0
  }
  function @f(%0:i64, %1:i64) -> i64 {
    slot s0 size(8) align(8)
  b0:
    %3 = frame.ptr 0 slot(s0)
    %4 = frame.ptr 4 slot(s0)
    %6 = cmp.eq.i64 %0, 0
    %5 = select.ptr %6, @a, @b
    ${body.replaceAll("; ", "\n")}
    ret.i64 %2
  }`;

describe("slot promotion", () => {
  test.each([
    ["a scalar", "store.i64 %3, %1; %2 = load.i64 %3", 0x1_8000_00ffn],
    ["a narrow signed read", "store.i64 %3, %1; %2 = load.s8.i64 %3", -1n],
    ["a field of a whole", "store.i64 %3, %1; %2 = load.u32.i64 %4", 1n],
    [
      "a whole of fields",
      "store.i32 %3, -2; store.u32.i64 %4, %1; %2 = load.i64 %3",
      -0x7fffff00_00000002n,
    ],
    [
      "a float's bits",
      "store.f32 %4, 1.0; store.i32 %3, -2; %2 = load.i64 %3",
      0x3f800000_fffffffen,
    ],
  ])("keeps %s in registers", (_, body, value) => {
    const result = optimise(program(body), [slots]);
    expect([result.fn.slots, result.where("load"), result.where("store")]).toEqual([[], [], []]);
    expect(result.run(0, 0x1_8000_00ffn)).toBe(value);
  });

  test.each([
    ["whose address is stored", "store.ptr @a, %3; %2 = load.i64 %3"],
    ["with a variable index", "%7 = add.ptr %3, %0; %2 = load.i64 %7"],
    ["that is volatile", "%2 = load.volatile.i64 %3"],
    ["that is read past its end", "%2 = load.i64 %4"],
  ])("leaves a slot %s", (_, body) => {
    expect(optimise(program(body), [slots]).fn.slots).toHaveLength(1);
  });
});

describe("redundant loads", () => {
  const SIDE = (work) => `branch %6 -> b1, b2; b1:; ${work}; jump -> b2; b2:`;

  test.each([
    ["after a store", "store.i64 @a, %1; %2 = load.i64 @a", 0],
    ["after a narrow store", "store.u8.i64 @a, %1; %2 = load.s8.i64 @a", 0],
    ["past a store elsewhere", "store.i64 @a, %1; store.i64 @b, 1; %2 = load.i64 @a", 0],
    ["past a call that writes elsewhere", "store.i64 @b, %1; call @setsA(); %2 = load.i64 @b", 0],
    ["at a join", `store.i64 @a, %1; ${SIDE("store.i64 @a, 3")}; %2 = load.i64 @a`, 0],
    ["past a store that may alias", "store.i64 @a, %1; store.i64 %5, 1; %2 = load.i64 @a", 1],
    ["past a store to a part", "store.i64 @a, %1; store.i32 @a+4, 1; %2 = load.i64 @a", 1],
    ["past a call that writes it", "store.i64 @a, %1; call @setsA(); %2 = load.i64 @a", 1],
    ["past a region marker", "store.i64 @a, %1; regionbegin; %2 = load.i64 @a", 1],
    ["that is volatile", "store.i64 @a, %1; %2 = load.volatile.i64 @a", 1],
  ])("of a load %s (%s), %i remain", (_, body, left) => {
    const result = optimise(program(body), [loads]);
    expect(result.where("load")).toHaveLength(left);
    for (const which of [0, 1]) result.run(which, 200);
  });

  test.each([
    ["rare", 1, [1]],
    ["frequent", 0, [2]],
  ])(
    "where a %s path spoils the value, trained on %i, the load is in block %j",
    (_, train, where) => {
      const text = program(`store.i64 @a, %1; ${SIDE("call @setsA()")}; %2 = load.i64 @a`);
      const result = optimise(text, [loads], { train: [train, 0] });
      expect(result.where("load")).toEqual(where);
      expect([result.run(0, 5), result.run(1, 5)]).toEqual([77n, 5n]);
    },
  );

  test("without alias analysis, any store is in the way", () => {
    const text = program("store.i64 @a, %1; store.i64 @b, 1; %2 = load.i64 @a");
    const result = optimise(text, [loads], { settings: { "alias.level": "none" } });
    expect(result.where("load")).toEqual([0]);
  });
});

describe("dead stores", () => {
  test.each([
    ["that is overwritten", "store.i32 @a+4, 1; store.i64 @a, %1; %2 = load.i64 @a", 1],
    ["to a slot that is never read", "store.i64 %3, 1; %2 = mov.i64 0", 1],
    ["to a slot just before the return", "store.i64 %3, 1; %2 = load.i64 %3; store.i64 %3, 2", 1],
    ["that is partly overwritten", "store.i64 @a, %1; store.i32 @a+4, 1; %2 = load.i64 @a", 0],
    ["that may be read first", "store.i64 @a, %1; %2 = load.i64 %5; store.i64 @a, 1", 0],
    ["that is volatile", "store.volatile.i64 @a, %1; store.i64 @a, 1; %2 = mov.i64 0", 0],
    ["before a region marker", "store.i64 @a, %1; regionend; store.i64 @a, 1; %2 = mov.i64 0", 0],
  ])("of a store %s (%s), %i go", (_, body, removed) => {
    const result = optimise(program(body), [stores]);
    expect(result.counters.stores.removed).toBe(removed);
    result.run(0, 9);
  });
});

describe("loads from constant globals", () => {
  test.each([
    ["%2 = load.s8.i64 @table+1", "mov.i64 -2"],
    ["%2 = load.u32.i64 @table", "mov.i64 65025"],
    ["%2 = load.ptr @table+8", "mov.ptr @a+4"],
    ["%2 = load.i64 @limit", "mov.i64 42"],
  ])("%s becomes %s", (body, folded) => {
    const result = optimise(program(body), [constantLoads]);
    expect(result.text).toContain(folded);
    result.run(0, 0);
  });

  test.each([
    "%2 = load.i64 @limit; store.i64 @limit, 1",
    "%2 = load.i64 @limit; store.ptr @b, @limit",
    "%2 = load.u32.i64 @table+8",
    "%7 = and.i64 %0, 1; %8 = add.ptr @table, %7; %2 = load.u8.i64 %8",
  ])("%s stays", (body) => {
    expect(optimise(program(body), [constantLoads]).where("load")).toEqual([0]);
  });
});

describe("small block moves", () => {
  const FILL = "call @memset(ptr @a, i32 258, i64 7); %2 = load.i64 @a";

  test.each([
    [FILL, 0x02020202020202n],
    [
      "store.i64 @a, %1; call @memmove(ptr @a+1, ptr @a, i64 7); %2 = load.i64 @a",
      0x0102030405060707n,
    ],
    ["store.i64 @b, 5; %7 = call.ptr @memmove(ptr @a, ptr @b, i64 8); %2 = load.i64 %7", 5n],
  ])("%s needs no call", (body, value) => {
    const result = optimise(program(body), [builtins]);
    expect(result.where("call")).toEqual([]);
    expect(call(result.program, [0, 0x01020304050607n])).toBe(value);
  });

  test.each([
    ["of a variable size", program("call @memmove(ptr @a, ptr @b, i64 %0); %2 = mov.i64 0")],
    ["above maxBytes", program("call @memmove(ptr @a, ptr @b, i64 65); %2 = mov.i64 0")],
    ["to the program's own function", program(FILL, "")],
  ])("a call %s stays", (_, text) => {
    expect(optimise(text, [builtins]).where("call")).toEqual([0]);
  });
});
