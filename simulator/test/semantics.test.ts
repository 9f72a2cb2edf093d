/** What programs compute and how they end, on both engines. */
import { describe, expect, test } from "vitest";
import { onBothEngines, profileOnBothEngines } from "./support.ts";

const DATA = 'global @data size(16) align(8) bytes("0102030405060788")';

function start(body, rest = "", form = "") {
  return `${DATA}\n${rest}\nfunction @_start() ${form} {\nb0:\n${body}\n}`;
}

/** The status with which the program exits after `body`, which leaves it in `result`. */
function statusOf(body, { rest = "", form = "", result = "%0" } = {}) {
  const text = start(`${body}\ncall @__host_exit(i32 ${result})\nunreachable`, rest, form);
  const { outcome } = onBothEngines(text);
  expect(outcome.kind, outcome.cause).toBe("exited");
  return outcome.status;
}

function causeOf(body, rest = "", form = "") {
  return onBothEngines(start(`${body}\nret`, rest, form)).outcome.cause;
}

describe("memory", () => {
  test("is little-endian, and narrow loads extend as they are told", () => {
    const topByte = (load) => statusOf(`%1 = ${load}\n%2 = shr.i64 %1, 56\n%0 = trunc.i32 %2`);
    expect(topByte("load.i64 @data")).toBe(0x88);
    expect(topByte("load.s16.i64 @data+6")).toBe(0xff);
    expect(topByte("load.u32.i64 @data+4")).toBe(0);
    expect(statusOf("store.u16.i32 @data+1, 0x1234\n%0 = load.u8.i32 @data+2")).toBe(0x12);
  });

  test("steps a post-incremented address", () => {
    const body = `%1 = mov.ptr @data
      %1 = store.u8.i32 %1, 9, 2
      %2, %1 = load.u8.i32 %1, -2
      %3 = load.u8.i32 %1
      %0 = mul.i32 %2, %3`;
    expect(statusOf(body)).toBe(3 * 9);
  });

  test.for([
    ["%0 = load.i32 8", "null pointer dereference: 4-byte load at 0x8"],
    ["store.u8.i32 0, 1", "null pointer dereference: 1-byte store at 0x0"],
    ["%0 = load.i64 @data+4092", "unmapped address: 8-byte load at 0x8000ffc"],
    ["%0 = load.i32 @data+4294967296", "unmapped address: 4-byte load at 0x108000000"],
    ["%0 = load.i32 -4", "unmapped address: 4-byte load at 0xfffffffffffffffc"],
    ["%0 = load.i32 0x18000000", "unmapped address: 4-byte load at 0x18000000"],
    ["%0 = load.i32 0x40000000", "unmapped address: 4-byte load at 0x40000000"],
    ["%0 = load.i32 @_start", "unmapped address: 4-byte load at 0x10000"],
    [
      "call @__host_write(i32 1, ptr @data+4294967296, i64 1)",
      "unmapped address: 1-byte access at 0x108000000",
    ],
  ])("traps at %s", ([body, cause]) => {
    expect(causeOf(body)).toBe(cause);
  });

  test("grows with the heap, up to its limit", () => {
    const grow = (bytes) => `%1 = call.ptr @__host_grow_heap(i64 ${bytes})`;
    expect(statusOf(`${grow(16)}\nstore.i32 %1, 7\n%0 = load.i32 %1`)).toBe(7);
    expect(causeOf(`${grow(2 ** 40)}\nstore.i32 %1, 7`)).toMatch("null pointer");
  });
});

