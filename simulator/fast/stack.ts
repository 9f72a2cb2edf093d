/** The guest's stack: frames, dynamic allocation and the limit on nested calls. */
import { STACK_ALIGNMENT } from "../../compiler/ir/function.ts";
import type { Instr } from "../../compiler/ir/ir.ts";
import { at, must } from "../../compiler/ir/support.ts";
import { STACK_POINTER } from "../../compiler/target/registers.ts";
import { MAX_DEPTH } from "../loader/address-space.ts";
import type { Context } from "./context.ts";
import { type Code, type Local, seldom, when } from "./wasm/code.ts";
import { i32, i64, plus } from "./wasm/numeric.ts";

export class Stack {
  private readonly atEntry: Local;
  /** Whether the function moves the stack pointer, and so has to put it back. */
  private readonly moves: boolean;

  constructor(private readonly context: Context) {
    const { fn, frame } = context.routine;
    this.atEntry = context.func.local("i32");
    this.moves =
      frame.size > 0 ||
      fn.blocks.some(({ instrs }) =>
        instrs.some(({ op }) => op === "alloca" || op === "stackrestore"),
      );
  }

  enter(site: Code): Code {
    const { runtime, routine, registers } = this.context;
    const overflow = runtime.trap(site, "stackOverflow");
    const usesPointer = routine.allocated && routine.registers.has(STACK_POINTER);
    return [
      when(seldom(i32.gt(runtime.depth.get, i32.const(MAX_DEPTH - routine.depth))), overflow),
      this.atEntry.set(runtime.stackPointer.get),
      routine.frame.size > 0 && [
        when(seldom(i32.ltu(this.atEntry.get, runtime.stackLimit(routine.frame.size))), overflow),
        runtime.stackPointer.set(i32.wrap(this.frameBase())),
      ],
      runtime.depth.increment(routine.depth),
      usesPointer && registers.write(STACK_POINTER, "ptr", i64.extendUnsigned(this.atEntry.get)),
    ];
  }

  leave(): Code {
    const { runtime, routine } = this.context;
    return [
      this.moves && runtime.stackPointer.set(this.atEntry.get),
      runtime.depth.increment(-routine.depth),
    ];
  }

  /** The result of `frame`. */
  slotAddress(instr: Instr): Code {
    const { routine, registers } = this.context;
    const offset = must(routine.frame.offsets.get(must(instr.slot, "slot")), "slot offset");
    return i64.add(this.frameBase(offset), registers.read(at(instr.args, 0), "i64"));
  }

  pointer(): Code {
    return i64.extendUnsigned(this.context.runtime.stackPointer.get);
  }

  allocate(instr: Instr): Code {
    const { context } = this;
    const bytes = context.registers.read(at(instr.args, 0), "i64");
    const aligned = i64.and(plus(bytes, STACK_ALIGNMENT - 1), i64.const(-STACK_ALIGNMENT));
    const room = i64.sub(this.pointer(), this.bottom());
    const overflows = i32.or(i64.gtu(bytes, room), i64.gtu(aligned, room));
    return [
      when(overflows, context.trap(instr, "stackOverflow")),
      context.runtime.stackPointer.set(i32.wrap(i64.sub(this.pointer(), aligned))),
    ];
  }

  restore(instr: Instr): Code {
    const { context } = this;
    const saved = context.registers.read(at(instr.args, 0), "ptr");
    const outside = i32.or(i64.lt(saved, this.bottom()), i64.gt(saved, this.frameBase()));
    return [
      when(outside, context.trap(instr, "badStackRestore")),
      context.runtime.stackPointer.set(i32.wrap(saved)),
    ];
  }

  private bottom(): Code {
    return i64.extendUnsigned(this.context.runtime.stackLimit());
  }

  private frameBase(offset = 0): Code {
    return plus(i64.extendUnsigned(this.atEntry.get), offset - this.context.routine.frame.size);
  }
}
