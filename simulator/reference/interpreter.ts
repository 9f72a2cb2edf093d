/** Interprets one thread: the program itself, or a task. */
import { wrap } from "../../compiler/ir/bits.ts";
import { phiInput, phis } from "../../compiler/ir/cfg.ts";
import { HOST_FORK } from "../../compiler/ir/fork.ts";
import { STACK_ALIGNMENT } from "../../compiler/ir/function.ts";
import {
  type Bits,
  type Block,
  HOST_LONGJMP,
  HOST_SETJMP,
  type Instr,
} from "../../compiler/ir/ir.ts";
import { operandType } from "../../compiler/ir/ops.ts";
import { alignUp, at, last, must } from "../../compiler/ir/support.ts";
import { STACK_POINTER } from "../../compiler/target/registers.ts";
import { HOST_CALL_INSTRUCTIONS, type Job } from "../engine.ts";
import { Trap } from "../host/index.ts";
import { MAX_DEPTH } from "../loader/address-space.ts";
import { matchArguments, type Routine } from "../loader/routine.ts";
import { BudgetSpent, badCall, CAUSES, frameAtEntry, REPORTED_FRAMES } from "../stops.ts";
import { type Fork, readFork, type Thread } from "../tasks/thread.ts";
import { isPredicted } from "../timing/rules.ts";
import type { StackFrame } from "../types.ts";
import { Activation, clean } from "./activation.ts";
import type { Chip, Core } from "./core.ts";
import type { Operations } from "./operations.ts";
import type { Pipeline } from "./pipeline.ts";

/** How a thread begins. A task has the thread that forked it as its parent. */
interface Start {
  readonly routine: Routine;
  readonly args: readonly (Bits | undefined)[];
  readonly parent?: Interpreter;
  readonly coreNumber?: number;
}

export class Interpreter implements Thread {
  cycle = 0;
  private readonly job: Job;
  private readonly operations: Operations;
  private readonly pipeline: Pipeline | undefined;
  private readonly stack: Activation[] = [];
  private entering: Routine | undefined;
  /** The fork at which it waits. */
  private fork: Fork | undefined;

  constructor(
    private readonly chip: Chip,
    private readonly core: Core,
    private readonly start: Start,
  ) {
    this.job = chip.job;
    this.operations = core.operations;
    this.pipeline = core.pipeline;
  }

  run(cycle?: number): Fork | undefined {
    const { chip, pipeline, stack, start } = this;
    chip.running = this;
    chip.memory.announceCore(start.coreNumber ?? 0);
    if (cycle !== undefined) pipeline?.skipTo(cycle);
    if (this.fork) this.join();
    else {
      if (start.parent) pipeline?.startedTask();
      this.activate(start.routine, start.args);
    }
    while (stack.length > 0 && !this.fork) this.step(last(stack));
    this.cycle = pipeline?.clock.now ?? 0;
    return this.fork;
  }

  spawn({ task, frame }: Fork, index: number, core: number): Thread {
    const args = matchArguments(task.paramTypes, ["ptr", "i64"], [frame, BigInt(index)]);
    return new Interpreter(this.chip, at(this.chip.cores, this.pipeline ? core : 0), {
      routine: task,
      args,
      parent: this,
      coreNumber: core,
    });
  }

  /** A task's activations lead on to those of the thread that forked it. */
  callStack(): StackFrame[] {
    const frames = this.entering ? [frameAtEntry(this.entering)] : [];
    for (let thread: Interpreter | undefined = this; thread; thread = thread.start.parent) {
      for (const { routine, instr } of thread.stack.slice(-REPORTED_FRAMES).reverse()) {
        frames.push({ function: routine.fn.name, position: instr?.position });
      }
    }
    return frames.slice(0, REPORTED_FRAMES);
  }

  private join(): void {
    const parent = last(this.stack);
    this.fork = undefined;
    this.pipeline?.resume(parent);
    this.resume(parent, 0n);
  }

