import type { Machine } from "../../../compiler/target/machine.ts";
import type { Runtime } from "../runtime.ts";
import { later } from "../time.ts";
import { type Code, type Local, when } from "../wasm/code.ts";
import type { Cell } from "../wasm/memory.ts";
import type { Func } from "../wasm/module.ts";
import { i32, plus } from "../wasm/numeric.ts";
import { Cache } from "./cache.ts";
import type { Ledger } from "./ledger.ts";

/** L2, L3 and main memory, which instructions and data share. */
export class OuterMemory {
  readonly l2: Cache;
  private readonly l3: Cache;
  private readonly busFree: Cell;
  /** `(address, cycle)`: handles an L2 miss, and gives the line's slot. */
  private readonly fillL2: Func;

  constructor(
    { state, module }: Runtime,
    private readonly machine: Machine,
    private readonly ledger: Ledger,
    addressLimit: number,
  ) {
    this.busFree = state.cell("i64");
    this.l2 = new Cache(state, machine.l2, addressLimit);
    this.l3 = new Cache(state, machine.l3, addressLimit);
    this.fillL2 = module.define({ address: "i32", cycle: "i64" }, ["i32"], (params, func) =>
      this.missL2(func, params.address.get, params.cycle.get),
    );
  }

  /** Leaves the line's slot in `slot`. The caller counts the access. */
  access(address: Code, cycle: Code, slot: Local): Code {
    return when(
      slot.tee(this.l2.slotOf(address).get),
      this.l2.lastUse(slot.get).set(cycle),
      slot.set(this.fillL2.call(address, cycle)),
    );
  }

  /** When an access in `cycle` has the data of the line in `slot`. */
  served(cycle: Code, slot: Code): Code {
    return later(plus(cycle, this.machine.l2.latency), this.l2.arrival(slot).get);
  }

  private missL2(func: Func, address: Code, cycle: Code): Code {
    const { l2, l3, ledger, machine } = this;
    const [source, slot, copy] = [func.local("i32"), func.local("i32"), func.local("i32")];
    const arrival = later(plus(cycle, machine.l3.latency), l3.arrival(source.get).get);
    const writeBack = when(
      copy.tee(l3.slotOf(l2.address(slot.get).get).get),
      l3.mark(copy.get).set(i32.const(1)),
      this.takeBus(cycle),
    );
    return [
      ledger.cell("l2Misses").increment(),
      ledger.cell("l3Accesses").increment(),
      when(
        source.tee(l3.slotOf(address).get),
        l3.lastUse(source.get).set(cycle),
        this.missL3(func, address, cycle, source),
      ),
      l2.chooseVictim(func, address, slot),
      when(l2.mark(slot.get).get, writeBack),
      l2.install(slot.get, address, cycle, arrival),
      slot.get,
    ];
  }

  private missL3(func: Func, address: Code, cycle: Code, slot: Local): Code {
    const { l3 } = this;
    const arrival = func.local("i64");
    return [
      this.ledger.cell("l3Misses").increment(),
      arrival.set(plus(later(cycle, this.busFree.get), this.machine.memory.latency)),
      this.takeBus(cycle),
      l3.chooseVictim(func, address, slot),
      when(l3.mark(slot.get).get, this.takeBus(cycle)),
      l3.install(slot.get, address, cycle, arrival.get),
    ];
  }

  private takeBus(cycle: Code): Code {
    const start = later(cycle, this.busFree.get);
    return this.busFree.set(plus(start, this.machine.memory.cyclesPerLine));
  }
}
