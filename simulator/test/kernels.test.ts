import { expect, test } from "vitest";
import { parseProgram } from "../../compiler/ir/text/parse.ts";
import { isKernel } from "../fast/kernels.ts";
import { assemble, onBothEngines, profileOnBothEngines } from "./support.ts";

/** Sums words in the loop b2, b3, which is entered at either block and left for b4 or b5. */
function nest({ entries = 10, passes = 5000, extra = "", stride = 8 } = {}) {
  return assemble(`global @data size(4096) align(8)
  function @_start() bundled machine {
  b0: weight(1)
    mii: r4 = mov.i64 10 | r8 = mov.i64 0
  b1: weight(${entries})
    mlx: r6 = mov.i64 20 | r5 = mov.ptr @data
    mib: p1 = cmp.lt.i64 r4, 4 | | (p1) jump -> b3
  b2: weight(${passes})
    mii: r7, r5 = load.i64 r5, ${stride}
    mii: r8 = add.i64 r8, r7 | r6 = add.i64 r6, -1
    mib: p2 = cmp.lt.i64 r6, r4 | | (p2) jump -> b5
    ${extra}
  b3: weight(${passes})
    mii: store.i64 r5, r6
    mib: p2 = cmp.gt.i64 r6, 5 | | (p2) jump -> b2
  b4:
    mii: r8 = add.i64 r8, 1
  b5:
    mii: r4 = add.i64 r4, -1
    mib: p1 = cmp.gt.i64 r4, 0 | | (p1) jump -> b1
    mib: | | call @__host_exit(i64 r8)
  }`);
}

function isOutlined(source) {
  const [, b1, b2, b3] = parseProgram(source, "test.ir").functions[0].blocks;
  return isKernel(new Set([b2, b3]), (block) => [b1, block === b2 ? b3 : b2]);
}

test("a long loop that is entered often is a kernel", () => {
  expect(isOutlined(nest())).toBe(true);
});

test.for([
  ["is entered seldom", { entries: 2 }],
  ["makes few passes each time", { entries: 1000 }],
  ["calls", { extra: "mib: | | call @__host_clock()" }],
  ["may return", { extra: "mib: | | (p3) ret" }],
])("a loop that %s is none", ([, shape]) => {
  expect(isOutlined(nest(shape))).toBe(false);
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
