/** The modulo reservation table: each row is an issue group of the kernel, in real bundles. */
import { at, sum } from "../../ir/support.ts";
import type { Machine } from "../../target/machine.ts";
import { chanceOfOneWordAt } from "../schedule/collisions.ts";
import type { Member, Packer } from "../schedule/pack.ts";
import type { Operation } from "./body.ts";
import type { Dependence } from "./graph.ts";
import { gap } from "./streams.ts";

export const UNPLACED = -1;

export class ReservationTable {
  /** When each operation issues, counted from the start of its iteration. */
  readonly times: number[];
  private readonly rows: number[][];
  /** The dependences that two operations of one group may have. */
  private readonly orders: readonly Dependence[];

  constructor(
    readonly operations: Operation[],
    dependences: readonly Dependence[],
    readonly interval: number,
    private readonly machine: Machine,
    private readonly packer: Packer,
  ) {
    this.times = operations.map(() => UNPLACED);
    this.rows = Array.from({ length: interval }, () => []);
    this.orders = dependences.filter(({ latency }) => latency === 0);
  }

  stage(index: number): number {
    return Math.floor(at(this.times, index) / this.interval);
  }

  row(time: number): readonly number[] {
    return at(this.rows, time % this.interval);
  }

  place(index: number, time: number): void {
    this.times[index] = time;
    at(this.rows, time % this.interval).push(index);
  }

  remove(index: number): void {
    const row = at(this.rows, at(this.times, index) % this.interval);
    row.splice(row.indexOf(index), 1);
    this.times[index] = UNPLACED;
  }

  fits(index: number, time: number): boolean {
    this.place(index, time);
    const fits = this.issues(time);
    this.remove(index);
    return fits;
  }

  /** Whether the row of that time can issue in one cycle. */
  issues(time: number): boolean {
    return this.packer.pack(this.group(time).members) !== undefined;
  }

  /** A row's operations, in an order that its dependences allow. The last row ends in the branch. */
  group(time: number): { indices: number[]; members: Member[] } {
    const { operations, times, interval } = this;
    const row = this.row(time);
    const tight = this.orders.filter(
      ({ from, to, distance }) =>
        at(times, from) === at(times, to) + distance * interval &&
        row.includes(from) &&
        row.includes(to),
    );
    const kindOf = (index: number) => at(operations, index).kind;
    // The packer remembers its answers, so free groups are asked about in one order.
    const indices = row.toSorted((a, b) =>
      tight.length === 0 && kindOf(a) !== kindOf(b)
        ? Number(kindOf(a) > kindOf(b)) - 0.5
        : at(times, b) - at(times, a) || a - b,
    );
    const members = indices.map((index): Member => {
      const before = tight.filter(({ to }) => to === index);
      const after = before.reduce((bits, { from }) => bits | (1 << indices.indexOf(from)), 0);
      return { kind: kindOf(index), after };
    });
    if (time % interval === interval - 1) members.push({ kind: "branch", after: 0 });
    return { indices, members };
  }

  /** The cycles that an access at that time is likely to lose, each iteration, to the others. */
  stalls(index: number, time: number): number {
    if (!at(this.operations, index).stream) return 0;
    return sum(
      this.times.map((otherTime, other) => {
        if (other === index || otherTime === UNPLACED) return 0;
        const later = time - otherTime;
        return (
          this.bankStall(other, index, later) +
          this.forwardingStall(other, index, later) +
          this.forwardingStall(index, other, -later)
        );
      }),
    );
  }

  /** Streams that are not known to miss each other meet by chance, and then for many iterations. */
  private bankStall(first: number, second: number, later: number): number {
    const [a, b] = [at(this.operations, first), at(this.operations, second)];
    const reachesL2 = ({ kind }: Operation) => kind === "floatLoad" || kind === "store";
    if (later % this.interval !== 0 || !reachesL2(a) || !reachesL2(b)) return 0;
    const { banks, bankBytes, bankConflictPenalty } = this.machine.l2;
    const bytes = a.stream && b.stream && gap(a.stream, b.stream, -later / this.interval);
    if (bytes === undefined) return bankConflictPenalty / banks;
    const around = banks * bankBytes;
    const ahead = Math.abs(Number(bytes % BigInt(around)));
    return bankConflictPenalty * Math.max(0, 1 - Math.min(ahead, around - ahead) / bankBytes);
  }

  /** A load waits for a recent store to its word, even one to other bytes of it. */
  private forwardingStall(store: number, load: number, later: number): number {
    const [from, to] = [at(this.operations, store).stream, at(this.operations, load).stream];
    if (!from?.stores || !to || to.stores) return 0;
    return sum(
      this.machine.memory.storeToLoad.map((stall, cycles) => {
        const trips = (cycles - later) / this.interval;
        // In one cycle, the load comes first unless it belongs after the store.
        const loadsFirst = cycles === 0 && (trips < 0 || (trips === 0 && load < store));
        const bytes = Number.isInteger(trips) && !loadsFirst ? gap(from, to, trips) : undefined;
        return bytes === undefined ? 0 : stall * chanceOfOneWordAt(bytes);
      }),
    );
  }
}
