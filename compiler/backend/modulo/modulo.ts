/**
 * Software pipelining by iterative modulo scheduling (Rau, "Iterative Modulo Scheduling: An Algorithm
 * for Software Pipelining Loops"), as kernel-only code on rotating registers (Rau, Schlansker and
 * Tirumalai, "Code Generation Schema for Modulo Scheduled Loops"). A new iteration starts every
 * interval while earlier ones are still under way.
 *
 * It is legal if every dependence, within an iteration or between two, keeps its order; if nothing
 * that may trap or has an effect runs before its iteration is known to; and if nothing else lives in
 * a register that rotates. The pass works on allocated code, and checks that last condition itself.
 */
import type { Loops } from "../../analysis/loops.ts";
import { entryBlock } from "../../ir/function.ts";
import { constantOperand } from "../../ir/instr.ts";
import type { Fn, Position, Reg } from "../../ir/ir.ts";
import { definePass } from "../../pass.ts";
import { isRotating } from "../../target/registers.ts";
import { emitPipelines } from "./emit.ts";
import { pipelining } from "./knobs.ts";
import { liveAround, type SelfLoop, selfLoop } from "./loop.ts";
import { describeBounds, type Plan, Planner, SPARE_FLAG, SPARE_INTEGERS } from "./plan.ts";

export const modulo = definePass({
  ...pipelining,
  counters: {
    pipelined: "Loops pipelined.",
    counted: "Of those, the ones that need no speculation to know their end early.",
    atBound: "Of those, the ones whose interval is the lower bound.",
    stages: "Stages, summed over kernels.",
  },
  run(fn, context) {
    const { analyses, count, remark } = context;
    const planner = new Planner(fn, context);
    if (!fn.blocks.some(({ weight }) => weight >= planner.knobs.minWeight)) return;
    for (const position of branchingLoops(analyses.loops(), planner.knobs.minWeight)) {
      remark(position, "the loop is not pipelined: it is not a single block");
    }
    const plans = new Map<SelfLoop, Plan>();
    const frame = frameOf(fn);
    for (const block of fn.blocks) {
      const loop = planner.hotLoop(block);
      if (!loop) continue;
      const plan = planner.objection(loop) ?? planInPlace(loop, frame, planner);
      if (typeof plan === "string") {
        remark(loop.back.position, `the loop is not pipelined: it ${plan}`);
        continue;
      }
      plans.set(loop, plan);
      const { table, stages } = plan.kernel;
      remark(
        loop.back.position,
        `the loop is pipelined in ${stages} stages at II ${table.interval}; ${describeBounds(plan.bounds)}`,
      );
      count("pipelined");
      count("counted", Number(plan.counted));
      count("atBound", Number(table.interval === Math.max(...Object.values(plan.bounds))));
      count("stages", stages);
    }
    if (plans.size > 0) emitPipelines(fn, plans);
  },
});

/** Where the hot innermost loops of several blocks jump back. */
function branchingLoops({ all }: Loops, minWeight: number): (Position | undefined)[] {
  return all
    .filter(({ header, children }) => header.weight >= minWeight && children.length === 0)
    .filter(({ header }) => !selfLoop(header))
    .flatMap(({ header, latches }) =>
      latches.slice(0, 1).flatMap(({ instrs }) => instrs.filter((i) => i.targets.includes(header))),
    )
    .map(({ position }) => position);
}

interface Frame {
  readonly rotatingIntegers: number;
  readonly savesPredicates: boolean;
}

function planInPlace(loop: SelfLoop, frame: Frame, planner: Planner): Plan | string {
  const live = liveAround(loop, planner.liveness);
  const { rotatingIntegers, savesPredicates } = frame;
  const isFree = (reg: Reg): boolean => !live.has(reg);
  const hasRoom =
    savesPredicates &&
    isFree(SPARE_FLAG) &&
    ![...live].some((reg) => isRotating(reg, rotatingIntegers));
  if (hasRoom) {
    const spare = SPARE_INTEGERS.filter(isFree);
    return planner.plan(loop, { rotatingIntegers, spare, flag: SPARE_FLAG });
  }
  const plan = planner.plan(loop, planner.idealRoom());
  return typeof plan === "string" ? plan : "was left no rotating registers";
}

function frameOf(fn: Fn): Frame {
  const { instrs } = entryBlock(fn);
  const alloc = instrs.find(({ op }) => op === "alloc");
  return {
    rotatingIntegers: alloc ? Number(constantOperand(alloc, 2)) : 0,
    savesPredicates: instrs.some(({ special }) => special === "pr"),
  };
}
