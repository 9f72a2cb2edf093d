/**
 * What loads and stores cost. Three functions hold the whole model, one for each kind of access;
 * `inline-access.ts` puts the common case of each in front of the call.
 */
import type { Instr } from "../../../compiler/ir/ir.ts";
import type { Machine } from "../../../compiler/target/machine.ts";
import { GUEST_BYTES, PAGE_BYTES } from "../../loader/address-space.ts";
import type { Figure } from "../../timing/meter.ts";
import { isIrregular, type Runtime, SPECULATIVE } from "../runtime.ts";
import { type Code, choose, DROP, type Local, RETURN, seldom, when } from "../wasm/code.ts";
import type { Cell } from "../wasm/memory.ts";
import type { Func } from "../wasm/module.ts";
import { i32, i64, plus } from "../wasm/numeric.ts";
import { FirstLevel } from "./first-level.ts";
import { L2Port, type Locals } from "./l2-port.ts";
import { accountAt, type Ledger, spend } from "./ledger.ts";
import type { OuterMemory } from "./outer-memory.ts";
import { RecentStores } from "./recent-stores.ts";
import { Tlb } from "./tlb.ts";

export interface Access {
  readonly address: Code;
  /** The address as an i32. It becomes zero if a speculative load fails. */
  readonly place: Local;
  readonly size: number;
  /** Where to trap, or `SPECULATIVE`. */
  readonly site: Code;
}

export type AccessKind = "load" | "floatLoad" | "store";

/** Where each kind of access starts. These are counted with the instruction, not by the model. */
export const FIRST_LEVELS: Readonly<Record<AccessKind, readonly Figure[]>> = {
  load: ["l1dAccesses", "tlb1Accesses"],
  floatLoad: ["l2Accesses", "tlb2Accesses"],
  store: ["l2Accesses", "tlb2Accesses"],
};

export class DataPath {
  readonly first: FirstLevel;
  readonly port: L2Port;
  readonly tlb2: Tlb;
  readonly stores: RecentStores;
  /** `(address, size, site, now, accounts)`: gives the new `now`, and when the result is ready or zero. */
  readonly models: Readonly<Record<AccessKind, Func>>;
  /** `(address, size, is floating)`: gives whether a load that may defer does, and counts it. */
  readonly defers: Func;

  constructor(
    readonly runtime: Runtime,
    readonly machine: Machine,
    private readonly ledger: Ledger,
    readonly outer: OuterMemory,
  ) {
    this.port = new L2Port(runtime, machine, outer);
    this.stores = new RecentStores(runtime, machine.memory.storeToLoad);
    this.first = new FirstLevel(runtime, machine);
    this.tlb2 = new Tlb(runtime, machine.tlb2);
    this.models = {
      load: this.define("load", (locals) => this.loadInteger(locals)),
      floatLoad: this.define("floatLoad", (locals) => this.loadFloat(locals)),
      store: this.define("store", (locals) => this.store(locals)),
    };
    this.defers = this.defineDeferral();
  }

  /** The address of new accounts for an access: `micropipe` and, if it is speculative, `kernel`. */
  accountsFor(access: Instr): Code {
    const { address } = this.ledger.account(access, "micropipe");
    if (access.speculative) this.ledger.account(access, "kernel");
    return i32.const(address);
  }

  /** `body` handles a mapped address, and leaves the cycle of its result. */
  private define(kind: AccessKind, body: (locals: Locals) => Code): Func {
    const { runtime, ledger, machine } = this;
    const params = {
      address: "i64",
      size: "i32",
      site: "i32",
      now: "i64",
      accounts: "i32",
    } as const;
    return runtime.module.define(params, ["i64", "i64"], (given, func) => {
      const { address, size, site, now, accounts } = given;
      const [stalls, kernel] = [accountAt(accounts), accountAt(accounts, 1)];
      const [place, ready] = [i32.wrap(address.get), func.local("i64")];
      const unaligned = i32.and(place, i32.sub(size.get, i32.const(1)));
      const unusual = [
        when(i32.eqz(runtime.checkAccess.call(address.get, size.get, site.get)), [
          FIRST_LEVELS[kind].map((figure) => ledger.cell(figure).increment(-1)),
          when(i32.eq(site.get, i32.const(SPECULATIVE)), this.wildLoad(address.get, now, kernel)),
          [now.get, i64.const(0), RETURN],
        ]),
        spend(now, machine.memory.unalignedPenalty, stalls),
      ];
      const inGuest = i32.and(place, i32.const(GUEST_BYTES - 1));
      const unmapped = i32.or(
        isIrregular(address.get, 1),
        i32.eqz(runtime.isInMappedPage(inGuest)),
      );
      return [
        when(seldom(i32.or(unmapped, unaligned)), unusual),
        ready.set(body({ func, place, now, stalls, slot: func.local("i32") })),
        [now.get, ready.get],
      ];
    });
  }

