/**
 * What loads and stores cost. Three functions hold the whole model, one for each kind of access;
 * `inline-access.ts` puts the common case of each in front of the call.
 */
import type { Instr } from "../../../compiler/ir/ir.ts";
import type { Machine } from "../../../compiler/target/machine.ts";
import { GUEST_BYTES, PAGE_BYTES } from "../../loader/address-space.ts";
import { pageBytes } from "../../timing/geometry.ts";
import type { Figure } from "../../timing/meter.ts";
import { isIrregular, type Runtime, SPECULATIVE } from "../runtime.ts";
import { later } from "../time.ts";
import {
  branch,
  branchIf,
  type Code,
  choose,
  DROP,
  type Local,
  loop,
  RETURN,
  seldom,
  select,
  when,
} from "../wasm/code.ts";
import type { Cell, Table } from "../wasm/memory.ts";
import type { Func } from "../wasm/module.ts";
import { i32, i64, over, plus } from "../wasm/numeric.ts";
import { Cache } from "./cache.ts";
import { accountAt, type Ledger, spend, waitUntil } from "./ledger.ts";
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

/** The locals of the function that is being defined. */
interface Locals {
  readonly func: Func;
  readonly place: Code;
  readonly now: Local;
  readonly slot: Local;
  /** The access's account of `micropipe` cycles. */
  readonly stalls: Cell;
}

export class DataPath {
  readonly l1d: Cache;
  readonly tlb1: Tlb;
  readonly tlb2: Tlb;
  readonly stores: RecentStores;
  /** `(address, size, site, now, accounts)`: gives the new `now`, and when the result is ready or zero. */
  readonly models: Readonly<Record<AccessKind, Func>>;
  /** `(address, size, is floating)`: gives whether a load that may defer does, and counts it. */
  readonly defers: Func;
  private readonly banks: Table;
  private readonly requests: Table;
  private readonly oldestRequest: Cell;
  /** For each page, a bit for each line, modulo 64, that L1D may hold. */
  private readonly cachedLines: Table;

  constructor(
    readonly runtime: Runtime,
    readonly machine: Machine,
    private readonly ledger: Ledger,
    readonly outer: OuterMemory,
  ) {
    const { own } = runtime;
    this.banks = own.table("i64", machine.l2.banks);
    this.requests = own.table("i64", machine.l2.requestsInFlight);
    this.oldestRequest = own.cell("i32");
    this.stores = new RecentStores(runtime, machine.memory.storeToLoad);
    this.l1d = new Cache(own, machine.l1d, { start: 0, end: GUEST_BYTES });
    this.tlb1 = new Tlb(runtime, machine.tlb1);
    this.tlb2 = new Tlb(runtime, machine.tlb2);
    this.cachedLines = own.table("i64", this.tlb1.pageCount);
    this.models = {
      load: this.define("load", (locals) => this.loadInteger(locals)),
      floatLoad: this.define("floatLoad", (locals) => this.loadFloat(locals)),
      store: this.define("store", (locals) => this.store(locals)),
    };
    this.defers = this.defineDeferral();
  }

  /** The last cycle in which the address's L2 bank was used. */
  bankUse(place: Code): Cell {
    const { banks, bankBytes } = this.machine.l2;
    return this.banks.at(i32.and(over(place, bankBytes), i32.const(banks - 1)));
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
    const { runtime, ledger, tlb1, tlb2 } = this;
    const params = { address: "i64", size: "i32", isFloat: "i32" } as const;
    return runtime.module.define(params, ["i32"], ({ address, size, isFloat }, func) => {
      const place = func.local("i32");
      const needsWalk = i32.and(tlb2.lacks(place.get), i32.or(isFloat.get, tlb1.lacks(place.get)));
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
    const { l1d, ledger, machine } = this;
    const { func, place, now, slot, stalls } = locals;
    const arrival = func.local("i64");
    const cached = this.cachedLines.at(this.tlb1.pageOf(place));
    const lineInPage = over(this.withinPage(place), machine.l1d.lineBytes);
    const missTlb = [
      this.invalidatePage(locals),
      ledger.cell("tlb1Misses").increment(),
      ledger.cell("tlb2Accesses").increment(),
      spend(now, machine.tlb1.missPenalty, stalls),
      this.translate(locals),
    ];
    const missCache = [
      ledger.cell("l1dMisses").increment(),
      ledger.cell("l2Accesses").increment(),
      arrival.set(this.accessL2(locals)),
      l1d.chooseVictim(func, place, slot),
      l1d.install(slot.get, place, now.get, arrival.get),
      cached.set(i64.or(cached.get, i64.shl(i64.const(1), i64.extend(lineInPage)))),
    ];
    return [
      this.tlb1.access(place, missTlb),
      when(slot.tee(l1d.slotOf(place)), l1d.lastUse(slot.get).set(now.get), missCache),
      this.delayed(locals, this.hitReady(now.get, slot.get)),
    ];
  }

  /** When a load in cycle `now` has the data of the L1D line in `slot`. */
  hitReady(now: Code, slot: Code): Code {
    return later(plus(now, this.machine.l1d.latency), this.l1d.arrival(slot).get);
  }

  private loadFloat(locals: Locals): Code {
    const ready = plus(this.accessL2(locals), this.machine.latency.floatLoadExtra);
    return [this.translate(locals), this.delayed(locals, ready)];
  }

  private store(locals: Locals): Code {
    const { place, now, slot } = locals;
    const written = this.outer.l2.mark(slot.get);
    return [
      this.translate(locals),
      this.accessL2(locals),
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
      this.l1d.drop(i32.add(line, i32.const(part * l1d.lineBytes)), theirs),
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

  /** Leaves the L2 slot in `slot`, and the cycle of the data on the operand stack. */
  private accessL2({ place, now, slot, stalls }: Locals): Code {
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

  private withinPage(place: Code): Code {
    return i32.and(place, i32.const(pageBytes(this.machine.tlb1) - 1));
  }

  /** Takes a page from the operand stack, and drops its lines from L1D. */
  private invalidatePage({ func, slot }: Locals): Code {
    const [page, line, bits] = [func.local("i32"), func.local("i32"), func.local("i64")];
    const { lineBytes } = this.machine.l1d;
    const size = pageBytes(this.machine.tlb1);
    const stride = Math.min(64 * lineBytes, size);
    const cached = this.cachedLines.at(page.get);
    const lowestBit = i32.mul(i32.wrap(i64.ctz(bits.get)), i32.const(lineBytes));
    return [
      page.pop,
      bits.set(cached.get),
      cached.set(i64.const(0)),
      loop((nextBit) =>
        when(i64.ne(bits.get, i64.const(0)), [
          line.set(i32.add(i32.mul(page.get, i32.const(size)), lowestBit)),
          loop((nextLine) => [
            this.l1d.invalidate(line.get, slot),
            line.set(i32.add(line.get, i32.const(stride))),
            branchIf(i32.eq(this.tlb1.pageOf(line.get), page.get), nextLine),
          ]),
          bits.set(i64.and(bits.get, plus(bits.get, -1))),
          branch(nextBit),
        ]),
      ),
    ];
  }
}
