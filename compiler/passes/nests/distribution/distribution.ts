/**
 * Loop distribution, as Blainey, Barton and Amaral outline it in "Removing Impediments to Loop Fusion
 * through Code Transformations". The strongly connected components of a body's dependence graph may
 * each have a loop of their own, in any order that follows the edges. The model merges them again, by
 * falling reuse of data, as far as its limits allow.
 */
import type { Loop } from "../../../analysis/loops.ts";
import { Body } from "../../../analysis/nests/body.ts";
import type { Conflicts } from "../../../analysis/nests/conflicts.ts";
import { inProgramOrder } from "../../../analysis/nests/sequences.ts";
import { describeConflict, describeScalar } from "../../../analysis/nests/wording.ts";
import { phiInput } from "../../../ir/cfg.ts";
import type { Fn } from "../../../ir/ir.ts";
import { at, must } from "../../../ir/support.ts";
import { defineProgramPass, type PassContext } from "../../../pass.ts";
import { loopPosition } from "../../loops/preheader.ts";
import { LoopWriter } from "../loop-writer.ts";
import { transformNests } from "../prepare.ts";
import { DependenceGraph } from "./graph.ts";
import { distributing } from "./knobs.ts";
import { inDependenceOrder, Merger, type Part } from "./merge.ts";

const counters = {
  distributed: "Loops split.",
  added: "Loops that this added.",
  ineligible: "Loops refused because they are not counted, or have a side effect.",
  dependent: "Loops refused because a cycle of dependences joins all their statements.",
  unprofitable: "Loops that could be split, and that the model keeps whole.",
};

type Context = PassContext<typeof distributing.knobs, keyof typeof counters>;

interface Split {
  readonly body: Body;
  readonly parts: readonly Part[];
}

export const distribution = defineProgramPass({
  ...distributing,
  counters,
  runProgram(_, context) {
    const isMaximal = context.knobs.policy === "maximal";
    transformNests(context, {
      mayApply: (loops) => loops.length > 0,
      run(conflicts, depth) {
        const { all } = conflicts.evolutions.loops;
        const level = all.filter((loop) => (isMaximal ? loop.depth === depth : !loop.children[0]));
        const splits = inProgramOrder(level, conflicts.analyses).flatMap(
          (loop) => plan(loop, conflicts, context) ?? [],
        );
        for (const split of splits) write(conflicts.fn, split);
        const again = isMaximal && all.some((loop) => loop.depth > depth);
        return { changed: splits.length > 0, again };
      },
    });
  },
});

function plan(loop: Loop, conflicts: Conflicts, context: Context): Split | undefined {
  const { knobs, count, remark } = context;
  const position = loopPosition(loop);
  const refuse = (kind: keyof typeof counters, reason: string): undefined => {
    count(kind);
    remark(position, `not distributed: ${reason}`);
  };
  const body = Body.of(loop, conflicts, position);
  if (typeof body === "string") return refuse("ineligible", `the loop ${body}`);
  const graph = new DependenceGraph(body, conflicts);
  if (graph.statements.length < 2) return undefined;
  const components = graph.components();
  if (components.length === 1) {
    const cycle = graph.edges.filter(({ from, to }) => from !== to);
    const { cause } = cycle.find(({ isBackward }) => isBackward) ?? at(cycle, 0);
    const culprit =
      "op" in cause
        ? describeScalar(cause, conflicts.evolutions.defs, position)
        : describeConflict(cause, conflicts, position);
    return refuse("dependent", `${culprit} ties its statements together`);
  }
  const merger = knobs.policy === "model" ? new Merger(graph, loop, conflicts, knobs) : undefined;
  const parts = must(inDependenceOrder(merger?.merge(components) ?? components, graph), "order");
  const [first, second] = parts;
  if (!first || !second) return refuse("unprofitable", "one loop is within the model's limits");
  const motive = merger?.objection(first, second);
  count("distributed");
  count("added", parts.length - 1);
  remark(position, `distributed into ${parts.length} loops${motive ? `, ${motive}` : ""}`);
  return { body, parts };
}

function write(fn: Fn, { body, parts }: Split): void {
  const { counted } = body;
  LoopWriter.replace(fn, counted, (writer) => {
    for (const part of parts) {
      const scalars = part.flatMap(({ phi }) => phi ?? []);
      const { items } = body.slice(
        part.flatMap(({ root }) => root ?? []),
        scalars.map((phi) => phiInput(phi, counted.latch)),
      );
      writer.loop(counted, scalars, () => writer.copy(items));
    }
  });
}