  private defineDeferral(): Func {
    const { runtime, ledger, first, tlb2 } = this;
    const params = { address: "i64", size: "i32", isFloat: "i32" } as const;
    return runtime.module.define(params, ["i32"], ({ address, size, isFloat }, func) => {
      const place = func.local("i32");
      const needsWalk = i32.and(
        tlb2.lacks(place.get),
        i32.or(isFloat.get, first.tlb.lacks(place.get)),
      );
      const mapped = runtime.checkAccess.call(address.get, size.get, i32.const(SPECULATIVE));
      return [
        when(place.tee(mapped), when(i32.eqz(needsWalk), [i32.const(0), RETURN])),
        ledger.cell("deferredLoads").increment(),
        i32.const(1),
      ];
    });
  }

  private wildLoad(address: Code, now: Local, kernel: Cell): Code {
    const { ledger } = this;
    const { nullPageCycles, wildLoadCycles } = this.machine.speculation;
    return when(
      i64.ltu(address, i64.const(PAGE_BYTES)),
      [ledger.cell("nullPageLoads").increment(), spend(now, nullPageCycles, kernel)],
      [ledger.cell("wildLoads").increment(), spend(now, wildLoadCycles, kernel)],
    );
  }

  private loadInteger(locals: Locals): Code {
    const { first, ledger, machine } = this;
    const l1d = first.cache;
    const { func, place, now, slot, stalls } = locals;
    const arrival = func.local("i64");
    const missTlb = [
      ledger.cell("tlb1Misses").increment(),
      ledger.cell("tlb2Accesses").increment(),
      spend(now, machine.tlb1.missPenalty, stalls),
      this.translate(locals),
    ];
    const missCache = [
      ledger.cell("l1dMisses").increment(),
      ledger.cell("l2Accesses").increment(),
      arrival.set(this.port.access(locals)),
      first.fill(locals, arrival.get),
    ];
    return [
      this.outer.prefetch(place),
      first.translate(locals, missTlb),
      when(slot.tee(l1d.slotOf(place)), l1d.lastUse(slot.get).set(now.get), missCache),
      this.delayed(locals, first.hitReady(now.get, slot.get)),
    ];
  }

  private loadFloat(locals: Locals): Code {
    const ready = plus(this.port.access(locals), this.machine.latency.floatLoadExtra);
    return [this.translate(locals), this.delayed(locals, ready)];
  }

  private store(locals: Locals): Code {
    const { place, now, slot } = locals;
    const written = this.outer.l2.mark(slot.get);
    return [
      this.translate(locals),
      this.port.access(locals),
      this.runtime.cores > 1 && when(i32.eqz(written.get), this.dropElsewhere(locals)),
      written.set(i32.const(1)),
      this.stores.record(place, now.get, slot),
    ];
  }

  /** A written line is in no other core's caches. */
  private dropElsewhere({ func, place }: Locals): Code {
    const { l1d, l2 } = this.machine;
    const theirs = func.local("i32");
    const line = i32.and(place, i32.const(-l2.lineBytes));
    const parts = Array.from({ length: l2.lineBytes / l1d.lineBytes }, (_, part) =>
      this.first.cache.drop(i32.add(line, i32.const(part * l1d.lineBytes)), theirs),
    );
    return this.runtime.copies.onOthers(func, [this.outer.l2.drop(line, theirs), parts]);
  }

  private delayed({ place, now }: Locals, ready: Code): Code {
    const { stores } = this;
    const delay = stores.delay.call(place, now.get);
    return i64.add(
      ready,
      choose("i64", seldom(stores.mayDelay(place, now.get)), delay, i64.const(0)),
    );
  }

  private translate({ place, now, stalls }: Locals): Code {
    const { ledger } = this;
    return this.tlb2.access(place, [
      DROP,
      ledger.cell("tlb2Misses").increment(),
      spend(now, this.machine.tlb2.missPenalty, stalls),
    ]);
  }
}
