/**
 * Strength reduction (Allen, Cocke and Kennedy, "Reduction of Operator Strength"). An address or a
 * product that is linear in a loop's counters becomes an induction variable of its own, stepped by
 * one addition. Values that differ by a constant share a variable.
 */
import { Definitions } from "../../analysis/definitions.ts";
import { Inductions, type Recurrence } from "../../analysis/induction.ts";
import { type LoopScope, loopScopes } from "../../analysis/invariance.ts";
import type { Loops } from "../../analysis/loops.ts";
import { wrap } from "../../ir/bits.ts";
import { newReg } from "../../ir/function.ts";
import { makeInstr, rewriteInstr } from "../../ir/instr.ts";
import type { Block, Fn, Instr, Operand, Type } from "../../ir/ir.ts";
import { append, at, must, sum } from "../../ir/support.ts";
import { flag, integer } from "../../knobs.ts";
import { definePass } from "../../pass.ts";
import { POST_INCREMENT_BITS } from "../../target/encoding.ts";
import { fitsSigned } from "../../target/op-class.ts";
import { log2 } from "../scalar/rules/arithmetic.ts";
import { insertBeforeExit, makePhi, operandKey } from "../ssa/edit.ts";
import { expand, inPreheader } from "./expand.ts";
import { addPreheaders, loopPosition } from "./preheader.ts";

export const induction = definePass({
  name: "induction",
  description: "Steps addresses and products through a loop instead of computing them afresh.",
  knobs: {
    enabled: flag(true, "Reduce the strength of induction expressions."),
    maxVariables: integer(16, 1, 100, "Limit on the induction variables added to one loop."),
  },
  counters: {
    variables: "Induction variables added.",
    reduced: "Expressions replaced.",
    preheaders: "Preheaders added.",
  },
  run(fn, { knobs, analyses, count, remark }) {
    count("preheaders", addPreheaders(fn, analyses));
    if (analyses.loops().all.length === 0) return;
    const defs = new Definitions(fn);
    const readers = readersElsewhere(fn, defs, analyses.loops());
    for (const scope of loopScopes(analyses, defs)) {
      const [latch, another] = scope.loop.latches;
      if (!latch || another) continue;
      const families = profitableFamilies(scope, new Inductions(scope, latch));
      if (families.length > knobs.maxVariables) {
        remark(loopPosition(scope.loop), "more induction variables would exceed maxVariables");
      }
      const outlives = ({ dests }: Instr): boolean =>
        readers.get(at(dests, 0))?.some((block) => !scope.loops.contains(scope.loop, block)) ??
        false;
      for (const family of families.slice(0, knobs.maxVariables)) {
        reduce(fn, scope, family, outlives);
        count("variables");
        count("reduced", family.length);
      }
    }
  },
});

/** For each register, the blocks that read it and have another innermost loop than its definition. */
function readersElsewhere(fn: Fn, defs: Definitions, loops: Loops): Map<Operand, Block[]> {
  const readers = new Map<Operand, Block[]>();
  for (const block of fn.blocks) {
    const loop = loops.loopOf(block);
    for (const { args } of block.instrs) {
      for (const arg of args) {
        const home = defs.blockOf(arg);
        const inner = home && loops.loopOf(home);
        if (inner && inner !== loop) append(readers, arg, block);
      }
    }
  }
  return readers;
}

/** An induction expression that something other than another such expression needs. */
interface Candidate {
  readonly instr: Instr;
  readonly recurrence: Recurrence;
  readonly isAddress: boolean;
  /** How often it runs in each iteration. */
  readonly frequency: number;
  /** About how many operations it takes to compute from the counters. */
  readonly cost: number;
}

/** Candidates a constant apart, the most frequent first. */
type Family = readonly Candidate[];

function profitableFamilies(scope: LoopScope, inductions: Inductions): Family[] {
  const families = new Map<string, Candidate[]>();
  for (const candidate of findCandidates(scope, inductions)) {
    append(families, familyKey(candidate.instr.type, candidate.recurrence), candidate);
  }
  // These are a constant away from a counter already.
  for (const counter of inductions.counters) families.delete(familyKey(counter.phi.type, counter));
  const { header } = scope.loop;
  const setup = header.weight > 0 ? scope.preheader.weight / header.weight : 0;
  return [...families.values()]
    .map((members) => members.sort((a, b) => b.frequency - a.frequency))
    .map((family) => ({ family, gain: saving(family) - 1 - setup }))
    .filter(({ gain }) => gain > 0)
    .sort((a, b) => b.gain - a.gain)
    .flatMap(({ family }) =>
      stepsForFree(family, scope, setup) ? family.map((c) => [c]) : [family],
    );
}

/**
 * Whether its members are better off with a variable each: a load in the latch steps its own
 * address for nothing. A store's family stays together, so that the scheduler sees the distances.
 */
