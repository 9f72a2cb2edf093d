/**
 * Loop interchange (Allen and Kennedy, "Automatic Loop Interchange"). From the outside in, it swaps a
 * loop with the one inside it, so one sweep can take a loop all the way to the innermost place.
 *
 * The inner bounds must not depend on the outer loop, and no dependence may run forward in the outer
 * loop and backward in the inner. Each sum keeps its order, so floating-point results do not change.
 */
import type { Loop } from "../../../analysis/loops.ts";
import type { Conflicts } from "../../../analysis/nests/conflicts.ts";
import { inProgramOrder } from "../../../analysis/nests/sequences.ts";
import { lineOf } from "../../../analysis/nests/wording.ts";
import { at } from "../../../ir/support.ts";
import { defineProgramPass, type PassContext } from "../../../pass.ts";
import { loopPosition } from "../../loops/preheader.ts";
import { transformNests } from "../prepare.ts";
import { writeInterchanged } from "./emit.ts";
import { interchanging, REFUSALS, Refusal } from "./knobs.ts";
import { violation } from "./legality.ts";
import { objection } from "./locality.ts";
import { type Nest, nestOf } from "./nest.ts";

const counters = {
  interchanged: "Pairs of loops swapped.",
  split: "Loops made for the code around an inner loop.",
  expanded: "Scalars of an inner loop that now wait in an array's elements.",
  ...REFUSALS,
};

type Context = PassContext<typeof interchanging.knobs, keyof typeof counters>;

export const interchange = defineProgramPass({
  ...interchanging,
  counters,
  runProgram(_, context) {
    transformNests(context, {
      mayApply: (loops) => loops.some(({ parent }) => parent),
      run(conflicts, depth) {
        const outers = conflicts.evolutions.loops.all.filter(({ children }) => children[0]);
        const level = outers.filter((loop) => loop.depth === depth);
        const nests = inProgramOrder(level, conflicts.analyses).flatMap((loop) => {
          const verdict = judge(loop, conflicts, context);
          report(loop, verdict, context);
          return verdict instanceof Refusal ? [] : verdict;
        });
        for (const nest of nests) writeInterchanged(conflicts.fn, nest);
        return { changed: nests.length > 0, again: outers.some((loop) => loop.depth > depth) };
      },
    });
  },
});

function judge(loop: Loop, conflicts: Conflicts, context: Context): Nest | Refusal {
  const nest = nestOf(loop, conflicts);
  if (nest instanceof Refusal) return nest;
  const loss = context.knobs.policy === "model" ? objection(nest, conflicts, context) : undefined;
  return loss ? new Refusal("unprofitable", loss) : (violation(nest, conflicts) ?? nest);
}

function report(loop: Loop, verdict: Nest | Refusal, { count, remark }: Context): void {
  const position = loopPosition(loop);
  const pair = `interchanged with the loop at ${lineOf(loopPosition(at(loop.children, 0)), position)}`;
  if (verdict instanceof Refusal) {
    count(verdict.kind);
    remark(position, `not ${pair}: ${verdict.reason}`);
    return;
  }
  count("interchanged");
  count("split", [verdict.prologue, verdict.epilogue].filter(Boolean).length);
  count("expanded", verdict.homes.size);
  remark(position, pair);
}
