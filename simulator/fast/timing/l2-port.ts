import type { Machine } from "../../../compiler/target/machine.ts";
import type { Runtime } from "../runtime.ts";
import { type Code, type Local, select, when } from "../wasm/code.ts";
import type { Cell, Table } from "../wasm/memory.ts";
import type { Func } from "../wasm/module.ts";
import { i32, i64, over } from "../wasm/numeric.ts";
import { spend, waitUntil } from "./ledger.ts";
import type { OuterMemory } from "./outer-memory.ts";

/** The locals of a function that models an access. */
export interface Locals {
  readonly func: Func;
  readonly place: Code;
  readonly now: Local;
  readonly slot: Local;
  /** The access's account of `micropipe` cycles. */
  readonly stalls: Cell;
}

/** How data accesses get to L2: through its banks, and after a miss through its queue of requests. */
export class L2Port {
  private readonly banks: Table;
  /** A ring of the cycles in which the latest misses end. */
  private readonly requests: Table;
  private readonly oldestRequest: Cell;

  constructor(
    { own }: Runtime,
    private readonly machine: Machine,
    private readonly outer: OuterMemory,
  ) {
    this.banks = own.table("i64", machine.l2.banks);
    this.requests = own.table("i64", machine.l2.requestsInFlight);
    this.oldestRequest = own.cell("i32");
  }

  /** The last cycle in which the address's L2 bank was used. */
  bankUse(place: Code): Cell {
    const { banks, bankBytes } = this.machine.l2;
    return this.banks.at(i32.and(over(place, bankBytes), i32.const(banks - 1)));
  }

  /** Leaves the L2 slot in `slot`, and the cycle of the data on the operand stack. */
  access({ place, now, slot, stalls }: Locals): Code {
    const { outer, oldestRequest } = this;
    const { bankConflictPenalty, requestsInFlight } = this.machine.l2;
    const request = this.requests.at(oldestRequest.get);
    const served = outer.served(now.get, slot.get);
    const bank = this.bankUse(place);
    const access = [
      when(i64.eq(bank.get, now.get), spend(now, bankConflictPenalty, stalls)),
      bank.set(now.get),
      outer.access(place, now.get, slot),
    ];
    const isLast = i32.eq(oldestRequest.get, i32.const(requestsInFlight - 1));
    const miss = [
      waitUntil(now, request.get, stalls),
      access,
      request.set(served),
      oldestRequest.set(select(isLast, i32.const(0), i32.add(oldestRequest.get, i32.const(1)))),
    ];
    return [when(outer.l2.slotOf(place), access, miss), served];
  }
}
