/** Issue and the scoreboard. Every count is worked out from configs/machines/itanium2.json. */
import { expect, test } from "vitest";
import { machineWith, measure } from "./support.ts";

const ONE = "r14 = mov.i64 1";

test("two bundles issue in a cycle, and a long constant is one instruction", () => {
  const pair = `mmi: ${ONE} +\nmlx: | r15 = mov.i64 123456789012`;
  expect(measure(pair)).toMatchObject({
    cycles: { unstalled: 1 },
    instructions: { useful: 2, squashed: 0, nop: 3 },
  });
  expect(measure("mfb: +\nmfb: +\nmii:").cycles).toEqual({ unstalled: 2 });
});

test("issue splits when the load ports run out", () => {
  const setup = "mmi: r14 = load.i64 r4";
  const loads = "mmi: r14 = load.i64 r4 | r15 = load.i64 r4 +\nmmi: r16 = load.i64 r4";
  expect(measure(loads, { setup }).cycles).toEqual({ unstalled: 2 });
  const machine = machineWith({ issue: { loadPorts: 3 } });
  expect(measure(loads, { setup, machine }).cycles).toEqual({ unstalled: 1 });
});

test("a floating add takes 4 cycles, less the groups in between", () => {
  const add = "mfi: | f6 = add.f64 f2, f2";
  const use = "mfi: | f7 = add.f64 f6, f6";
  expect(measure(`${add}\n${use}`).cycles).toEqual({ unstalled: 2, fpScoreboard: 3 });
  expect(measure(`${add}\nmii:\nmii:\n${use}`).cycles).toEqual({ unstalled: 4, fpScoreboard: 1 });
});

test("an integer multiply moves in (5), multiplies (4) and moves out (5)", () => {
  const { cycles } = measure(`
    mii: f6 = mov.i64 r4
    mfi: | f7 = mul.i64 f6, f6
    mii: r14 = mov.i64 f7
    mii: r15 = add.i64 r14, 1`);
  expect(cycles).toEqual({ unstalled: 4, fpScoreboard: 4 + 3 + 4 });
});

test("a variable shift is 3 from an ALU result and 3 to its consumer", () => {
  const { cycles } = measure(`
    mii: ${ONE}
    mii: | r15 = shl.i64 r14, r14
    mii: r16 = add.i64 r15, 1`);
  expect(cycles).toEqual({ unstalled: 3, misc: 2 + 2 });
});

test("a branch reads an integer compare at once, and a floating one after a cycle", () => {
  const jump = "(p6) jump.untaken -> b91";
  expect(measure(`mib: p6 = cmp.eq.i64 r4, 0 | | ${jump}`).cycles).toEqual({ unstalled: 1 });
  const compare = "mfi: | p6 = cmp.lt.f64 f2, f2";
  expect(measure(`${compare}\nmib: | | ${jump}`).cycles).toEqual({ unstalled: 2 });
  expect(measure(`${compare}\nmii: (p6) ${ONE}`).cycles).toEqual({ unstalled: 2, fpScoreboard: 1 });
});

test("a squashed operation does not wait for its operands, nor delay its result's readers", () => {
  const { cycles, instructions } = measure(`
    mfi: | f6 = add.f64 f2, f2
    mfi: | (p2) f3 = add.f64 f6, f6
    mfi: | (p1) f7 = add.f64 f3, f3`);
  expect(cycles).toEqual({ unstalled: 3 });
  expect(instructions).toEqual({ useful: 2, squashed: 1, nop: 6 });
});

test("of overlapping waits, the load takes the shared cycles", () => {
  const machine = machineWith({ l1d: { latency: 2 } });
  const { cycles } = measure(
    `mfi: r14 = load.i64 r4 | f6 = add.f64 f2, f2
     mfi: r15 = add.i64 r14, 1 | f7 = add.f64 f6, f6`,
    { setup: "mii: r14 = load.i64 r4", machine },
  );
  expect(cycles).toEqual({ unstalled: 2, loadBubble: 1, fpScoreboard: 2 });
});

test("overwriting a register forgets its pending result", () => {
  const { cycles } = measure(`
    mii: r14 = mov.i64 f2
    mii: ${ONE}
    mii: r15 = add.i64 r14, 1`);
  expect(cycles).toEqual({ unstalled: 3 });
});

test("slots after a taken branch are not issued", () => {
  const { instructions, counters } = measure(`
    bbb: (p2) jump -> b91 | (p1) jump -> b1 | (p2) jump -> b91
    b1:`);
  expect(instructions).toEqual({ useful: 2, squashed: 0, nop: 0 });
  expect(counters.branches).toBe(2);
});

test("a result stays pending over a call, which here takes no time", () => {
  const { cycles } = measure(
    `mfi: | f3 = add.f64 f2, f2
     mbb: | call @__host_clock()
     mfi: | f7 = add.f64 f3, f3`,
    { machine: machineWith({ host: { callCycles: 0 } }) },
  );
  expect(cycles).toEqual({ unstalled: 3, fpScoreboard: 2 });
});

test("a call waits for its arguments, and a host call costs 200", () => {
  const { cycles, instructions } = measure(`
    mfi: | f8 = add.f64 f2, f2
    mbb: | call @__host_clock(f64 f8)`);
  expect(cycles).toEqual({ unstalled: 2, fpScoreboard: 3, kernel: 200 });
  expect(instructions).toEqual({ useful: 2, squashed: 0, nop: 3 });
});

test("a pending result rotates with its register", () => {
  const { cycles } = measure(`
    mfb: | f32 = add.f64 f2, f2 | (p2) jump.untaken.rotate -> b91
    mfi: | f6 = add.f64 f32, f32
    mfi: | f7 = add.f64 f33, f33`);
  expect(cycles).toEqual({ unstalled: 3, fpScoreboard: 2 });
});
