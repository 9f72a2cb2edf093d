import type { Instr } from "../../compiler/ir/ir.ts";
import type { Machine } from "../../compiler/target/machine.ts";
import { INITIAL_COUNTER, trainCounter, WEAKLY_TAKEN } from "../timing/rules.ts";

/** Each method that is told what a branch did returns whether that was predicted, and learns it. */
export class Predictor {
  private readonly patterns = new Map<Instr, { history: number; counters: number[] }>();
  private readonly lastTargets = new Map<Instr, object>();
  /** How many of the innermost calls the return stack still holds. */
  private returns = 0;

  constructor(private readonly shape: Machine["branch"]) {}

  direction(branch: Instr, taken: boolean): boolean {
    if (branch.hint) return taken === (branch.hint === "taken");
    const pattern = this.patterns.get(branch) ?? { history: 0, counters: [] };
    this.patterns.set(branch, pattern);
    const counter = pattern.counters[pattern.history] ?? INITIAL_COUNTER;
    pattern.counters[pattern.history] = trainCounter(counter, taken);
    pattern.history = (2 * pattern.history + Number(taken)) % 2 ** this.shape.historyBits;
    return taken === counter >= WEAKLY_TAKEN;
  }

  target(branch: Instr, target: object): boolean {
    const predicted = this.lastTargets.get(branch);
    this.lastTargets.set(branch, target);
    return predicted === target;
  }

  pushReturn(): void {
    this.returns = Math.min(this.returns + 1, this.shape.returnStack);
  }

  forgetReturns(): void {
    this.returns = 0;
  }

  popReturn(): boolean {
    if (this.returns === 0) return false;
    this.returns--;
    return true;
  }
}
