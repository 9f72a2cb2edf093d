import { expect, test } from "vitest";
import { parseProgram } from "../../compiler/ir/text/parse.ts";
import { checkMachine, run, SimulationError, simulate } from "../index.ts";
import { assemble, EXIT, input, itanium2, machineWith, onBothEngines } from "./support.ts";

test.for([
  [{ l2: { lineBytes: 96 } }, "l2.lineBytes is 96, but must be a power of two"],
  [{ l2: { banks: 12 } }, "l2.banks is 12, but must be a power of two"],
  [{ tlb2: { pageKiB: 12 } }, "tlb2.pageKiB is 12, but must be a power of two"],
  [{ l3: { sizeKiB: 1 } }, "l3.sizeKiB is 1, less than one set of 12 ways with 128-byte lines"],
  [{ l1d: { lineBytes: 256 } }, "l1d.lineBytes exceeds l2.lineBytes"],
  [{ fetch: { bundles: 4, bufferOps: 6 } }, "fetch.bufferOps is 6, less than one fetch"],
])("an impossible machine is named: %j", ([changes, message]) => {
  expect(() => checkMachine(machineWith(changes))).toThrow(SimulationError);
  expect(() => checkMachine(machineWith(changes))).toThrow(`machine itanium2: ${message}`);
});

test.for([
  ["function @main() {\nb0:\nret\n}", "the program has no function _start"],
  [
    "function @_start() {\nb0:\ncall @gone()\nret\n}",
    "_start refers to gone, which is not defined",
  ],
  [
    "global @big size(300000000) align(8)\nfunction @_start() {\nb0:\nret\n}",
    "static data exceeds the limit of 256 MiB at big",
  ],
])("a program that cannot be loaded is refused", ([text, message]) => {
  expect(() => run(parseProgram(text, "test.ir"), { input })).toThrow(new SimulationError(message));
});

const bundled = (body) => assemble(`function @_start() bundled machine {\nb0:\n${body}\n}`);

test("the budget of a timed run is exact", () => {
  // The first line comes from memory (110), one group issues, and the exit costs 200.
  expect(onBothEngines(bundled(EXIT), { maxCycles: 311 }).statistics.cycles).toBe(311);
  const spent = onBothEngines(bundled(EXIT), { maxCycles: 310 });
  expect(spent).toMatchObject({ outcome: { kind: "budgetSpent" }, statistics: undefined });
  const loop = bundled("mib: | p6 = cmp.eq.i64 r4, 0 | (p6) jump -> b0");
  expect(onBothEngines(loop, { maxCycles: 5000 }).outcome).toMatchObject({ endless: false });
});

test.for([
  ["store.i32 @word, 1", { kind: "budgetSpent", endless: true }],
  ["call @__host_clock()", { kind: "budgetSpent", endless: false }],
  ["%1 = add.i32 %1, 1\n%2 = sub.i32 %1, 9\n%3 = div.i32 1, %2", { kind: "trapped" }],
  ["store.i32 %0, 1\n%0 = add.ptr %0, 1024", { kind: "trapped" }],
])("a loop of %j stops at once only if nothing could end it", ([body, expected]) => {
  const text = `global @word size(4) align(4)
    function @_start() {\nb0:\n%0 = mov.ptr @word\njump -> b1\nb1:\n${body}\njump -> b1\n}`;
  expect(onBothEngines(text, { maxCycles: 10_000 }).outcome).toMatchObject(expected);
});

test("cycle counts pass 2^32", () => {
  const text = bundled(`
      mii: r4 = mov.i64 500000 | r5 = mov.ptr 8192
    b1:
      mii: r14 = load.spec.i64 r5 | r4 = add.i64 r4, -1
      mib: p6 = cmp.ne.i64 r4, 0 | | (p6) jump.taken -> b1
      ${EXIT}`);
  const machine = { ...itanium2, speculation: { wildLoadCycles: 10_000, nullPageCycles: 2 } };
  const { cycles, accounting } = simulate(parseProgram(text, "test.ir"), {
    machine,
    input,
  }).statistics;
  expect(accounting).toMatchObject({ kernel: 5e9 + 200, unstalled: 1e6 + 2, loadBubble: 0 });
  expect(cycles).toBe(5e9 + 200 + 1e6 + 2 + 110 + 6);
});

test("a function that is too large for WebAssembly still runs", () => {
  const params = Array.from({ length: 1001 }, (_, index) => `%${index}:i32`);
  const { outcome } = onBothEngines(`
    function @wide(${params.join(", ")}) {
    b0:
      call @__host_exit(i32 %1)
      ret
    }
    function @_start() {
    b0:
      call @wide(i32 1, i32 2)
      ret
    }`);
  expect(outcome).toEqual({ kind: "exited", status: 2 });
});
