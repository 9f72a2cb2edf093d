import type { Machine } from "../../../compiler/target/machine.ts";
import { GUEST_BYTES } from "../../loader/address-space.ts";
import { pageBytes } from "../../timing/geometry.ts";
import type { Runtime } from "../runtime.ts";
import { later } from "../time.ts";
import { branch, branchIf, type Code, loop, when } from "../wasm/code.ts";
import type { Table } from "../wasm/memory.ts";
import { i32, i64, over, plus } from "../wasm/numeric.ts";
import { Cache } from "./cache.ts";
import type { Locals } from "./l2-port.ts";
import { Tlb } from "./tlb.ts";

/** L1D and the first TLB, which only integer loads use. A page that leaves takes its lines with it. */
export class FirstLevel {
  readonly cache: Cache;
  readonly tlb: Tlb;
  /** For each page, a bit for each line, modulo 64, that the cache may hold. */
  private readonly cachedLines: Table;

  constructor(
    runtime: Runtime,
    private readonly machine: Machine,
  ) {
    this.cache = new Cache(runtime.own, machine.l1d, { start: 0, end: GUEST_BYTES });
    this.tlb = new Tlb(runtime, machine.tlb1);
    this.cachedLines = runtime.own.table("i64", this.tlb.pageCount);
  }

  translate(locals: Locals, onMiss: Code): Code {
    return this.tlb.access(locals.place, [this.invalidatePage(locals), onMiss]);
  }

  /** Brings the line in, and leaves its slot in `slot`. */
  fill({ func, place, now, slot }: Locals, arrival: Code): Code {
    const cached = this.cachedLines.at(this.tlb.pageOf(place));
    const lineInPage = over(this.withinPage(place), this.machine.l1d.lineBytes);
    return [
      this.cache.chooseVictim(func, place, slot),
      this.cache.install(slot.get, place, now.get, arrival),
      cached.set(i64.or(cached.get, i64.shl(i64.const(1), i64.extend(lineInPage)))),
    ];
  }

  /** When a load in cycle `now` has the data of the L1D line in `slot`. */
  hitReady(now: Code, slot: Code): Code {
    return later(plus(now, this.machine.l1d.latency), this.cache.arrival(slot).get);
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
            this.cache.invalidate(line.get, slot),
            line.set(i32.add(line.get, i32.const(stride))),
            branchIf(i32.eq(this.tlb.pageOf(line.get), page.get), nextLine),
          ]),
          bits.set(i64.and(bits.get, plus(bits.get, -1))),
          branch(nextBit),
        ]),
      ),
    ];
  }
}
