/**
 * The scoreboard. Only uses that may come too early test a ready time. Those times are locals, one for
 * each register and kind of producer, of which at most one a register is not already in the past.
 */
import type { Instr } from "../../../compiler/ir/ir.ts";
import type { IssueSlot } from "../../../compiler/target/issue.ts";
import { resultClass } from "../../../compiler/target/latency.ts";
import type { Routine } from "../../loader/routine.ts";
import { OPERAND_STALLS } from "../../timing/rules.ts";
import type { Group } from "../../timing/timetable.ts";
import { moveLocals } from "../dataflow.ts";
import type { Registers } from "../registers.ts";
import type { Time } from "../time.ts";
import type { Code, Local } from "../wasm/code.ts";
import type { Func } from "../wasm/module.ts";
import { i64, plus } from "../wasm/numeric.ts";
import type { Core } from "./core.ts";
import { Pending, type Result, UNBOUNDED } from "./pending.ts";

export class Scoreboard {
  private readonly pending: Pending;
  private readonly readyTimes = new Map<Result, Local>();

  constructor(
    private readonly core: Core,
    routine: Routine,
    private readonly func: Func,
    private readonly registers: Registers,
    private readonly now: Time,
  ) {
    this.pending = new Pending(core, routine);
  }

  /** Before a group issues, or when the turn of a branch comes. */
  wait(waiter: Group | Instr): Code {
    const { now, registers } = this;
    const waits = this.pending.waits.get(waiter);
    if (!waits) return undefined;
    const code: Code[] = [];
    for (const category of OPERAND_STALLS) {
      for (const { instr, result, bypass, guard } of waits) {
        if (result.producer.stall !== category) continue;
        const ready = plus(this.readyOf(result).get, bypass);
        const account = this.core.ledger.account(instr, category);
        const enabled = guard === undefined ? undefined : registers.read(guard, "pred");
        code.push(
          category === "loadBubble"
            ? now.waitEvenly(ready, account, enabled)
            : now.waitUntil(ready, account, enabled),
        );
      }
    }
    return code;
  }

  /** `loaded` holds the ready time of a load's result. */
  wrote({ instr, kind }: IssueSlot, loaded: Local, guard: Code): Code {
    const { pending } = this;
    if (instr.dests.length === 0) return undefined;
    let code: Code = pending.overwritten
      .get(instr)
      ?.map((stale) => stale.isTracked && this.readyOf(stale).setIf(guard, i64.const(0)));
    if (instr.op === "call") return code;
    let index = 0;
    for (const reg of instr.dests) {
      const producer = resultClass(instr, kind, index++);
      const result = pending.resultOf(reg, this.core.producers.of(producer));
      if (!result.isTracked) continue;
      const latency = pending.latency(instr, producer);
      const ready = latency === UNBOUNDED ? loaded.get : this.now.get(latency);
      code = [code, this.readyOf(result).setIf(guard, ready)];
    }
    return code;
  }

  rotate(jump: Instr): Code {
    return moveLocals(this.pending.rotated.get(jump) ?? [], (result) => this.readyOf(result));
  }

  private readyOf(result: Result): Local {
    const local = this.readyTimes.get(result) ?? this.func.local("i64");
    this.readyTimes.set(result, local);
    return local;
  }
}
