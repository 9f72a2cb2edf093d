/** One thread's activations, and their frames on its core's stack. */
import { wrap } from "../../compiler/ir/bits.ts";
import { STACK_ALIGNMENT } from "../../compiler/ir/function.ts";
import type { Bits, Instr } from "../../compiler/ir/ir.ts";
import { alignUp, at, must } from "../../compiler/ir/support.ts";
import { STACK_POINTER } from "../../compiler/target/registers.ts";
import { Trap } from "../host/index.ts";
import { MAX_DEPTH } from "../loader/address-space.ts";
import type { Routine } from "../loader/routine.ts";
import { CAUSES, frameAtEntry, REPORTED_FRAMES } from "../stops.ts";
import type { StackFrame } from "../types.ts";
import { Activation, clean } from "./activation.ts";
import type { Chip, Core } from "./core.ts";

export class CallStack {
  private readonly activations: Activation[] = [];
  /** A function that is being called, and has no frame yet. */
  private entering: Routine | undefined;

  constructor(
    private readonly chip: Chip,
    private readonly core: Core,
  ) {}

  get top(): Activation | undefined {
    return this.activations.at(-1);
  }

  /** The innermost ones, from the inside out. */
  frames(): StackFrame[] {
    const frames = this.entering ? [frameAtEntry(this.entering)] : [];
    for (const { routine, instr } of this.activations.slice(-REPORTED_FRAMES).reverse()) {
      frames.push({ function: routine.fn.name, position: instr?.position });
    }
    return frames;
  }

  push(routine: Routine, args: readonly (Bits | undefined)[]): Activation {
    const activation = new Activation(routine, this.core.stackPointer);
    this.entering = routine;
    this.chip.checkBudget(this.core);
    this.core.depth += routine.depth;
    if (this.core.depth > MAX_DEPTH) throw new Trap(CAUSES.stackOverflow);
    this.takeStack(routine.frame.size);
    this.entering = undefined;
    if (routine.allocated) {
      activation.write(STACK_POINTER, clean(BigInt(activation.entryStackPointer)));
    }
    routine.paramTypes.forEach((type, index) => {
      activation.write(at(routine.fn.params, index), clean(wrap(type, args[index] ?? 0n)));
    });
    this.activations.push(activation);
    this.chip.job.observer?.entered?.(routine.fn, activation.frameBase, args);
    return activation;
  }

  /** An activation that is unwound has no result. */
  pop(result?: Bits): void {
    this.chip.job.observer?.left?.(result);
    const { entryStackPointer, routine } = must(this.activations.pop(), "activation");
    this.core.stackPointer = entryStackPointer;
    this.core.depth -= routine.depth;
  }

  nameOf(activation: Activation): Bits {
    activation.name ??= ++this.chip.namedActivations;
    return activation.name;
  }

  unwindTo(name: Bits): Activation {
    const target = this.activations.findLast((activation) => activation.name === name);
    if (!target || target === this.top) throw new Trap(CAUSES.badLongjmp);
    while (this.top !== target) this.pop();
    this.core.pipeline?.landed(target);
    return target;
  }

  /** An instruction that names a slot, or reads or moves the stack pointer. */
  execute(activation: Activation, instr: Instr): void {
    if (instr.op === "frame") {
      const slot = must(activation.routine.frame.offsets.get(must(instr.slot, "slot")), "slot");
      const { bits, poisoned } = this.core.operations.value(activation, at(instr.args, 0));
      const address = wrap("ptr", BigInt(activation.frameBase + slot) + bits);
      activation.write(at(instr.dests, 0), { bits: address, poisoned });
    } else if (instr.op === "stackrestore") {
      const saved = Number(this.core.operations.argument(activation, instr, 0));
      if (saved < this.core.stackBottom || saved > activation.frameBase) {
        throw new Trap(CAUSES.badStackRestore);
      }
      this.core.stackPointer = saved;
      this.chip.job.observer?.stackMoved?.(instr, saved);
    } else {
      if (instr.op === "alloca") {
        const bytes = Number(
          BigInt.asUintN(64, this.core.operations.argument(activation, instr, 0)),
        );
        this.takeStack(alignUp(bytes, STACK_ALIGNMENT));
        this.chip.job.observer?.stackMoved?.(instr, this.core.stackPointer);
      }
      activation.write(at(instr.dests, 0), clean(BigInt(this.core.stackPointer)));
    }
  }

  private takeStack(bytes: number): void {
    if (bytes > this.core.stackPointer - this.core.stackBottom)
      throw new Trap(CAUSES.stackOverflow);
    this.core.stackPointer -= bytes;
  }
}
