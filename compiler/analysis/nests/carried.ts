/** Which dependences a loop carries from one iteration to another, and which of them privatising removes. */
import type { Instr } from "../../ir/ir.ts";
import { throughoutLoop } from "../../ir/memory.ts";
import { minus } from "../evolution/algebra.ts";
import type { Loop } from "../loops.ts";
import type { Conflict, Conflicts } from "./conflicts.ts";
import type { CountedLoop } from "./counted.ts";
import type { Reuse } from "./live-ranges.ts";
import { carriedScalars, readersIn, scalarCells } from "./scalars.ts";
import { sitesOf } from "./sequences.ts";

/** The iterations may run at once if the first three are empty, and each has its own copy of the rest. */
export interface Carried {
  /** Operations that nothing may be moved across, and accesses behind a check in the loop. */
  readonly effects: readonly Instr[];
  /** From the first in one iteration to the second in a later one. */
  readonly dependences: readonly Conflict[];
  /** Definitions of the registers that an iteration may take from another. Counters are not among them. */
  readonly scalars: readonly Instr[];
  /** False dependences: on memory in which every value lives within one iteration. */
  readonly privateMemory: readonly (Conflict & Reuse)[];
  /** Phis of the header that only the code after the loop reads: the last iteration gives their values. */
  readonly lastValues: readonly Instr[];
}

export function carriedBy(counted: CountedLoop, conflicts: Conflicts): Carried {
  const { loop } = counted;
  const sites = sitesOf(loop.blocks);
  const dependences: Conflict[] = [];
  const privateMemory: (Conflict & Reuse)[] = [];
  for (const conflict of conflicts.across(sites, sites)) {
    if (conflicts.isPrivateTo(conflict, loop) || !isCarried(conflict, loop, conflicts)) continue;
    const reuse = conflicts.liveRanges.reuse(conflict, { loops: [loop] });
    if (reuse) privateMemory.push({ ...conflict, ...reuse });
    else dependences.push(conflict);
  }
  const isByCell = conflicts.model === "memory";
  const phis = carriedScalars(counted);
  const lastValues = isByCell ? [] : phis.filter((phi) => readersIn(loop, phi).length === 0);
  const cells = isByCell ? scalarCells(conflicts.evolutions, loop) : [];
  return {
    effects: sites
      .map(({ instr }) => instr)
      .filter((instr) => conflicts.hasSideEffect(instr) || isCheckedWithin(instr, loop)),
    dependences,
    scalars: [...new Set([...phis.filter((phi) => !lastValues.includes(phi)), ...cells])],
    privateMemory,
    lastValues,
  };
}

/** Whether the second may touch the first's bytes in a later iteration of one run of the loop. */
export function isCarried(conflict: Conflict, loop: Loop, conflicts: Conflicts): boolean {
  const pair = conflicts.pair(conflict, loop.parent);
  return pair?.overlap.where(minus(pair.distance(loop), 1n)).isPossible() ?? true;
}

/** Alias analysis believes a run-time check, which says nothing of this loop's other iterations. */
export function isCheckedWithin({ memory }: Instr, loop: Loop): boolean {
  return memory !== undefined && throughoutLoop(memory, loop.depth) !== memory;
}

export function reversed({ first, second }: Conflict): Conflict {
  return { first: second, second: first };
}
