import type { Machine } from "../../../compiler/target/machine.ts";
import type { Runtime } from "../runtime.ts";
import { later } from "../time.ts";
import { type Code, type Local, select, when } from "../wasm/code.ts";
import { type Cell, load } from "../wasm/memory.ts";
import type { Func } from "../wasm/module.ts";
import { i32, i64, plus } from "../wasm/numeric.ts";
import { Bus } from "./bus.ts";
import { Cache } from "./cache.ts";
import type { Ledger } from "./ledger.ts";

/** The locals of the function that handles a miss of L2. */
interface Miss {
  readonly func: Func;
  readonly address: Code;
  readonly cycle: Code;
  /** When the line is in L2. */
  readonly arrival: Local;
}

/** A core's L2, and its way to L3 and main memory. Instructions and data share them. */
export class OuterMemory {
  readonly l2: Cache;
  private readonly l3: Cache;
  private readonly bus: Bus;
  /** With several cores, the uses of L3, whose count stands for the time of each. */
  private readonly uses: Cell | undefined;
  /** Never read. V8 would drop loads whose results go nowhere. */
  private readonly prefetched: Cell;
  /** `(address, cycle)`: handles an L2 miss, and gives the line's slot. */
  private readonly fillL2: Func;

  constructor(
    private readonly runtime: Runtime,
    private readonly machine: Machine,
    private readonly ledger: Ledger,
    addressLimit: number,
  ) {
    const { state, own, module } = runtime;
    const range = { start: 0, end: addressLimit };
    this.bus = new Bus(runtime, machine.memory);
    this.l2 = new Cache(own, machine.l2, range);
    this.l3 = new Cache(state, machine.l3, range);
    this.uses = runtime.cores > 1 ? state.cell("i64") : undefined;
    this.prefetched = state.cell("i32");
    this.fillL2 = module.define({ address: "i32", cycle: "i64" }, ["i32"], (params, func) => {
      const [address, cycle] = [params.address.get, params.cycle.get];
      return this.missL2({ func, address, cycle, arrival: func.local("i64") });
    });
  }

  /** Leaves the line's slot in `slot`. The caller counts the access. */
  access(address: Code, cycle: Code, slot: Local): Code {
    return when(
      slot.tee(this.l2.slotOf(address)),
      this.l2.lastUse(slot.get).set(cycle),
      slot.set(this.fillL2.call(address, cycle)),
    );
  }

  /**
   * Changes nothing in the model. A miss here is likely to be several of the host's, one after
   * another; reading the data and its directory entries first lets them overlap.
   */
  prefetch(address: Code): Code {
    const entries = i32.or(this.l2.slotOf(address), this.l3.slotOf(address));
    return this.prefetched.set(i32.or(load("i32u8", address), entries));
  }

  /** When an access in `cycle` has the data of the line in `slot`. */
  served(cycle: Code, slot: Code): Code {
    return later(plus(cycle, this.machine.l2.latency), this.l2.arrival(slot).get);
  }

  private missL2(miss: Miss): Code {
    const { l2 } = this;
    const { func, address, cycle, arrival } = miss;
    const slot = func.local("i32");
    return [
      this.ledger.cell("l2Misses").increment(),
      this.runtime.cores > 1 ? this.transferOr(miss, this.accessL3(miss)) : this.accessL3(miss),
      l2.chooseVictim(func, address, slot),
      when(l2.mark(slot.get).get, this.writeBack(miss, l2.address(slot.get).get)),
      l2.install(slot.get, address, cycle, arrival.get),
      slot.get,
    ];
  }

  /** Takes the line from a core that has written it, if one has. */
  private transferOr(miss: Miss, otherwise: Code): Code {
    const { l2 } = this;
    const { func, address, cycle, arrival } = miss;
    const [theirs, found] = [func.local("i32"), func.local("i32")];
    const clean = [l2.mark(theirs.get).set(i32.const(0)), found.set(i32.const(1))];
    const transfer = [
      this.ledger.cell("transfers").increment(),
      this.writeBack(miss, address),
      arrival.set(plus(cycle, this.machine.l2.transferLatency)),
    ];
    return [
      this.runtime.copies.onOthers(func, when(l2.mark(theirs.tee(l2.slotOf(address))).get, clean)),
      when(found.get, transfer, otherwise),
    ];
  }

  private writeBack({ func, cycle }: Miss, address: Code): Code {
    const { l3 } = this;
    const copy = func.local("i32");
    return when(
      copy.tee(l3.slotOf(address)),
      l3.mark(copy.get).set(i32.const(1)),
      this.bus.take(cycle, func.local("i64")),
    );
  }

  private accessL3({ func, address, cycle, arrival }: Miss): Code {
    const { l3, bus, uses, ledger, machine } = this;
    const [slot, start] = [func.local("i32"), func.local("i64")];
    const stamp = uses?.get ?? cycle;
    const atWorst = plus(cycle, machine.memory.latency);
    const hit = [
      l3.lastUse(slot.get).set(stamp),
      arrival.set(l3.arrival(slot.get).get),
      uses && arrival.set(select(i64.lt(arrival.get, atWorst), arrival.get, atWorst)),
    ];
    const miss = [
      ledger.cell("l3Misses").increment(),
      bus.take(cycle, start),
      arrival.set(plus(start.get, machine.memory.latency)),
      l3.chooseVictim(func, address, slot),
      when(l3.mark(slot.get).get, bus.take(cycle, start)),
      l3.install(slot.get, address, stamp, arrival.get),
    ];
    return [
      ledger.cell("l3Accesses").increment(),
      uses?.increment(),
      when(slot.tee(l3.slotOf(address)), hit, miss),
      arrival.set(later(plus(cycle, machine.l3.latency), arrival.get)),
    ];
  }
}
