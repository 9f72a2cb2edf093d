import { expect, test } from "vitest";
import { Liveness } from "../../analysis/predication/liveness.ts";
import { parseProgram } from "../../index.ts";

/** Whether %9 is live on entry, below a compare that sets %1 and %2. */
function isLive(body: string): boolean {
  const [fn] = parseProgram(`function @f(%0:i64) -> i64 {\nb0:\n%1, %2 = cmp.eq.i64 %0, 0
    ${body.replaceAll(" / ", "\n")}\nb1:\nret.i64 %9\n}`).functions;
  return new Liveness(fn).isLiveIn(fn.blocks[0], 9);
}

test.for([
  ["(%1) %9 = mov.i64 1 / (%1) store.i64 %0, %9 / ret.i64 0", false],
  ["(%1) %9 = mov.i64 1 / (%2) store.i64 %0, %9 / ret.i64 0", true],
  ["(%1) %9 = mov.i64 1 / (%2) %9 = mov.i64 2 / jump -> b1", false],
  ["(%1) %9 = mov.i64 1 / (%1) jump -> b1 / ret.i64 0", false],
  ["(%1) %9 = mov.i64 1 / (%2) ret.i64 0 / jump -> b1", false],
  ["(%1) jump -> b1 / %9 = mov.i64 1 / jump -> b1", true],
  ["(%1) %3 = cmp.gt.unc.i64 %0, 5 / (%1) %9 = mov.i64 1 / (%3) jump -> b1 / ret.i64 0", false],
  ["(%1) %9 = mov.i64 1 / %1 = cmp.eq.or.i64 %0, 5 / (%1) jump -> b1 / ret.i64 0", true],
] as const)("%s", ([body, live]) => expect(isLive(body)).toBe(live));
