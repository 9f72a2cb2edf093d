/**
 * Task graphs (Nicolay, "Automatic Parallelization of Scheme Programs using Static Analysis"). The calls,
 * loops and statements of control-equivalent code wait for one another only where a register or memory
 * ties them, so nothing is speculated. What does I/O, is volatile or may end the program stays where it
 * is, and nothing crosses it. The granularity policy merges tasks, and those that are left are forked.
 */
import { sitesIn } from "../../../analysis/nests/body.ts";
import type { Conflicts } from "../../../analysis/nests/conflicts.ts";
import { type Item, sitesOf } from "../../../analysis/nests/sequences.ts";
import { cloneProgram } from "../../../ir/clone.ts";
import { directCallee } from "../../../ir/instr.ts";
import type { Block, Fn, Instr, Program } from "../../../ir/ir.ts";
import { at, must } from "../../../ir/support.ts";
import { defineProgramPass, type PassContext } from "../../../pass.ts";
import { transformNests } from "../../nests/prepare.ts";
import { granularity, parallel } from "../knobs.ts";
import { isTimed, leastTaskCycles } from "../policy.ts";
import { type Weights, weighSites } from "../weights.ts";
import { GroupWriter } from "./emit.ts";
import { Finder } from "./finder.ts";
import type { Group, Policy, Step } from "./plan.ts";
import { type Run, rewriteRun, runsOf } from "./runs.ts";

const counters = {
  forks: "Forks written.",
  tasks: "Tasks in them.",
  tested: "Forks behind a run-time test of their size.",
  nodes: "Tasks that could run beside another, before the policy merged any.",
  merged: "How many fewer the policy left.",
  ordered: "Calls and loops that wait for another, or cannot be tasks.",
  serialCycles: "With timed weights: the measured cycles of the training run on one core.",
  blindCycles: "With timed weights: those predicted for it if forks and joins were free.",
  predictedCycles: "With timed weights, under `cluster`: those that Herz's model predicts for it.",
  alpha: "Under `cluster`: the fitted cycles to hand a task over and join it.",
  betaPpm: "Under `cluster`: the fitted further delay, in millionths of the longest task.",
  gamma: "Under `cluster`: the measured cycles of a fork of two empty tasks.",
};

type Context = Omit<PassContext<never, keyof typeof counters>, "knobs">;

/** A round takes the innermost runs that are left, so this many forks can nest in a function. */
const MAX_ROUNDS = 8;

export const parallelTasks = defineProgramPass({
  name: "parallelTasks",
  description: "With `parallel.tasks`, runs independent calls and loops at once.",
  knobs: {},
  counters,
  isWanted: (knobsOf) => knobsOf(parallel).tasks,
  runProgram(program, context) {
    const forker = new Forker(context);
    const leavesRecursion = context.knobsOf(parallel).recursion;
    transformNests(context, {
      forks: true,
      mayApply(loops, fn) {
        const calls = sitesOf(fn.blocks).filter(({ instr }) => instr.op === "call");
        return loops.length + calls.length > 1 && !(leavesRecursion && isRecursions(fn));
      },
      run(conflicts, round) {
        const changed = forker.forkInnermostRuns(conflicts);
        return { changed, again: changed && round < MAX_ROUNDS };
      },
    });
    forker.predict(program);
  },
});

/** Whether `parallel.recursion` made the function, or has judged it. */
function isRecursions({ name, blocks }: Fn): boolean {
  return name.includes(".parallel") || sitesOf(blocks).some((s) => directCallee(s.instr) === name);
}

function itemsOf({ tasks }: Group): Item[] {
  return tasks.flatMap(({ items }) => items);
}

class Forker {
  private weights: Weights | undefined;
  /** The instructions of the runs that have had their turn. */
  private readonly judged = new Set<Instr>();
  /** Over the training run. */
  private readonly saved = { ideal: 0, predicted: 0 };

  constructor(private readonly context: Context) {}

