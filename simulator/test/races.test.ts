import { describe, expect, test } from "vitest";
import { parseProgram } from "../../compiler/ir/text/parse.ts";
import { findRaces } from "../index.ts";
import { input } from "./support.ts";

/**
 * A function that forks one task for each body. Body number i is on line `first + i` of a.c, and finds
 * its parent's frame in %0. A body is lines of IR, or a list of bodies to fork in turn.
 */
function forking(name, bodies, order = undefined, first = 1) {
  const nested = bodies.map((body, i) =>
    Array.isArray(body) ? forking(`${name}.${i}`, body, undefined, 10 * (first + i)) : "",
  );
  const blocks = bodies.map((body, i) => {
    const lines = Array.isArray(body) ? [`call @${name}.${i}()`] : body.split("; ");
    return `b${i + 1}:\n${lines.map((line) => `${line} !"a.c":${first + i}:1\n`).join("")}ret`;
  });
  const masks = (order ?? []).map((mask, i) => `store.i64 @${name}.order+${8 * i}, ${mask}`);
  return `${nested.join("\n")}
    global @${name}.order size(64) align(8)
    function @${name}.task(%0:ptr, %1:i64) {
    b0:
      jumptable %1 -> ${bodies.map((_, i) => `b${i + 1}`).join(", ")}
    ${blocks.join("\n")}
    }
    function @${name}() {
      slot s0 size(16) align(8)
    b0:
      ${masks.join("\n")}
      %0 = frame.ptr 0 slot(s0)
      call @__host_fork(ptr @${name}.task, ptr %0, i64 ${bodies.length}, ptr ${order ? `@${name}.order` : 0})
      ret
    }`;
}

function racesIn(bodies, order = undefined) {
  const program = parseProgram(`global @x size(16) align(8)
    function @scratch(%0:i64) {
      slot s0 size(8) align(8)
    b0:
      %1 = frame.ptr 0 slot(s0)
      store.i64 %1, %0
      ret
    }
    ${forking("f", bodies, order)}
    function @_start() {
    b0:
      store.i64 @x, 0
      call @f()
      call @f()
      store.i64 @x, 0
      call @__host_exit(i32 0)
      unreachable
    }`);
  const { outcome, races } = findRaces(program, { input });
  expect(outcome).toEqual({ kind: "exited", status: 0 });
  return races;
}

const lines = (...args) =>
  racesIn(...args).map(({ accesses }) => accesses.map(({ position }) => position.line).join("-"));

const WRITE = "store.i64 @x, 1";
const LOAD = "%2 = load.i64 @x";
const USE = "call @scratch(i64 %3)";
const READ = `%3 = load.i64 @x; ${USE}`;
const IDLE = "nop";

test("a planted race is reported once, with both lines and the object", () => {
  const access = (kind, line) => ({ kind, function: "f.task", position: { file: "a.c", line } });
  expect(racesIn(["store.i32 @x+4, 1", IDLE, READ])).toMatchObject([
    {
      accesses: [access("write", 1), access("read", 3)],
      object: { kind: "global", name: "x", offset: 4 },
    },
  ]);
  expect(racesIn(["store.i64 %0, 1", "store.i64 %0, 2"])).toMatchObject([
    { object: { kind: "local", function: "f" } },
  ]);
});

test.for([
  ["a read and a later write", [READ, WRITE], ["1-2"]],
  ["two reads, whose tasks use the same stack in turn", [READ, READ], []],
  ["neighbouring bytes", ["store.i32 @x, 1", "store.i32 @x+4, 1"], []],
  ["one shared byte", ["store.i32 @x, 1", "store.i32 @x+3, 1"], ["1-2"]],
  ["a task's own read, after another's", [READ, `${READ}; ${WRITE}`], ["1-2"]],
  ["nested tasks and their uncle", [[IDLE, WRITE], READ], ["11-2"]],
  ["cousins", [[READ], [IDLE, WRITE]], ["10-21"]],
  ["a task and its own children", [`${WRITE}; call @f.1()`, [IDLE]], []],
  ["two host calls", ["call @__host_clock()", "call @__host_clock()"], ["1-2"]],
])("%s", ([, bodies, expected]) => expect(lines(bodies)).toEqual(expected));

test.for([
  ["a task follows those that it waits for, directly or not", [WRITE, IDLE, WRITE], [0, 1, 2], []],
  ["a diamond's sides may read", [WRITE, READ, READ, WRITE], [0, 1, 1, 6], []],
  ["the first reader is not waited for", [READ, READ, WRITE], [0, 0, 2], ["1-3"]],
  ["the second reader is not waited for", [READ, READ, WRITE], [0, 0, 1], ["2-3"]],
  ["a nested reader is not waited for", [[READ, READ], [READ], WRITE], [0, 0, 1], ["20-3"]],
  ["nested tasks are waited for with their parent", [[WRITE], [READ, READ]], [0, 1], []],
])("in an order, %s", ([, bodies, order, expected]) => {
  expect(lines(bodies, order)).toEqual(expected);
});

describe("a load beside a write", () => {
  const NEVER = "%4 = cmp.ne.i64 0, 0";

  test.for([
    ["is dropped", `${LOAD}; %3 = add.i64 %2, 1`],
    ["is overwritten", `%3 = load.i64 @x; %3 = mov.i64 0; ${USE}`],
    ["is not selected", `${LOAD}; ${NEVER}; %3 = select.i64 %4, %2, 0; ${USE}`],
    ["has a use that is squashed", `%3 = load.i64 @x; ${NEVER}; (%4) ${USE}`],
    [
      "joins a test that has failed",
      `${LOAD}; ${NEVER}; %4 = cmp.eq.and.i64 %2, 7; (%4) call @scratch(i64 0)`,
    ],
    ["loses the written bytes to a shift", `${LOAD}; %3 = shr.i64 %2, 32; ${USE}`],
  ])("is no race if its value %s", ([, body]) => {
    expect(lines(["store.i32 @x, 1", body])).toEqual([]);
    expect(lines([body, "store.i32 @x, 1"])).toEqual([]);
  });

  test.for([
    ["is added to one that is used", `${LOAD}; %3 = add.i64 %2, 1; ${USE}`],
    ["decides a guard", `${LOAD}; %4 = cmp.eq.i64 %2, 7; (%4) call @scratch(i64 0)`],
    ["decides an assignment", `${LOAD}; %4 = cmp.eq.i64 %2, 7; (%4) %3 = mov.i64 1; ${USE}`],
    ["keeps a written byte in a shift", `${LOAD}; %3 = shr.i64 %2, 24; ${USE}`],
  ])("is a race if its value %s", ([, body]) => {
    expect(lines(["store.i32 @x, 1", body])).toEqual(["1-2"]);
    expect(lines([body, "store.i32 @x, 1"])).toEqual(["1-2"]);
  });
});
