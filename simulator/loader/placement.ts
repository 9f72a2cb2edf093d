/**
 * Seeded placements of code and data, which show how much of a result is an accident of addresses
 * (Mytkowicz et al., "Producing Wrong Data Without Doing Anything Obviously Wrong!"). Every choice
 * follows from the seed and a name, so two builds of a program are placed alike.
 */
import { createHash } from "node:crypto";

export class Placement {
  /** Layout 0 keeps the program's own order, and leaves no gaps. */
  constructor(private readonly layout = 0) {}

  order<T extends { readonly name: string }>(items: readonly T[]): readonly T[] {
    if (this.layout === 0) return items;
    const ranked = items.map((item) => ({ item, rank: this.draw(`order ${item.name}`) }));
    return ranked.sort((a, b) => a.rank - b.rank).map(({ item }) => item);
  }

  /** The bytes to leave before the thing of this name: a multiple of `step` below `limit`. */
  gap(name: string, step: number, limit: number): number {
    return this.layout === 0 ? 0 : step * (this.draw(`gap ${name}`) % (limit / step));
  }

  private draw(purpose: string): number {
    return createHash("sha256").update(`${this.layout} ${purpose}`).digest().readUInt32LE();
  }
}