  /** Returns whether it forked any. */
  forkInnermostRuns(conflicts: Conflicts): boolean {
    const { program, analyses } = conflicts;
    const weights = () => this.weigh(program);
    const finder = new Finder(conflicts, this.context, () => this.policy, weights);
    const plans = new Map<Run, Step[]>();
    const changing = new Set<Block>();
    for (const run of runsOf(analyses)) {
      const sites = sitesIn(run.items);
      if (sites.some(({ block }) => changing.has(block))) continue;
      if (run.items.some((item) => this.wasJudged(item))) continue;
      for (const { instr } of sites) this.judged.add(instr);
      const steps = finder.stepsOf(run.items);
      if (!steps.some((step) => "tasks" in step)) continue;
      plans.set(run, steps);
      changing.add(run.first);
    }
    if (plans.size > 0) this.write(plans, finder, conflicts);
    return plans.size > 0;
  }

  /** The figures of the whole training run, for a study to hold against the simulated ones. */
  predict(program: Program): void {
    const { count } = this.context;
    const weights = isTimed(this.context)
      ? (this.weights ?? this.weigh(cloneProgram(program)))
      : undefined;
    const runCycles = weights?.measured?.cycles;
    const { clustering } = this.policy;
    if (clustering) {
      count("alpha", Math.round(clustering.overheads.alpha));
      count("betaPpm", Math.round(clustering.overheads.beta * 1e6));
      count("gamma", Math.round(clustering.overheads.gamma));
    }
    if (runCycles === undefined) return;
    count("serialCycles", runCycles);
    count("blindCycles", Math.round(runCycles - this.saved.ideal));
    if (this.context.knobsOf(granularity).policy === "cluster")
      count("predictedCycles", Math.round(runCycles - this.saved.predicted));
  }

  private write(plans: ReadonlyMap<Run, Step[]>, finder: Finder, { program, fn }: Conflicts): void {
    const old = new Set(sitesOf(fn.blocks).map(({ instr }) => instr));
    const groups = [...plans.values()].flat().filter((step) => "tasks" in step);
    const writer = new GroupWriter(program, fn, groups, this.policy.least);
    const positions = new Map(groups.map((group) => [group, finder.anchorOf(...itemsOf(group))]));
    for (const group of groups) this.noteSaving(group);
    for (const [run, steps] of plans) {
      rewriteRun(fn, run, (flow, place) => {
        for (const step of steps) {
          if (!("tasks" in step)) place(step);
          else {
            flow.position = positions.get(step)?.position;
            this.report(step, writer.write(step, flow, place));
          }
        }
      });
    }
    for (const { instr } of sitesOf(fn.blocks)) if (!old.has(instr)) this.judged.add(instr);
  }

  private report({ tasks, cycles }: Group, written: { call: Instr; isTested: boolean }) {
    const { count, remark } = this.context;
    count("forks");
    count("tasks", tasks.length);
    count("tested", Number(written.isTested));
    const proviso = written.isTested ? ", if two are large enough at run time" : "";
    remark(written.call.position, `forked as ${tasks.length} tasks${proviso}`);
    must(this.weights, "weights").work.note(written.call, cycles.predicted ?? cycles.ideal);
  }

  private noteSaving(group: Group): void {
    const { serial, ideal, predicted = serial } = group.cycles;
    const sites = sitesIn(itemsOf(group));
    const runs = at(sites, 0).block.weight * (this.weights?.measured?.shareOf(sites) ?? 0);
    this.saved.ideal += runs * (serial - ideal);
    this.saved.predicted += runs * (serial - predicted);
  }

  /** A conditional or a loop around a judged run still has a branch of its own. */
  private wasJudged({ sites }: Item): boolean {
    const acts = sites.filter(({ instr }) => instr.op === "call" || instr.targets.length > 1);
    return acts.length > 0 && acts.every(({ instr }) => this.judged.has(instr));
  }

  private get policy(): Policy {
    const { machine, knobsOf, overheads } = this.context;
    const [{ cores }, { policy, rho }] = [machine, knobsOf(granularity)];
    const clusters = policy === "cluster" && cores > 1;
    const clustering = clusters ? { overheads: overheads(), cores, rho } : undefined;
    return { cores, least: leastTaskCycles(this.context), clustering };
  }

  /** First asked for before any fork is written. */
  private weigh(program: Program): Weights {
    this.weights ??= weighSites(program, this.context, isTimed(this.context));
    return this.weights;
  }
}
