/** What may run in an iteration past the loop's last, which is more doubtful than above one exit. */

import { copyInstr, isReg } from "../../ir/instr.ts";
import type { Instr, Reg } from "../../ir/ir.ts";
import { changeAccess } from "../../ir/memory.ts";
import { findMobility, type Mobility, type SpeculationKnobs } from "../speculation.ts";
import type { Stream } from "./streams.ts";

/** A narrower value cannot take an address far. */
const FAR_BYTES = 4;

/** `endChance` is the share of the iterations that are the last. */
export function mobilityAcrossIterations(
  instrs: readonly Instr[],
  streams: readonly (Stream | undefined)[],
  endChance: number,
  knobs: SpeculationKnobs,
): Mobility[] {
  // What is loaded from past an array's end may be no pointer, and no small index.
  const pastEnd = new Set<Reg>();
  const doubted: Instr[] = [];
  for (const instr of instrs) {
    const { args, dests, memory } = instr;
    const stride = streams[doubted.length]?.stride;
    let derived = false;
    for (const arg of args) derived ||= isReg(arg) && pastEnd.has(arg);
    const taints = memory ? memory.size >= FAR_BYTES && !!stride : derived;
    for (const dest of dests) {
      if (taints) pastEnd.add(dest);
      else if (instr.guard === undefined) pastEnd.delete(dest);
    }
    const strays = derived && endChance > knobs.maxWildProb;
    doubted.push(instr.op === "load" ? inOneMoreIteration(instr, stride === 0n, strays) : instr);
  }
  return findMobility(doubted, knobs);
}

/** An address that is safe in every real iteration need not be so in one more. */
function inOneMoreIteration(load: Instr, stays: boolean, strays: boolean): Instr {
  const { memory } = load;
  if (!memory || (!strays && (stays || !memory.safe))) return load;
  const copy = copyInstr(load);
  copy.memory = changeAccess(memory, {
    safe: memory.safe && stays,
    mayBeWild: memory.mayBeWild || strays,
  });
  return copy;
}
