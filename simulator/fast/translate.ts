/** Translates one guest function into one WebAssembly function. */
import type { Block, Instr, Reg } from "../../compiler/ir/ir.ts";
import { isTerminator, OPS } from "../../compiler/ir/ops.ts";
import { at } from "../../compiler/ir/support.ts";
import type { Routine } from "../loader/routine.ts";
import { isPredicted } from "../timing/rules.ts";
import { translateLoad, translateStore } from "./access.ts";
import { compute, isIntegerDivision } from "./arithmetic.ts";
import { translateCall } from "./calls.ts";
import { Context, type Shared } from "./context.ts";
import { ControlFlow } from "./control-flow.ts";
import { Exits } from "./exits.ts";
import { mayRecurse } from "./kernels.ts";
import { fileType } from "./linkage.ts";
import { valueType } from "./registers.ts";
import { Resumption } from "./resumption.ts";
import { Stack } from "./stack.ts";
import { Unwinder } from "./unwinder.ts";
import { type Code, choose, RETURN, UNREACHABLE, when } from "./wasm/code.ts";
import { constant, i32, i64, recast } from "./wasm/numeric.ts";

export function translateRoutine(shared: Shared, routine: Routine): void {
  new Translator(new Context(shared, routine)).emit();
}

class Translator {
  private readonly flow: ControlFlow;
  private readonly exits: Exits;
  private readonly stack: Stack;
  private readonly unwinder: Unwinder;
  /** If the function can reach a fork. */
  private readonly resumption: Resumption | undefined;

  constructor(private readonly context: Context) {
    const { routine, func } = context;
    const { job, jumps, stops } = context.shared;
    const resumed = routine.fn.blocks.filter((block) => stops?.callsIn(block).length);
    // After a `longjmp` or a fork, a call is followed by a return, which no kernel can make.
    const kernelsMayCall = () =>
      !jumps && !stops?.routines.has(routine) && !mayRecurse(job.image, routine);
    this.flow = new ControlFlow(context.runtime, routine, func, new Set(resumed), kernelsMayCall);
    this.resumption = stops?.routines.has(routine)
      ? new Resumption(context, stops, this.flow)
      : undefined;
    this.exits = new Exits(context, this.flow);
    this.stack = new Stack(context);
    this.unwinder = new Unwinder(context, this.stack);
  }

  emit(): void {
    const { context } = this;
    const { func, pipeline } = context;
    const entry = context.runtime.site(context.routine, undefined, true);
    const prologue = [
      context.resume(),
      context.checkBudget(entry),
      this.stack.enter(entry),
      pipeline?.control.entered(),
    ];
    func.emit(this.resumption?.begin(prologue) ?? prologue);
    this.flow.layOut((block) => this.emitBlock(block));
    func.emit(UNREACHABLE);
    this.resumption?.end();
  }

  private emitBlock(block: Block): void {
    const { context } = this;
    const { func, now, pipeline } = context;
    func.emit(this.resumption?.beginBlock(block));
    now.beginBlock();
    if (pipeline) pipeline.beginBlock(block);
    else now.advance(block.instrs.length);
    func.emit(context.shared.profiler?.entered(block));
    for (const instr of block.instrs) {
      func.emit(pipeline?.issue());
      if (instr.op === "nop") continue;
      if (this.resumption?.mayStopAt(instr)) func.emit(this.mayStop(block, instr, this.resumption));
      else func.emit(this.guarded(block, instr));
      context.registers.release(instr);
      if (isTerminator(instr)) return;
    }
    const next = context.routine.after(block);
    func.emit(next ? this.exits.fallInto(next) : context.trap(block.instrs.at(-1), "ranOffEnd"));
  }

  private guarded(block: Block, instr: Instr): Code {
    const { context } = this;
    const { registers, pipeline } = context;
    const rotation = instr.rotates && [
      registers.rotate(),
      context.poison.rotate(instr),
      pipeline?.rotate(),
    ];
    if (instr.guard === undefined) return [rotation, this.effect(block, instr), pipeline?.wrote()];

    const { read, guard } = this.copyGuard(instr, instr.guard);
    if (OPS[instr.op].kind === "pure" && !isIntegerDivision(instr)) {
      const writes = instr.mode === "unc" ? undefined : guard;
      return [read, this.pure(instr, guard), pipeline?.wrote(writes)];
    }
    return [
      read,
      isPredicted(instr) && pipeline?.control.conditional(guard),
      rotation,
      when(guard, [pipeline?.enabled(), this.effect(block, instr), pipeline?.wrote()]),
    ];
  }

  /** The instruction may overwrite its own guard. */
  private copyGuard(instr: Instr, reg: Reg): { read: Code; guard: Code } {
    const { context } = this;
    const copy = context.registers.temporary("guard", "i32");
    const read = [context.consume(instr, [reg]), copy.set(context.registers.read(reg, "pred"))];
    return { read, guard: copy.get };
  }

