/**
 * The profitability model: the cycles that one run of two groups saves by running as one. It weighs
 * the initiation interval or the schedule's length, the lines that no longer leave the caches between
 * their uses, those that no longer fit there, and the iterations peeled at the ends.
 */
import type { Conflicts } from "../../../analysis/nests/conflicts.ts";
import {
  type CountedLoop,
  countedLoop,
  expectedTrips,
  tripDifference,
} from "../../../analysis/nests/counted.ts";
import { checkCycles } from "../../../analysis/nests/overlap-checks.ts";
import { Traffic } from "../../../analysis/nests/traffic.ts";
import { at, sum } from "../../../ir/support.ts";
import type { PassContext } from "../../../pass.ts";
import { type BodyCost, BodyModel } from "../body-cost.ts";
import type { Layout } from "./emit.ts";
import { endOf, extremes, type Group, type Member, steadyStart } from "./group.ts";
import type { FusionKnobs } from "./knobs.ts";
import { longestLag } from "./streams.ts";

export class ProfitModel {
  private readonly bodies: BodyModel;
  private readonly traffic: Traffic;

  constructor(
    private readonly conflicts: Conflicts,
    private readonly context: Pick<PassContext, "machine" | "knobsOf">,
    private readonly knobs: FusionKnobs,
    private readonly layOut: (group: Group) => Layout,
  ) {
    this.bodies = new BodyModel(conflicts, context);
    this.traffic = new Traffic(conflicts.evolutions, context.machine);
  }

  /** Why the two groups are better apart, if they are. */
  objection(first: Group, second: Group, fused: Group): string | undefined {
    const { maxBodyOps, maxLiveRegisters, maxStreams, minGain } = this.knobs;
    const layout = this.layOut(fused);
    const body = this.bodyOf(layout);
    if (body.ops > maxBodyOps) {
      return `the fused body would have ${body.ops} operations, more than fusion.maxBodyOps`;
    }
    if (body.registers > maxLiveRegisters) {
      return `${body.registers} registers would stay live, more than fusion.maxLiveRegisters`;
    }
    const apart = [first, second].map((group) => this.layOut(group));
    const streamsApart = Math.max(...apart.map((each) => this.bodyOf(each).streams));
    if (body.streams > Math.max(maxStreams, streamsApart)) {
      return `the fused body would walk ${body.streams} arrays, more than fusion.maxStreams`;
    }
    const before = sum(apart.map((each) => this.cycles(each)));
    const issue = before - this.cycles(layout);
    const [a, b] = [loopsOf(first), loopsOf(second)];
    const memory = this.traffic.savedByFusing(a, b);
    const gain = issue + memory + this.innerGain(first, second);
    if (gain > minGain * before) return undefined;
    if (gain > 0) return "the model expects less gain than fusion.minGain";
    const loss = `the model expects a loss of ${Math.ceil(-gain)} cycles a run`;
    if (memory < issue) return `${loss}, as their data would no longer fit in a cache`;
    const wasPipelined = apart.some((each) => this.bodyOf(each).isPipelined);
    if (wasPipelined && !body.isPipelined) return `${loss}, as a loop would no longer be pipelined`;
    if (body.interval > sum(apart.map((each) => this.bodyOf(each).interval))) {
      return `${loss}, as their arrays would evict each other from one cache set`;
    }
    return `${loss}, as too few iterations are shared`;
  }

  /** For one run, without waiting for memory. */
  private cycles(layout: Layout): number {
    const { group, streams, isGuarded } = layout;
    const { shortest, longest } = extremes(group);
    const { mispredictPenalty } = this.context.machine.branch;
    const body = this.bodyOf(layout);
    const steady = expectedTrips(shortest.counted) + shortest.shift - steadyStart(group);
    const alone = (member: Member, trips: number): number => {
      const { interval, length } = this.bodies.of([member.counted]);
      return trips > 0 ? length + (trips - 1) * interval + mispredictPenalty : 0;
    };
    const ends = group.map(
      (member) =>
        alone(member, steadyStart(group) - member.shift) +
        alone(member, endOf(member) - endOf(shortest)),
    );
    const isTested = steadyStart(group) > 0 || streams.some((stream) => longestLag(stream) > 0);
    const guards = isGuarded ? expectedTrips(longest.counted) : 0;
    const checks = isTested ? mispredictPenalty + group.length : 0;
    const loop = body.length + Math.max(0, steady - 1) * body.interval + mispredictPenalty;
    return loop + sum(ends) + guards + checks + checkCycles(at(group, 0).check);
  }

  private bodyOf({ group, streams, contracted, isGuarded }: Layout): BodyCost {
    return this.bodies.of(loopsOf(group), {
      forwarded: new Map(
        streams.flatMap(({ store, taps }) => taps.map(({ load, lag }) => [load, { store, lag }])),
      ),
      removed: new Set(contracted.map(({ store }) => store)),
      isGuarded,
    });
  }

  /** Inner loops with like trip counts may fuse next. */
  private innerGain(first: Group, second: Group): number {
    const { evolutions } = this.conflicts;
    const innerLoops = (group: Group) =>
      group
        .flatMap(({ counted }) => counted.loop.children.map((l) => countedLoop(evolutions, l)))
        .filter((counted) => typeof counted !== "string");
    const earlier = innerLoops(first);
    const gains = innerLoops(second).map((b) => {
      const a = earlier.findLast((each) => tripDifference(each, b) !== undefined);
      if (!a || a.loop.children[0] || b.loop.children[0]) return 0;
      const interval = (...loops: CountedLoop[]): number => this.bodies.of(loops).interval;
      return expectedTrips(b) * Math.max(0, interval(a) + interval(b) - interval(a, b));
    });
    return expectedTrips(at(second, 0).counted) * sum(gains);
  }
}

function loopsOf(group: Group) {
  return group.map(({ counted }) => counted);
}
