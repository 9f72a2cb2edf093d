/** The way from one block of an activation to the next. */
import { wrap } from "../../compiler/ir/bits.ts";
import { phiInput, phis } from "../../compiler/ir/cfg.ts";
import type { Block, Instr } from "../../compiler/ir/ir.ts";
import { at, must } from "../../compiler/ir/support.ts";
import { Trap } from "../host/index.ts";
import { BudgetSpent, CAUSES } from "../stops.ts";
import type { Activation } from "./activation.ts";
import type { Chip, Core } from "./core.ts";

export class ControlFlow {
  constructor(
    private readonly chip: Chip,
    private readonly core: Core,
  ) {}

  chooseTarget(activation: Activation, instr: Instr): number {
    if (instr.op === "jump") return 0;
    const selector = this.core.operations.argument(activation, instr, 0);
    if (instr.op === "branch") {
      if (instr.guard === undefined) this.core.pipeline?.conditional(selector !== 0n);
      return selector === 0n ? 1 : 0;
    }
    const index =
      instr.op === "switch"
        ? 1 + must(instr.cases, "cases").findIndex((value) => wrap(instr.type, value) === selector)
        : Number(selector);
    const target = instr.targets[index];
    if (!target) throw new Trap(CAUSES.badTableIndex);
    this.core.pipeline?.indirect(target);
    return index;
  }

  leave(activation: Activation, exit: Instr, index: number): void {
    const target = at(exit.targets, index);
    this.chip.profiler?.count(exit, index);
    this.core.pipeline?.jumped();
    if (activation.routine.isBackward(activation.block, target)) {
      if (activation.routine.endless.has(target)) throw new BudgetSpent(true);
      this.chip.checkBudget(this.core);
    }
    const moves = phis(target).map((phi) => ({
      dest: at(phi.dests, 0),
      type: phi.type,
      value: this.core.operations.value(activation, phiInput(phi, activation.block)),
    }));
    for (const { dest, type, value } of moves) {
      activation.write(dest, { ...value, bits: wrap(type, value.bits) });
    }
    this.enter(activation, target);
  }

  enter(activation: Activation, block: Block): void {
    this.chip.profiler?.count(block);
    this.chip.job.observer?.reached?.(block);
    this.chip.instructions += block.instrs.length;
    activation.block = block;
    activation.upcoming = this.core.pipeline?.issue(activation, block) ?? block.instrs.values();
  }
}
