/** Greedy graph colouring, with a preference for the colour at the other end of a copy. */
import type { Reg } from "../../ir/ir.ts";
import {
  FIRST_STACKED,
  f,
  p,
  type RegisterFile,
  r,
  registerRange,
  survivesCalls,
} from "../../target/registers.ts";
import { FIRST_OUTPUT } from "./calls.ts";
import type { LiveRange } from "./live-ranges.ts";
import { Neighbours } from "./neighbours.ts";

/** The prologue keeps the return link, the caller's frame marker and the predicates in locals. */
const RESERVED_LOCALS = 3;
const LOCALS = registerRange(FIRST_STACKED, FIRST_OUTPUT - RESERVED_LOCALS - 1);

interface Palette {
  /** Free to use. They are handed out in turn, which spares the scheduler false dependences. */
  readonly scratch: readonly Reg[];
  /** The rest, cheapest first. */
  readonly others: readonly Reg[];
}

const PALETTES: Readonly<Record<RegisterFile, Palette>> = {
  integer: {
    scratch: [...registerRange(r(14), r(31)), r(2), r(3), ...registerRange(r(8), r(11))],
    others: LOCALS,
  },
  float: {
    scratch: [...registerRange(f(6), f(15)), ...registerRange(f(32), f(47))],
    others: [
      ...registerRange(f(48), f(127)),
      ...registerRange(f(2), f(5)),
      ...registerRange(f(16), f(31)),
    ],
  },
  predicate: {
    scratch: registerRange(p(6), p(15)),
    others: [...registerRange(p(1), p(5)), ...registerRange(p(16), p(63))],
  },
};

export interface Limits {
  /** The physical register that a virtual one has to have. */
  readonly pinned: ReadonlyMap<Reg, Reg>;
  /** Those that it may not have. */
  readonly barred: ReadonlyMap<Reg, ReadonlySet<Reg>>;
}

/** Colours the ranges in the order given, and returns those that found no register. */
export function colour(ranges: readonly LiveRange[], { pinned, barred }: Limits): LiveRange[] {
  const neighbours = new Neighbours(ranges);
  for (const range of ranges) {
    range.colour = pinned.get(range.reg);
    neighbours.announce(range);
  }
  const turns = { integer: 0, float: 0, predicate: 0 };
  for (const range of ranges) {
    if (range.colour !== undefined) continue;
    neighbours.gather(range);
    const reserved = barred.size > 0 ? barred.get(range.reg) : undefined;
    const usable = (reg: Reg | undefined): boolean =>
      reg !== undefined &&
      !neighbours.have(range, reg) &&
      !reserved?.has(reg) &&
      (!range.crossesCall || survivesCalls(reg, LOCALS.length));
    const { scratch, others } = PALETTES[range.file];
    range.colour = range.copies?.find(({ other }) => usable(other.colour))?.other.colour;
    // No scratch register survives a call.
    if (range.colour === undefined && !range.crossesCall) {
      let turn = turns[range.file];
      for (let tried = 0; range.colour === undefined && tried < scratch.length; tried++) {
        const next = scratch[turn++ % scratch.length];
        if (usable(next)) range.colour = next;
      }
      turns[range.file] = turn;
    }
    range.colour ??= others.find(usable);
    neighbours.announce(range);
  }
  return ranges.filter((range) => range.colour === undefined);
}
