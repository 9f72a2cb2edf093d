/** The common case of each kind of access: aligned, hitting, and meeting no other access. */
import type { Instr } from "../../../compiler/ir/ir.ts";
import type { Registers } from "../registers.ts";
import { isIrregular } from "../runtime.ts";
import type { Time } from "../time.ts";
import {
  block,
  branch,
  branchIf,
  type Code,
  type Label,
  type Local,
  seldom,
  select,
} from "../wasm/code.ts";
import { i32, i64, plus } from "../wasm/numeric.ts";
import type { Access, AccessKind, DataPath } from "./data-path.ts";

export interface Circumstances {
  readonly kind: AccessKind;
  readonly instr: Instr;
  /** Whether the group has other accesses before it, and after it, that may want its bank. */
  readonly follows: boolean;
  readonly precedes: boolean;
  /** Code that seldom runs only calls the model, which keeps the module small. */
  readonly hot: boolean;
}

export class InlineAccess {
  /** After a load, when its result is ready. */
  readonly ready: Local;
  private readonly slot: Local;

  constructor(
    private readonly data: DataPath,
    registers: Registers,
    private readonly now: Time,
  ) {
    this.ready = registers.temporary("ready", "i64");
    this.slot = registers.temporary("slot", "i32");
  }

  time(access: Access, circumstances: Circumstances): Code {
    const { address, place, size, site } = access;
    const { kind, instr, hot } = circumstances;
    const { data, now, ready } = this;
    const model = [
      data.models[kind].call(address, i32.const(size), site, now.get(), data.accountsFor(instr)),
      ready.pop,
      now.pop(),
      instr.speculative && place.set(select(i64.eqz(ready.get), i32.const(0), place.get)),
    ];
    if (!hot) return model;
    return block((done) => [
      block((unusual) => [
        branchIf(seldom(isIrregular(address, size)), unusual),
        kind === "load"
          ? this.hitL1(place.get, unusual)
          : this.hitL2(place.get, circumstances, unusual),
        branch(done),
      ]),
      model,
    ]);
  }

  /** A line in L1D is mapped, and its page is in the first TLB. */
  private hitL1(place: Code, unusual: Label): Code {
    const { data, slot } = this;
    const now = this.now.get();
    return [
      branchIf(seldom(i32.eqz(slot.tee(data.first.cache.slotOf(place)))), unusual),
      branchIf(seldom(data.stores.mayDelay(place, now)), unusual),
      data.first.cache.lastUse(slot.get).set(now),
      data.first.tlb.touch(place),
      this.ready.set(data.first.hitReady(now, slot.get)),
    ];
  }

  private hitL2(place: Code, { kind, follows, precedes }: Circumstances, unusual: Label): Code {
    const { data, slot } = this;
    const { outer, stores } = data;
    const now = this.now.get();
    const bank = data.port.bankUse(place);
    const mayBeShared = kind === "store" && data.runtime.cores > 1;
    const { floatLoadExtra } = data.machine.latency;
    return [
      branchIf(seldom(i32.eqz(slot.tee(outer.l2.slotOf(place)))), unusual),
      branchIf(seldom(data.tlb2.needsAccess(place)), unusual),
      mayBeShared && branchIf(seldom(i32.eqz(outer.l2.mark(slot.get).get)), unusual),
      follows && branchIf(seldom(i64.eq(bank.get, now)), unusual),
      kind === "floatLoad" && branchIf(seldom(stores.mayDelay(place, now)), unusual),
      precedes && bank.set(now),
      outer.l2.lastUse(slot.get).set(now),
      kind === "store"
        ? [outer.l2.mark(slot.get).set(i32.const(1)), stores.record(place, now, slot)]
        : this.ready.set(plus(outer.served(now, slot.get), floatLoadExtra)),
    ];
  }
}
