import type { Runtime } from "../runtime.ts";
import { branch, type Code, type Local, loop, RETURN, when } from "../wasm/code.ts";
import type { Cell, Table } from "../wasm/memory.ts";
import type { Func } from "../wasm/module.ts";
import { i32, i64, over, plus } from "../wasm/numeric.ts";

const WORD_BYTES = 8;
const FILTER_BYTES = 4096;
/** Room for more stores than any machine issues within the reach of `storeToLoad`. */
const RING_BYTES = 64 * WORD_BYTES;

/**
 * The stores that may delay a load. A filter over the low address bits says until when a load may
 * be affected, and only then is the ring of the latest stores searched.
 */
export class RecentStores {
  /** `(address, now)`: what the latest store to the same word adds to a load's latency. */
  readonly delay: Func;
  private readonly filter: Table;
  private readonly addresses: Table;
  private readonly expiries: Table;
  private readonly newest: Cell;

  constructor(
    { state, own, module }: Runtime,
    private readonly delays: readonly number[],
  ) {
    this.filter = own.table("i64", FILTER_BYTES / WORD_BYTES);
    this.addresses = own.table("i32", RING_BYTES / 4);
    this.expiries = own.table("i64", RING_BYTES / WORD_BYTES);
    this.newest = own.cell("i32");
    const byCyclesLeft = state.filled("i64", [0, ...delays.toReversed()]);
    this.delay = module.define({ address: "i32", now: "i64" }, ["i64"], (params, func) => {
      const [entry, left] = [func.local("i32"), func.local("i64")];
      const differences = i32.xor(this.addresses.atByte(entry.get).get, params.address.get);
      const sameWord = i32.eqz(over(differences, WORD_BYTES));
      return [
        entry.set(this.newest.get),
        loop((again) => [
          left.set(i64.sub(this.expiries.atByte(entry.get).get, params.now.get)),
          when(i64.gt(left.get, i64.const(0)), [
            when(sameWord, [byCyclesLeft.at(i32.wrap(left.get)).get, RETURN]),
            entry.set(around(entry.get, -1)),
            branch(again),
          ]),
        ]),
        i64.const(0),
      ];
    });
  }

  mayDelay(address: Code, now: Code): Code {
    return i64.gt(this.filterOf(address).get, now);
  }

  record(address: Code, now: Code, entry: Local): Code {
    const expiry = plus(now, this.delays.length);
    return [
      this.newest.set(entry.tee(around(this.newest.get, 1))),
      this.addresses.atByte(entry.get).set(address),
      this.expiries.atByte(entry.get).set(expiry),
      this.filterOf(address).set(expiry),
    ];
  }

  private filterOf(address: Code): Cell {
    return this.filter.atByte(i32.and(address, i32.const(FILTER_BYTES - WORD_BYTES)));
  }
}

function around(entry: Code, steps: number): Code {
  return i32.and(i32.add(entry, i32.const(steps * WORD_BYTES)), i32.const(RING_BYTES - 1));
}
