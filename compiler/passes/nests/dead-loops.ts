/**
 * Dead-loop removal (Bent, "An Implementation of Loop Fusion Using Simple-SUIF"). A counted loop that
 * does nothing but count is replaced by the values that it would leave. One that may never end stays.
 */
import { isInvariant } from "../../analysis/invariance.ts";
import type { Loop } from "../../analysis/loops.ts";
import type { Conflicts } from "../../analysis/nests/conflicts.ts";
import { type CountedLoop, countedLoop } from "../../analysis/nests/counted.ts";
import { phiInput, phis, renamePhiInputs } from "../../ir/cfg.ts";
import type { Fn, Instr } from "../../ir/ir.ts";
import { hasEffect, isExit } from "../../ir/ops.ts";
import { choice, defineKnobs } from "../../knobs.ts";
import { defineProgramPass } from "../../pass.ts";
import { loopPosition } from "../loops/preheader.ts";
import { Flow } from "./flow.ts";
import { fusion } from "./fusion/fusion.ts";
import { OpenLoop } from "./open-loop.ts";
import { transformNests } from "./prepare.ts";

const group = defineKnobs({
  name: "deadLoops",
  description: "Replaces a loop that only counts with the values that it leaves.",
  knobs: {
    when: choice("fusing", ["never", "fusing", "always"], "`fusing`: if fusion is enabled."),
  },
});

export const deadLoops = defineProgramPass({
  ...group,
  counters: { deleted: "Loops deleted." },
  isWanted(knobsOf): boolean {
    const { when } = knobsOf(group);
    return when === "always" || (when === "fusing" && knobsOf(fusion).enabled);
  },
  runProgram(_, context) {
    transformNests(context, {
      mayApply: (loops) => loops.some(isIdle),
      run(conflicts) {
        const { fn, evolutions } = conflicts;
        const dead = evolutions.loops.all.filter(isIdle).flatMap((loop) => {
          const counted = countedLoop(evolutions, loop);
          if (typeof counted !== "string") return onlyCounts(counted, conflicts) ? counted : [];
          const isEmpty = loop.blocks.every(({ instrs }) => instrs.every((i) => i.op !== "load"));
          if (isEmpty) context.remark(loopPosition(loop), `not deleted: the loop ${counted}`);
          return [];
        });
        for (const counted of dead) skip(fn, counted);
        context.count("deleted", dead.length);
        return { changed: dead.length > 0, again: dead.length > 0 };
      },
    });
  },
});

function isIdle({ children, blocks }: Loop): boolean {
  const acts = (instr: Instr): boolean => hasEffect(instr) && !isExit(instr);
  return children.length === 0 && !blocks.some(({ instrs }) => instrs.some(acts));
}

/** Whether all that it carries round are counters, their next values and invariants. */
function onlyCounts(
  { loop, latch, counters }: CountedLoop,
  { evolutions, dependences }: Conflicts,
): boolean {
  const { defs, loops } = evolutions;
  // A cycle with two entries is no loop, but may be endless all the same.
  return (
    dependences.reducible &&
    phis(loop.header).every((phi) => {
      const next = phiInput(phi, latch);
      const counts = counters.some(({ increment }) => increment.dests[0] === next);
      return counts || isInvariant({ loop, loops, defs }, next);
    })
  );
}

function skip(fn: Fn, counted: CountedLoop): void {
  const { loop, preheader, latch, counters } = counted;
  preheader.instrs.pop();
  const flow = new Flow(fn, preheader);
  flow.position = loopPosition(loop);
  const open = new OpenLoop(fn, counted, flow);
  const runs = open.continues(flow);
  open.seek(flow, open.tripsLeft(flow));
  for (const phi of phis(loop.header)) {
    if (counters.some((counter) => counter.phi === phi)) continue;
    const next = phiInput(phi, latch);
    const followed = counters.find(({ increment }) => increment.dests[0] === next);
    const last = followed ? open.variableOf(followed.phi) : next;
    flow.when(runs, preheader.weight, () =>
      flow.emit("mov", phi.type, [open.variableOf(phi)], [last]),
    );
  }
  renamePhiInputs(loop.header, preheader, flow.block);
  flow.goTo(loop.header);
  open.close(true);
}
