/** Calls of guest functions and of the host. */

import { HOST_FORK } from "../../compiler/ir/fork.ts";
import { directCallee } from "../../compiler/ir/instr.ts";
import { HOST_LONGJMP, HOST_SETJMP, type Instr } from "../../compiler/ir/ir.ts";
import { at } from "../../compiler/ir/support.ts";
import { HOST_CALL_INSTRUCTIONS } from "../engine.ts";
import { FUNCTION_POINTER_STEP, FUNCTION_POINTERS } from "../loader/address-space.ts";
import type { Context } from "./context.ts";
import type { Argument } from "./linkage.ts";
import { valueType } from "./registers.ts";
import { MAX_HOST_ARGUMENTS } from "./runtime.ts";
import type { Unwinder } from "./unwinder.ts";
import { type Code, DROP, seldom, when } from "./wasm/code.ts";
import { i32, i64, plus, recast } from "./wasm/numeric.ts";

/** A call in two parts. The first leaves the result on the operand stack, and the second takes it. */
export interface Call {
  readonly make: Code;
  readonly finish: Code;
}

export function translateCall(context: Context, unwinder: Unwinder, instr: Instr): Call {
  const { registers, pipeline, poison } = context;
  const { job, linkage } = context.shared;
  const args = (instr.argTypes ?? []).map((type, index) => ({
    type,
    value: registers.read(at(instr.args, index + 1), type),
  }));
  const callee = job.image.calleeOf(instr);
  const [dest] = instr.dests;
  const result = recast([], "i64", valueType(instr.type));
  const keep = dest === undefined ? DROP : registers.write(dest, instr.type, result);
  let call: Call;
  if (typeof callee === "string") {
    const action = hostAction(context, unwinder, instr, args);
    call = callee === HOST_FORK ? fork(context, action) : callHost(context, instr, action);
  } else if (callee) {
    call = callGuest(context, unwinder, instr, linkage.call(callee, args, instr.type));
  } else call = callThroughPointer(context, unwinder, instr, args);
  return {
    make: [context.consume(instr, instr.args), pipeline?.alat.clear(), call.make],
    finish: [
      keep,
      call.finish,
      dest !== undefined && poison.set(instr, dest, undefined),
      pipeline?.control.continueAfterCall(),
    ],
  };
}

function callGuest(context: Context, unwinder: Unwinder, instr: Instr, call: Code): Call {
  const { runtime, pipeline } = context;
  return {
    make: [
      runtime.callSites.at(runtime.depth.get).set(context.site(instr)),
      pipeline?.control.calling() ?? context.suspend(),
      call,
    ],
    finish: [unwinder.afterCall(), pipeline?.control.returnedTo() ?? context.resume()],
  };
}

function callThroughPointer(
  context: Context,
  unwinder: Unwinder,
  instr: Instr,
  args: Argument[],
): Call {
  const { job, linkage } = context.shared;
  const pointer = context.registers.read(at(instr.args, 0), "ptr");
  const offset = plus(pointer, -FUNCTION_POINTERS);
  const index = i32.wrap(i64.divu(offset, i64.const(FUNCTION_POINTER_STEP)));
  const invalid = i32.or(
    i64.geu(offset, i64.const(job.image.pointedTo.length * FUNCTION_POINTER_STEP)),
    i32.wrap(i64.and(offset, i64.const(FUNCTION_POINTER_STEP - 1))),
  );
  const follow = [
    when(seldom(invalid), context.trap(instr, "badCall", pointer)),
    context.pipeline?.control.indirect(index),
  ];
  const { make, finish } = callGuest(
    context,
    unwinder,
    instr,
    linkage.callThrough(index, args, instr.type),
  );
  return { make: [follow, make], finish };
}

function callHost(context: Context, instr: Instr, action: Code): Call {
  const make = [
    context.pipeline?.control.callingHost() ?? context.now.add(HOST_CALL_INSTRUCTIONS),
    context.checkBudget(context.site(instr)),
    context.suspend(),
    action,
  ];
  return { make, finish: context.resume() };
}

/** The scheduler charges for a fork, while the thread is stopped. */
function fork(context: Context, action: Code): Call {
  const { pipeline } = context;
  return {
    make: [pipeline?.control.forking(), context.suspend(), action],
    finish: pipeline?.control.returnedTo() ?? context.resume(),
  };
}

/** Leaves the result as an i64. */
function hostAction(context: Context, unwinder: Unwinder, instr: Instr, args: Argument[]): Code {
  const { hostArguments, imports } = context.runtime;
  const values = args.map(({ type, value }) => recast(value, valueType(type), "i64"));
  const name = directCallee(instr);
  if (name === HOST_SETJMP) return unwinder.nameActivation();
  if (name === HOST_LONGJMP) return unwinder.start(instr, values[0] ?? i64.const(0));
  return [
    values.slice(0, MAX_HOST_ARGUMENTS).map((value, i) => hostArguments.fixed(i).set(value)),
    imports.hostCall.call(context.site(instr)),
  ];
}
