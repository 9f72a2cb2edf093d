/**
 * Sentinel control speculation and data speculation (Sias, "A Systematic Approach to Delivering
 * Instruction-Level Parallelism in EPIC Systems", ch. 6). A load runs above exits, or above stores that
 * may alias it, and a check at its home leaves for recovery code if it deferred or was overtaken.
 * That is legal as long as everything that used its value before the check can be done again.
 */
import type { Liveness } from "../../analysis/predication/liveness.ts";
import { isReg } from "../../ir/instr.ts";
import type { Block, Fn, Instr, Reg } from "../../ir/ir.ts";
import { hasEffect, isFloat } from "../../ir/ops.ts";
import { append, at, sum } from "../../ir/support.ts";
import { defineProgramPass, type PassContext } from "../../pass.ts";
import { Planner } from "../modulo/plan.ts";
import type { Node } from "../schedule/graph.ts";
import { cutIntoStretches, type Target, targetOf } from "../schedule/stretch.ts";
import { findMobility, type SpeculationKnobs, speculation } from "../speculation.ts";
import { planStretch } from "./plan.ts";
import { addRecoveryCode } from "./recovery.ts";
import type { Freedom } from "./trial.ts";

const counters = {
  deferring: "Loads made speculative under the sentinel model.",
  advanced: "Loads moved above a store that may alias them.",
  checks: "Checks left at those loads' homes.",
  repeated: "Operations in recovery code.",
};
type Report = Pick<PassContext<never, keyof typeof counters>, "count" | "remark">;

export const checkedLoads = defineProgramPass({
  name: "checkedLoads",
  description: "Does the sentinel and data speculation that the speculation knobs ask for.",
  knobs: {},
  counters,
  runProgram(program, context) {
    const knobs = context.knobsOf(speculation);
    if (knobs.model !== "sentinel" && !knobs.data) return;
    const target = targetOf(context);
    for (const fn of program.functions) {
      const blocks = fn.blocks.slice();
      const planner = new Planner(fn, context);
      const chosen = new Set(blocks.filter((block) => isWorthTrying(block, planner)));
      blocks.forEach((block, place) => {
        if (chosen.has(block))
          speculateIn(fn, block, blocks[place + 1], planner.liveness, target, context);
      });
    }
  },
});

/** A loop that holds a check cannot be pipelined, which would gain more. */
function isWorthTrying(block: Block, planner: Planner): boolean {
  const holds = (op: Instr["op"]): boolean => block.instrs.some((instr) => instr.op === op);
  return block.weight > 0 && holds("load") && !holds("check") && !planner.willPipeline(block);
}

function speculateIn(
  fn: Fn,
  block: Block,
  next: Block | undefined,
  liveness: Liveness,
  target: Target,
  { count, remark }: Report,
): void {
  const { stretches, fallThrough } = cutIntoStretches(fn, block, next, liveness, target);
  const nodes = stretches.flatMap((stretch) => stretch.nodes);
  const candidates = findCandidates(block, nodes, liveness, target.speculation);
  const recoveries = new Map<Instr, readonly Instr[]>();
  let entering = block.weight;
  const instrs = stretches.flatMap((stretch) => {
    const unchanged = stretch.nodes.map(({ instr }) => instr);
    const plan = entering > 0 ? planStretch(stretch, candidates, entering) : undefined;
    entering -= sum(unchanged.flatMap(({ weights }) => weights));
    if (plan === "unpaid") {
      const load = stretch.nodes.findLast((node) => candidates.has(node));
      remark(load?.instr.position, "loads here would not rise far enough to pay for their checks");
    }
    if (typeof plan !== "object") return unchanged;
    for (const [check, code] of plan.recoveries) recoveries.set(check, code);
    return plan.instrs;
  });
  if (recoveries.size === 0) return;
  block.instrs = fallThrough ? [...instrs, fallThrough] : instrs;
  addRecoveryCode(fn, block, recoveries, liveness);
  const loads = instrs.filter(({ op }) => op === "load");
  count("deferring", loads.filter(({ defers }) => defers).length);
  count("advanced", loads.filter(({ advanced }) => advanced !== undefined).length);
  count("checks", recoveries.size);
  count("repeated", [...recoveries.values()].flat().length);
}

/** The loads that a check could cover, and what each might then leave behind. */
function findCandidates(
  block: Block,
  nodes: readonly Node[],
  liveness: Liveness,
  knobs: SpeculationKnobs,
): Map<Node, Freedom> {
  const silent = findMobility(block.instrs, { ...knobs, model: "general", wildLoadGuard: false });
  const writers = new Map<Reg, Instr[]>();
  for (const instr of block.instrs) for (const dest of instr.dests) append(writers, dest, instr);
  const candidates = new Map<Node, Freedom>();
  let followsStore = false;
  let followsGuard = false;
  for (const node of nodes) {
    const { instr } = node;
    followsStore ||= instr.op === "store";
    followsGuard ||= instr.guard !== undefined;
    const [address] = instr.args;
    const [dest] = instr.dests;
    if (instr.op !== "load" || hasEffect(instr) || !isReg(address) || dest === undefined) continue;
    // Recovery needs the address again.
    if (dest === address || instr.dests.length > 1) continue;
    const exits = knobs.model === "sentinel" && followsGuard && at(silent, node.index) === "marked";
    const stores = knobs.data && followsStore && (knobs.float || !isFloat(instr.type));
    // As in promotion, it must overwrite nothing, and have its address on every path.
    const guard =
      exits &&
      instr.guard !== undefined &&
      writers.get(dest)?.length === 1 &&
      !liveness.isLiveIn(block, dest) &&
      (writers.get(address) ?? []).every((writer) => writer.guard === undefined);
    if (exits || stores) candidates.set(node, { exits, guard, stores });
  }
  return candidates;
}
