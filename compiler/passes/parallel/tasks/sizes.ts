/** A test at run time that a fork holds enough work, where the trip counts of its loops are symbolic. */

import type { Operand } from "../../../ir/ir.ts";
import type { Flow } from "../../nests/flow.ts";
import { type LoopWork, PARTS } from "../loop-work.ts";

export interface TaskSize {
  /** From the profile, without `loops`. */
  readonly cycles: number;
  readonly loops: readonly LoopWork[];
  /** The mask of the earlier tasks of the fork that it does not wait for. */
  readonly beside: bigint;
}

/** Whether two tasks that may run at once both hold `least` cycles. Nothing is written if that is sure. */
export function writeSizeTest(
  flow: Flow,
  sizes: readonly TaskSize[],
  least: number,
): Operand | undefined {
  const bitOf = (index: number): bigint => BigInt.asIntN(64, 1n << BigInt(index));
  const sure = sizes.reduce((mask, size, i) => (size.cycles >= least ? mask | bitOf(i) : mask), 0n);
  if (sizes.some(({ cycles, beside }) => cycles >= least && beside & sure)) return undefined;
  let [large, paired]: [Operand, Operand] = [0n, 0n];
  for (const [index, { cycles, loops, beside }] of sizes.entries()) {
    const parts = loops.reduce(
      (total: Operand, loop) => flow.value("add", "i64", [total, loop.writeRun(flow)]),
      BigInt(Math.round(cycles * PARTS)),
    );
    const isLarge = flow.compare("geu", "i64", parts, BigInt(Math.ceil(least * PARTS)));
    const ifLarge = (mask: Operand) => flow.value("select", "i64", [isLarge, mask, 0n]);
    paired = flow.value("or", "i64", [paired, ifLarge(flow.value("and", "i64", [large, beside]))]);
    large = flow.value("or", "i64", [large, ifLarge(bitOf(index))]);
  }
  return flow.compare("ne", "i64", paired, 0n);
}
