/**
 * Lets virtual registers share locals when they are live in different stretches of a function.
 * WebAssembly's compile time and memory grow with a function's locals times its blocks.
 */
import { phis, predecessors, reversePostorder } from "../../compiler/ir/cfg.ts";
import { regType } from "../../compiler/ir/function.ts";
import { alwaysWrites, forEachUse, isReg } from "../../compiler/ir/instr.ts";
import type { Block, Fn, Operand, Reg, Type } from "../../compiler/ir/ir.ts";
import { isExit } from "../../compiler/ir/ops.ts";
import { append, at, must } from "../../compiler/ir/support.ts";

interface Life {
  /** The first and last places, in reverse postorder, where it is live or written. */
  first: number;
  last: number;
  readonly writtenIn: Block[];
  /** The blocks that may read it before they write it. */
  readonly exposedIn: Block[];
}

/** For each register that `wanted` accepts, the register whose local it uses. */
export function findHomes(fn: Fn, wanted: (reg: Reg) => boolean): Map<Reg, Reg> {
  const homes = new Map<Reg, Reg>();
  const vacant = new Map<Type, Reg[]>();
  const lives = [...findLives(fn, wanted)];
  const endings = lives.toSorted(([, a], [, b]) => a.last - b.last);
  let ended = 0;
  for (const [reg, { first }] of lives.sort(([, a], [, b]) => a.first - b.first)) {
    for (; at(endings, ended)[1].last < first; ended++) {
      const [leaver] = at(endings, ended);
      append(vacant, regType(fn, leaver), must(homes.get(leaver), "home"));
    }
    homes.set(reg, vacant.get(regType(fn, reg))?.pop() ?? reg);
  }
  return homes;
}

function findLives(fn: Fn, wanted: (reg: Reg) => boolean): Map<Reg, Life> {
  const order = reversePostorder(fn);
  const places = new Int32Array(fn.blockIds).fill(-1);
  order.forEach((block, place) => {
    places[block.id] = place;
  });
  const stretch = (life: Life, block: Block): void => {
    const place = at(places, block.id);
    if (place < 0) return;
    life.first = Math.min(life.first, place);
    life.last = Math.max(life.last, place);
  };
  const lives = new Map<Reg, Life>();
  forEachOccurrence(order, (reg, block, kind) => {
    if (!wanted(reg)) return;
    const life = lives.get(reg) ?? { first: order.length, last: 0, writtenIn: [], exposedIn: [] };
    lives.set(reg, life);
    stretch(life, block);
    if (kind === "mayWrite" || life.writtenIn.at(-1) === block) return;
    (kind === "write" ? life.writtenIn : life.exposedIn).push(block);
  });

  const sources = predecessors(fn);
  // Each table holds the last register that it was true of, which saves clearing it.
  const writes = new Int32Array(fn.blockIds).fill(-1);
  const liveIn = writes.slice();
  for (const [reg, life] of lives) {
    for (const block of life.writtenIn) writes[block.id] = reg;
    for (let block = life.exposedIn.pop(); block; block = life.exposedIn.pop()) {
      if (liveIn[block.id] === reg) continue;
      liveIn[block.id] = reg;
      for (const from of at(sources, block.id)) {
        stretch(life, from);
        if (writes[from.id] !== reg) life.exposedIn.push(from);
      }
    }
  }
  return lives;
}

type Visit = (reg: Reg, block: Block, kind: "read" | "write" | "mayWrite") => void;

/** A phi reads its input at the end of each predecessor. It writes only once the edge is taken. */
function forEachOccurrence(blocks: readonly Block[], visit: Visit): void {
  const inputs = new Map<Block, Operand[]>();
  for (const { args, incoming } of blocks.flatMap(phis)) {
    must(incoming, "phi edges").forEach((from, index) => {
      append(inputs, from, at(args, index));
    });
  }
  for (const block of blocks) {
    let mayHaveLeft = false;
    for (const instr of block.instrs) {
      if (instr.op !== "phi") forEachUse(instr, (reg) => visit(reg, block, "read"));
      const certain = alwaysWrites(instr) && !mayHaveLeft;
      for (const dest of instr.dests) visit(dest, block, certain ? "write" : "mayWrite");
      mayHaveLeft ||= isExit(instr);
    }
    for (const input of inputs.get(block) ?? []) if (isReg(input)) visit(input, block, "read");
  }
}
