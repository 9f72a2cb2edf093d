import { type CacheShape, setCount } from "../timing/geometry.ts";

export interface Line {
  readonly address: number;
  /** The cycle at which its data is there. Until then it is in flight. */
  readonly arrival: number;
  lastUse: number;
  /** In L2 and L3: written since it came. In L1I: fetched from, and not just prefetched. */
  marked: boolean;
}

/** The tags of a set-associative cache. */
export class Cache {
  private readonly sets = new Map<number, (Line | undefined)[]>();

  constructor(private readonly shape: CacheShape) {}

  find(address: number): Line | undefined {
    const start = this.lineStart(address);
    return this.setOf(address).find((line) => line?.address === start);
  }

  /** Finds a line and notes its use. */
  use(address: number, cycle: number): Line | undefined {
    const line = this.find(address);
    if (line) line.lastUse = cycle;
    return line;
  }

  /** Takes an empty way, or else the least recently used; the lowest way, among equals. */
  fill(address: number, cycle: number, arrival: number): { line: Line; evicted?: Line } {
    const set = this.setOf(address);
    const uses = set.map((line) => line?.lastUse ?? 0);
    const way = uses.indexOf(Math.min(...uses));
    const evicted = set[way];
    const line = { address: this.lineStart(address), arrival, lastUse: cycle, marked: false };
    set[way] = line;
    return { line, evicted };
  }

  drop(address: number): void {
    const set = this.setOf(address);
    const line = this.find(address);
    if (line) set[set.indexOf(line)] = undefined;
  }

  invalidate(start: number, end: number): void {
    for (const set of this.sets.values()) {
      set.forEach((line, way) => {
        if (line && line.address >= start && line.address < end) set[way] = undefined;
      });
    }
  }

  private lineStart(address: number): number {
    return address - (address % this.shape.lineBytes);
  }

  private setOf(address: number): (Line | undefined)[] {
    const index = Math.floor(address / this.shape.lineBytes) % setCount(this.shape);
    let set = this.sets.get(index);
    if (!set) {
      set = Array.from({ length: this.shape.ways }, () => undefined);
      this.sets.set(index, set);
    }
    return set;
  }
}
