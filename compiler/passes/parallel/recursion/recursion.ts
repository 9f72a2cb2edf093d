/**
 * Parallel recursion (Gupta, Mukhopadhyay and Sinha, "Automatic Parallelization of Recursive
 * Procedures"). Sibling recursive calls whose sections do not meet run as tasks, in a second version of
 * the function. The original stays as the sequential version below the cutoff. What a call makes for
 * itself is no conflict (Harrison and Ammarguellat, "PARCEL and MIPRAC").
 *
 * It runs before tail calls and inlining, which would hide the siblings, so it solves pointer analysis
 * for itself on a copy of the program.
 */
import { Analyses } from "../../../analysis/analyses.ts";
import type { Site } from "../../../analysis/definitions.ts";
import { sitesOf } from "../../../analysis/nests/sequences.ts";
import { describeOperation } from "../../../analysis/nests/wording.ts";
import { Touches } from "../../../analysis/sections/touches.ts";
import { Work } from "../../../analysis/work.ts";
import { cloneFunction, cloneProgram, scaleWeights } from "../../../ir/clone.ts";
import { entryBlock } from "../../../ir/function.ts";
import { directCallee } from "../../../ir/instr.ts";
import type { Fn, Instr, Program } from "../../../ir/ir.ts";
import { at, sum } from "../../../ir/support.ts";
import type { Knobs } from "../../../knobs.ts";
import { defineProgramPass, type PassContext } from "../../../pass.ts";
import { signaturesAgree } from "../../inline/legality.ts";
import { pointsTo } from "../../memory/points-to.ts";
import { granularity, parallel } from "../knobs.ts";
import { cutoffFor, type Workload } from "./cutoff.ts";
import { blockOf, findGroups, type Group, leadsTo, type Refuse } from "./groups.ts";
import { callInParallel } from "./queue.ts";
import { sizeOf } from "./size.ts";
import { recursiveCalls, Subject } from "./subject.ts";
import { findSweep, flawInShape, type Sweep } from "./sweeps.ts";
import { type Plan, parallelName, writeVersion } from "./version.ts";

const counters = {
  functions: "Recursive functions that have a parallel version.",
  groups: "Groups of sibling calls that fork.",
  loops: "Loops whose recursive calls fork.",
  symbolic: "Functions whose proof needed array sections.",
  versioned: "Functions that check at run time that their arrays are apart.",
  tooSmall: "Functions that could be parallel, but hold too little work.",
  refused: "Calls that cannot run beside their siblings.",
};

type Context = PassContext<Knobs, keyof typeof counters>;

/** How often training started a recursion, and its mean work. */
interface Use {
  readonly calls: number;
  readonly cycles: number;
}

export const parallelRecursion = defineProgramPass({
  name: "parallelRecursion",
  description: "With `parallel.recursion`, runs sibling recursive calls at once.",
  knobs: {},
  counters,
  isWanted: (knobsOf) => knobsOf(parallel).recursion,
  runProgram(program, context) {
    const plain = new Touches(program, true);
    const candidates = program.functions.filter((fn) => isCandidate(fn, plain, context));
    if (candidates.length === 0) return;
    const touches = analyse(program, context);
    const work = new Work(program, context.machine);
    const plans = candidates.flatMap((fn) => {
      const entries = entriesOf(fn, plain, program);
      const calls = sum(entries.map(({ block }) => block.weight));
      const use = entries[0] && { calls, cycles: work.cyclesOf(entries[0].instr) };
      const plan = planFor(subjectOf(fn, touches), use, context);
      return plan ? { fn, plan, entries, calls } : [];
    });
    const levels = BigInt(context.knobsOf(granularity).maxDepth);
    for (const { fn, plan, calls } of plans) {
      shareWeights(fn, plan, calls);
      writeVersion(program, plan);
    }
    for (const { fn, plan, entries } of plans)
      for (const { instr } of entries)
        callInParallel(instr, parallelName(fn.name), BigInt(plan.tasks ?? 0), levels);
  },
});

function isCandidate(fn: Fn, touches: Touches, context: Context): boolean {
  const { count, remark } = context;
  const calls = recursiveCalls(fn);
  if (!calls[0] || fn.attributes.includes("library")) return false;
  const analyses = new Analyses(fn);
  if (!calls[1] && !analyses.loops().loopOf(blockOf(calls[0], analyses))) return false;
  const { position } = calls[0];
  const effect = touches.sideEffect(fn);
  const reason = effect
    ? `${describeOperation(effect, position)} must stay in order`
    : calls.some((call) => !signaturesAgree(call, fn)) && "a call does not match its signature";
  if (!reason) return hasSiblings(calls, analyses, context);
  count("refused", calls.length);
  remark(position, `not parallel: ${reason}`);
  return false;
}

