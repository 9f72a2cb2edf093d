import { expect, test } from "vitest";
import { parseProgram } from "../../compiler/ir/text/parse.ts";
import { kernelKind, mayRecurse, PASSES_BETWEEN_PAUSES } from "../fast/kernels.ts";
import { Image } from "../loader/image.ts";
import { Placement } from "../loader/placement.ts";
import { assemble, onBothEngines, profileOnBothEngines } from "./support.ts";

/** Sums words in the loop b2, b3, which is entered at either block and left for b4 or b5. */
function nest({ entries = 10, passes = 5000, extra = "", stride = 8, trips = 20, rest = "" } = {}) {
  return assemble(`global @data size(4096) align(8)
  function @_start() bundled machine {
  b0: weight(1)
    mii: alloc 1, 0, 0
    mii: r4 = mov.i64 10 | r32 = mov.i64 0
  b1: weight(${entries})
    mlx: r6 = mov.i64 ${trips} | r5 = mov.ptr @data
    mib: p1 = cmp.lt.i64 r4, 4 | | (p1) jump -> b3
  b2: weight(${passes})
    mii: r7, r5 = load.i64 r5, ${stride}
    mii: r32 = add.i64 r32, r7 | r6 = add.i64 r6, -1
    mib: p2 = cmp.lt.i64 r6, r4 | | (p2) jump -> b5
    ${extra}
  b3: weight(${passes})
    mii: store.i64 r5, r6
    mib: p2 = cmp.gt.i64 r6, 5 | | (p2) jump -> b2
  b4:
    mii: r32 = add.i64 r32, 1
  b5:
    mii: r4 = add.i64 r4, -1
    mib: p1 = cmp.gt.i64 r4, 0 | | (p1) jump -> b1
    mib: | | call @__host_exit(i64 r32)
  }
  ${rest}`);
}

function kindOf(source, mayCall = false) {
  const [, b1, b2, b3] = parseProgram(source, "test.ir").functions[0].blocks;
  const predecessorsOf = (block) => [b1, block === b2 ? b3 : b2];
  const loop = { header: b2, members: new Set([b2, b3]) };
  return kernelKind(loop, { predecessorsOf, mayCall: () => mayCall });
}

const HOST_CALL = "mib: | | call @__host_clock()";
const leaf = (name, body = "") => `function @${name}() bundled machine {
  b0:
    ${body}
    mib: | | ret
  }`;

test("a long loop that is entered often is a kernel", () => {
  expect(kindOf(nest())).toBe("whole");
});

test("one that is entered seldom pauses, and may call if its function allows", () => {
  expect(kindOf(nest({ entries: 2 }))).toBe("pausing");
  expect(kindOf(nest({ entries: 2, extra: HOST_CALL }), true)).toBe("pausing");
  expect(kindOf(nest({ entries: 2, extra: HOST_CALL }), false)).toBeUndefined();
});

test.for([
  ["does little work", { entries: 2, passes: 100 }],
  ["makes few passes each time", { entries: 1000 }],
  ["is entered often and calls", { extra: HOST_CALL }],
  ["may return", { extra: "mib: | | (p3) ret" }],
])("a loop that %s is none", ([, shape]) => {
  expect(kindOf(nest(shape), true)).toBeUndefined();
});

test.for([
  ["a leaf", "", false],
  ["one that calls back", "mib: | | call @f()", true],
  ["one that takes its address", "mlx: | r14 = mov.ptr @f", true],
])("whether a function that calls %s may recurse", ([, body, recurses]) => {
  const rest = `${leaf("f", "mib: | | call @g()")}\n${leaf("g", body)}`;
  const image = new Image(parseProgram(nest({ rest }), "test.ir"), new Placement());
  expect(mayRecurse(image, image.routines[1])).toBe(recurses);
});

test.for([
  ["makes no call", ""],
  ["calls the host and the guest", `${HOST_CALL}\nmib: | | call @f()`],
])("a kernel that %s goes on where it paused", ([, extra]) => {
  const trips = PASSES_BETWEEN_PAUSES + 20;
  const shape = { entries: 2, stride: 0, trips, extra, rest: leaf("f") };
  const source = nest(shape);
  const { outcome } = onBothEngines(source);
  expect(outcome.kind).toBe("exited");
  expect(profileOnBothEngines(source, 1e8).outcome).toEqual(outcome);
});

test("registers and times pass into and out of a kernel, by each entry and exit", () => {
  const { outcome } = onBothEngines(nest());
  expect(outcome.kind).toBe("exited");
  expect(profileOnBothEngines(nest()).outcome).toEqual(outcome);
});

test("a kernel traps and spends the budget as any code does", () => {
  expect(onBothEngines(nest({ stride: 4096 })).outcome.kind).toBe("trapped");
  expect(onBothEngines(nest(), { maxCycles: 700 }).outcome.kind).toBe("budgetSpent");
});
