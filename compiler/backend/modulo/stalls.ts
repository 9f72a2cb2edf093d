/** The cycles that a kernel's accesses are likely to lose to one another in the memory system. */
import type { Machine } from "../../target/machine.ts";
import { chanceOfOneWordAt } from "../schedule/collisions.ts";
import type { Operation } from "./body.ts";
import { gap, type Stream } from "./streams.ts";

/** An access that another may meet, in a bank of L2 or as a load and a store of one word. */
interface Rival {
  readonly index: number;
  readonly stream: Stream;
  readonly inBank: boolean;
  readonly inWord: boolean;
}

export class Stalls {
  private readonly rivals: Rival[][] = [];

  constructor(
    private readonly operations: readonly Operation[],
    private readonly machine: Machine,
  ) {
    for (const operation of operations) this.rivals.push(rivalsOf(operation, operations));
  }

  /** For each iteration, of an access at that time. Negative `times` are of no account. */
  of(index: number, time: number, times: readonly number[], interval: number): number {
    const own = this.operations[index]?.stream;
    if (!own) return 0;
    let total = 0;
    for (const { index: other, stream, inBank, inWord } of this.rivals[index] ?? []) {
      const otherTime = times[other] ?? -1;
      if (otherTime < 0) continue;
      const later = time - otherTime;
      let stall =
        inBank && later % interval === 0 ? this.inBank(stream, own, -later / interval) : 0;
      if (inWord) {
        stall += own.stores
          ? this.inWord(own, stream, -later, interval, other < index)
          : this.inWord(stream, own, later, interval, index < other);
      }
      total += stall;
    }
    return total;
  }

  /** Streams that are not known to miss each other meet by chance, and then for many iterations. */
  private inBank(first: Stream, second: Stream, trips: number): number {
    const { banks, bankBytes, bankConflictPenalty } = this.machine.l2;
    const bytes = gap(first, second, trips);
    if (bytes === undefined) return bankConflictPenalty / banks;
    const around = banks * bankBytes;
    const ahead = Math.abs(Number(bytes % BigInt(around)));
    return bankConflictPenalty * Math.max(0, 1 - Math.min(ahead, around - ahead) / bankBytes);
  }

  /** A load waits for a recent store to its word, even one to other bytes of it. */
  private inWord(store: Stream, load: Stream, later: number, interval: number, leads: boolean) {
    const { storeToLoad } = this.machine.memory;
    let total = 0;
    for (let cycles = 0; cycles < storeToLoad.length; cycles++) {
      if ((cycles - later) % interval !== 0) continue;
      const trips = (cycles - later) / interval;
      // In one cycle, the load comes first unless it belongs after the store.
      if (cycles === 0 && (trips < 0 || (trips === 0 && leads))) continue;
      const bytes = gap(store, load, trips);
      if (bytes !== undefined) total += (storeToLoad[cycles] ?? 0) * chanceOfOneWordAt(bytes);
    }
    return total;
  }
}

function rivalsOf(access: Operation, operations: readonly Operation[]): Rival[] {
  const rivals: Rival[] = [];
  const own = access.stream;
  for (let index = 0; own && index < operations.length; index++) {
    const other = operations[index];
    if (!other?.stream || other === access) continue;
    const { stream } = other;
    const inBank = reachesL2(access) && reachesL2(other);
    const inWord = own.stores !== stream.stores && own.base === stream.base;
    if (inBank || inWord) rivals.push({ index, stream, inBank, inWord });
  }
  return rivals;
}

function reachesL2({ kind }: Operation): boolean {
  return kind === "floatLoad" || kind === "store";
}
