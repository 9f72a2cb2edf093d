/** How guest functions reach one another: directly by their own signatures, or through thunks. */
import type { Type } from "../../compiler/ir/ir.ts";
import { isFloat } from "../../compiler/ir/ops.ts";
import { at } from "../../compiler/ir/support.ts";
import type { Image } from "../loader/image.ts";
import { matchArguments, type Routine } from "../loader/routine.ts";
import { valueType } from "./registers.ts";
import { type Code, DROP, select } from "./wasm/code.ts";
import { callIndirect, type Func, type Module } from "./wasm/module.ts";
import { constant, i32, i64, recast } from "./wasm/numeric.ts";

export interface Argument {
  readonly type: Type;
  readonly value: Code;
}

/** Results travel as the whole register of their file. */
export function fileType(type: Type): "i64" | "f64" {
  return isFloat(type) ? "f64" : "i64";
}

export class Linkage {
  /** One for each function pointer, in order. */
  readonly thunks: readonly Func[];
  private readonly functions: readonly Func[];
  /** A thunk takes whether its caller expects a float, then these: enough for any function. */
  private readonly thunkParams: readonly ("i64" | "f64")[];

  constructor(
    private readonly module: Module,
    image: Image,
  ) {
    this.functions = image.routines.map(({ fn, paramTypes }) =>
      module.declare(paramTypes.map(valueType), fn.returnType ? [fileType(fn.returnType)] : []),
    );
    this.thunkParams = (["i64", "f64"] as const).flatMap((file) => {
      const counts = image.pointedTo.map(
        ({ paramTypes }) => paramTypes.filter((type) => fileType(type) === file).length,
      );
      return new Array<typeof file>(counts.reduce((a, b) => Math.max(a, b), 0)).fill(file);
    });
    this.thunks = image.pointedTo.map((routine) => this.defineThunk(routine));
  }

  functionOf(routine: Routine): Func {
    return at(this.functions, routine.index);
  }

  /** Leaves the result, as the caller's `type` sees it, as an i64. */
  call(callee: Routine, args: readonly Argument[], type: Type): Code {
    const { returnType } = callee.fn;
    const call = this.functionOf(callee).call(pass(callee.paramTypes, args));
    if (callee.returnsInFileOf(type)) return recast(call, fileType(type), "i64");
    return [call, returnType && DROP, i64.const(0)];
  }

  callThrough(index: Code, args: readonly Argument[], type: Type): Code {
    const wantsFloat = constant("i32", isFloat(type) ? 1n : 0n);
    const signature = this.module.signature(["i32", ...this.thunkParams], ["i64"]);
    return callIndirect(signature, index, [wantsFloat, pass(this.thunkParams, args)]);
  }

  private defineThunk(routine: Routine): Func {
    const thunk = this.module.declare(["i32", ...this.thunkParams], ["i64"]);
    const args = thunk.params.slice(1).map(({ type, get }) => ({ type, value: get }));
    const type = routine.fn.returnType ?? "i64";
    const result = this.call(routine, args, type);
    const wantsFloat = at(thunk.params, 0).get;
    const zero = i64.const(0);
    thunk.emit(select(isFloat(type) ? wantsFloat : i32.eqz(wantsFloat), result, zero));
    return thunk;
  }
}

function pass(paramTypes: readonly Type[], args: readonly Argument[]): Code {
  const argTypes = args.map(({ type }) => type);
  return matchArguments(paramTypes, argTypes, args).map((arg, index) => {
    const wanted = valueType(at(paramTypes, index));
    return arg ? recast(arg.value, valueType(arg.type), wanted) : constant(wanted, 0n);
  });
}