  private step(activation: Activation): void {
    const next = activation.upcoming.next();
    if (next.done) {
      const following = activation.routine.after(activation.block);
      activation.instr = activation.block.instrs.at(-1);
      if (!following) throw new Trap(CAUSES.ranOffEnd);
      this.enter(activation, following);
      return;
    }
    const instr = next.value;
    activation.instr = instr;
    this.job.observer?.executing?.(instr, activation);
    const { guard } = instr;
    const enabled = guard === undefined || this.operations.consume(activation, guard) !== 0n;
    if (guard !== undefined && isPredicted(instr)) this.pipeline?.conditional(enabled);
    if (instr.rotates) activation.rotate();
    if (enabled) this.execute(activation, instr);
    else if (instr.mode === "unc") this.operations.writeTargets(activation, instr, undefined);
    else return;
    if (instr.op !== "call") this.pipeline?.wrote(activation);
  }

  private execute(activation: Activation, instr: Instr): void {
    const { operations, pipeline } = this;
    switch (instr.op) {
      case "load":
        operations.load(activation, instr);
        break;
      case "store":
        operations.store(activation, instr);
        break;
      case "frame":
      case "alloca":
      case "stacksave":
      case "stackrestore":
        this.useStack(activation, instr);
        break;
      case "call":
        this.call(activation, instr);
        break;
      case "ret":
        this.returnFrom(activation, instr);
        break;
      case "jump":
      case "branch":
      case "switch":
      case "jumptable":
        this.leave(activation, instr, this.chooseTarget(activation, instr));
        break;
      case "check":
        if (!operations.fails(activation, instr)) break;
        pipeline?.recovering();
        this.leave(activation, instr, 0);
        break;
      case "unreachable":
        throw new Trap(CAUSES.unreachable);
      case "alloc":
        pipeline?.alloc(instr);
        for (const dest of instr.dests) activation.write(dest, clean(0n));
        break;
      case "regionbegin":
      case "regionend":
        pipeline?.marker(instr);
        break;
      case "fromspecial":
      case "undef":
        activation.write(at(instr.dests, 0), clean(0n));
        break;
      case "tospecial":
        this.argument(activation, instr, 0);
        break;
      case "phi":
      case "nop":
        break;
      default:
        operations.compute(activation, instr);
    }
  }

  /** An operand as its instruction reads it. Poison traps. */
  private argument(activation: Activation, instr: Instr, index: number): Bits {
    const bits = this.operations.consume(activation, at(instr.args, index));
    const type = operandType(instr, index);
    return type === "integer" ? bits : wrap(type, bits);
  }

  private chooseTarget(activation: Activation, instr: Instr): number {
    if (instr.op === "jump") return 0;
    const selector = this.argument(activation, instr, 0);
    if (instr.op === "branch") {
      if (instr.guard === undefined) this.pipeline?.conditional(selector !== 0n);
      return selector === 0n ? 1 : 0;
    }
    const index =
      instr.op === "switch"
        ? 1 + must(instr.cases, "cases").findIndex((value) => wrap(instr.type, value) === selector)
        : Number(selector);
    const target = instr.targets[index];
    if (!target) throw new Trap(CAUSES.badTableIndex);
    this.pipeline?.indirect(target);
    return index;
  }

  private leave(activation: Activation, exit: Instr, index: number): void {
    const target = at(exit.targets, index);
    this.chip.profiler?.count(exit, index);
    this.pipeline?.jumped();
    if (activation.routine.isBackward(activation.block, target)) {
      if (activation.routine.endless.has(target)) throw new BudgetSpent(true);
      this.checkBudget();
    }
    const moves = phis(target).map((phi) => ({
      dest: at(phi.dests, 0),
      type: phi.type,
      value: this.operations.value(activation, phiInput(phi, activation.block)),
    }));
    for (const { dest, type, value } of moves) {
      activation.write(dest, { ...value, bits: wrap(type, value.bits) });
    }
    this.enter(activation, target);
  }

  private enter(activation: Activation, block: Block): void {
    this.chip.profiler?.count(block);
    this.job.observer?.reached?.(block);
    this.chip.instructions += block.instrs.length;
    activation.block = block;
    activation.upcoming = this.pipeline?.issue(activation, block) ?? block.instrs.values();
  }

