/** Lets the members of a fused loop share a counter, where theirs stay a constant apart. */
import { minus } from "../../../analysis/evolution/algebra.ts";
import type { Counter } from "../../../analysis/nests/counted.ts";
import { wrap } from "../../../ir/bits.ts";
import { type Group, type Member, steadyStart } from "./group.ts";

export interface Owned {
  readonly member: Member;
  readonly counter: Counter;
}

/** A counter that is `offset` more than `base` in every iteration of the fused loop. */
export interface Follower extends Owned {
  readonly base: Owned;
  readonly offset: bigint;
}

/** Larger offsets may hide a wrap around. */
const MAX_OFFSET = 2n ** 20n;

/** The counters of `leader`, whose test the loop uses, follow none. */
export function followersOf(group: Group, leader: Member): Follower[] {
  const firstValue = ({ member, counter }: Owned) =>
    counter.start.plus(counter.step.scaled(BigInt(steadyStart(group) - member.shift)));
  const bases: Owned[] = [];
  const followers: Follower[] = [];
  for (const member of new Set([leader, ...group])) {
    for (const counter of member.counted.counters) {
      const owned = { member, counter };
      const [follower] = bases.flatMap((base) => {
        const gap = minus(firstValue(owned), firstValue(base));
        const offset = wrap(counter.phi.type, gap.constant);
        const isNear = gap.isConstant && offset < MAX_OFFSET && offset > -MAX_OFFSET;
        return isNear && base.member !== member && movesAlike(counter, base.counter)
          ? { ...owned, base, offset }
          : [];
      });
      if (follower) followers.push(follower);
      else bases.push(owned);
    }
  }
  return followers;
}

/** Pointers keep to their own, since alias analysis follows each to its object. */
function movesAlike(a: Counter, b: Counter): boolean {
  return (
    a.phi.type === b.phi.type &&
    a.phi.type !== "ptr" &&
    a.increment.noOverflow === b.increment.noOverflow &&
    minus(a.step, b.step).isZero
  );
}
