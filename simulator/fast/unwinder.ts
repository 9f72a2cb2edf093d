/**
 * `setjmp` and `longjmp`. While a jump is under way, each function returns as soon as its call does,
 * up to the one with the wanted name. That is the host's work: the guest's clock stands still.
 */
import { HOST_LONGJMP, HOST_SETJMP, type Instr } from "../../compiler/ir/ir.ts";
import { must } from "../../compiler/ir/support.ts";
import { MAX_DEPTH } from "../loader/address-space.ts";
import type { Image } from "../loader/image.ts";
import type { Routine } from "../loader/routine.ts";
import type { Context } from "./context.ts";
import { fileType } from "./linkage.ts";
import type { Runtime } from "./runtime.ts";
import type { Stack } from "./stack.ts";
import { branch, type Code, loop, RETURN, when } from "./wasm/code.ts";
import type { Cell, Table } from "./wasm/memory.ts";
import type { Func } from "./wasm/module.ts";
import { constant, i32, i64 } from "./wasm/numeric.ts";

export interface Jumps {
  /** By depth, the name of each live activation that has called `setjmp`; elsewhere zero. */
  readonly names: Table;
  readonly latestName: Cell;
  /** The depth at which the jump that is under way lands; zero if there is none. */
  readonly landing: Cell;
  /** The depth below the running thread's activations. No jump leaves a task. */
  readonly floor: Cell;
  /** `(name)`: the depth of the caller with that name, or zero. */
  readonly find: Func;
}

export function jumpsOf({ state, own, module, depth }: Runtime, image: Image): Jumps | undefined {
  const jumps = ({ callees }: Routine) => callees.has(HOST_SETJMP) || callees.has(HOST_LONGJMP);
  if (!image.routines.some(jumps)) return undefined;
  const names = own.table("i64", MAX_DEPTH + 1);
  const find = module.define({ name: "i64" }, ["i32"], ({ name }, func) => {
    const at = func.local("i32");
    const differs = () => i64.ne(names.at(at.get).get, name.get);
    return [
      when(i64.eq(name.get, i64.const(0)), [i32.const(0), RETURN]),
      at.set(depth.get),
      loop((again) => when(at.tee(i32.sub(at.get, i32.const(1))), when(differs(), branch(again)))),
      at.get,
    ];
  });
  return {
    names,
    latestName: state.cell("i64"),
    landing: state.cell("i32"),
    floor: state.cell("i32"),
    find,
  };
}

/** One function's part in it. */
export class Unwinder {
  private readonly catches: boolean;

  constructor(
    private readonly context: Context,
    private readonly stack: Stack,
  ) {
    this.catches = context.routine.callees.has(HOST_SETJMP);
  }

  /** The result of `setjmp`'s host call. */
  nameActivation(): Code {
    const { latestName } = this.jumps;
    const unnamed = i64.eq(this.name.get, i64.const(0));
    return [when(unnamed, [latestName.increment(), this.name.set(latestName.get)]), this.name.get];
  }

  start(call: Instr, name: Code): Code {
    const { context } = this;
    const { landing, floor, find } = this.jumps;
    return [
      landing.set(find.call(name)),
      when(i32.le(landing.get, floor.get), context.trap(call, "badLongjmp")),
      context.pipeline?.control.unwinding(),
      this.abandon(),
    ];
  }

  afterCall(): Code {
    const { shared, runtime } = this.context;
    if (!shared.jumps) return undefined;
    const { landing } = shared.jumps;
    const passes =
      this.catches &&
      when(i32.eq(landing.get, runtime.depth.get), landing.set(i32.const(0)), this.abandon());
    return when(landing.get, passes || this.abandon());
  }

  /** Ends the activation, by a return or otherwise. */
  leave(): Code {
    return [this.catches && this.name.set(i64.const(0)), this.stack.leave()];
  }

  private abandon(): Code {
    const { returnType } = this.context.routine.fn;
    return [this.leave(), returnType && constant(fileType(returnType), 0n), RETURN];
  }

  private get jumps(): Jumps {
    return must(this.context.shared.jumps, "the state of jumps");
  }

  private get name(): Cell {
    return this.jumps.names.at(this.context.runtime.depth.get);
  }
}