/** By control flow alone. Most programs stop here, and are spared the pointer analysis. */
function hasSiblings(calls: readonly Instr[], analyses: Analyses, context: Context): boolean {
  if (calls.some((a) => calls.some((b) => a !== b && leadsTo(a, b, analyses)))) return true;
  const looped = calls.flatMap((call) => {
    const loop = analyses.loops().loopOf(blockOf(call, analyses));
    return loop ? { call, flaw: flawInShape(call, loop, analyses) } : [];
  });
  if (looped.some(({ flaw }) => !flaw)) return true;
  for (const { call, flaw } of looped) {
    context.count("refused");
    context.remark(call.position, `not parallel: ${flaw}`);
  }
  return false;
}

function analyse(program: Program, context: Context): Touches {
  const copy = cloneProgram(program);
  const touches = new Touches(copy, context.knobsOf(parallel).lifetimeFilter);
  // What a program does when memory runs out would hide all else that its calls do.
  for (const fn of copy.functions)
    for (const { instrs } of touches.fatalBlocks(fn)) instrs.splice(0, instrs.length - 1);
  pointsTo.runProgram(copy, { ...context, count() {}, remark() {} });
  return touches;
}

/** With no premise on its parameters, unless one makes the difference. */
function subjectOf(fn: Fn, touches: Touches): Subject {
  const plain = new Subject(cloneFunction(fn), touches);
  const hasGroup = (subject: Subject): boolean =>
    findGroups(subject, new Analyses(subject.fn), () => {}).length > 0;
  if (hasGroup(plain) || !plain.sections.lacksBounds) return plain;
  for (const subject of plain.withPremises()) if (hasGroup(subject)) return subject;
  return plain;
}

function planFor(subject: Subject, use: Use | undefined, context: Context): Plan | undefined {
  const { count, remark } = context;
  const { fn, sections } = subject;
  const analyses = new Analyses(fn);
  const refuse: Refuse = (position, reason) => {
    count("refused");
    remark(position, reason);
  };
  const groups = findGroups(subject, analyses, refuse);
  const sweeps = recursiveCalls(fn).flatMap((call) => {
    const isGrouped = groups.some(({ calls }) => calls.includes(call));
    if (isGrouped || !analyses.loops().loopOf(blockOf(call, analyses))) return [];
    const sweep = findSweep(subject, call, analyses);
    if (typeof sweep !== "string") return sweep;
    refuse(call.position, `not parallel: ${sweep}`);
    return [];
  });
  const first = groups[0]?.calls[0] ?? sweeps[0]?.call;
  if (!first) return undefined;
  const cutoff = use
    ? cutoffFor(workloadOf(subject, groups, sweeps, use), context)
    : "no direct call starts its recursion";
  if (typeof cutoff === "string") {
    count("tooSmall");
    remark(first.position, `could be parallel, but ${cutoff}`);
    return undefined;
  }
  const isSymbolic = groups.some(({ premises }) => premises.usesFacts);
  const apart = groups.flatMap(({ premises }) => premises.apart);
  const how = `${cutoff.wording}${apart[0] ? ", if a run-time check finds its arrays apart" : ""}`;
  for (const { calls } of groups)
    remark(at(calls, 0).position, `${calls.length} calls run in parallel, ${how}`);
  for (const { call } of sweeps) remark(call.position, `the loop's calls run in parallel, ${how}`);
  count("functions");
  count("groups", groups.length);
  count("loops", sweeps.length);
  count("symbolic", Number(isSymbolic));
  count("versioned", Number(apart.length > 0));
  const requires = [...cutoff.requires, ...(isSymbolic ? sections.facts.assumed : [])];
  return { fn, groups, sweeps, requires, apart, tasks: cutoff.tasks };
}

function workloadOf(
  subject: Subject,
  groups: readonly Group[],
  sweeps: readonly Sweep[],
  { calls: outside, cycles }: Use,
): Workload {
  const { fn, sections } = subject;
  const analyses = new Analyses(fn);
  const [only] = groups.length === 1 && sweeps.length === 0 ? groups : [];
  const weights = groups.flatMap(({ calls }) => calls).map((c) => blockOf(c, analyses).weight);
  const copies = only?.calls.map((call) => subject.copyOf(call));
  return {
    cycles,
    groups: outside > 0 ? Math.max(0, ...weights) / outside : 0,
    width: Math.max(2, ...groups.map(({ calls }) => calls.length)),
    size: () => copies && sizeOf(sections, copies),
  };
}

/** The calls that start the recursion. Those that it leads to itself would renew its allowance. */
function entriesOf(fn: Fn, touches: Touches, program: Program): Site[] {
  const within = touches.reachedFrom(fn);
  return program.functions
    .flatMap((caller) => (within.has(caller) ? [] : sitesOf(caller.blocks)))
    .filter(({ instr }) => directCallee(instr) === fn.name && signaturesAgree(instr, fn));
}

/** The parallel version takes the weight of the top levels, so that its helpers stay warm. */
function shareWeights(fn: Fn, plan: Plan, calls: number): void {
  const activations = calls * (plan.tasks ?? Infinity);
  const share = activations > 0 ? Math.min(0.5, activations / entryBlock(fn).weight) : 0;
  for (const block of plan.fn.blocks) scaleWeights(block, share);
  for (const block of fn.blocks) scaleWeights(block, 1 - share);
}
