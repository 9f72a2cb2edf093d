/**
 * The scheduler's part of the wild-load guard: which exit is the test that keeps a load's address good.
 * The load passes the exits below that one freely, and from there up only those that are hardly ever taken.
 */
import { forEachUse } from "../../ir/instr.ts";
import type { Reg } from "../../ir/ir.ts";
import { isExit, kindOf } from "../../ir/ops.ts";
import { at } from "../../ir/support.ts";
import type { Node } from "./graph.ts";

/** A narrower value cannot lead far, even as an index. */
const FAR_REACHING_BYTES = 4;
const POINTER_BYTES = 8;

/**
 * For each load that has one, the place among the exits of the last that it must stay below.
 * `reaching` is how often control reaches each exit, and then how often it passes them all.
 */
export function findWildLimits(
  nodes: readonly Node[],
  reaching: readonly number[],
  maxWildProb: number,
): Map<Node, number> {
  const limits = new Map<Node, number>();
  const { flows, stepped } = traceSources(nodes);
  const tested: bigint[] = [];
  /** What an exit that ends a walk through an array may test: a counter, or a pointer from the array. */
  let ends = stepped;
  /**
   * The values loaded from an array, each with the last exit that may have ended the walk before it.
   * A load that has been hoisted already may belong below any exit.
   */
  const elements: { bit: bigint; end: number | undefined }[] = [];
  const lastTestOf = (sources: bigint) => tested.findLastIndex((bits) => (bits & sources) !== 0n);
  nodes.forEach((node, index) => {
    const { op, memory, speculative } = node.instr;
    const { read, made } = at(flows, index);
    if (isExit(node.instr)) tested.push(read);
    if (op !== "load" || !memory) return;
    // Past its array's end, an element is no pointer and no index.
    const element = elements.findLast(({ bit }) => (bit & read) !== 0n);
    let test = element ? (element.end ?? lastTestOf(ends & ~element.bit)) : -1;
    if (memory.mayBeWild) {
      // The test of a union's member shares no value with the address, so it may be any exit.
      const own = lastTestOf(read);
      test = Math.max(test, own < 0 ? tested.length - 1 : own);
    }
    if (test >= 0) limits.set(node, lastLikelyExit(reaching, test, maxWildProb));
    if ((read & stepped) === 0n || memory.size < FAR_REACHING_BYTES) return;
    elements.push({ bit: made, end: speculative ? undefined : lastTestOf(ends) });
    if (memory.size === POINTER_BYTES) ends |= made;
  });
  return limits;
}

function lastLikelyExit(reaching: readonly number[], test: number, maxWildProb: number): number {
  const passing = at(reaching, test + 1);
  // One more failure than the profile saw, since a small sample proves little.
  const isLikely = (reached: number): boolean => reached - passing + 1 > maxWildProb * reached;
  return reaching.slice(0, test + 1).findLastIndex(isLikely);
}

/**
 * Gives a bit to each loaded or incoming value, and finds those that each node's operands and results
 * are computed from. `stepped` has the incoming values that are replaced by one computed from themselves.
 */
function traceSources(nodes: readonly Node[]) {
  const incoming = new Map<Reg, bigint>();
  const sources = new Map<Reg, bigint>();
  let bits = 0n;
  const sourcesOf = (reg: Reg): bigint => {
    if (!sources.has(reg) && !incoming.has(reg)) incoming.set(reg, 1n << bits++);
    return sources.get(reg) ?? incoming.get(reg) ?? 0n;
  };
  const flows = nodes.map(({ instr }) => {
    let read = 0n;
    forEachUse(instr, (reg) => {
      if (reg !== instr.guard || instr.op === "cmp" || isExit(instr)) read |= sourcesOf(reg);
    });
    const made = kindOf(instr.op) === "pure" ? read : 1n << bits++;
    instr.dests.forEach((dest, place) => {
      const kept = instr.guard === undefined && !instr.mode ? 0n : (sources.get(dest) ?? 0n);
      const isIncrement = instr.memory && (instr.op === "store" || place > 0);
      sources.set(dest, kept | (isIncrement ? read : made));
    });
    return { read, made };
  });
  let stepped = 0n;
  for (const [reg, bit] of incoming) stepped |= bit & (sources.get(reg) ?? 0n);
  return { flows, stepped };
}
