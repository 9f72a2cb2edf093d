/** Interprets one thread: the program itself, or a task. */
import { wrap } from "../../compiler/ir/bits.ts";
import { HOST_FORK } from "../../compiler/ir/fork.ts";
import { type Bits, HOST_LONGJMP, HOST_SETJMP, type Instr } from "../../compiler/ir/ir.ts";
import { at, must } from "../../compiler/ir/support.ts";
import { HOST_CALL_INSTRUCTIONS, type Job } from "../engine.ts";
import { Trap } from "../host/index.ts";
import { matchArguments, type Routine } from "../loader/routine.ts";
import { badCall, CAUSES, REPORTED_FRAMES } from "../stops.ts";
import { type Fork, readFork, type Thread } from "../tasks/thread.ts";
import { isPredicted } from "../timing/rules.ts";
import type { StackFrame } from "../types.ts";
import { type Activation, clean } from "./activation.ts";
import { CallStack } from "./call-stack.ts";
import { ControlFlow } from "./control-flow.ts";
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
  private readonly job: Job;
  private readonly operations: Operations;
  private readonly pipeline: Pipeline | undefined;
  private readonly stack: CallStack;
  private readonly flow: ControlFlow;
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
    this.stack = new CallStack(chip, core);
    this.flow = new ControlFlow(chip, core);
  }

  get cycle(): number {
    return this.pipeline?.clock.now ?? 0;
  }

  skipTo(cycle: number): void {
    this.pipeline?.skipTo(cycle);
  }

  run(cycle?: number): Fork | undefined {
    const { chip, pipeline, stack, start } = this;
    chip.running = this;
    chip.memory.announceCore(start.coreNumber ?? 0);
    if (cycle !== undefined) this.skipTo(cycle);
    if (this.fork) this.join();
    else {
      if (start.parent) pipeline?.startedTask();
      this.activate(start.routine, start.args);
    }
    while (stack.top && !this.fork) this.step(stack.top);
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
    const frames: StackFrame[] = [];
    let thread: Interpreter | undefined = this;
    for (; thread && frames.length < REPORTED_FRAMES; thread = thread.start.parent) {
      frames.push(...thread.stack.frames());
    }
    return frames.slice(0, REPORTED_FRAMES);
  }

  private join(): void {
    const parent = must(this.stack.top, "activation");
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
      this.flow.enter(activation, following);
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
        this.stack.execute(activation, instr);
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
        this.flow.leave(activation, instr, this.flow.chooseTarget(activation, instr));
        break;
      case "check":
        if (!operations.fails(activation, instr)) break;
        pipeline?.recovering();
        this.flow.leave(activation, instr, 0);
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
        this.operations.argument(activation, instr, 0);
        break;
      case "phi":
      case "nop":
        break;
      default:
        operations.compute(activation, instr);
    }
  }

  private call(caller: Activation, instr: Instr): void {
    const { image } = this.job;
    const argTypes = instr.argTypes ?? [];
    const args = argTypes.map((_, index) => this.operations.argument(caller, instr, index + 1));
    const callee =
      image.calleeOf(instr) ?? this.followPointer(this.operations.argument(caller, instr, 0));
    this.job.observer?.calling?.(instr);
    if (callee === HOST_FORK) {
      this.fork = readFork(instr, args, image, this.chip.memory);
      this.pipeline?.forked(caller.routine);
    } else if (typeof callee === "string") {
      this.pipeline?.calledHost();
      this.chip.instructions += HOST_CALL_INSTRUCTIONS;
      this.chip.checkBudget(this.core);
      if (callee === HOST_LONGJMP) this.resume(this.stack.unwindTo(args[0] ?? 0n), 0n);
      else if (callee === HOST_SETJMP) this.resume(caller, this.stack.nameOf(caller));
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
    const activation = this.stack.push(routine, args);
    this.flow.enter(activation, activation.block);
  }

  private returnFrom(callee: Activation, instr: Instr): void {
    const result = instr.args.length > 0 ? this.operations.argument(callee, instr, 0) : 0n;
    this.stack.pop(result);
    const caller = this.stack.top;
    if (!caller) {
      this.pipeline?.endedTask();
      return;
    }
    this.pipeline?.returned(caller);
    const { type } = must(caller.instr, "call");
    this.resume(caller, callee.routine.returnsInFileOf(type) ? result : 0n);
  }

  private resume(caller: Activation, result: Bits): void {
    const { dests, type } = must(caller.instr, "call");
    caller.loseScratchRegisters();
    for (const dest of dests) {
      caller.write(dest, clean(wrap(type, result)));
      caller.pending.delete(dest);
    }
  }
}
