/**
 * Bounds how long each result may still be pending, counting one cycle a group, and so finds the few
 * uses that may come too early.
 */
import { alwaysWrites } from "../../../compiler/ir/instr.ts";
import type { Block, Instr, Reg } from "../../../compiler/ir/ir.ts";
import type { IssueSlot } from "../../../compiler/target/issue.ts";
import { resultClass, resultLatency } from "../../../compiler/target/latency.ts";
import type { OpClass } from "../../../compiler/target/op-class.ts";
import type { Routine } from "../../loader/routine.ts";
import { usesOf } from "../../timing/rules.ts";
import type { Group } from "../../timing/timetable.ts";
import { type Facts, type Flow, type Moves, moveFacts, solveForward } from "../dataflow.ts";
import type { Core } from "./core.ts";
import type { Producer } from "./producers.ts";

/** A load's latency, as a bound. */
export const UNBOUNDED = 2 ** 28;

/** What one kind of producer last wrote to one register. */
export interface Result {
  readonly reg: Reg;
  readonly producer: Producer;
  /** Whether any code needs its ready time. */
  isTracked: boolean;
}

export interface Wait {
  readonly instr: Instr;
  readonly result: Result;
  readonly bypass: number;
  readonly guard: Reg | undefined;
}

export class Pending {
  /** A group waits before it issues; a branch later, when its turn comes. */
  readonly waits = new Map<Group | Instr, readonly Wait[]>();
  /** Results that may be pending when an instruction overwrites their register. */
  readonly overwritten = new Map<Instr, readonly Result[]>();
  readonly rotated = new Map<Instr, Moves<Result>>();
  private readonly results: Result[][] = [];
  /** For each result, the latest value of `cycle` at which it is ready. */
  private facts: Facts<Result> = new Map();
  private cycle = 0;

  constructor(
    private readonly core: Core,
    private readonly routine: Routine,
  ) {
    solveForward<Result>(routine, (block, facts, flow) => this.transfer(block, facts, flow));
  }

  latency(instr: Instr, kind: OpClass): number {
    const unbounded = kind === "load" || kind === "floatLoad";
    return unbounded ? UNBOUNDED : resultLatency(this.core.machine, instr, kind);
  }

  resultOf(reg: Reg, producer: Producer): Result {
    const known = this.resultsIn(reg);
    for (const result of known) if (result.producer === producer) return result;
    const result = { reg, producer, isTracked: false };
    known.push(result);
    return result;
  }

  private resultsIn(reg: Reg): Result[] {
    const { results } = this;
    while (results.length <= reg) results.push([]);
    return results[reg] ?? [];
  }

  private transfer(block: Block, facts: Facts<Result>, flow: Flow): void {
    this.facts = facts;
    for (const group of this.core.timetable.groupsOf(this.routine.fn, block)) {
      this.cycle++;
      this.findWaits(group, group.slots);
      for (const slot of group.slots) {
        const { instr, kind } = slot;
        if (kind === "branch") this.findWaits(instr, [slot]);
        if (instr.rotates) this.rotate(instr);
        if (instr.dests.length > 0) this.overwrite(slot);
        if (instr.targets.length === 0) continue;
        this.restartClock();
        for (const target of instr.targets) flow(target);
      }
    }
    this.restartClock();
  }

  /** Makes the facts count from the current cycle, and drops those that have run out. */
  private restartClock(): void {
    const { facts } = this;
    if (this.cycle === 0) return;
    facts.forEach((bound, result) => {
      if (bound === UNBOUNDED) return;
      if (this.isPending(result)) facts.set(result, bound - this.cycle);
      else facts.delete(result);
    });
    this.cycle = 0;
  }

  private isPending(result: Result, bypass = result.producer.slowestBypass): boolean {
    const bound = this.facts.get(result);
    return bound !== undefined && bound + bypass > this.cycle;
  }

  private findWaits(waiter: Group | Instr, slots: readonly IssueSlot[]): void {
    let waits: Wait[] | undefined;
    for (const slot of slots) {
      const isOwn = slot.kind !== "branch" || slot.instr === waiter;
      if (slot.kind === "nop" || !isOwn || !this.readsPending(slot.instr)) continue;
      for (const { instr, reg, role, guard } of usesOf(slot)) {
        for (const result of this.resultsIn(reg)) {
          const bypass = result.producer.bypass[role];
          if (!this.isPending(result, bypass)) continue;
          result.isTracked = true;
          waits ??= [];
          waits.push({ instr, result, bypass, guard });
          if (guard === undefined) this.facts.set(result, this.cycle - bypass);
        }
      }
    }
    if (waits) this.waits.set(waiter, waits);
  }

  private readsPending({ guard, args }: Instr): boolean {
    if (guard !== undefined && this.holdsPending(guard)) return true;
    for (const arg of args) if (typeof arg === "number" && this.holdsPending(arg)) return true;
    return false;
  }

  private holdsPending(reg: Reg): boolean {
    for (const result of this.resultsIn(reg)) if (this.isPending(result)) return true;
    return false;
  }

  private overwrite({ instr, kind }: IssueSlot): void {
    const { facts } = this;
    const certain = instr.guard === undefined || alwaysWrites(instr);
    let overwritten: Result[] | undefined;
    let index = 0;
    for (const reg of instr.dests) {
      const producer = resultClass(instr, kind, index++);
      const own =
        instr.op === "call" ? undefined : this.resultOf(reg, this.core.producers.of(producer));
      for (const result of this.resultsIn(reg)) {
        if (result === own || !this.isPending(result)) continue;
        overwritten ??= [];
        overwritten.push(result);
        if (certain) facts.delete(result);
      }
      if (!own) continue;
      const ready = Math.min(this.cycle + this.latency(instr, producer), UNBOUNDED);
      facts.set(own, certain ? ready : Math.max(ready, facts.get(own) ?? 0));
    }
    if (overwritten) this.overwritten.set(instr, overwritten);
  }

  private rotate(jump: Instr): void {
    const { rotation } = this.routine;
    this.restartClock();
    const moves = [...this.facts.keys()]
      .filter(({ reg }) => rotation.has(reg))
      .map((from) => {
        const to = rotation.get(from.reg);
        from.isTracked = true;
        return [from, to === undefined ? undefined : this.resultOf(to, from.producer)] as const;
      });
    for (const [, to] of moves) if (to) to.isTracked = true;
    moveFacts(this.facts, moves);
    this.rotated.set(jump, moves);
  }
}
