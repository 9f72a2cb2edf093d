/**
 * Instruction fetch. The model bounds fetch's lead over issue, and makes issue wait for fetch, at
 * every group. While no group needs more than one window, the wait never happens and only the latest
 * bound counts, so the code just counts windows and applies the bound when the time is needed.
 */
import type { Machine } from "../../../compiler/target/machine.ts";
import { CODE_START } from "../../loader/address-space.ts";
import { fetchLead } from "../../timing/geometry.ts";
import type { Group } from "../../timing/timetable.ts";
import { EPOCH, type Runtime } from "../runtime.ts";
import { later, type Time } from "../time.ts";
import { type Code, DROP, type Local, seldom, usually, when } from "../wasm/code.ts";
import type { Cell } from "../wasm/memory.ts";
import type { Func } from "../wasm/module.ts";
import { i32, i64, plus } from "../wasm/numeric.ts";
import { Cache } from "./cache.ts";
import { accountAt, type Ledger, waitUntil } from "./ledger.ts";
import type { OuterMemory } from "./outer-memory.ts";

/** One function's times: the current cycle, and that in which the latest window was delivered. */
export interface FetchTimes {
  readonly now: Time;
  readonly delivered: Time;
}

export class FrontEnd {
  /** `delivered`, as it is handed over a call. */
  readonly delivered: Cell;
  private readonly l1i: Cache;
  private readonly lead: number;
  /** `(address, now, delivered, windows since the bound was due, account)`: gives both new times. */
  private readonly lookUp: Func;

  constructor(
    { state, own, module }: Runtime,
    machine: Machine,
    private readonly ledger: Ledger,
    outer: OuterMemory,
    addressLimit: number,
  ) {
    const l1i = new Cache(own, machine.l1i, { start: CODE_START, end: addressLimit });
    this.l1i = l1i;
    this.lead = fetchLead(machine);
    this.delivered = state.cell("i64", EPOCH);
    const params = { address: "i32", now: "i64", delivered: "i64" } as const;
    const request = module.define(params, ["i32"], ({ address, now, delivered }, func) => {
      const [source, slot] = [func.local("i32"), func.local("i32")];
      return [
        ledger.cell("l2Accesses").increment(),
        outer.access(address.get, delivered.get, source),
        l1i.chooseVictim(func, address.get, slot),
        l1i.install(slot.get, address.get, now.get, outer.served(delivered.get, source.get)),
        slot.get,
      ];
    });
    const lookUpParams = { ...params, windows: "i64", account: "i32" } as const;
    this.lookUp = module.define(lookUpParams, ["i64", "i64"], (locals, func) => {
      const { address, now, delivered, windows, account } = locals;
      const [slot, arrival] = [func.local("i32"), func.local("i64")];
      const next = i32.add(address.get, i32.const(machine.l1i.lineBytes));
      const bound = i64.add(plus(now.get, -this.lead), windows.get);
      const firstFetch = [
        delivered.set(later(delivered.get, bound)),
        when(i32.eqz(slot.get), [
          ledger.cell("l1iMisses").increment(),
          slot.set(request.call(address.get, now.get, delivered.get)),
        ]),
        l1i.mark(slot.get).set(i32.const(1)),
        arrival.set(l1i.arrival(slot.get).get),
        when(i32.eqz(l1i.slotOf(next)), [request.call(next, now.get, delivered.get), DROP]),
        delivered.set(later(delivered.get, arrival.get)),
        waitUntil(now, delivered.get, accountAt(account)),
      ];
      return [
        l1i.lastUse(slot.tee(l1i.slotOf(address.get))).set(now.get),
        when(seldom(i32.eqz(l1i.mark(slot.get).get)), firstFetch),
        [now.get, delivered.get],
      ];
    });
  }

  /** On a taken branch, in the cycle before `target` could issue. */
  redirect({ now, delivered }: FetchTimes, target: Group | undefined): Code {
    return target?.landsMidWindow && [delivered.raise(now.get(1 - this.lead)), delivered.add(1)];
  }

  /** Given a local to work in, it inlines the hits. */
  deliver(times: FetchTimes, group: Group, slot: Local | undefined): Code {
    const { now, delivered } = times;
    const { windows, landsMidWindow, lines } = group;
    const bound = windows > 1 && delivered.raise(now.get(-this.lead));
    delivered.advance(windows);
    const mayWait = windows + (landsMidWindow ? 1 : 0) > 1;
    if (!mayWait && lines.length === 0) return undefined;
    const account = this.ledger.account(group.lead, "frontEnd");
    // After a bound that was applied here, the function's own must change nothing.
    const unbounded = i64.const(windows > 1 ? 0 : windows);
    const lookUps = lines.map((address) => {
      const args = [i32.const(address), now.get(), delivered.get(), unbounded];
      const call = this.lookUp.call(args, i32.const(account.address));
      const model = [call, delivered.pop(), now.pop()];
      if (!slot) return model;
      const fetched = this.l1i.mark(slot.tee(this.l1i.slotOfFixed(address))).get;
      return when(usually(fetched), this.l1i.lastUse(slot.get).set(now.get()), model);
    });
    return [bound, mayWait && now.waitUntil(delivered.get(), account), lookUps];
  }
}
