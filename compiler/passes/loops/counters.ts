/**
 * Linear-function test replacement. A counter that serves only to end its loop goes, if the loop
 * also steps a pointer: the test then compares that pointer with the value it will have at the end.
 */
import type { Analyses } from "../../analysis/analyses.ts";
import { BranchFacts, type Comparison } from "../../analysis/conditions.ts";
import { countUses, Definitions } from "../../analysis/definitions.ts";
import { type Counter, Inductions } from "../../analysis/induction.ts";
import { isInvariant, type LoopScope, loopScopes } from "../../analysis/invariance.ts";
import type { Builder } from "../../ir/builder.ts";
import { phiInput, terminator } from "../../ir/cfg.ts";
import { newReg } from "../../ir/function.ts";
import { makeInstr, NEGATED, SWAPPED } from "../../ir/instr.ts";
import type { Block, Condition, Fn, Operand } from "../../ir/ir.ts";
import { at } from "../../ir/support.ts";
import { flag } from "../../knobs.ts";
import { definePass } from "../../pass.ts";
import { insertBeforeExit } from "../ssa/edit.ts";
import { inPreheader } from "./expand.ts";
import { addPreheaders } from "./preheader.ts";

/** With fewer iterations than this, computing the end costs more than counting. */
const MIN_TRIPS = 2.5;
/** Times the range of an i32, this leaves an address far from wrapping around. */
const MAX_RATIO = 2n ** 24n;
const SIGNED: Partial<Record<Condition, Condition>> = {
  ltu: "lt",
  leu: "le",
  gtu: "gt",
  geu: "ge",
};

export const counters = definePass({
  name: "counters",
  description: "Ends a loop on one of its pointers, so that its counter is no longer needed.",
  knobs: { enabled: flag(true, "Replace loop tests.") },
  counters: { replaced: "Loop tests replaced.", preheaders: "Preheaders added." },
  run(fn, { analyses, count }) {
    count("preheaders", addPreheaders(fn, analyses));
    if (analyses.loops().all.length === 0) return;
    const defs = new Definitions(fn);
    const uses = countUses(fn);
    const facts = new BranchFacts(defs, analyses);
    const plans = loopScopes(analyses, defs).flatMap((scope) => {
      const plan = planReplacement(scope, analyses, uses);
      return plan && staysInRange(plan, facts) ? [plan] : [];
    });
    for (const plan of plans) replaceTest(fn, plan);
    count("replaced", plans.length);
  },
});

interface Plan {
  readonly scope: LoopScope;
  readonly latch: Block;
  /** Holds when the loop goes on: the counter, before or after its increment, against a bound. */
  readonly test: Comparison;
  readonly counter: Counter;
  readonly pointer: Counter;
  /** The pointer's step over the counter's. */
  readonly ratio: bigint;
}

function planReplacement(scope: LoopScope, analyses: Analyses, uses: Int32Array): Plan | undefined {
  const { loop, preheader } = scope;
  const [latch, another] = loop.latches;
  if (!latch || another || loop.header.weight < MIN_TRIPS * preheader.weight) return undefined;
  const inductions = new Inductions(scope, latch);
  const test = inductions.continuesIf;
  if (!test || !isInvariant(scope, test.right)) return undefined;
  const steady = inductions.counters.filter(({ step }) => step.isConstant && !step.isZero);
  const counter = steady.find((c) =>
    [...c.phi.dests, ...c.increment.dests].some((r) => r === test.left),
  );
  if (!counter) return undefined;
  // The phi, the increment and the test account for three uses.
  const readers = at(uses, at(counter.phi.dests, 0)) + at(uses, at(counter.increment.dests, 0));
  if (readers !== 3 || uses[Number(terminator(latch).args[0])] !== 1) return undefined;
  const pointer = steady.find(
    (other) =>
      other !== counter &&
      other.step.constant % counter.step.constant === 0n &&
      isDereferenced(other, scope, latch, analyses),
  );
  if (!pointer) return undefined;
  return {
    scope,
    latch,
    test,
    counter,
    pointer,
    ratio: pointer.step.constant / counter.step.constant,
  };
}