  private call(caller: Activation, instr: Instr): void {
    const { image } = this.job;
    const argTypes = instr.argTypes ?? [];
    const args = argTypes.map((_, index) => this.argument(caller, instr, index + 1));
    const callee = image.calleeOf(instr) ?? this.followPointer(this.argument(caller, instr, 0));
    this.job.observer?.calling?.(instr);
    if (callee === HOST_FORK) {
      this.fork = readFork(instr, args, image, this.chip.memory);
      this.pipeline?.forked(caller.routine);
    } else if (typeof callee === "string") {
      this.pipeline?.calledHost();
      this.chip.instructions += HOST_CALL_INSTRUCTIONS;
      this.checkBudget();
      if (callee === HOST_LONGJMP) this.unwindTo(args[0] ?? 0n);
      else if (callee === HOST_SETJMP) this.resume(caller, this.nameOf(caller));
      else this.resume(caller, this.chip.host.call(callee, args));
    } else {
      this.pipeline?.called(caller.routine);
      this.activate(callee, matchArguments(callee.paramTypes, argTypes, args));
    }
  }

  private followPointer(pointer: Bits): Routine {
    const callee = this.job.image.routineAt(pointer);
    if (!callee) throw new Trap(badCall(pointer));
    this.pipeline?.indirect(callee);
    return callee;
  }

  private activate(routine: Routine, args: readonly (Bits | undefined)[]): void {
    const activation = new Activation(routine, this.core.stackPointer);
    this.entering = routine;
    this.checkBudget();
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
    this.stack.push(activation);
    this.job.observer?.entered?.(routine.fn, activation.frameBase, args);
    this.enter(activation, activation.block);
  }

  private returnFrom(callee: Activation, instr: Instr): void {
    const result = instr.args.length > 0 ? this.argument(callee, instr, 0) : 0n;
    this.deactivate(result);
    const caller = this.stack.at(-1);
    if (!caller) {
      this.pipeline?.endedTask();
      return;
    }
    this.pipeline?.returned(caller);
    const { type } = must(caller.instr, "call");
    this.resume(caller, callee.routine.returnsInFileOf(type) ? result : 0n);
  }

  private deactivate(result?: Bits): void {
    this.job.observer?.left?.(result);
    const { entryStackPointer, routine } = must(this.stack.pop(), "activation");
    this.core.stackPointer = entryStackPointer;
    this.core.depth -= routine.depth;
  }

  private nameOf(activation: Activation): Bits {
    activation.name ??= ++this.chip.namedActivations;
    return activation.name;
  }

  private unwindTo(name: Bits): void {
    const target = this.stack.findLast((activation) => activation.name === name);
    if (!target || target === last(this.stack)) throw new Trap(CAUSES.badLongjmp);
    while (last(this.stack) !== target) this.deactivate();
    this.pipeline?.landed(target);
    this.resume(target, 0n);
  }

  private resume(caller: Activation, result: Bits): void {
    const { dests, type } = must(caller.instr, "call");
    caller.loseScratchRegisters();
    for (const dest of dests) {
      caller.write(dest, clean(wrap(type, result)));
      caller.pending.delete(dest);
    }
  }

  private useStack(activation: Activation, instr: Instr): void {
    if (instr.op === "frame") {
      const slot = must(activation.routine.frame.offsets.get(must(instr.slot, "slot")), "slot");
      const { bits, poisoned } = this.operations.value(activation, at(instr.args, 0));
      const address = wrap("ptr", BigInt(activation.frameBase + slot) + bits);
      activation.write(at(instr.dests, 0), { bits: address, poisoned });
    } else if (instr.op === "stackrestore") {
      const saved = Number(this.argument(activation, instr, 0));
      if (saved < this.core.stackBottom || saved > activation.frameBase) {
        throw new Trap(CAUSES.badStackRestore);
      }
      this.core.stackPointer = saved;
      this.job.observer?.stackMoved?.(instr, saved);
    } else {
      if (instr.op === "alloca") {
        const bytes = Number(BigInt.asUintN(64, this.argument(activation, instr, 0)));
        this.takeStack(alignUp(bytes, STACK_ALIGNMENT));
        this.job.observer?.stackMoved?.(instr, this.core.stackPointer);
      }
      activation.write(at(instr.dests, 0), clean(BigInt(this.core.stackPointer)));
    }
  }

  private takeStack(bytes: number): void {
    if (bytes > this.core.stackPointer - this.core.stackBottom)
      throw new Trap(CAUSES.stackOverflow);
    this.core.stackPointer -= bytes;
  }

  private checkBudget(): void {
    if ((this.pipeline?.clock.now ?? this.chip.instructions) > this.job.budget)
      throw new BudgetSpent(false);
  }
}
