/** Joins a run's cycles, which go by place in the code, to one program's source positions. */
import type { Block, Fn, Instr, Position, Program } from "../../../compiler/ir/ir.ts";
import { append, at } from "../../../compiler/ir/support.ts";
import { addCycles, noCycles } from "../../../simulator/timing/meter.ts";
import { CATEGORIES, type SiteCycles } from "../../../simulator/types.ts";
import { sourceName } from "../failure.ts";

export type Cost = Pick<SiteCycles, "cycles" | "accounting">;

export interface Origin {
  readonly fn: Fn;
  readonly block: Block;
  readonly instr: Instr;
  readonly position: Position | undefined;
}

export type Charged = Origin & Cost;

/**
 * Nops, spills and the like have no position. They borrow that of the next instruction in their
 * block, or else of the last, or else the function's.
 */
export function originsIn(fn: Fn, block: Block): Origin[] {
  let position = block.instrs.findLast((instr) => instr.position)?.position ?? fn.position;
  return block.instrs
    .toReversed()
    .map((instr) => {
      position = instr.position ?? position;
      return { fn, block, instr, position };
    })
    .reverse();
}

export function chargedInstrs({ functions }: Program, sites: readonly SiteCycles[]): Charged[] {
  const known = new Map<Block, Origin[]>();
  return sites.map((site) => {
    const fn = at(functions, site.fn);
    const block = at(fn.blocks, site.block);
    const origins = known.get(block) ?? originsIn(fn, block);
    known.set(block, origins);
    const { instr, position } = at(origins, site.instr);
    return { fn, block, instr, position, cycles: site.cycles, accounting: site.accounting };
  });
}

/** The function that it was written in, which may have been inlined. */
export function writtenIn({ fn, position }: Origin): string {
  return sourceName(position?.inlined?.callee ?? fn.name);
}

export function totalOf(costs: readonly Cost[]): Cost {
  const sums = noCycles();
  for (const { accounting } of costs) addCycles(sums, accounting);
  const total = { cycles: 0, accounting: {} as Cost["accounting"] };
  for (const category of CATEGORIES) {
    const cycles = sums[category];
    if (cycles > 0) total.accounting[category] = cycles;
    total.cycles += cycles;
  }
  return total;
}

export function cyclesOf(costs: readonly Cost[]): number {
  let total = 0;
  for (const { cycles } of costs) total += cycles;
  return total;
}

export interface Share<Key> extends Cost {
  readonly key: Key;
  readonly members: readonly Charged[];
}

/** Hottest first, and in layout order among equals. */
export function shares<Key>(
  charged: readonly Charged[],
  keyOf: (member: Charged) => Key,
  leastCycles = 0,
): Share<Key>[] {
  const groups = new Map<Key, Charged[]>();
  for (const member of charged) append(groups, keyOf(member), member);
  return [...groups]
    .filter(([, members]) => cyclesOf(members) >= leastCycles)
    .map(([key, members]) => ({ key, members, ...totalOf(members) }))
    .sort((a, b) => b.cycles - a.cycles);
}
