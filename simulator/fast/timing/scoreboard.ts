/**
 * The scoreboard. An analysis bounds how long each result may still be pending, counting one cycle a
 * group, and only uses that may come too early test a ready time. Those times are locals, one for each
 * register and kind of producer, of which at most one a register is not already in the past.
 */
import { alwaysWrites } from "../../../compiler/ir/instr.ts";
import type { Instr, Reg } from "../../../compiler/ir/ir.ts";
import { append, at, must } from "../../../compiler/ir/support.ts";
import type { IssueSlot } from "../../../compiler/target/issue.ts";
import { resultClass, resultLatency } from "../../../compiler/target/latency.ts";
import type { OpClass } from "../../../compiler/target/op-class.ts";
import type { Routine } from "../../loader/routine.ts";
import { OPERAND_STALLS, type Use, usesAtIssue, usesOf } from "../../timing/rules.ts";
import type { Group } from "../../timing/timetable.ts";
import { type Facts, type Moves, moveFacts, moveLocals, solveForward } from "../dataflow.ts";
import type { Registers } from "../registers.ts";
import type { Time } from "../time.ts";
import type { Code, Local } from "../wasm/code.ts";
import type { Func } from "../wasm/module.ts";
import { i64, plus } from "../wasm/numeric.ts";
import type { Core } from "./core.ts";
import type { Producer } from "./producers.ts";

/** A load's latency, as a bound. */
const UNBOUNDED = 2 ** 20;

/** What one kind of producer last wrote to one register. */
interface Result {
  readonly reg: Reg;
  readonly producer: Producer;
  /** When it is ready. Only results that some use waits for have this. */
  ready: Local | undefined;
}

interface Wait {
  readonly instr: Instr;
  readonly result: Result;
  readonly bypass: number;
  readonly guard: Reg | undefined;
}

/** What the analysis found at one slot. */
interface Findings {
  readonly slot: IssueSlot;
  /** If it starts a group, what that group reads. */
  readonly groupUses: readonly Use[] | undefined;
  atIssue: readonly Wait[];
  atBranch: readonly Wait[];
  /** Results that may be pending when the slot overwrites their register. */
  overwritten: readonly Result[];
  rotated: Moves<Result>;
}

const NONE: readonly never[] = [];

export class Scoreboard {
  private readonly results = new Map<Reg, Result[]>();
  private readonly findings = new Map<Instr, Findings>();

  constructor(
    private readonly core: Core,
    private readonly routine: Routine,
    private readonly func: Func,
    private readonly registers: Registers,
    private readonly now: Time,
  ) {
    const { fn } = routine;
    for (const group of fn.blocks.flatMap((block) => core.timetable.groupsOf(fn, block))) {
      group.slots.forEach((slot, index) => {
        if (index > 0 && slot.kind === "nop") return;
        this.findings.set(slot.instr, {
          slot,
          groupUses: index === 0 ? usesAtIssue(group.slots) : undefined,
          atIssue: NONE,
          atBranch: NONE,
          overwritten: NONE,
          rotated: NONE,
        });
      });
    }
    solveForward<Result>(routine, (instr, pending) => {
      const findings = this.findings.get(instr);
      if (findings) this.transfer(findings, pending);
    });
  }

  waitAtIssue(group: Group): Code {
    return this.wait(this.at(at(group.slots, 0).instr).atIssue);
  }

  waitAtBranch(branch: Instr): Code {
    return this.wait(this.at(branch).atBranch);
  }

  /** `loaded` is the ready time of a load's result. */
  wrote({ instr, kind }: IssueSlot, loaded: Code, guard: Code): Code {
    const stale = this.at(instr).overwritten.map(({ ready }) => ready?.setIf(guard, i64.const(0)));
    const fresh = instr.dests.map((reg, index) => {
      const producer = resultClass(instr, kind, index);
      const latency = this.latency(instr, producer);
      const { ready } = this.resultOf(reg, this.core.producers.of(producer));
      return ready?.setIf(guard, latency === UNBOUNDED ? loaded : this.now.get(latency));
    });
    return [stale, instr.op !== "call" && fresh];
  }

  rotate(jump: Instr): Code {
    return moveLocals(this.at(jump).rotated, (result) => this.readyOf(result));
  }

  private at(instr: Instr): Findings {
    return must(this.findings.get(instr), "issue slot");
  }

  private readyOf(result: Result): Local {
    result.ready ??= this.func.local("i64");
    return result.ready;
  }

  private wait(waits: readonly Wait[]): Code {
    if (waits.length === 0) return undefined;
    const { now, registers } = this;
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

  private latency(instr: Instr, producer: OpClass): number {
    const unbounded = producer === "load" || producer === "floatLoad";
    return unbounded ? UNBOUNDED : resultLatency(this.core.machine, instr, producer);
  }

  private resultOf(reg: Reg, producer: Producer): Result {
    for (const result of this.results.get(reg) ?? NONE) {
      if (result.producer === producer) return result;
    }
    const result = { reg, producer, ready: undefined };
    append(this.results, reg, result);
    return result;
  }

  /** `pending` bounds how many cycles after the current one each result is ready. */
  private transfer(findings: Findings, pending: Facts<Result>): void {
    const { slot, groupUses } = findings;
    const { instr, kind } = slot;
    if (groupUses) {
      pending.forEach((cycles, result) => {
        if (cycles === UNBOUNDED) return;
        if (cycles - 1 + result.producer.slowestBypass > 0) pending.set(result, cycles - 1);
        else pending.delete(result);
      });
      findings.atIssue = this.waitsFor(groupUses, pending);
    }
    if (kind === "branch") findings.atBranch = this.waitsFor(usesOf(slot), pending);
    if (instr.rotates) findings.rotated = this.rotatePending(pending);
    if (instr.dests.length > 0) findings.overwritten = this.overwrite(slot, pending);
  }

  private overwrite({ instr, kind }: IssueSlot, pending: Facts<Result>): Result[] {
    const overwritten: Result[] = [];
    instr.dests.forEach((reg, index) => {
      const producer = resultClass(instr, kind, index);
      const own =
        instr.op === "call" ? undefined : this.resultOf(reg, this.core.producers.of(producer));
      const certain = instr.guard === undefined || alwaysWrites(instr);
      for (const result of this.results.get(reg) ?? NONE) {
        if (result !== own && pending.has(result)) overwritten.push(result);
        if (certain) pending.delete(result);
      }
      if (own) pending.set(own, Math.max(this.latency(instr, producer), pending.get(own) ?? 0));
    });
    return overwritten;
  }

  private waitsFor(uses: readonly Use[], pending: Facts<Result>): Wait[] {
    const waits: Wait[] = [];
    for (const { instr, reg, role, guard } of uses) {
      for (const result of this.results.get(reg) ?? NONE) {
        const cycles = pending.get(result);
        if (cycles === undefined) continue;
        const bypass = result.producer.bypass[role];
        if (cycles + bypass <= 0) continue;
        this.readyOf(result);
        waits.push({ instr, result, bypass, guard });
        if (guard === undefined) pending.set(result, -bypass);
      }
    }
    return waits;
  }

  private rotatePending(pending: Facts<Result>): Moves<Result> {
    const { rotation } = this.routine;
    const moves = [...pending.keys()]
      .filter(({ reg }) => rotation.has(reg))
      .map((from) => {
        const to = rotation.get(from.reg);
        const moved = to === undefined ? undefined : this.resultOf(to, from.producer);
        this.readyOf(from);
        return [from, moved] as const;
      });
    moveFacts(pending, moves);
    return moves;
  }
}
