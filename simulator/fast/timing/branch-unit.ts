/**
 * Mispredictions, and what a call or return does to the core. The functions here take and give back
 * the two times, or hand them on through memory, which keeps the code at each site small.
 */
import type { Machine } from "../../../compiler/target/machine.ts";
import type { Runtime } from "../runtime.ts";
import { Time } from "../time.ts";
import { type Code, type Local, when } from "../wasm/code.ts";
import type { Cell } from "../wasm/memory.ts";
import type { Func } from "../wasm/module.ts";
import { i32, i64 } from "../wasm/numeric.ts";
import type { FetchTimes, FrontEnd } from "./front-end.ts";
import type { Ledger } from "./ledger.ts";
import { Predictor } from "./predictor.ts";
import type { RegisterStack } from "./register-stack.ts";

const TIMES = { now: "i64", delivered: "i64" } as const;

function timesOf({ now, delivered }: Record<keyof typeof TIMES, Local>): FetchTimes {
  return { now: new Time(now), delivered: new Time(delivered) };
}

export class BranchUnit {
  readonly predictor: Predictor;
  /** `(pattern table, taken, now, delivered)`: predicts a branch, and gives both new times. */
  readonly conditional: Func;
  /** `(function, now, delivered)`: the function stops running. */
  readonly suspend: Func;
  /** `(function, locals, now, delivered)`: the same, for a call. */
  readonly call: Func;
  /** `(function, already mispredicted, now, delivered)`: the same, for a return. */
  readonly return: Func;
  /** `(function, locals)`: it runs again, and needs that many registers back. Gives both times. */
  readonly resume: Func;
  private readonly mispredictions: Cell;
  private readonly penalty: number;

  constructor(
    runtime: Runtime,
    { branch }: Machine,
    ledger: Ledger,
    frontEnd: FrontEnd,
    registerStack: RegisterStack,
  ) {
    const { module } = runtime;
    const predictor = new Predictor(runtime.state, branch);
    const tally = ledger.tally();
    tally.add("mispredictions", 1);
    tally.add("branchFlush", branch.mispredictPenalty);
    this.predictor = predictor;
    this.mispredictions = tally.counter;
    this.penalty = branch.mispredictPenalty;

    const stop = (fn: Local, { now, delivered }: FetchTimes): Code => [
      runtime.now.set(now.get()),
      frontEnd.delivered.set(delivered.get()),
      ledger.functions.at(fn.get).add(now.get()),
    ];
    this.conditional = module.define(
      { table: "i32", taken: "i32", ...TIMES },
      ["i64", "i64"],
      (params, func) => {
        const scratch = { pattern: func.local("i32"), counter: func.local("i32") };
        const wrong = predictor.direction(params.table.get, params.taken.get, scratch);
        return [this.flushIf(wrong, timesOf(params)), params.now.get, params.delivered.get];
      },
    );
    this.suspend = module.define({ fn: "i32", ...TIMES }, [], (params) =>
      stop(params.fn, timesOf(params)),
    );
    this.call = module.define({ fn: "i32", locals: "i64", ...TIMES }, [], (params) => [
      predictor.pushReturn(),
      registerStack.push(params.locals.get),
      stop(params.fn, timesOf(params)),
    ]);
    this.return = module.define({ fn: "i32", flushed: "i32", ...TIMES }, [], (params) => [
      this.flushIf(i32.gtu(predictor.popReturn(), params.flushed.get), timesOf(params)),
      stop(params.fn, timesOf(params)),
    ]);
    this.resume = module.define(
      { fn: "i32", locals: "i64" },
      ["i64", "i64"],
      ({ fn, locals }, func) => {
        const now = new Time(func.local("i64"));
        const selfTime = ledger.functions.at(fn.get);
        return [
          now.set(runtime.now.get),
          selfTime.set(i64.sub(selfTime.get, now.get())),
          registerStack.pop(now, locals.get),
          [now.get(), frontEnd.delivered.get],
        ];
      },
    );
  }

  flushIf(mispredicted: Code, { now, delivered }: FetchTimes): Code {
    const flush = [
      this.mispredictions.increment(),
      now.add(this.penalty),
      delivered.set(now.get()),
    ];
    return when(mispredicted, flush);
  }
}
