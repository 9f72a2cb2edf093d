import type { Machine } from "../../compiler/target/machine.ts";
import { Cache, type Line } from "./cache.ts";
import type { Clock } from "./clock.ts";
import type { DataCaches, SharedMemory } from "./shared-memory.ts";

/** One core's L2, and its way to L3 and main memory. Instructions and data share them. */
export class OuterMemory {
  private readonly l2: Cache;
  /** The first cycle in which main memory can start on another line for this core. */
  private busFree = 0;

  constructor(
    private readonly machine: Machine,
    private readonly clock: Clock,
    private readonly shared: SharedMemory,
    l1d: Cache,
  ) {
    this.l2 = new Cache(machine.l2);
    shared.caches.push({ l1d, l2: this.l2 });
  }

  inL2(address: number): boolean {
    return this.l2.find(address) !== undefined;
  }

  /** Returns when a request made in `cycle` has its data. */
  access(address: number, cycle: number, writes: boolean): number {
    this.clock.count("l2Accesses");
    const line = this.l2.use(address, cycle) ?? this.fillL2(address, cycle);
    if (writes && !line.marked) this.own(line);
    return Math.max(cycle + this.machine.l2.latency, line.arrival);
  }

  private get others(): DataCaches[] {
    return this.shared.caches.filter(({ l2 }) => l2 !== this.l2);
  }

  /** A written line is in no other core's caches. */
  private own(line: Line): void {
    line.marked = true;
    const { l1d, l2 } = this.machine;
    for (const other of this.others) {
      other.l2.drop(line.address);
      for (let part = 0; part < l2.lineBytes; part += l1d.lineBytes) {
        other.l1d.drop(line.address + part);
      }
    }
  }

  private fillL2(address: number, cycle: number): Line {
    this.clock.count("l2Misses");
    const arrival = this.transfer(address, cycle) ?? this.accessL3(address, cycle);
    const { line, evicted } = this.l2.fill(address, cycle, arrival);
    if (evicted?.marked) this.writeBack(evicted.address, cycle);
    return line;
  }

  /** Takes the line from a core that has written it, if one has, and returns when it arrives. */
  private transfer(address: number, cycle: number): number | undefined {
    const written = this.others.map(({ l2 }) => l2.find(address)).find((line) => line?.marked);
    if (!written) return undefined;
    this.clock.count("transfers");
    written.marked = false;
    this.writeBack(address, cycle);
    return cycle + this.machine.l2.transferLatency;
  }

  private writeBack(address: number, cycle: number): void {
    const copy = this.shared.l3.find(address);
    if (copy) copy.marked = true;
    else this.takeBus(cycle);
  }

  private accessL3(address: number, cycle: number): number {
    const { shared } = this;
    this.clock.count("l3Accesses");
    const stamp = shared.stamp(cycle);
    const hit = shared.l3.use(address, stamp);
    const arrival = hit
      ? shared.arrivalFor(cycle, hit.arrival)
      : this.fillL3(address, cycle, stamp);
    return Math.max(cycle + this.machine.l3.latency, arrival);
  }

  private fillL3(address: number, cycle: number, stamp: number): number {
    this.clock.count("l3Misses");
    const arrival = this.takeBus(cycle) + this.machine.memory.latency;
    const { evicted } = this.shared.l3.fill(address, stamp, arrival);
    if (evicted?.marked) this.takeBus(cycle);
    return arrival;
  }

  /** Moves one line to or from main memory, and returns when that starts. */
  private takeBus(cycle: number): number {
    const start = this.shared.book(Math.max(cycle, this.busFree));
    this.busFree = start + this.machine.memory.cyclesPerLine;
    return start;
  }
}
