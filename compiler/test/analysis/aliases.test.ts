import { describe, expect, test } from "vitest";
import { Aliases, ProgramAliases } from "../../analysis/aliases.ts";
import { mayAlias } from "../../ir/memory.ts";
import { alias } from "../../passes/memory/alias.ts";
import { optimise } from "../passes/support.ts";

const PRELUDE = `
  global @a size(1024) align(8)
  global @b size(64) align(8)
  global @taken size(8) align(8)
  global @pointer size(8) align(8) address(0, @taken)
  function @malloc(%0:i64) -> ptr allocator {
  b0:
    %1 = call.ptr @__host_grow_heap(i64 %0)
    ret.ptr %1
  }
  function @wrapper() -> ptr {
  b0:
    %0 = call.ptr @malloc(i64 8)
    ret.ptr %0
  }
  function @keeper() -> ptr {
  b0:
    %0 = call.ptr @malloc(i64 8)
    store.ptr @pointer, %0
    ret.ptr %0
  }
  function @setsB() {
  b0:
    store.i64 @b, 1
    ret
  }
  function @callsSetsB() {
  b0:
    call @setsB()
    ret
  }
  function @writesThrough(%0:ptr) {
  b0:
    store.i64 %0, 1
    ret
  }`;

/** %0 and %1 are pointer parameters, %2 is an index, and %3 is a pointer from memory. */
function analyse(lines, settings) {
  const text = `${PRELUDE}
    function @f(%0:ptr, %1:ptr, %2:i64) {
      slot s0 size(16) align(8)
    b0:
      %3 = load.ptr @pointer
      %4 = frame.ptr 0 slot(s0)
      ${lines.join("\n")}
      ret
    }`;
  const { program, fn } = optimise(text, [alias], { settings });
  const [first, second] = fn.blocks[0].instrs.slice(-3);
  return { first, second, aliases: new Aliases(new ProgramAliases(program, true), fn) };
}

const stores = (a, b) => [`store.i64 ${a}, 0`, `store.i64 ${b}, 0`];
const allocate = (reg, callee) =>
  `${reg} = call.ptr @${callee}(${callee === "malloc" ? "i64 8" : ""})`;
const passOn = (reg) => `call @writesThrough(ptr ${reg})`;

describe.each([
  ["two globals", false, stores("@a", "@b")],
  ["two fields of a global", false, stores("@a", "@a+8")],
  ["overlapping parts of a global", true, stores("@a", "@a+4")],
  ["a field and any element", true, ["%5 = add.ptr @a, %2", ...stores("%5", "@a+512")]],
  [
    "a field and a masked index that stops short of it",
    false,
    ["%5 = and.i64 %2, 255", "%6 = add.ptr @a, %5", ...stores("%6", "@a+512")],
  ],
  ["a pointer and a global whose address is never taken", false, stores("%3", "@a")],
  ["a pointer and a global whose address is in data", true, stores("%3", "@taken")],
  ["a pointer and a global that is passed on", true, [passOn("@a"), ...stores("%0", "@a")]],
  ["a pointer and a private slot", false, stores("%3", "%4")],
  ["a pointer and an escaped slot", true, [passOn("%4"), ...stores("%3", "%4")]],
  ["a slot and its address as an integer", true, ["%5 = xor.i64 %4, %2", ...stores("%5", "%4")]],
  ["two parameters", true, stores("%0", "%1")],
  [
    "two restrict parameters",
    false,
    ["store.i64 %0, 0 restrict(0, 0)", "store.i64 %1, 0 restrict(0, 1)"],
  ],
  [
    "two allocations",
    false,
    [allocate("%5", "malloc"), allocate("%6", "malloc"), ...stores("%5", "%6")],
  ],
  [
    "two results of an allocator's wrapper",
    false,
    [allocate("%5", "wrapper"), allocate("%6", "wrapper"), ...stores("%5", "%6")],
  ],
  [
    "a pointer and an allocation that its maker kept",
    true,
    [allocate("%5", "keeper"), ...stores("%5", "%3")],
  ],
  [
    "a global and a choice between it and another",
    true,
    ["%5 = cmp.eq.i64 %2, 0", "%6 = select.ptr %5, @a, @b", ...stores("%6", "@b+8")],
  ],
])("%s", (_, overlap, lines) => {
  test(overlap ? "may overlap" : "are apart", () => {
    const { first, second, aliases } = analyse(lines);
    expect(aliases.mayWrite(first, aliases.placeOf(second))).toBe(overlap);
    expect(aliases.mayWrite(second, aliases.placeOf(first))).toBe(overlap);
    expect(mayAlias(first.memory, second.memory)).toBe(overlap);
  });
});

test.each([
  ["a constant apart", ["%5 = add.ptr %0, 8", ...stores("%0", "%5")]],
  ["a parameter and a slot of this call", [passOn("%4"), ...stores("%0", "%4")]],
])("accesses that are %s are apart, though their tags cannot say so", (_, lines) => {
  const { first, second, aliases } = analyse(lines);
  expect(aliases.mayWrite(first, aliases.placeOf(second))).toBe(false);
  expect(mayAlias(first.memory, second.memory)).toBe(true);
});

test.each([
  ["call @callsSetsB()", "@b", true],
  ["call @callsSetsB()", "@a", false],
  ["call @callsSetsB()", "%0", false],
  [passOn("%1"), "%0", true],
  [passOn("%1"), "@taken", true],
  [passOn("%1"), "@b", false],
  [passOn("%1"), "%4", false],
  [passOn("%4"), "%4", true],
  ["call %1()", "@taken", true],
  ["call @__host_flush(ptr 0)", "@taken", true],
  ["call @__host_flush(ptr 0)", "@b", false],
])("whether %s may write %s is %s", (call, address, writes) => {
  const { first, second, aliases } = analyse([call, `store.i64 ${address}, 0`]);
  expect(aliases.mayWrite(first, aliases.placeOf(second))).toBe(writes);
});

test.each([
  ["@a+1016", [], true],
  ["@a+1020", [], false],
  ["%4", [], true],
  ["%0", [], false],
  ["%6", ["%5 = and.i64 %2, 1016", "%6 = add.ptr @a, %5"], true],
  ["%6", ["%5 = and.i64 %2, 1023", "%6 = add.ptr @a, %5"], false],
])("a load from %s after %j is safe: %s", (address, lines, safe) => {
  const { second } = analyse([...lines, `%7 = load.i64 ${address}`]);
  expect(second.memory.safe ?? false).toBe(safe);
});

test("at level none, nothing tells two accesses apart", () => {
  const lines = ["store.i64 @a, 0 restrict(0, 0)", "store.i64 @b, 0 restrict(0, 1)"];
  const { first, second } = analyse(lines, { "alias.level": "none" });
  expect(mayAlias(first.memory, second.memory)).toBe(true);
});
