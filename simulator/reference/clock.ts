import type { Instr } from "../../compiler/ir/ir.ts";
import { must } from "../../compiler/ir/support.ts";
import { type Books, type Figure, Totals } from "../timing/meter.ts";
import type { Cause, Tracer } from "../timing/tracer.ts";
import type { Scope, Stall } from "../types.ts";

/** The totals of all cores. */
export class Accounts {
  readonly inRegion = new Totals();
  readonly outside = new Totals();
  current = this.outside;
}

/** A core's time passes only here, so each cycle lands in one category and on one instruction. */
export class Clock implements Books {
  /** The cycle in which the current group issues, counted from 1. */
  now = 0;
  /** The instruction that is charged for the time that passes. */
  payer: Instr | undefined;

  constructor(
    private readonly accounts: Accounts,
    readonly tracer: Tracer | undefined,
  ) {}

  /** Spends the cycle that every group takes. */
  tick(): void {
    this.now++;
    this.accounts.current.charge(must(this.payer, "payer"), "unstalled", 1);
  }

  spend(cycles: number, category: Stall, cause: Cause): void {
    if (cycles === 0) return;
    const payer = must(this.payer, "payer");
    this.now += cycles;
    this.accounts.current.charge(payer, category, cycles);
    this.tracer?.stalled(payer, cycles, category, cause);
  }

  waitUntil(cycle: number, category: Stall, cause: Cause): void {
    if (cycle > this.now) this.spend(cycle - this.now, category, cause);
  }

  count(figure: Figure): void {
    this.accounts.current.figures[figure]++;
    this.tracer?.counted(figure);
  }

  get cycles(): number {
    return this.now;
  }

  enterRegion(): void {
    this.accounts.current = this.accounts.inRegion;
  }

  leaveRegion(): void {
    this.accounts.current = this.accounts.outside;
  }

  totals(scope: Scope): Totals {
    return scope === "region" ? this.accounts.inRegion : this.accounts.outside;
  }
}
