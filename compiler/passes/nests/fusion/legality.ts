/**
 * Whether two adjacent groups may run as one: their trip counts conform, and no iteration of the
 * second needs a later one of the first. A shift repairs a negative distance that is bounded, and a
 * run-time check rules out a conflict between pointers that cannot be compared.
 */
import type { Conflict, Conflicts } from "../../../analysis/nests/conflicts.ts";
import { constantTrips, tripDifference } from "../../../analysis/nests/counted.ts";
import { OverlapChecks } from "../../../analysis/nests/overlap-checks.ts";
import { describeConflict, describeOperation } from "../../../analysis/nests/wording.ts";
import { phiInput, phis } from "../../../ir/cfg.ts";
import { isReg } from "../../../ir/instr.ts";
import type { Operand, Position } from "../../../ir/ir.ts";
import { at } from "../../../ir/support.ts";
import { loopPosition } from "../../loops/preheader.ts";
import { checkOf, type Group, joined, type Member, steadyStart } from "./group.ts";
import { type FusionKnobs, Refusal } from "./knobs.ts";

/** How far the second of two loops reaches ahead into the first, and by which conflict. */
interface Reach {
  readonly ahead: number;
  readonly conflict?: Conflict;
  readonly needsCheck?: boolean;
}

export class Legality {
  private readonly reaches = new Map<string, Reach | Refusal>();
  private readonly checks: OverlapChecks;

  constructor(
    private readonly conflicts: Conflicts,
    private readonly knobs: FusionKnobs,
  ) {
    this.checks = new OverlapChecks(conflicts);
  }

  join(first: Group, second: Group): Group | Refusal {
    const extra = this.conform(first, second);
    if (extra instanceof Refusal) return extra;
    let needed: Reach = { ahead: 0 };
    let needsCheck = [first, second].some(checkOf);
    for (const earlier of first) {
      for (const later of second) {
        const reach = this.reach(earlier, later);
        if (reach instanceof Refusal) return reach;
        needsCheck ||= reach.needsCheck === true;
        const ahead = reach.ahead + earlier.shift - later.shift;
        if (ahead > needed.ahead) needed = { ...reach, ahead };
      }
    }
    const group = joined(first, second, needed.ahead, extra);
    if (steadyStart(group) <= this.knobs.maxShift || !needed.conflict) {
      return needsCheck ? this.behindCheck(group) : group;
    }
    const why = `needs a shift of ${steadyStart(group)}, which exceeds fusion.maxShift`;
    return this.refusal(needed.conflict, at(second, 0), why);
  }

  private behindCheck(group: Group): Group | Refusal {
    const check = this.checks.before(group.map(({ counted }) => counted.loop));
    const { length } = check.pairs;
    if (length <= this.knobs.maxChecks) return group.map((member) => ({ ...member, check }));
    const reason = `their pointers may overlap, and ${length} checks are more than fusion.maxChecks`;
    return new Refusal("dependent", reason);
  }

  private conform(first: Group, second: Group): number | Refusal {
    const [{ counted: a }, { counted: b }] = [at(first, 0), at(second, 0)];
    const { mode, guard } = this.knobs;
    if (mode === "constantBounds" && [a, b].some((loop) => constantTrips(loop) === undefined)) {
      return new Refusal("unequal", "a trip count is not constant, as constantBounds requires");
    }
    const extra = tripDifference(a, b);
    if (extra === undefined) {
      return new Refusal("unequal", "their trip counts do not differ by a constant");
    }
    if (extra === 0 || guard) return extra;
    const reason = `their trip counts differ by ${Math.abs(extra)}, and guards are off`;
    return new Refusal("unequal", reason);
  }

  private reach(earlier: Member, later: Member): Reach | Refusal {
    const key = [earlier, later].map(({ counted }) => counted.loop.header.id).join();
    const reach =
      this.reaches.get(key) ?? scalarDependence(earlier, later) ?? this.inMemory(earlier, later);
    this.reaches.set(key, reach);
    return reach;
  }

  private inMemory(earlier: Member, later: Member): Reach | Refusal {
    const { conflicts, knobs } = this;
    const loops = [earlier.counted.loop, later.counted.loop] as const;
    let furthest: Reach = { ahead: -Infinity };
    let needsCheck = false;
    for (const conflict of conflicts.between(earlier.item.sites, later.item.sites)) {
      const ahead = conflicts.liveRanges.reachAhead(conflict, earlier.counted, later.counted);
      if (ahead === undefined && knobs.version && this.checks.canSettle(conflict, ...loops)) {
        needsCheck = true;
        continue;
      }
      if (ahead === undefined) return this.refusal(conflict, later, "may exist, at any distance");
      if (ahead === Infinity) {
        return this.refusal(conflict, later, "has a negative distance without a bound");
      }
      if (ahead > 0 && !knobs.shift) {
        return this.refusal(conflict, later, `has distance ${-ahead}, and shifting is off`);
      }
      if (ahead > furthest.ahead) furthest = { ahead, conflict };
    }
    return { ...furthest, needsCheck };
  }

  private refusal(conflict: Conflict, later: Member, what: string): Refusal {
    const dependence = describeConflict(conflict, this.conflicts, remarkPosition(later));
    return new Refusal("dependent", `${dependence} ${what}`);
  }
}

/** A variable that the first loop finishes and the second reads, or that it reads and the second assigns. */
function scalarDependence(earlier: Member, later: Member): Refusal | undefined {
  const from = remarkPosition(later);
  const results = new Set<Operand>(earlier.item.sites.flatMap(({ instr }) => instr.dests));
  const user = later.item.sites.find(({ instr }) => instr.args.some((arg) => results.has(arg)));
  if (user) {
    const subject = user.instr.op === "phi" ? "the second" : describeOperation(user.instr, from);
    return new Refusal("dependent", `${subject} needs a scalar as the first loop leaves it`);
  }
  const { loop, preheader, counters } = later.counted;
  const overwritten = new Set<Operand>(
    phis(loop.header)
      .filter((phi) => !counters.some((counter) => counter.phi === phi))
      .map((phi) => phiInput(phi, preheader))
      .filter(isReg),
  );
  const reader = earlier.item.sites.find(
    ({ instr, block }) =>
      block !== earlier.counted.loop.header && instr.args.some((arg) => overwritten.has(arg)),
  );
  if (!reader) return undefined;
  const reason = `the second overwrites a scalar that ${describeOperation(reader.instr, from)} reads`;
  return new Refusal("dependent", reason);
}

function remarkPosition({ counted }: Member): Position | undefined {
  return loopPosition(counted.loop);
}
