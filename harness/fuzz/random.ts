/** Seeded choices. Streams are told apart by name, so one more draw in one disturbs no other. */
import { createHash } from "node:crypto";
import { at } from "../../compiler/ir/support.ts";

export class Random {
  private draws = 0;

  constructor(private readonly name: string) {}

  fork(name: string): Random {
    return new Random(`${this.name}/${name}`);
  }

  /** At least 0 and below 1. */
  fraction(): number {
    const digest = createHash("sha256")
      .update(`${this.name}#${this.draws++}`)
      .digest();
    return digest.readUInt32LE() / 2 ** 32;
  }

  /** Both ends are included. */
  integer(least: number, most: number): number {
    return least + Math.floor(this.fraction() * (most - least + 1));
  }

  chance(probability: number): boolean {
    return this.fraction() < probability;
  }

  pick<T>(items: readonly T[]): T {
    return at(items, this.integer(0, items.length - 1));
  }

  /** The result of one of the alternatives. */
  oneOf<T>(...alternatives: (() => T)[]): T {
    return this.pick(alternatives)();
  }

  several<T>(least: number, most: number, make: (index: number) => T): T[] {
    return Array.from({ length: this.integer(least, most) }, (_, index) => make(index));
  }
}