describe("poison", () => {
  const POISON = "%1 = load.spec.i64 0\n%2 = add.i64 %1, 1";

  test.for([
    "store.i64 @data, %2",
    "%3 = load.i32 %2",
    "call @__host_clock(i64 %2)",
    "ret.i64 %2",
    "switch.i64 %2 -> b1 cases()\nb1:",
    "%3 = div.i64 1, %1\nstore.i64 @data, %3",
    "%3, %4 = load.spec.i64 %2, 8\nstore.ptr @data, %4",
    "store.i64 @data, %2 spill(0)\n%3 = load.i64 @data spill(0)\nstore.i64 @data, %3",
  ])("spreads, and traps in %j", (use) => {
    expect(causeOf(`${POISON}\n${use}`)).toBe("use of a poisoned value");
  });

  test("is harmless until used, and gone once overwritten", () => {
    expect(statusOf(`${POISON}\n%2 = mov.i64 5\nstore.i64 @data, %2\n%0 = load.i32 @data`)).toBe(5);
  });

  test.for([
    ["", "%1", 1, 0],
    [".and", "%1", 1, 0],
    [".or", "%1", 1, 3],
    ["", "0", 0, 1],
    [".or", "0", 0, 3],
    [".and", "0", 1, 3],
    [".and", "1", 1, 0],
  ])("cmp.eq%s of %s, on targets that are %i, leaves bits %i", ([mode, value, old, bits]) => {
    const body = `${POISON}
      %3 = mov.pred ${old}
      %4 = mov.pred ${old}
      %3, %4 = cmp.eq${mode}.i64 ${value}, 0
      (%3) %0 = or.i32 %0, 1
      (%4) %0 = or.i32 %0, 2`;
    expect(statusOf(body)).toBe(bits);
  });
});

test("a false guard stops all but an unconditional compare", () => {
  const body = `%1 = mov.pred 1
    %2 = mov.pred 1
    (%3:pred) %1 = cmp.eq.i32 0, 1
    (%3) %2 = cmp.eq.unc.i32 0, 0
    (%3) %0 = div.i32 1, 0
    (%3) store.i32 0, 0
    (%3) call @__host_exit(i32 9)
    (%3) ret
    (%1) %0 = add.i32 %0, 1
    (%2) %0 = add.i32 %0, 2`;
  expect(statusOf(body)).toBe(1);
});

test("phis move in parallel", () => {
  const body = `jump -> b1
    b1:
      %0 = phi.i32 b0: 1, b1: %1
      %1 = phi.i32 b0: 2, b1: %0
      %2 = phi.i32 b0: 0, b1: %3
      %3 = add.i32 %2, 1
      %4 = cmp.lt.i32 %3, 4
      branch %4 -> b1, b2
    b2:`;
  expect(statusOf(body, { form: "ssa" })).toBe(2);
});

test.for([-5, 0, 1, 2, 3, 1000, 2 ** 40, 7])("a switch finds case %i", (value) => {
  const cases = [1000, 0, 1, 3, -5, 2 ** 40];
  const arms = cases.map((_, i) => `b${i + 2}:\n%0 = mov.i32 ${i + 1}\njump -> b1`);
  const body = `switch.i64 ${value} -> b1, b2, b3, b4, b5, b6, b7 cases(${cases.join(", ")})
    ${arms.join("\n")}
    b1:`;
  expect(statusOf(body)).toBe(cases.indexOf(value) + 1);
});

describe("a call", () => {
  const rest = `function @mix(%0:f64, %1:i32, %2:i32) -> i32 {
    b0:
      %3 = ftoi.f64.i32 %0
      %4 = shladd.i32 %1, 4, %3
      %5 = add.i32 %4, %2
      ret.i32 %5
    }`;

  test.for(["@mix", "%9"])("to %s matches arguments within each register file", (callee) => {
    const call = (text) => statusOf(`%9 = mov.ptr @mix\n${text}`, { rest });
    expect(call(`%0 = call.i32 ${callee}(i64 0x100000002, f64 3.0)`)).toBe(0x23);
    expect(call(`%0 = call.i32 ${callee}(i32 1, i32 2, i32 3)`)).toBe(0x12);
    expect(call(`%1 = call.f32 ${callee}(i32 1)\n%0 = bitcast.f32.i32 %1`)).toBe(0);
  });

  test("gives back the stack that its callee took", () => {
    const taker = `function @take() {
      slot s0 size(24) align(8)
      b0:
        %0 = alloca.ptr 100
        ret
      }`;
    const body = `%1 = stacksave.ptr
      %2 = alloca.ptr 1000
      stackrestore %1
      call @take()
      %3 = alloca.ptr 17
      %4 = sub.i64 %1, %3
      %0 = trunc.i32 %4`;
    expect(statusOf(body, { rest: taker })).toBe(32);
  });
});

