/**
 * Loop fusion (Blainey, Barton and Amaral, "Removing Impediments to Loop Fusion through Code
 * Transformations"). Level by level from the outside in, it plans each control-equivalent sequence of
 * loops, and then writes the sequence again with its groups fused.
 *
 * Two loops may fuse if they always run together, their trip counts differ by a constant, the code
 * between them can move away, and no iteration of the second needs a later one of the first.
 */
import type { Loop } from "../../../analysis/loops.ts";
import type { Conflicts } from "../../../analysis/nests/conflicts.ts";
import { inProgramOrder, type Sequence, sequencesOf } from "../../../analysis/nests/sequences.ts";
import { describeOperation, lineOf } from "../../../analysis/nests/wording.ts";
import type { Position } from "../../../ir/ir.ts";
import { append, at } from "../../../ir/support.ts";
import { defineProgramPass, type PassContext } from "../../../pass.ts";
import { loopPosition } from "../../loops/preheader.ts";
import { rewriteSequence } from "../flow.ts";
import { transformNests } from "../prepare.ts";
import { GroupWriter, type Layout } from "./emit.ts";
import { checkOf, endOf, type Group, steadyStart } from "./group.ts";
import { type FusionKnobs, fusing, inEffect, REFUSALS, Refusal } from "./knobs.ts";
import { Plan } from "./plan.ts";
import { ProfitModel } from "./profit.ts";
import { streamsOf } from "./streams.ts";

const counters = {
  fused: "Pairs fused. Three loops that become one count as two.",
  guarded: "Fused loops whose members' trip counts differ.",
  shifted: "Fused loops in which a member is delayed.",
  versioned: "Fused loops that run behind a check that their arrays do not overlap.",
  checks: "Pairs of arrays that those checks compare.",
  forwarded: "Loads replaced by the value that an earlier member stored.",
  contracted: "Arrays that a fused loop no longer stores.",
  raised: "Operations, conditionals and loops moved above a loop.",
  sunk: "The same, moved below one.",
  eligible: "Counted loops without side effects that always run with another loop.",
  passes: "Forward and reverse passes.",
  ...REFUSALS,
};

type Context = PassContext<typeof fusing.knobs, keyof typeof counters>;

export const fusion = defineProgramPass({
  ...fusing,
  counters,
  runProgram(_, context) {
    transformNests(context, {
      mayApply: (loops) => siblingsAt(loops).length > 0,
      run(conflicts, depth) {
        const loops = conflicts.evolutions.loops.all;
        const level = new Level(conflicts, context, inEffect(context.knobs));
        const changed = level.fuse(siblingsAt(loops.filter((loop) => loop.depth === depth)));
        return { changed, again: loops.some((loop) => loop.depth > depth) };
      },
    });
  },
});

/** The families of two loops or more with one parent. */
function siblingsAt(loops: readonly Loop[]): Loop[][] {
  const families = new Map<Loop | undefined, Loop[]>();
  for (const loop of loops) append(families, loop.parent, loop);
  return [...families.values()].filter((family) => family.length > 1);
}

/** The loops of one depth in one function. */
class Level {
  constructor(
    private readonly conflicts: Conflicts,
    private readonly context: Context,
    private readonly knobs: FusionKnobs,
  ) {}

  /** Returns whether it changed anything. Every plan is made before any code is. */
  fuse(families: readonly Loop[][]): boolean {
    const plans = families.flatMap((family) => this.plan(family));
    const fruitful = plans.filter((plan) => plan.groups().length > 0);
    const layouts = new Map(fruitful.flatMap((p) => p.groups()).map((g) => [g, this.layOut(g)]));
    for (const layout of layouts.values()) this.report(layout);
    for (const { sequence, steps, tally } of fruitful) {
      this.context.count("raised", tally.raised);
      this.context.count("sunk", tally.sunk);
      rewriteSequence(this.conflicts.fn, sequence, (flow, place) => {
        for (const { items, group } of steps) {
          const layout = typeof group === "object" && layouts.get(group);
          if (layout) new GroupWriter(flow, layout).write(place);
          else place(at(items, 0));
        }
      });
    }
    return fruitful.length > 0;
  }