  /** A call in the middle of which the function may be resumed, so no construct spans that. */
  private mayStop(block: Block, call: Instr, resumption: Resumption): Code {
    const { pipeline } = this.context;
    const copy = call.guard === undefined ? undefined : this.copyGuard(call, call.guard);
    const ifEnabled = (code: Code): Code => (copy ? when(copy.guard, code) : code);
    const predict = copy && [copy.read, pipeline?.control.conditional(copy.guard)];
    const enabled = copy && pipeline?.enabled();
    const { make, finish } = translateCall(this.context, this.unwinder, call);
    return [
      predict,
      ifEnabled([enabled, make, resumption.afterCall(block, call)]),
      resumption.landing(),
      ifEnabled([resumption.result.get, finish, pipeline?.wrote()]),
    ];
  }

  /** What an instruction does if its guard allows. */
  private effect(block: Block, instr: Instr): Code {
    const { context, stack } = this;
    const { pipeline } = context;
    const consumed = (): Code => context.consume(instr, instr.args);
    switch (instr.op) {
      case "load":
        return translateLoad(context, instr);
      case "store":
        return translateStore(context, instr);
      case "alloca":
        return [consumed(), stack.allocate(instr), this.cleanResult(instr, stack.pointer())];
      case "stacksave":
        return this.cleanResult(instr, stack.pointer());
      case "stackrestore":
        return [consumed(), stack.restore(instr)];
      case "call": {
        const { make, finish } = translateCall(context, this.unwinder, instr);
        return [make, finish];
      }
      case "ret":
        return [consumed(), this.return(instr)];
      case "jump":
      case "branch":
      case "switch":
      case "jumptable":
      case "check":
        return this.exits.translate(block, instr);
      case "unreachable":
        return context.trap(instr, "unreachable");
      case "alloc":
        return [
          pipeline?.control.alloc(),
          instr.dests.length > 0 && this.cleanResult(instr, i64.const(0)),
        ];
      case "regionbegin":
      case "regionend":
        return pipeline && this.marker(instr);
      case "fromspecial":
      case "undef":
        return this.cleanResult(instr, i64.const(0));
      case "tospecial":
        return consumed();
      case "phi":
        return undefined;
      default:
        return this.pure(instr, undefined);
    }
  }

  /** A guard selects the result, which spares the host a branch that it would often mispredict. */
  private pure(instr: Instr, guard: Code): Code {
    const { context } = this;
    const { registers, poison } = context;
    const poisoned = poison.of(instr, instr.args);
    let value = instr.op === "frame" ? this.stack.slotAddress(instr) : compute(context, instr);
    if (instr.op === "cmp") return this.compare(instr, value, poisoned, guard);
    if (poisoned !== undefined && isIntegerDivision(instr)) {
      const type = valueType(instr.type);
      value = choose(type, poisoned, constant(type, 0n), value);
    }
    const dest = at(instr.dests, 0);
    return [
      registers.write(dest, instr.type, value, guard),
      poison.set(instr, dest, poisoned, guard),
    ];
  }

  private compare(instr: Instr, holds: Code, poisoned: Code, guard: Code): Code {
    const { registers, poison } = this.context;
    const { mode } = instr;
    const outcome = registers.temporary("outcome", "i32");
    const both = (a: Code, b: Code): Code => (b === undefined ? a : i32.and(a, b));
    const valid = (value: Code): Code =>
      both(value, poisoned === undefined ? undefined : i32.eqz(poisoned));
    const writes = instr.dests.map((dest, index) => {
      const old = registers.read(dest, "pred");
      const own = valid(
        index === 1 && mode !== "and" && mode !== "or" ? i32.eqz(outcome.get) : outcome.get,
      );
      if (mode === "or") return registers.write(dest, "pred", i32.or(old, both(own, guard)));
      if (mode === "unc") return registers.write(dest, "pred", both(own, guard));
      return registers.write(dest, "pred", mode === "and" ? i32.and(old, own) : own, guard);
    });
    const flags = instr.dests.map((dest) => poison.set(instr, dest, undefined, guard));
    return [outcome.set(holds), writes, flags];
  }

  private cleanResult(instr: Instr, value: Code): Code {
    const { registers, poison } = this.context;
    const dest = at(instr.dests, 0);
    return [registers.write(dest, "i64", value), poison.set(instr, dest, undefined)];
  }

  private return({ args, type }: Instr): Code {
    const { context } = this;
    const { returnType } = context.routine.fn;
    const value = context.registers.read(args[0] ?? 0n, type);
    return [
      context.pipeline?.control.returning() ?? context.suspend(),
      this.unwinder.leave(),
      returnType && recast(value, valueType(type), fileType(returnType)),
      RETURN,
    ];
  }

  private marker(instr: Instr): Code {
    const { context } = this;
    const report = context.runtime.imports.marker.call(context.site(instr));
    return [context.suspend(), report, context.resume()];
  }
}