describe("allocated code", () => {
  const form = "allocated machine";

  test("finds its frame below r12", () => {
    const rest = `function @frame() -> i64 ${form} {
      slot s0 size(40) align(8)
      b0:
        r14 = stacksave.ptr
        r8 = sub.i64 r12, r14
        ret.i64 r8
      }`;
    expect(statusOf("r8 = call.i64 @frame()", { rest, form, result: "r8" })).toBe(48);
  });

  test("rotates its registers, whether or not the jump is taken", () => {
    // r39 wraps round to r32 and goes on to r34. p16 is cleared, and r40 does not rotate.
    const body = `alloc 16, 0, 8
        r39 = mov.i64 5
        r40 = mov.i64 100
        p16 = mov.pred 1
        jump -> b1
      b1:
        r4 = add.i64 r4, 1
        p6 = cmp.lt.i64 r4, 3
        (p6) jump.rotate -> b1
        (p19) r8 = add.i64 r34, r40
        (p18) r8 = mov.i64 0`;
    expect(statusOf(body, { form, result: "r8" })).toBe(105);
  });
});

describe("a trap", () => {
  test.for([
    ["%0 = rem.i32 1, 0", "integer division by zero"],
    ["%0 = rem.i32 -2147483648, -1", "integer division overflows"],
    ["%0 = alloca.ptr -1", "stack overflow: the limits are 64 MiB and 250000 nested calls"],
    ["stackrestore 0", "the stack pointer is restored to a place outside the frame"],
    ["%0 = mov.ptr 0\ncall %0()", "call through a null pointer"],
    ["%0 = add.ptr @_start, 1\ncall %0()", "call through 0x10001, which is not a function"],
    ["jumptable 1 -> b1\nb1:", "jump table index out of range"],
    ["unreachable\nb1:", "control reached a point marked unreachable"],
    ["", "the entry function returned without exiting"],
  ])("names the cause of %j", ([body, cause]) => {
    expect(causeOf(body)).toBe(cause);
  });

  test("has a position and a call stack, and keeps the output", () => {
    const rest = `function @fail() !"a.c":1:1 {\nb0:\nstore.i32 0, 0 !2:3\nret\n}`;
    const body = `call @__host_write(i32 1, ptr @data, i64 2)\ncall @fail() !"b.c":7:1\nret`;
    const { outcome, output } = onBothEngines(start(body, rest));
    expect(outcome.position).toEqual({ file: "a.c", line: 2, column: 3 });
    const places = outcome.stack.map((frame) => `${frame.function}:${frame.position.line}`);
    expect(places).toEqual(["fail:2", "_start:7"]);
    expect([...output.stdout]).toEqual([1, 2]);
  });

  test.for(["", "slot s0 size(65536) align(8)"])("ends endless recursion %s", (slot) => {
    const rest = `function @again() {\n${slot}\nb0:\ncall @again()\nret\n}`;
    const { outcome } = onBothEngines(start("call @again()\nret", rest));
    expect(outcome.cause).toMatch(/^stack overflow/);
    expect(outcome.stack).toHaveLength(32);
  });
});

describe("a profile", () => {
  const loop = (ending) =>
    start(
      `jump -> b1
      b1:
        %0 = add.i32 %0, 1
        %1 = cmp.eq.i32 %0, 10
        (%1) jump -> b2
        switch.i32 %0 -> b1, b1 cases(4)
      b2:
        ${ending}`,
      "function @unused() {\nb0:\nret\n}",
    );

  test.for(["call @__host_exit(i32 0)\nret", "unreachable"])("counts up to %j", (ending) => {
    const { profile } = profileOnBothEngines(loop(ending));
    expect(profile).toEqual([{ name: "_start", blocks: [1, 10, 1], edges: [1, 1, 8, 1] }]);
  });

  test("counts until the budget is spent", () => {
    // The entry spends 1 instruction and each turn 4, so the fifth back edge finds 21 spent.
    const { outcome, profile } = profileOnBothEngines(loop("ret"), 20);
    expect(outcome.kind).toBe("budgetSpent");
    expect(profile[0].blocks).toEqual([1, 5, 0]);
  });

  test("charges a host call 1000 instructions", () => {
    const { profile } = profileOnBothEngines(
      start("jump -> b1\nb1:\ncall @__host_clock()\njump -> b1"),
      10_000,
    );
    expect(profile[0].blocks).toEqual([1, 10]);
  });
});
