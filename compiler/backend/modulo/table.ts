/** The modulo reservation table: each row is an issue group of the kernel, in real bundles. */
import { at } from "../../ir/support.ts";
import { type Packer, rankOf, type Shape } from "../schedule/pack.ts";
import type { Operation } from "./body.ts";
import type { Dependence, LoopGraph } from "./graph.ts";

export const UNPLACED = -1;
const BRANCH = rankOf("branch");

export class ReservationTable {
  readonly operations: Operation[] = [];
  /** When each operation issues, counted from the start of its iteration. */
  readonly times: number[] = [];
  private readonly ranks: number[] = [];
  private readonly rows: number[][] = [];

  constructor(
    operations: readonly Operation[],
    readonly graph: LoopGraph,
    readonly interval: number,
    private readonly packer: Packer,
  ) {
    for (const operation of operations) this.add(operation);
    while (this.rows.length < interval) this.rows.push([]);
  }

  /** Returns its index. It has no time yet. */
  add(operation: Operation): number {
    this.times.push(UNPLACED);
    this.ranks.push(rankOf(operation.kind));
    return this.operations.push(operation) - 1;
  }

  stage(index: number): number {
    return Math.floor(this.timeOf(index) / this.interval);
  }

  timeOf(index: number): number {
    return this.times[index] ?? UNPLACED;
  }

  /** In no particular order. */
  row(time: number): number[] {
    return this.rows[time % this.interval] ?? [];
  }

  place(index: number, time: number): void {
    this.times[index] = time;
    this.row(time).push(index);
  }

  remove(index: number): void {
    const row = this.row(this.timeOf(index));
    const moved = row.pop() ?? index;
    if (moved !== index) row[row.indexOf(index)] = moved;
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
    const row = this.row(time);
    if (this.hasOrder(row)) return this.group(time).shape.fits;
    let shape = this.packer.empty;
    for (const index of row) shape = shape.inserting(this.ranks[index] ?? 0);
    return this.ended(shape, time).fits;
  }

  /** A row's operations, in an order that its dependences allow. The last row ends in the branch. */
  group(time: number): { indices: number[]; shape: Shape } {
    const { ranks } = this;
    const row = this.row(time);
    const isFree = !this.hasOrder(row);
    // The packer remembers its answers, so free groups are asked about in one order.
    const indices = row.toSorted(
      (a, b) =>
        (isFree ? (ranks[a] ?? 0) - (ranks[b] ?? 0) : 0) ||
        this.timeOf(b) - this.timeOf(a) ||
        a - b,
    );
    let shape = this.packer.empty;
    for (const index of indices) {
      let after = 0;
      for (const dependence of this.graph.into(index)) {
        if (this.isTight(dependence)) after |= 1 << indices.indexOf(dependence.from);
      }
      shape = shape.with(at(ranks, index), after);
    }
    return { indices, shape: this.ended(shape, time) };
  }

  private ended(shape: Shape, time: number): Shape {
    return time % this.interval === this.interval - 1 ? shape.with(BRANCH, 0) : shape;
  }

  private hasOrder(row: readonly number[]): boolean {
    for (const index of row) {
      for (const dependence of this.graph.into(index)) if (this.isTight(dependence)) return true;
    }
    return false;
  }

  /** Whether it orders two operations within one cycle. */
  private isTight({ from, to, latency, distance }: Dependence): boolean {
    return latency === 0 && this.timeOf(from) === this.timeOf(to) + distance * this.interval;
  }
}
