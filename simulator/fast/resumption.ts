/**
 * Stopping at a fork and going on later, which WebAssembly cannot do by itself. While a thread stops,
 * each of its functions hands its locals to the host and returns. The host later calls them again,
 * innermost first, and each takes its locals back and branches to just after its call. Only functions
 * that can reach a fork have this code.
 */
import { HOST_FORK } from "../../compiler/ir/fork.ts";
import { entryBlock } from "../../compiler/ir/function.ts";
import type { Block, Instr } from "../../compiler/ir/ir.ts";
import { isFloat, isTerminator } from "../../compiler/ir/ops.ts";
import { must } from "../../compiler/ir/support.ts";
import type { Image } from "../loader/image.ts";
import type { Routine } from "../loader/routine.ts";
import type { Context } from "./context.ts";
import type { ControlFlow } from "./control-flow.ts";
import { fileType, type Linkage } from "./linkage.ts";
import type { Runtime } from "./runtime.ts";
import { branch, type Code, END, Label, type Local, openBlock, RETURN, when } from "./wasm/code.ts";
import type { Cell, Table } from "./wasm/memory.ts";
import { type Func, MAX_LOCALS } from "./wasm/module.ts";
import { constant, i32, i64 } from "./wasm/numeric.ts";
import { restore, save } from "./wasm/outline.ts";

const LOCAL_BYTES = 8;

/** What the functions of a program that forks share with the host. */
export class Stops {
  /** The functions that can reach a fork. */
  readonly routines = new Set<Routine>();
  readonly stopping: Cell;
  readonly resuming: Cell;
  /** One activation's locals, on their way to or from the host. */
  readonly locals: Table;
  /** What the latest resumed function returned, as a caller that expects each file sees it. */
  readonly results: Readonly<Record<"i64" | "f64", Cell>>;
  private throughPointers = false;

  constructor(
    private readonly runtime: Runtime,
    private readonly image: Image,
  ) {
    const { state } = runtime;
    this.stopping = state.cell("i32");
    this.resuming = state.cell("i32");
    this.locals = state.table("i64", MAX_LOCALS);
    this.results = { i64: state.cell("i64"), f64: state.cell("i64") };
    for (let known = -1; known < this.routines.size; ) {
      known = this.routines.size;
      for (const routine of image.routines) {
        const stops = routine.fn.blocks.some((block) => this.callsIn(block).length > 0);
        if (stops) this.routines.add(routine);
      }
      this.throughPointers = image.pointedTo.some((routine) => this.routines.has(routine));
    }
  }

  /** The calls at which a thread may stop. */
  callsIn({ instrs }: Block): Instr[] {
    const end = instrs.findIndex(isTerminator);
    return instrs.filter((instr, place) => {
      if (instr.op !== "call" || (end >= 0 && place > end)) return false;
      const callee = this.image.calleeOf(instr);
      if (callee === undefined) return this.throughPointers;
      return typeof callee === "string" ? callee === HOST_FORK : this.routines.has(callee);
    });
  }

  /** What the host calls to resume an activation of this function. */
  resumer(linkage: Linkage, routine: Routine): Func {
    const type = routine.fn.returnType ?? "i64";
    return this.runtime.module.define({}, [], () => [
      this.resuming.set(i32.const(1)),
      this.results[fileType(type)].set(linkage.call(routine, [], type)),
      this.results[isFloat(type) ? "i64" : "f64"].set(i64.const(0)),
    ]);
  }
}

/** One function's part in it. */
export class Resumption {
  /** The result of a call that may stop, as an i64. */
  readonly result: Local;
  /** The number of the call after which it is resuming, from 1; otherwise zero. */
  private readonly point: Local;
  private readonly points = new Map<Instr, number>();
  private readonly save = new Label();

  constructor(
    private readonly context: Context,
    private readonly stops: Stops,
    private readonly flow: ControlFlow,
  ) {
    this.result = context.func.local("i64");
    this.point = context.func.local("i32");
  }

  mayStopAt(instr: Instr): boolean {
    return this.points.has(instr);
  }

  begin(prologue: Code): Code {
    const entry = this.flow.announce(entryBlock(this.context.routine.fn));
    return [openBlock(this.save), when(i32.eqz(this.point.get), [prologue, entry])];
  }

  /** Opens a construct for each of the block's calls that may stop. `landing` closes one. */
  beginBlock(block: Block): Code {
    const { point, points, result, stops } = this;
    const calls = stops.callsIn(block).map((call) => ({ call, label: new Label() }));
    const skips = calls.map(({ call, label }) => {
      points.set(call, points.size + 1);
      return when(i32.eq(point.get, i32.const(points.size)), [
        point.set(i32.const(0)),
        result.set(stops.results[fileType(call.type)].get),
        branch(label),
      ]);
    });
    return [calls.map(({ label }) => openBlock(label)).reverse(), skips];
  }

  /** Takes the call's result from the operand stack. */
  afterCall(block: Block, call: Instr): Code {
    const number = i32.const(must(this.points.get(call), "call that may stop"));
    const stop = [this.point.set(number), this.flow.announce(block), branch(this.save)];
    return [this.result.pop, when(this.stops.stopping.get, stop)];
  }

  landing(): Code {
    return END;
  }

  /** To be called last, when the function has all its locals. */
  end(): void {
    const { func, routine, runtime } = this.context;
    const { locals, resuming } = this.stops;
    const { returnType } = routine.fn;
    const all = func.locals;
    const place = (index: number) => locals.fixed(index).address;
    func.emit([
      END,
      all.map((local, index) => save(local, place(index))),
      runtime.imports.saveLocals.call(
        i32.const(routine.index),
        i32.const(all.length * LOCAL_BYTES),
      ),
      returnType && constant(fileType(returnType), 0n),
      RETURN,
    ]);
    const restored = all.map((local, index) => restore(local, place(index)));
    func.prepend(when(resuming.get, [resuming.set(i32.const(0)), restored]));
  }
}
