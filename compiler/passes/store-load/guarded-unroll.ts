/**
 * Unrolls a loop that loads from the word it has just stored to, as one that shifts bytes does (Sias
 * 2005, 8.4). Each later copy runs under a predicate that says that the loop went on, and the one
 * exit is at the bottom, so the loads of a whole word can go ahead of its stores. Each copy writes
 * registers of its own, which lets `promotion` take the guards off all but the stores and tests.
 *
 * The loop must be one block with no guards, calls or side exits.
 */

import { CONTROL_FLOW } from "../../analysis/analyses.ts";
import { Liveness } from "../../analysis/predication/liveness.ts";
import { PredicateRelations } from "../../analysis/predication/relations.ts";
import { finalTest } from "../../backend/complement.ts";
import { findAddresses } from "../../backend/schedule/addresses.ts";
import { chanceOfOneWord } from "../../backend/schedule/collisions.ts";
import { speculation } from "../../backend/speculation.ts";
import { terminator } from "../../ir/cfg.ts";
import { inUnrolledCopy } from "../../ir/distances.ts";
import { newReg, regType } from "../../ir/function.ts";
import { copyInstr, makeInstr, renameUses } from "../../ir/instr.ts";
import type { Block, Fn, Instr, Reg } from "../../ir/ir.ts";
import { changeAccess } from "../../ir/memory.ts";
import { OPS } from "../../ir/ops.ts";
import { at, must } from "../../ir/support.ts";
import { definePass } from "../../pass.ts";
import { storeLoad } from "./knobs.ts";

const WORD_BYTES = 8;

export const guardedUnroll = definePass({
  name: "guardedUnroll",
  description:
    "With storeLoad.unrollUnderPredicate, unrolls loops that load beside their last store.",
  knobs: {},
  counters: { unrolled: "Loops unrolled.", duplicated: "Operations copied." },
  keeps: CONTROL_FLOW,
  run(fn, { knobsOf, count, remark }) {
    const { unrollUnderPredicate, maxOps } = knobsOf(storeLoad);
    if (!unrollUnderPredicate) return;
    const loops = fn.blocks.flatMap((block) => simpleLoop(block) ?? []);
    let liveness: Liveness | undefined;
    for (const loop of loops) {
      const { block, body, back, exit } = loop;
      const size = collidingSize(body);
      if (size === undefined) continue;
      const trips = block.weight / Math.max(1, at(exit.weights, 0));
      const factor = Math.min(
        WORD_BYTES / size,
        Math.floor(maxOps / body.length),
        Math.floor(trips),
      );
      if (knobsOf(speculation).model === "none") {
        remark(back.position, "the loop's loads may not be speculated");
      } else if (factor < 2) {
        remark(
          back.position,
          `the loop ${trips < 2 ? "seldom repeats" : "exceeds storeLoad.maxOps"}`,
        );
      } else {
        liveness ??= new Liveness(fn);
        unroll(fn, loop, factor, liveness);
        count("unrolled");
        count("duplicated", body.length * (factor - 1));
      }
    }
  },
});

interface SimpleLoop {
  readonly block: Block;
  readonly body: readonly Instr[];
  readonly back: Instr;
  readonly exit: Instr;
  /** The body's only compare, and which of its targets holds if the loop goes on. */
  readonly test: Instr;
  readonly continues: number;
}

function simpleLoop(block: Block): SimpleLoop | undefined {
  const [branch, end] = [finalTest(block), terminator(block)];
  if (!branch || block.weight === 0) return undefined;
  const [back, exit] = branch.targets[0] === block ? [branch, end] : [end, branch];
  if (back.targets[0] !== block || exit.targets[0] === block) return undefined;
  const body = block.instrs.slice(0, -2);
  const isPlain = ({ op, guard, type, memory }: Instr): boolean =>
    guard === undefined && type !== "pred" && (memory ? !memory.volatile : OPS[op].kind === "pure");
  const [test, another] = body.filter(({ op }) => op === "cmp");
  const tested = test?.dests.indexOf(must(branch.guard, "guard")) ?? -1;
  if (!test || another || test.mode || tested < 0 || !body.every(isPlain)) return undefined;
  return { block, body, back, exit, test, continues: back === branch ? tested : 1 - tested };
}

/** The size of a store that the next iteration loads beside, but not from. */
function collidingSize(body: readonly Instr[]): number | undefined {
  const twice = [...body, ...body];
  const addresses = findAddresses(twice, new PredicateRelations(twice));
  const collides = ({ op, memory }: Instr, store: number): boolean =>
    op === "store" &&
    body.some((other, index) => {
      const [from, to] = [addresses[store], addresses[body.length + index]];
      if (other.op !== "load" || !from || !to || chanceOfOneWord(from, to) === 0) return false;
      const gap = to.offset - from.offset;
      return gap >= must(memory, "access").size || -gap >= must(other.memory, "access").size;
    });
  return body.find(collides)?.memory?.size;
}

function unroll(fn: Fn, loop: SimpleLoop, factor: number, liveness: Liveness): void {
  const { block, body, back, exit, test, continues } = loop;
  const written = [...new Set(body.flatMap(({ dests }) => dests))];
  const names = new Map<Reg, Reg>();
  const [copies, results]: [Instr[], Instr[]] = [[], []];
  /** Returns the registers that `jump` needs to their own names, if `guard` holds. */
  const restore = (jump: Instr, guard: Reg): void => {
    for (const reg of written.filter((other) => liveness.isLiveAtExit(jump, other))) {
      const details = { guard, position: jump.position };
      results.push(
        makeInstr("mov", regType(fn, reg), [reg], [must(names.get(reg), "name")], details),
      );
    }
  };
  let guard: Reg | undefined;
  for (let number = 0; number < factor; number++) {
    const outcomes = [newReg(fn, "pred"), newReg(fn, "pred")];
    for (const instr of body) {
      const copy = copyInstr(instr);
      renameUses(copy, (reg) => names.get(reg) ?? reg);
      copy.guard = guard;
      copy.dests =
        instr === test ? outcomes : instr.dests.map((reg) => newReg(fn, regType(fn, reg)));
      if (instr === test && guard !== undefined) copy.mode = "unc";
      if (copy.memory)
        copy.memory = inUnrolledCopy(
          changeAccess(copy.memory, { restrict: undefined }),
          number,
          factor,
        );
      for (const [index, reg] of instr.dests.entries()) names.set(reg, at(copy.dests, index));
      copies.push(copy);
    }
    restore(exit, at(outcomes, 1 - continues));
    guard = at(outcomes, continues);
  }
  restore(back, must(guard, "guard"));

  const repeats = Math.min(1, at(back.weights, 0) / block.weight) ** factor;
  block.weight = repeats < 1 ? at(exit.weights, 0) / (1 - repeats) : block.weight / factor;
  [back.guard, back.weights, exit.guard] = [guard, [block.weight * repeats], undefined];
  block.instrs = [...copies, ...results, back, exit];
}
