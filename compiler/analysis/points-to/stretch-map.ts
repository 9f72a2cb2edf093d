/** A map from stretches, by value. Making text of their bounds would take most of a lookup. */
import type { Offsets, Stretch } from "../../ir/footprint.ts";
import { offsetsKey } from "./offsets.ts";

interface Entry<V> {
  readonly offsets: Offsets;
  readonly size: number;
  readonly value: V;
  readonly next: Entry<V> | undefined;
}

export class StretchMap<V> {
  /** In the order in which they were added. */
  readonly values: V[] = [];
  private readonly buckets = new Map<number, Entry<V>>();

  get(offsets: Offsets, size: number): V | undefined {
    for (let entry = this.buckets.get(hashOf(offsets, size)); entry; entry = entry.next) {
      if (entry.size === size && sameOffsets(entry.offsets, offsets)) return entry.value;
    }
    return undefined;
  }

  /** The stretch must be new to the map. */
  add(offsets: Offsets, size: number, value: V): void {
    const hash = hashOf(offsets, size);
    this.buckets.set(hash, { offsets, size, value, next: this.buckets.get(hash) });
    this.values.push(value);
  }
}

export function stretchOf({ low, high, stride, phase, windows }: Offsets, size: number): Stretch {
  return windows ? { low, high, stride, phase, windows, size } : { low, high, stride, phase, size };
}

function hashOf({ low, high, stride, phase }: Offsets, size: number): number {
  const bounds = Math.imul(low | 0, 8191) + Math.imul(high | 0, 131);
  return (bounds + Math.imul(stride | 0, 524287) + (phase | 0) + (size << 20)) & 0x3fffffff;
}

function sameOffsets(a: Offsets, b: Offsets): boolean {
  if (a.low !== b.low || a.high !== b.high || a.stride !== b.stride || a.phase !== b.phase) {
    return false;
  }
  return a.windows === b.windows || offsetsKey(a) === offsetsKey(b);
}
