/** The colours that each live range's neighbours have, as bits. */
import type { Reg } from "../../ir/ir.ts";
import type { RegisterFile } from "../../target/registers.ts";
import { countWrites, type Presence } from "./crowds.ts";
import { crowdsOf, type LiveRange } from "./live-ranges.ts";

/**
 * A conflict need be listed at only one end: that range both looks at the other's colour and tells
 * it its own.
 */
export class Neighbours {
  private readonly taken: ColourSets;
  /** Zero, which is r0, stands for none. */
  private readonly colours: Int32Array;
  private readonly crowds = new Map<RegisterFile, CrowdColours>();

  constructor(ranges: readonly LiveRange[]) {
    let count = 0;
    for (const { reg } of ranges) count = Math.max(count, reg + 1);
    this.taken = new ColourSets(count);
    this.colours = new Int32Array(count);
    for (const [file, crowd] of crowdsOf(ranges))
      this.crowds.set(file, new CrowdColours(countWrites(crowd)));
  }

  /** Only once the range has gathered. */
  have({ reg }: LiveRange, colour: Reg): boolean {
    return this.taken.has(reg, colour);
  }

  gather({ reg, file, endangers, presence }: LiveRange): void {
    if (presence) this.crowds.get(file)?.gather(presence, this.taken, reg);
    if (!endangers) return;
    for (let i = 0; i < endangers.length; i++) {
      const colour = this.colours[endangers[i] ?? 0] ?? 0;
      if (colour !== 0) this.taken.add(reg, colour);
    }
  }

  announce({ reg, file, endangers, presence, colour }: LiveRange): void {
    if (colour === undefined) return;
    this.colours[reg] = colour;
    if (presence) this.crowds.get(file)?.announce(presence, colour);
    if (!endangers) return;
    for (let i = 0; i < endangers.length; i++) this.taken.add(endangers[i] ?? 0, colour);
  }
}

/** Two segment trees over a crowd's writes. Node n has the children 2n and 2n + 1, and the leaves come last. */
class CrowdColours {
  /** The colours of the writes below each node. */
  private readonly written: ColourSets;
  /** The colours of the spans that each node helps to make up. */
  private readonly live: ColourSets;

  constructor(private readonly leaves: number) {
    this.written = new ColourSets(2 * leaves);
    this.live = new ColourSets(2 * leaves);
  }

  gather({ writes, spans }: Presence, taken: ColourSets, reg: Reg): void {
    this.forEachAbove(writes, (node) => taken.addAll(reg, this.live, node));
    this.forEachPart(spans, (node) => taken.addAll(reg, this.written, node));
  }

  announce({ writes, spans }: Presence, colour: Reg): void {
    this.forEachAbove(writes, (node) => this.written.add(node, colour));
    this.forEachPart(spans, (node) => this.live.add(node, colour));
  }

  private forEachAbove(writes: readonly number[], visit: (node: number) => void): void {
    for (const write of writes)
      for (let node = this.leaves + write; node > 0; node >>= 1) visit(node);
  }

  private forEachPart(spans: readonly number[], visit: (node: number) => void): void {
    for (let i = 0; i < spans.length; i += 2) {
      let low = this.leaves + (spans[i] ?? 0);
      let high = this.leaves + (spans[i + 1] ?? 0);
      for (; low < high; low >>= 1, high >>= 1) {
        if (low & 1) visit(low++);
        if (high & 1) visit(--high);
      }
    }
  }
}

/** No file has more than 128 registers, so a colour's last seven bits tell it from the rest of its file. */
const WORDS = 4;

/** Numbered sets of one file's registers. */
class ColourSets {
  private readonly words: Int32Array;

  constructor(count: number) {
    this.words = new Int32Array(WORDS * count);
  }

  has(set: number, colour: Reg): boolean {
    return ((this.words[wordOf(set, colour)] ?? 0) & (1 << colour)) !== 0;
  }

  add(set: number, colour: Reg): void {
    this.include(wordOf(set, colour), 1 << colour);
  }

  addAll(set: number, others: ColourSets, other: number): void {
    for (let i = 0; i < WORDS; i++)
      this.include(WORDS * set + i, others.words[WORDS * other + i] ?? 0);
  }

  private include(word: number, bits: number): void {
    this.words[word] = (this.words[word] ?? 0) | bits;
  }
}

function wordOf(set: number, colour: Reg): number {
  return WORDS * set + ((colour >> 5) & (WORDS - 1));
}
