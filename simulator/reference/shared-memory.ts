import type { Machine } from "../../compiler/target/machine.ts";
import { CALENDAR_SLOTS, LINES_PER_SLOT } from "../timing/geometry.ts";
import { Cache } from "./cache.ts";

/** The caches of one core that can hold data. */
export interface DataCaches {
  readonly l1d: Cache;
  readonly l2: Cache;
}

/** What the cores share: L3, the bus to main memory, and sight of one another's caches. */
export class SharedMemory {
  readonly l3: Cache;
  readonly caches: DataCaches[] = [];
  private readonly calendar = new Map<number, { slot: number; lines: number }>();
  private uses = 0;

  constructor(
    private readonly machine: Machine,
    private readonly cores: number,
  ) {
    this.l3 = new Cache(machine.l3);
  }

  /** What L3 notes as the time of a use. The clocks of several cores do not tell which came last. */
  stamp(cycle: number): number {
    return this.cores === 1 ? cycle : ++this.uses;
  }

  /** A core that is simulated later must not wait for a line that another asks for in its future. */
  arrivalFor(cycle: number, arrival: number): number {
    return this.cores === 1 ? arrival : Math.min(arrival, cycle + this.machine.memory.latency);
  }

  /** Books the bus for a line, in the first slot from `cycle` on that has room, and returns when. */
  book(cycle: number): number {
    const slotCycles = LINES_PER_SLOT * this.machine.memory.cyclesPerLine;
    if (this.cores === 1 || slotCycles === 0) return cycle;
    for (let slot = Math.floor(cycle / slotCycles); ; slot++) {
      const entry = this.calendar.get(slot % CALENDAR_SLOTS);
      const lines = entry?.slot === slot ? entry.lines : 0;
      if (lines === LINES_PER_SLOT) continue;
      this.calendar.set(slot % CALENDAR_SLOTS, { slot, lines: lines + 1 });
      return Math.max(cycle, slot * slotCycles);
    }
  }
}
