/**
 * Unrolls blocks that branch to themselves (Sias, B.10.1). Every copy keeps its test, as a side
 * exit, so the trip count need not be known. A loop that gains more by pipelining is left to that.
 */
import { Planner } from "../../backend/modulo/plan.ts";
import { terminator } from "../../ir/cfg.ts";
import { scaleWeights } from "../../ir/clone.ts";
import { inUnrolledCopy } from "../../ir/distances.ts";
import { copyInstr } from "../../ir/instr.ts";
import type { Block, Instr } from "../../ir/ir.ts";
import { sum } from "../../ir/support.ts";
import { flag, integer } from "../../knobs.ts";
import { definePass } from "../../pass.ts";
import { continuations, endWithJumpTo, forgetInlinedRestrict } from "./append.ts";

export const unroll = definePass({
  name: "unroll",
  description: "Unrolls loops that are a single block.",
  knobs: {
    enabled: flag(false, "Unroll single-block loops."),
    maxFactor: integer(8, 2, 64, "Most copies of the body."),
    maxOps: integer(32, 2, 10_000, "Most operations in the unrolled body."),
    minWeight: integer(100, 1, 1e9, "Fewest iterations, over the whole training run."),
  },
  counters: {
    unrolled: "Loops unrolled.",
    duplicated: "Operations copied.",
    leftToModulo: "Loops left alone, since pipelining them gains more.",
  },
  run(fn, context) {
    const { knobs, count, remark } = context;
    const planner = new Planner(fn, context);
    const factors = new Map<Block, { factor: number; repeats: number }>();
    for (const block of fn.blocks) {
      const back = continuations(block).find(({ to }) => to === block);
      if (!back || block.weight < knobs.minWeight) continue;
      const repeats = Math.min(1, back.weight / block.weight);
      const size = block.instrs.length - 1;
      const byTrips = Math.round(1 / (1 - repeats));
      const factor = Math.min(knobs.maxFactor, Math.floor(knobs.maxOps / size), byTrips);
      const calls = block.instrs.some(({ op }) => op === "call");
      if (calls || factor < 2) {
        const reason = byTrips < 2 ? "seldom repeats" : "is too large for unroll.maxOps";
        remark(terminator(block).position, `the loop ${calls ? "makes a call" : reason}`);
        continue;
      }
      if (planner.willPipeline(block, factor)) count("leftToModulo");
      else factors.set(block, { factor, repeats });
    }
    for (const [block, { factor, repeats }] of factors) {
      const size = block.instrs.length - 1;
      endWithJumpTo(fn, block, block);
      repeatBody(block, factor, repeats);
      count("unrolled");
      count("duplicated", size * (factor - 1));
    }
  },
});

/** Each copy is reached `repeats` times as often as the one before. */
function repeatBody(block: Block, factor: number, repeats: number): void {
  forgetInlinedRestrict(block.instrs);
  const reached = [1];
  for (let share = repeats; reached.length < factor; share *= repeats) reached.push(share);
  const copies = reached.map((share, i) => {
    const instrs = block.instrs.map((each) => copyForIteration(each, i, factor));
    const copy = { id: block.id, instrs, weight: block.weight };
    scaleWeights(copy, share / sum(reached));
    return i < factor - 1 ? copy.instrs.slice(0, -1) : copy.instrs;
  });
  block.weight /= sum(reached);
  block.instrs = copies.flat();
}

function copyForIteration(instr: Instr, iteration: number, factor: number): Instr {
  const copy = copyInstr(instr);
  copy.memory &&= inUnrolledCopy(copy.memory, iteration, factor);
  return copy;
}
