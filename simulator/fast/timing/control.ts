/** The timing of branches, calls and returns, as code to inline in one function. */
import { entryBlock } from "../../../compiler/ir/function.ts";
import type { Block } from "../../../compiler/ir/ir.ts";
import { at } from "../../../compiler/ir/support.ts";
import type { Routine } from "../../loader/routine.ts";
import type { Stall } from "../../types.ts";
import type { Registers } from "../registers.ts";
import type { Time } from "../time.ts";
import type { Code, Local } from "../wasm/code.ts";
import type { Cell } from "../wasm/memory.ts";
import type { Func } from "../wasm/module.ts";
import { i32, i64 } from "../wasm/numeric.ts";
import type { Core } from "./core.ts";
import type { Cursor } from "./cursor.ts";
import type { FetchTimes } from "./front-end.ts";

export class Control {
  readonly now: Time;
  readonly delivered: Time;
  private readonly wrongDirection: Local;

  constructor(
    private readonly core: Core,
    private readonly routine: Routine,
    func: Func,
    private readonly registers: Registers,
    private readonly cursor: Cursor,
    times: FetchTimes,
  ) {
    this.now = times.now;
    this.delivered = times.delivered;
    this.wrongDirection = func.local("i32");
  }

  conditional(taken: Code): Code {
    const { branches } = this.core;
    const { op, hint } = this.cursor.slot.instr;
    const { registers } = this;
    const remember = (wrong: Code): Code =>
      op === "jump" ? wrong : this.wrongDirection.tee(wrong);
    if (hint) return this.flushIf(remember(hint === "taken" ? i32.eqz(taken) : taken));
    const table = branches.predictor.patternTable();
    if (op === "jump" && !this.cursor.hot) {
      const flushes = i32.const(this.flushes.address);
      return [branches.conditional.call(table, taken, flushes, this.times()), this.takeTimes()];
    }
    const pattern = registers.temporary("pattern", "i32");
    const counter = registers.temporary("counter", "i32");
    const wrong = branches.predictor.direction(table, taken, { pattern, counter });
    return this.flushIf(remember(wrong));
  }

  indirect(target: Code): Code {
    const { branches } = this.core;
    const wrong = branches.predictor.target(this.cursor.slot.instr, target);
    return this.flushIf(i32.gtu(wrong, this.alreadyFlushed()));
  }

  jumping(target: Block): Code {
    return this.core.frontEnd.redirect(this, this.cursor.firstGroupOf(target));
  }

  entered(): Code {
    return this.jumping(entryBlock(this.routine.fn));
  }

  alloc(): Code {
    const { args } = this.cursor.slot.instr;
    const frame = Number(at(args, 0)) + Number(at(args, 1));
    return this.core.registerStack.allocate(this.now, frame, this.account("registerStack"));
  }

  calling(): Code {
    return this.core.branches.call.call(i64.const(this.routine.locals), this.times());
  }

  forking(): Code {
    return this.core.registerStack.push(i64.const(this.routine.locals));
  }

  callingHost(): Code {
    const { ledger, machine } = this.core;
    const { callCycles } = machine.host;
    const counted = [
      ledger.cell("hostCalls").increment(),
      this.account("kernel").increment(callCycles),
    ];
    return [counted, this.now.add(callCycles)];
  }

  returning(): Code {
    const flushes = i32.const(this.flushes.address);
    return this.core.branches.return.call(this.alreadyFlushed(), flushes, this.times());
  }

  unwinding(): Code {
    return [this.core.registerStack.flush(), this.core.branches.predictor.forgetReturns()];
  }

  returnedTo(): Code {
    const account = i32.const(this.account("registerStack").address);
    const locals = i64.const(this.routine.locals);
    return [this.core.branches.returnedTo.call(locals, account), this.takeTimes()];
  }

  continueAfterCall(): Code {
    return this.core.frontEnd.redirect(this, this.cursor.nextGroup);
  }

  suspend(): Code {
    return this.core.branches.suspend.call(this.times());
  }

  resume(): Code {
    return [this.core.branches.resume, this.takeTimes()];
  }

  private account(category: Stall): Cell {
    return this.core.ledger.account(this.cursor.slot.instr, category);
  }

  private get flushes(): Cell {
    return this.core.branches.flushesOf(this.cursor.slot.instr);
  }

  private flushIf(mispredicted: Code): Code {
    return this.core.branches.flushIf(mispredicted, this.flushes, this);
  }

  private times(): Code {
    return [this.now.get(), this.delivered.get()];
  }

  private takeTimes(): Code {
    return [this.delivered.pop(), this.now.pop()];
  }

  /** A branch that is wrong in both direction and target pays once. */
  private alreadyFlushed(): Code {
    return this.cursor.slot.instr.guard === undefined ? i32.const(0) : this.wrongDirection.get;
  }
}
