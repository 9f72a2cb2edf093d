/** What a fork means, whatever its timing: the order of its tasks, and how a run ends inside one. */
import { expect, test } from "vitest";
import { parseProgram } from "../../compiler/ir/text/parse.ts";
import { ENGINES, observe, run } from "../index.ts";
import {
  input,
  itanium2,
  onBothEngines,
  ordering,
  profileOnBothEngines,
  startingWith,
} from "./support.ts";

/** Each task appends a letter for its index, and the program prints them. */
const letters = (count, masks?) => `global @text size(64) align(8)
  global @length size(8) align(8)
  ${ordering(masks ?? [0])}
  function @task(%0: ptr, %1: i64) {
  b0:
    %2 = load.i64 @length
    %3 = add.ptr %0, %2
    %4 = add.i64 %1, 97
    store.u8.i64 %3, %4
    %5 = add.i64 %2, 1
    store.i64 @length, %5
    ret
  }
  function @_start() {
  b0:
    call @__host_fork(ptr @task, ptr @text, i64 ${count}, ptr ${masks ? "@order" : 0})
    %0 = load.i64 @length
    call @__host_write(i32 1, ptr @text, i64 %0)
    call @__host_exit()
    unreachable
  }`;

function untimed(source, taskOrder = "forward") {
  const program = parseProgram(source, "test.ir");
  const [fast, reference] = ENGINES.map((engine) => run(program, { input, engine, taskOrder }));
  expect(fast).toEqual(reference);
  return { text: new TextDecoder().decode(fast.output.stdout), outcome: fast.outcome };
}

test("tasks run in the order that is asked for, as far as their masks allow", () => {
  expect(untimed(letters(5)).text).toBe("abcde");
  expect(untimed(letters(0)).text).toBe("");
  expect(untimed(letters(5), "reverse").text).toBe("edcba");
  expect(untimed(letters(5, [0, 0, 1, 0, 6]), "reverse").text).toBe("dbace");
  const shuffled = [1, 2, 3].map((seed) => untimed(letters(6, [0, 0, 1, 0, 6, 0]), seed).text);
  expect(new Set(shuffled).size).toBe(3);
  for (const text of shuffled) {
    expect([...text].sort().join("")).toBe("abcdef");
    expect(text).toMatch(/(?=.*a.*c.*e).*b.*e/);
  }
});

test("a profile counts the tasks, and an observer hears of each", () => {
  expect(profileOnBothEngines(letters(5)).profile[0]).toMatchObject({ name: "task", blocks: [5] });
  const heard = [];
  observe(
    parseProgram(letters(2), "test.ir"),
    { input, taskOrder: "reverse" },
    {
      forked: (_, count) => heard.push(`fork ${count}`),
      taskStarted: (index) => heard.push(`start ${index}`),
      taskEnded: (index) => heard.push(`end ${index}`),
      joined: () => heard.push("join"),
    },
  );
  expect(heard).toEqual(["fork 2", "start 1", "end 1", "start 0", "end 0", "join"]);
});

test.for([
  [letters(2, [0, 2]), "task 1 of a fork waits for one that is not before it"],
  [letters(65, [0]), "a fork of 65 tasks exceeds the limit of 64"],
  [letters(1).replace("ptr @task", "ptr 0"), "call through a null pointer"],
])("a malformed fork traps", ([source, cause]) => {
  expect(untimed(source).outcome).toMatchObject({ kind: "trapped", cause });
});

/** The second of two tasks, which core 1 steals, does `action` in a function that it calls. */
function stolen(action, rest = "", tasks = {}) {
  const program = startingWith(
    `mib: | | r4 = call.i64 @__host_setjmp()
     mib: | | call @__host_fork(ptr @task, i64 r4, i64 2, ptr 0)`,
    `function @task(r32, r33) bundled machine {
     b0:
       mib: p6 = cmp.eq.i64 r33, 1 | | (p6) call @inner(i64 r32)
       mib: | | ret
     }
     function @inner(r32) bundled machine {
     slot s0 size(1048576) align(8)
     b0:
       ${action}
       mib: | | ret
     }
     ${rest}`,
  );
  const machine = { ...itanium2, cores: 4, tasks: { ...itanium2.tasks, ...tasks } };
  return onBothEngines(program, { machine, maxCycles: 5000 });
}

test.for([
  ["mii: store.i64 0, r32", { cause: "null pointer dereference: 8-byte store at 0x0" }],
  ["mib: | | call @__host_longjmp(i64 r32)", { cause: expect.stringContaining("longjmp") }],
  ["mib: | p6 = cmp.eq.i64 r4, 0 | (p6) jump -> b0", { kind: "budgetSpent" }],
])("a run that ends in a task shows the calls that led to its fork: %s", ([action, expected]) => {
  const { outcome } = stolen(action);
  expect(outcome).toMatchObject(expected);
  expect(outcome.stack.map((frame) => frame.function)).toEqual(["inner", "task", "_start"]);
});

test.for([
  ["after the first core has gone idle", 250],
  ["while the first core is still spawning", 2000],
])("a task may exit %s, and every cycle is accounted for", ([, spawnCycles]) => {
  const exit = "mib: | | call @__host_exit(i32 3)";
  const { outcome, statistics } = stolen(exit, "", { spawnCycles, stealCycles: 1000 });
  const { cycles, accounting, coreTotals } = statistics;
  expect(outcome).toEqual({ kind: "exited", status: 3 });
  expect(Object.values(accounting).reduce((a, b) => a + b)).toBe(4 * cycles);
  expect(coreTotals.map(({ overhead }) => overhead)).toEqual([2 * spawnCycles, 1000, 0, 0]);
  const [first, second] = coreTotals;
  expect(cycles).toBeGreaterThan(spawnCycles + 1000 + second.work);
  expect(first.idle === 0).toBe(spawnCycles === 2000);
  expect(Math.min(first.idle, second.idle)).toBeGreaterThanOrEqual(0);
});

test("each core has its own stack, and knows its number", () => {
  expect(stolen("mib: | | call @inner(i64 r32)").outcome.cause).toContain(
    "on core 1 are 16380 KiB",
  );
  const storeThere = "mii: r14 = load.i64 @__core\nmii: store.i64 r14, r14";
  expect(stolen(storeThere, "global @__core size(8) align(8)").outcome.cause).toMatch(
    /store at 0x1$/,
  );
});
