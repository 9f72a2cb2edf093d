/**
 * Counts groups and slots without an increment for each. A stretch of a block up to a call counts its
 * entries; an exit that is taken counts itself, and takes back what comes after it; and operations
 * under one value of a guard count as squashed, but for a counter that adds the guard.
 */
import type { Instr, Reg } from "../../../compiler/ir/ir.ts";
import { must } from "../../../compiler/ir/support.ts";
import type { Figure } from "../../timing/meter.ts";
import type { Code } from "../wasm/code.ts";
import { i64 } from "../wasm/numeric.ts";
import type { Ledger, Tally } from "./ledger.ts";

export class SlotCounts {
  /** How often the current slot is reached. */
  private passes: Tally | undefined;
  private readonly guards = new Map<Reg, Tally>();

  constructor(private readonly ledger: Ledger) {}

  /** The figures may be read before the next slot, or it may be reached from elsewhere. */
  endStretch(): void {
    this.passes = undefined;
    this.forgetGuards();
  }

  count(figures: readonly Figure[]): Code {
    const opened = !this.passes;
    this.passes ??= this.ledger.tally();
    this.passes.add(figures);
    return opened && this.passes.counter.increment();
  }

  /** Counts a group, whose cycle goes to `lead`. */
  countGroup(lead: Instr, figures: readonly Figure[]): Code {
    const code = this.count(figures);
    this.ledger.charge(lead, "unstalled", must(this.passes, "stretch"), 1);
    return code;
  }

  countGuarded(figures: readonly Figure[], guard: Reg, value: Code): Code {
    const known = this.guards.get(guard);
    const tally = known ?? this.ledger.tally();
    this.guards.set(guard, tally);
    tally.add(figures);
    tally.enabledSlots++;
    return [this.count(["squashed"]), !known && tally.counter.add(i64.extendUnsigned(value))];
  }

  overwrite(reg: Reg): void {
    this.guards.delete(reg);
  }

  /** For the path on which the slots that follow, to the end of the stretch, are skipped. */
  skipRest(figures: readonly Figure[]): Code {
    const exit = this.ledger.tally();
    exit.add(figures);
    this.passes &&= this.ledger.remainder(this.passes, exit);
    this.forgetGuards();
    return exit.counter.increment();
  }

  private forgetGuards(): void {
    if (this.guards.size > 0) this.guards.clear();
  }
}