function stepsForFree(family: Family, { loop, defs }: LoopScope, setup: number): boolean {
  const { instrs } = at(loop.latches, 0);
  const { step } = at(family, 0).recurrence;
  const accesses = (candidate: Candidate) =>
    instrs.filter(({ memory, args }) => memory && defs.of(args[0]) === candidate.instr);
  return (
    family.length * setup < 1 &&
    step.isConstant &&
    fitsSigned(step.constant, POST_INCREMENT_BITS) &&
    family.map(accesses).every(([first, second]) => first?.op === "load" && !second)
  );
}

function familyKey(type: Type, { base, start, step }: Recurrence): string {
  const root = base === undefined ? "" : operandKey(base);
  return `${type === "i32"} ${root} ${start.shape} ${step.shape} ${step.constant}`;
}

/** An address is worth half an operation more: it is ready sooner, and may free the counter. */
function saving(family: Family): number {
  const anchor = at(family, 0).recurrence.start.constant;
  return sum(
    family.map(({ recurrence, isAddress, frequency, cost }) => {
      const remaining = recurrence.start.constant === anchor ? 0 : 1;
      return frequency * (cost - remaining + (isAddress ? 0.5 : -0.5));
    }),
  );
}

function findCandidates({ loop, defs }: LoopScope, inductions: Inductions): Candidate[] {
  const costs = new Map<Instr | undefined, number>();
  const needed = new Map<Instr, boolean>();
  for (const { instrs } of loop.blocks) {
    for (const instr of instrs) {
      if (!inductions.of(instr.dests[0])) {
        instr.args.forEach((arg, index) => {
          const def = inductions.of(arg) && defs.of(arg);
          if (def) needed.set(def, needed.get(def) || (index === 0 && instr.memory !== undefined));
        });
      } else if (!inductions.counters.some((c) => c.phi === instr || c.increment === instr)) {
        costs.set(instr, ownCost(instr) + sum(instr.args.map((a) => costs.get(defs.of(a)) ?? 0)));
      }
    }
  }
  return [...needed].flatMap(([instr, isAddress]) => {
    const cost = costs.get(instr);
    if (cost === undefined) return [];
    const recurrence = must(inductions.of(instr.dests[0]), "recurrence");
    const { weight } = must(defs.blockOf(instr.dests[0]), "defining block");
    const frequency = loop.header.weight > 0 ? weight / loop.header.weight : 1;
    return [{ instr, recurrence, isAddress, frequency, cost }];
  });
}

/** The machine shifts by up to four places as part of an addition, and multiplies very slowly. */
function ownCost({ op, args }: Instr): number {
  const [, operand] = args;
  if (op === "sext") return 0;
  if (op !== "mul" && op !== "shl") return 1;
  if (typeof operand !== "bigint") return 10;
  const shift = op === "shl" ? operand : log2(operand);
  if (shift === undefined) return 2.5;
  return shift <= 4n ? 0 : 1;
}

/**
 * The variable normally steps at the end of the latch, where a load or store can do it for nothing.
 * A value that outlives the loop is the step itself, or it would need a copy in every iteration.
 */
function reduce(
  fn: Fn,
  scope: LoopScope,
  family: Family,
  outlives: (instr: Instr) => boolean,
): void {
  const { loop, preheader, defs } = scope;
  const latch = at(loop.latches, 0);
  const { recurrence, instr: model } = at(family, 0);
  const type = recurrence.base === undefined ? model.type : "ptr";
  const home = defs.blockOf(model.dests[0]);
  const stepsFirst =
    family.length === 1 && outlives(model) && (home === latch || home === loop.header);
  const origin = stepsFirst ? recurrence.start.plus(recurrence.step.scaled(-1n)) : recurrence.start;
  const [start, step] = inPreheader(
    fn,
    scope,
    (builder) =>
      [
        expand(builder, type, origin, recurrence.base),
        expand(builder, type, recurrence.step),
      ] as const,
  );
  const current = newReg(fn, type);
  const next = stepsFirst ? at(model.dests, 0) : newReg(fn, type);
  const phi = makePhi(type, current, [preheader, latch], [start, next]);
  loop.header.instrs.unshift(phi);
  defs.record(phi, loop.header);
  if (stepsFirst) {
    rewriteInstr(model, "add", type, [current, step]);
    return;
  }
  const position = loopPosition(loop);
  const increment = makeInstr("add", type, [next], [current, step], { position });
  insertBeforeExit(latch, [increment]);
  defs.record(increment, latch);
  for (const { instr, recurrence: own } of family) {
    const distance = own.start.constant - origin.constant;
    rewriteInstr(instr, "add", type, [current, wrap(type, distance)]);
  }
}
