import type { Machine } from "../../compiler/target/machine.ts";
import { Cache, type Line } from "./cache.ts";
import type { Clock } from "./clock.ts";

/** L2, L3 and main memory, which instructions and data share. */
export class OuterMemory {
  private readonly l2: Cache;
  private readonly l3: Cache;
  /** The first cycle in which main memory can start on another line. */
  private busFree = 0;

  constructor(
    private readonly machine: Machine,
    private readonly clock: Clock,
  ) {
    this.l2 = new Cache(machine.l2);
    this.l3 = new Cache(machine.l3);
  }

  inL2(address: number): boolean {
    return this.l2.find(address) !== undefined;
  }

  /** Returns when a request made in `cycle` has its data. */
  access(address: number, cycle: number, writes: boolean): number {
    this.clock.count("l2Accesses");
    const line = this.l2.use(address, cycle) ?? this.fillL2(address, cycle);
    line.marked ||= writes;
    return Math.max(cycle + this.machine.l2.latency, line.arrival);
  }

  private fillL2(address: number, cycle: number): Line {
    this.clock.count("l2Misses");
    this.clock.count("l3Accesses");
    const source = this.l3.use(address, cycle) ?? this.fillL3(address, cycle);
    const arrival = Math.max(cycle + this.machine.l3.latency, source.arrival);
    const { line, evicted } = this.l2.fill(address, cycle, arrival);
    if (evicted?.marked) {
      const copy = this.l3.find(evicted.address);
      if (copy) copy.marked = true;
      else this.takeBus(cycle);
    }
    return line;
  }

  private fillL3(address: number, cycle: number): Line {
    this.clock.count("l3Misses");
    const arrival = this.takeBus(cycle) + this.machine.memory.latency;
    const { line, evicted } = this.l3.fill(address, cycle, arrival);
    if (evicted?.marked) this.takeBus(cycle);
    return line;
  }

  /** Moves one line to or from main memory, and returns when that starts. */
  private takeBus(cycle: number): number {
    const start = Math.max(cycle, this.busFree);
    this.busFree = start + this.machine.memory.cyclesPerLine;
    return start;
  }
}
