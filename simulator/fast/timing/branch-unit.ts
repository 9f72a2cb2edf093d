/**
 * Mispredictions, and what a call or return does to the core. The functions here take and give back
 * the two times, or hand them on through memory, which keeps the code at each site small.
 */
import type { Instr } from "../../../compiler/ir/ir.ts";
import type { Machine } from "../../../compiler/target/machine.ts";
import type { Runtime } from "../runtime.ts";
import { Time } from "../time.ts";
import { type Code, type Local, when } from "../wasm/code.ts";
import type { Cell } from "../wasm/memory.ts";
import type { Func } from "../wasm/module.ts";
import { i32 } from "../wasm/numeric.ts";
import type { FetchTimes, FrontEnd } from "./front-end.ts";
import { accountAt, type Ledger } from "./ledger.ts";
import { Predictor } from "./predictor.ts";
import type { RegisterStack } from "./register-stack.ts";

const TIMES = { now: "i64", delivered: "i64" } as const;

function timesOf({ now, delivered }: Record<keyof typeof TIMES, Local>): FetchTimes {
  return { now: new Time(now), delivered: new Time(delivered) };
}

export class BranchUnit {
  readonly predictor: Predictor;
  /** `(pattern table, taken, flushes, now, delivered)`: predicts a branch, and gives both new times. */
  readonly conditional: Func;
  /** `(now, delivered)`: a function stops running. */
  readonly suspend: Func;
  /** `(locals, now, delivered)`: the same, for a call. */
  readonly call: Func;
  /** `(already mispredicted, flushes, now, delivered)`: the same, for a return. */
  readonly return: Func;
  /** `(locals, account)`: a caller runs again, and needs that many registers back. Gives both times. */
  readonly returnedTo: Func;
  /** Gives both times, as they were handed on. */
  readonly resume: Code;
  private readonly penalty: number;
  private readonly flushes = new Map<Instr, Cell>();

  constructor(
    runtime: Runtime,
    { branch }: Machine,
    private readonly ledger: Ledger,
    frontEnd: FrontEnd,
    registerStack: RegisterStack,
  ) {
    const { module } = runtime;
    const predictor = new Predictor(runtime.own, branch);
    this.predictor = predictor;
    this.penalty = branch.mispredictPenalty;

    const stop = ({ now, delivered }: FetchTimes): Code => [
      runtime.now.set(now.get()),
      frontEnd.delivered.set(delivered.get()),
    ];
    this.conditional = module.define(
      { table: "i32", taken: "i32", flushes: "i32", ...TIMES },
      ["i64", "i64"],
      (params, func) => {
        const scratch = { pattern: func.local("i32"), counter: func.local("i32") };
        const wrong = predictor.direction(params.table.get, params.taken.get, scratch);
        const flush = this.flushIf(wrong, accountAt(params.flushes), timesOf(params));
        return [flush, params.now.get, params.delivered.get];
      },
    );
    this.suspend = module.define(TIMES, [], (params) => stop(timesOf(params)));
    this.call = module.define({ locals: "i64", ...TIMES }, [], (params) => [
      predictor.pushReturn(),
      registerStack.push(params.locals.get),
      stop(timesOf(params)),
    ]);
    this.return = module.define({ flushed: "i32", flushes: "i32", ...TIMES }, [], (params) => {
      const wrong = i32.gtu(predictor.popReturn(), params.flushed.get);
      const times = timesOf(params);
      return [this.flushIf(wrong, accountAt(params.flushes), times), stop(times)];
    });
    this.returnedTo = module.define(
      { locals: "i64", account: "i32" },
      ["i64", "i64"],
      ({ locals, account }, func) => {
        const now = new Time(func.local("i64"));
        return [
          now.set(runtime.now.get),
          registerStack.pop(now, locals.get, accountAt(account)),
          [now.get(), frontEnd.delivered.get],
        ];
      },
    );
    this.resume = [runtime.now.get, frontEnd.delivered.get];
  }

  /** The counter of a branch's mispredictions. */
  flushesOf(branch: Instr): Cell {
    const known = this.flushes.get(branch);
    if (known) return known;
    const tally = this.ledger.tally();
    const { counter } = tally;
    tally.add(["mispredictions"]);
    this.ledger.charge(branch, "branchFlush", counter, this.penalty);
    this.flushes.set(branch, counter);
    return counter;
  }

  flushIf(mispredicted: Code, flushes: Cell, { now, delivered }: FetchTimes): Code {
    return when(mispredicted, [
      flushes.increment(),
      now.add(this.penalty),
      delivered.set(now.get()),
    ]);
  }
}
