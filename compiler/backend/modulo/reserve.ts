/** What the register allocator has to leave free, for the loops that `modulo` will pipeline. */
import type { Fn, Reg } from "../../ir/ir.ts";
import { alignUp } from "../../ir/support.ts";
import { isRotating, REGISTER_COUNT, ROTATING_GRAIN } from "../../target/registers.ts";
import { liveAround, type SelfLoop } from "./loop.ts";
import { Planner, type PlanningContext, SPARE_FLAG, SPARE_INTEGERS } from "./plan.ts";

export interface Reservation {
  /** The size of the frame's rotating part, which is the same for all its loops. */
  readonly rotatingIntegers: number;
  /** The physical registers that each virtual one may not have. */
  readonly barred: ReadonlyMap<Reg, ReadonlySet<Reg>>;
}

export function reserveForKernels(fn: Fn, context: PlanningContext): Reservation | undefined {
  const planner = new Planner(fn, context);
  const plans: { loop: SelfLoop; spares: number }[] = [];
  let most = 0;
  for (const block of fn.blocks) {
    const loop = planner.hotLoop(block);
    const plan = loop && planner.foresee(loop);
    if (!plan) continue;
    plans.push({ loop, spares: plan.spares });
    most = Math.max(most, plan.kernel.rotation.used.integer);
  }
  if (plans.length === 0) return undefined;
  const rotatingIntegers = alignUp(most, ROTATING_GRAIN);
  const barred = new Map<Reg, ReadonlySet<Reg>>();
  const takenWith = new Map<number, ReadonlySet<Reg>>();
  // The loop that takes most comes last, and its list holds those of the others.
  for (const { loop, spares } of plans.sort((a, b) => a.spares - b.spares)) {
    const taken = takenWith.get(spares) ?? takenRegisters(rotatingIntegers, spares);
    takenWith.set(spares, taken);
    for (const reg of liveAround(loop, planner.liveness)) barred.set(reg, taken);
  }
  return { rotatingIntegers, barred };
}

function takenRegisters(rotatingIntegers: number, spares: number): Set<Reg> {
  const taken = new Set<Reg>();
  for (let reg = 0; reg < REGISTER_COUNT; reg++) {
    if (isRotating(reg, rotatingIntegers)) taken.add(reg);
  }
  for (const reg of SPARE_INTEGERS.slice(SPARE_INTEGERS.length - spares)) taken.add(reg);
  return taken.add(SPARE_FLAG);
}
