/**
 * Solves whole-program pointer analysis once, after inlining, and leaves its results on the code: a
 * footprint on each access, and two on each call. They say what the instruction touches whenever the
 * program runs it, so they stay true as later passes copy it, move it and rewrite its address.
 */

import { CONTROL_FLOW } from "../../analysis/analyses.ts";
import { Footprints } from "../../analysis/points-to/footprints.ts";
import { GaveUp } from "../../analysis/points-to/graph.ts";
import { Lifetimes } from "../../analysis/points-to/lifetimes.ts";
import { Solver } from "../../analysis/points-to/solver.ts";
import { forEachInstr } from "../../ir/function.ts";
import { changeAccess, makeTag } from "../../ir/memory.ts";
import { must } from "../../ir/support.ts";
import { defineProgramPass, type PassContext } from "../../pass.ts";
import { parallel } from "../parallel/knobs.ts";
import { alias } from "./alias.ts";

export const pointsTo = defineProgramPass({
  name: "pointsTo",
  description: "Finds what every pointer may point to, if `alias.level` is interprocedural.",
  knobs: {},
  counters: {
    accesses: "Accesses given a footprint.",
    targets: "Objects, and parts of objects, in those footprints.",
    contexts: "Copies of functions analysed.",
    heapObjects: "Names given to heap memory.",
    steps: "Steps taken, which `alias.maxSteps` limits.",
  },
  keeps: CONTROL_FLOW,
  runProgram(program, context) {
    const knobs = context.knobsOf(alias);
    try {
      if (knobs.level === "interprocedural") annotate(new Solver(program, knobs), context);
    } catch (error) {
      if (!(error instanceof GaveUp)) throw error;
      const main = program.functions.find(({ name }) => name === "main");
      context.remark(
        main?.position,
        `pointer analysis falls back to the local level: ${error.message}`,
      );
    }
    // Later passes reassociate sums without regard to these. Rows last for the nest transformations.
    for (const fn of program.functions) {
      forEachInstr(fn, (instr) => {
        if (!instr.indexRange?.isRow || !knobs.trustBounds) instr.indexRange = undefined;
      });
    }
  },
});

type Counter = "accesses" | "targets" | "contexts" | "heapObjects" | "steps";

function annotate(
  solver: Solver,
  { count, knobsOf }: Pick<PassContext<never, Counter>, "count" | "knobsOf">,
): void {
  const { contexts, graph, objects } = solver;
  const found = new Footprints(contexts, graph);
  const { accesses, calls } = found;
  const { loops, tasks, recursion, lifetimeFilter } = knobsOf(parallel);
  const lifetimes =
    loops || tasks || recursion ? new Lifetimes(solver, found, lifetimeFilter) : undefined;
  for (const [call, footprints] of calls) {
    const { reads, writes, frees } = footprints;
    const exposed = lifetimes?.calls.get(call);
    call.footprints = exposed ? { reads, writes, frees, exposed } : footprints;
  }
  for (const [access, known] of accesses) {
    const tag = makeTag([], "unknown", known.footprint, known.margins);
    access.memory = changeAccess(must(access.memory, "access"), { tag });
    count("targets", known.footprint?.length ?? 0);
  }
  count("accesses", accesses.size);
  count("contexts", contexts.length);
  count("heapObjects", objects.heapCount);
  count("steps", graph.steps);
}