  private plan(family: readonly Loop[]): Plan[] {
    const { conflicts, context, knobs } = this;
    const model = new ProfitModel(conflicts, context, knobs, (group) => this.layOut(group));
    const sequences = sequencesOf(family, conflicts.analyses);
    const plans = sequences
      .filter(({ items }) => items.length > 1)
      .map(
        (sequence) =>
          new Plan(sequence, conflicts, knobs, (first, second, fused) =>
            knobs.policy === "model" ? model.objection(first, second, fused) : undefined,
          ),
      );
    for (const plan of plans) {
      context.count("passes", plan.tally.passes);
      for (const { group } of plan.steps) {
        if (typeof group === "object") context.count("eligible", group.length);
      }
      for (const { first, second, refusal } of plan.refusals()) {
        const [earlier, later] = [first, second].map(({ items }) =>
          items.flatMap((i) => i.loop ?? []),
        );
        this.refuse(earlier ?? [], at(later ?? [], 0), refusal);
      }
    }
    const homes = new Map<Loop | undefined, Sequence>();
    for (const sequence of sequences.toReversed()) {
      for (const { loop } of sequence.items) homes.set(loop, sequence);
    }
    const sequenceOf = (loop: Loop) => homes.get(loop) ?? loop;
    inProgramOrder(family, conflicts.analyses).reduce((earlier, later) => {
      if (sequenceOf(earlier) !== sequenceOf(later)) {
        const reason = "they are not control equivalent, since one may run without the other";
        this.refuse([earlier], later, new Refusal("notEquivalent", reason));
      }
      return later;
    });
    return plans;
  }

  private layOut(group: Group): Layout {
    const { knobs } = this;
    const isGuarded = !knobs.split && new Set(group.map(endOf)).size > 1;
    const streams = isGuarded ? [] : streamsOf(group, this.conflicts);
    const contracted = knobs.contract ? streams.filter(({ keptBy }) => !keptBy) : [];
    return { group, isGuarded, streams, contracted };
  }

  private report({ group, streams, contracted }: Layout): void {
    const { count, remark } = this.context;
    count("fused", group.length - 1);
    count("guarded", Number(group.some(({ extra }) => extra !== 0)));
    count("shifted", Number(steadyStart(group) > 0));
    const checks = checkOf(group)?.pairs.length ?? 0;
    count("versioned", Number(checks > 0));
    count("checks", checks);
    count("forwarded", streams.flatMap(({ taps }) => taps).length);
    count("contracted", contracted.length);
    const [first, ...others] = group.map(({ counted }) => loopPosition(counted.loop));
    others.forEach((position, index) => {
      const { shift } = at(group, index + 1);
      const delay = shift > 0 ? `, ${shift} iteration${shift > 1 ? "s" : ""} behind it` : "";
      const proviso = checks > 0 ? ", if a run-time check finds their arrays apart" : "";
      remark(position, `fused with the loop at ${lineOf(first, position)}${delay}${proviso}`);
    });
    for (const { store, keptBy } of this.knobs.contract ? streams : []) {
      if (!keptBy) continue;
      const reader = describeOperation(keptBy, store.position);
      remark(store.position, `this array is not contracted: ${reader} may read it from memory`);
    }
  }

  private refuse(earlier: readonly Loop[], later: Loop, { kind, reason }: Refusal): void {
    const position: Position | undefined = loopPosition(later);
    const lines = earlier.map((loop) => lineOf(loopPosition(loop), position)).join(" and ");
    const subject = earlier.length > 1 ? "loops" : "loop";
    this.context.count(kind);
    this.context.remark(position, `not fused with the ${subject} at ${lines}: ${reason}`);
  }
}