/** Whether every iteration reaches memory at, or a constant from, the variable. */
function isDereferenced(
  { phi, increment }: Counter,
  { loop, defs }: LoopScope,
  latch: Block,
  analyses: Analyses,
): boolean {
  const isNear = (address: Operand | undefined): boolean => {
    const def = defs.of(address);
    if (def === phi || def === increment) return true;
    return def?.op === "add" && typeof def.args[1] === "bigint" && defs.of(def.args[0]) === phi;
  };
  return loop.blocks.some(
    (block) =>
      analyses.dominators().dominates(block, latch) &&
      block.instrs.some(({ memory, args }) => memory && isNear(args[0])),
  );
}

/** Whether the pointer's final value can be computed, and compared, without wrapping around. */
function staysInRange({ scope, test, counter, ratio }: Plan, facts: BranchFacts): boolean {
  const { condition, type } = test;
  const step = counter.step.constant;
  if (condition === "eq" || ratio > MAX_RATIO || ratio < -MAX_RATIO) return false;
  if (type === "i32") {
    if (condition === "ne") return counter.exactSigned || step === 1n || step === -1n;
    return condition.endsWith("u") ? counter.exactUnsigned : counter.exactSigned;
  }
  if (condition === "ne" && (ratio === 1n || ratio === -1n)) return true;
  // A 64-bit bound is near only if the pointer really has to walk all the way to it.
  const { loop, loops, preheader } = scope;
  const calls = loop.blocks.some((block) => block.instrs.some(({ op }) => op === "call"));
  if (calls || loops.exits(loop).length > 1) return false;
  if (condition === "ne") return true;
  const approaches = condition.startsWith("l") === step > 0n;
  const first = phiInput(counter.phi, preheader);
  return approaches && facts.decide({ ...test, left: first }, preheader) === true;
}

function replaceTest(fn: Fn, plan: Plan): void {
  const { scope, latch, test, pointer, ratio } = plan;
  const end = inPreheader(fn, scope, (builder) => {
    const bytes = builder.value("mul", "i64", [counterDistance(builder, plan), ratio]);
    return builder.value("add", "ptr", [phiInput(pointer.phi, scope.preheader), bytes]);
  });
  const signed = SIGNED[test.condition] ?? test.condition;
  const continues = ratio > 0n ? signed : SWAPPED[signed];
  const exit = terminator(latch);
  const condition = exit.targets[0] === scope.loop.header ? continues : NEGATED[continues];
  const outcome = newReg(fn, "pred");
  const details = { condition, position: exit.position };
  insertBeforeExit(latch, [
    makeInstr("cmp", "ptr", [outcome], [at(pointer.increment.dests, 0), end], details),
  ]);
  exit.args = [outcome];
}

/** From the counter's first value to the bound on its incremented value, in 64 bits. */
function counterDistance(builder: Builder, { scope, test, counter }: Plan): Operand {
  const first = phiInput(counter.phi, scope.preheader);
  const step = counter.step.constant;
  const lag = test.left === counter.phi.dests[0] ? step : 0n;
  const plus = (a: Operand, b: Operand): Operand => builder.value("add", "i64", [a, b]);
  const extend = (op: "sext" | "zext", value: Operand): Operand =>
    test.type === "i32" ? builder.value(op, "i64", [value], { width: 32 }) : value;
  if (test.type === "i32" && test.condition === "ne" && !counter.exactSigned) {
    // It may wrap around on its way, so count the times that the loop goes on.
    const gap = builder.value("sub", "i32", step > 0n ? [test.right, first] : [first, test.right]);
    const repeats = extend("zext", builder.value("add", "i32", [gap, lag === 0n ? -1n : 0n]));
    return builder.value("mul", "i64", [plus(repeats, 1n), step]);
  }
  const op = test.condition.endsWith("u") ? "zext" : "sext";
  return plus(builder.value("sub", "i64", [extend(op, test.right), extend(op, first)]), lag);
}
