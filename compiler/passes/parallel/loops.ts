/**
 * Parallel loops (Trifunovic, Cohen, Ladelsky and Li, "Elimination of Memory-Based Dependences for
 * Loop-Nest Optimization and Parallelization"). The outermost loop of a nest that carries no dependence
 * is cut into runs of iterations, which are forked. Scalars that live within an iteration are private to
 * it, and integer reductions are combined afterwards. Arrays are not privatised.
 */
import type { Loop } from "../../analysis/loops.ts";
import { type Carried, carriedBy } from "../../analysis/nests/carried.ts";
import type { Conflicts } from "../../analysis/nests/conflicts.ts";
import { type CountedLoop, countedLoop } from "../../analysis/nests/counted.ts";
import { OverlapChecks, settles } from "../../analysis/nests/overlap-checks.ts";
import { reductionOf } from "../../analysis/nests/reductions.ts";
import { describeConflict, describeOperation, lineOf } from "../../analysis/nests/wording.ts";
import { Work } from "../../analysis/work.ts";
import { phis } from "../../ir/cfg.ts";
import type { Instr } from "../../ir/ir.ts";
import { isFloat } from "../../ir/ops.ts";
import { defineProgramPass } from "../../pass.ts";
import { loopPosition } from "../loops/preheader.ts";
import { alias } from "../memory/alias.ts";
import { promiseIndependence } from "../nests/independence.ts";
import { transformNests } from "../nests/prepare.ts";
import { granularity, parallel } from "./knobs.ts";
import { LoopSharer, type ParallelLoop } from "./loop-sharer.ts";
import { LoopWork } from "./loop-work.ts";
import { isTimed, leastTaskCycles } from "./policy.ts";
import { weighSites } from "./weights.ts";

const MAX_CHECKS = 24;

export const parallelLoops = defineProgramPass({
  name: "parallelLoops",
  description: "With `parallel.loops`, shares the iterations of a loop among the cores.",
  knobs: {},
  counters: {
    outer: "Parallel loops that are in no other loop.",
    inner: "Parallel loops inside a sequential one.",
    reductions: "Integer reductions in them.",
    versioned: "Parallel loops behind a run-time overlap check.",
    tooSmall: "Loops that could be parallel, but never hold enough work.",
    refused: "Loops that cannot be.",
  },
  isWanted: (knobsOf) => knobsOf(parallel).loops,
  runProgram(program, context) {
    const { count, remark, knobsOf, machine } = context;
    let work = isTimed(context) ? undefined : new Work(program, machine);
    const least = leastTaskCycles(context);
    const most = Math.max(2, machine.cores * knobsOf(granularity).loadFactor);
    const choose = (loop: Loop, conflicts: Conflicts): ParallelLoop[] => {
      const verdict = judge(loop, conflicts);
      const position = loopPosition(loop);
      if (typeof verdict === "string") {
        count("refused");
        remark(position, `not parallel: ${verdict}`);
        return loop.children.flatMap((inner) => choose(inner, conflicts));
      }
      work ??= weighSites(conflicts.program, context, true).work;
      const size = new LoopWork(verdict.counted, conflicts.evolutions, work);
      if (size.mayReach(2 * least)) return [{ ...verdict, size }];
      count("tooSmall");
      const why =
        least === Infinity
          ? "no task can pay on this machine"
          : `it never holds two tasks of ${Math.ceil(least)} cycles`;
      remark(position, `could be parallel, but ${why}`);
      return [];
    };
    transformNests(context, {
      forks: true,
      mayApply: (loops) => loops.length > 0,
      run(conflicts) {
        const outermost = conflicts.evolutions.loops.all.filter(({ parent }) => !parent);
        const chosen = outermost.flatMap((loop) => choose(loop, conflicts));
        // A task starts at an unknown iteration, so less could be proved of its loops.
        for (const { counted, check } of knobsOf(alias).arrayDependence ? chosen : []) {
          for (const loop of check ? [] : innermost(counted.loop))
            promiseIndependence(loop, conflicts);
        }
        for (const plan of chosen) {
          count(plan.counted.loop.parent ? "inner" : "outer");
          count("reductions", plan.reductions.length);
          count("versioned", Number(plan.check !== undefined));
          remark(loopPosition(plan.counted.loop), `parallel, in at most ${most} tasks`);
          new LoopSharer(conflicts, plan, { least, most, cores: machine.cores }).write();
        }
        return { changed: chosen.length > 0, again: false };
      },
    });
  },
});

function innermost(loop: Loop): Loop[] {
  return loop.children.length === 0 ? [loop] : loop.children.flatMap(innermost);
}

/** How the loop can run in parallel, or why it cannot. */
function judge(loop: Loop, conflicts: Conflicts): Omit<ParallelLoop, "size"> | string {
  const position = loopPosition(loop);
  const counted = countedLoop(conflicts.evolutions, loop);
  if (typeof counted === "string") return `the loop ${counted}`;
  const { effects, dependences, scalars, privateMemory, lastValues }: Carried = carriedBy(
    counted,
    conflicts,
  );
  if (effects[0]) return `${describeOperation(effects[0], position)} must stay in order`;

  const isCarried = (instr: Instr): boolean => phis(loop.header).includes(instr);
  const reductions = scalars.flatMap(
    (scalar) => (isCarried(scalar) && reductionOf(scalar, counted, conflicts.evolutions)) || [],
  );
  const isReduced = (scalar: Instr) =>
    reductions.some((r) => r.phi === scalar || r.chain.includes(scalar));
  const scalar = scalars.find((each) => !isReduced(each));
  if (scalar) return describeScalar(scalar, isCarried(scalar), counted, conflicts);

  const checks = new OverlapChecks(conflicts);
  const isOpen =
    dependences.length > 0 && dependences.every((each) => checks.canSettle(each, loop));
  const check = isOpen ? checks.before([loop]) : undefined;
  const [dependence] = dependences.filter((each) => !settles(check, each));
  if (dependence) {
    const named = dependences.find((each) => !checks.canSettle(each, loop)) ?? dependence;
    return `it carries ${describeConflict(named, conflicts, position)}`;
  }
  if (check && check.pairs.length > MAX_CHECKS)
    return `its arrays need over ${MAX_CHECKS} overlap checks`;
  if (privateMemory[0]) {
    const reuse = describeConflict(privateMemory[0], conflicts, position);
    return `its iterations reuse memory, and only scalars are privatised: ${reuse}`;
  }
  return { counted, reductions, lastValues, check };
}

function describeScalar(
  scalar: Instr,
  isCarried: boolean,
  counted: CountedLoop,
  { evolutions }: Conflicts,
): string {
  const source = [...scalar.args.map((arg) => evolutions.defs.of(arg)), scalar].find(
    (instr) =>
      instr?.position &&
      instr.op !== "phi" &&
      evolutions.loops.contains(
        counted.loop,
        evolutions.defs.blockOf(instr.dests[0]) ?? counted.preheader,
      ),
  );
  const position = loopPosition(counted.loop);
  const subject = `the scalar set at ${lineOf(source?.position ?? position, position)}`;
  if (!isCarried)
    return `every iteration reuses ${subject}, which dependence.model=memory takes for one cell`;
  const note = isFloat(scalar.type) ? "; floating-point sums are never reordered" : "";
  return `it carries a flow dependence through ${subject}${note}`;
}
