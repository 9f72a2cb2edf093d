import { describe, expect, test } from "vitest";
import { inline } from "../../passes/inline/inline.ts";
import { PriorityQueue } from "../../passes/inline/queue.ts";
import { countedLoop, optimise } from "./support.ts";

const callee = (name, { attribute = "", first = "" } = {}) => `
  function @${name}(%0:i64) -> i64 ${attribute} {
    slot s0 size(8) align(8)
  b0:
    ${first}
    %1 = frame.ptr 0 slot(s0)
    store.i64 %1, %0
    %2 = cmp.lt.i64 %0, 3
    branch %2 -> b1, b2
  b1:
    %3 = add.i64 %0, 1
    ret.i64 %3
  b2:
    %4 = load.i64 %1
    %5 = mul.i64 %4, 2
    ret.i64 %5
  }`;

const CALL = "%2 = call.i64 @g(i64 %2)";
const inlined = (text, settings) => optimise(text, [inline], { train: [6, 0], settings });
const callees = (result) => result.instrs("call").map(({ args }) => args[0].symbol);

test("a frequent call gives way to a copy with slots and weights of its own", () => {
  const result = inlined(countedLoop(`${CALL}\n${CALL}`) + callee("g"));
  expect(callees(result)).toEqual([]);
  expect(new Set(result.fn.slots).size).toBe(2);
  expect(result.instrs("branch").map(({ weights }) => weights)).toEqual([
    [1.5, 4.5],
    [1.5, 4.5],
    [5, 1],
  ]);
  expect(result.run(3, 0)).toBe(24n);
});

test.each([
  ["it is marked noinline", CALL, { attribute: "noinline" }],
  ["allocators stay opaque to alias analysis", CALL, { attribute: "allocator" }],
  ["it allocates on the stack", CALL, { first: "%6 = alloca.ptr 16" }],
  ["the call does not match its signature", "%2 = call.i64 @g(i64 %2, i64 1)", {}],
])("a call stays when %s", (reason, call, options) => {
  const result = inlined(countedLoop(call) + callee("g", options));
  expect(callees(result)).toEqual(["g"]);
  expect(result.remarks).toEqual([`g was not inlined: ${reason}`]);
});

test("a call that never ran stays", () => {
  expect(callees(optimise(countedLoop(CALL) + callee("g"), [inline]))).toEqual(["g"]);
});

describe("the growth budget", () => {
  const text = countedLoop(CALL, { before: CALL, after: CALL }) + callee("g");

  test("goes to the most frequent call first", () => {
    const result = inlined(text, { "inline.growthRatio": 1.5 });
    expect(result.where("call")).toEqual([0, 2]);
    expect(result.remarks).toEqual(["g was not inlined: the program would exceed growthRatio"]);
  });

  test.each([
    [true, []],
    [false, ["g"]],
  ])("with refundLastCall %s leaves %j of a function's only call", (refund, left) => {
    const settings = { "inline.growthRatio": 1, "inline.refundLastCall": refund };
    expect(callees(inlined(countedLoop(CALL) + callee("g"), settings))).toEqual(left);
  });
});

test("recursion is unfolded no further than maxSelfDepth", () => {
  const result = optimise(
    `function @f(%0:i64) -> i64 {
    b0:
      %1 = cmp.eq.i64 %0, 0
      branch %1 -> b1, b2
    b1:
      ret.i64 1
    b2:
      %2 = sub.i64 %0, 1
      %3 = call.i64 @f(i64 %2)
      %4 = mul.i64 %3, %0
      ret.i64 %4
    }`,
    [inline],
    { train: [20], settings: { "inline.growthRatio": 50, "inline.maxSelfDepth": 1 } },
  );
  expect(result.counters.inline.inlined).toBe(1);
  expect([result.run(0), result.run(1), result.run(5)]).toEqual([1n, 1n, 120n]);
});

test("positions keep the chain of calls, and unreferenced functions go", () => {
  const forward = (name, next, line) => `
    function @${name}(%0:i64) -> i64 !"a.c":${line}:1 {
    b0: weight(5)
      %1 = ${next ? `call.i64 @${next}(i64 %0)` : "mul.i64 %0, %0"} !${line}:9
      ret.i64 %1
    }`;
  const start = "function @_start() {\nb0: weight(5)\ncall @f(i64 1)\nunreachable\n}";
  const text = start + forward("f", "g", 1) + forward("g", "h", 2) + forward("h", undefined, 3);
  const result = optimise(text, [inline]);
  expect(result.text).toMatch(/mul.* !3:9 in @h at 2:9 in @g at 1:9/);
  expect(result.program.functions.map(({ name }) => name)).toEqual(["_start", "f"]);
});

describe("restrict", () => {
  const text = (calls, where) => `
    global @x size(8) align(8)
    ${where === "loop" ? countedLoop(calls) : countedLoop("", { before: calls })}
    function @g(%0:ptr) {
    b0:
      store.i64 %0, 1 restrict(0, 0)
      ret
    }`;
  const scopes = (where) =>
    inlined(text("call @g(ptr @x)\ncall @g(ptr @x)", where))
      .instrs("store")
      .map(({ memory }) => memory.restrict?.scope);

  test("gets a fresh scope in each copy", () => expect(scopes("before").sort()).toEqual([1, 2]));
  test("is dropped inside a loop", () => expect(scopes("loop")).toEqual([undefined, undefined]));
});

describe("an indirect call", () => {
  const text = (test) =>
    countedLoop(`%4 = ${test}\n%5 = select.ptr %4, @g, @h\n%2 = call.i64 %5(i64 %2)`) +
    callee("g") +
    callee("h", { first: "%0 = add.i64 %0, 100" });

  test("is tested for its usual target, which is inlined", () => {
    const result = inlined(text("cmp.ne.i32 %1, 3"));
    expect(result.counters.inline).toMatchObject({ promoted: 1, inlined: 1 });
    expect(result.run(5, 0)).toBe(412n);
  });

  test("stays as it is if it has no usual target", () => {
    expect(inlined(text("cmp.lt.i32 %1, 3")).counters.inline.promoted).toBe(0);
  });
});

test("the queue gives the highest key first", () => {
  const keys = Array.from({ length: 50 }, (_, i) => (i * 37) % 41);
  const queue = new PriorityQueue();
  for (const key of keys) queue.push(key, key);
  expect(keys.map(() => queue.pop().item)).toEqual(keys.toSorted((a, b) => b - a));
  expect(queue.pop()).toBeUndefined();
});
