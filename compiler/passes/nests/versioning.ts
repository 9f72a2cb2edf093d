/**
 * Loop versioning. A hot innermost loop whose accesses alias analysis cannot tell apart gets a second
 * copy behind a run-time overlap check, where promotion, `carry` and the schedulers know them to be
 * independent. It is the client by which Sui, Fan, Zhou and Xue measure their pointer analysis
 * ("Loop-Oriented Pointer Analysis for Automatic SIMD Vectorization").
 */
import type { Loop } from "../../analysis/loops.ts";
import type { Conflicts } from "../../analysis/nests/conflicts.ts";
import { countedLoop } from "../../analysis/nests/counted.ts";
import { OverlapChecks, settles } from "../../analysis/nests/overlap-checks.ts";
import { itemsFrom, sitesOf } from "../../analysis/nests/sequences.ts";
import { describeConflict, describeOperation } from "../../analysis/nests/wording.ts";
import { at, must, sum } from "../../ir/support.ts";
import { flag, integer, type KnobValues } from "../../knobs.ts";
import { defineProgramPass } from "../../pass.ts";
import { storingLoops } from "../dependence/loops.ts";
import { loopPosition } from "../loops/preheader.ts";
import { rewriteSequence } from "./flow.ts";
import { GroupWriter } from "./fusion/emit.ts";
import type { Member } from "./fusion/group.ts";
import { transformNests } from "./prepare.ts";

const knobs = {
  enabled: flag(false, "Copy hot loops behind a run-time check that their arrays do not overlap."),
  maxChecks: integer(12, 1, 1000, "Most pairs of arrays that are compared before one loop."),
  minTrips: integer(8, 1, 1_000_000, "Fewest iterations that a run of the loop makes on average."),
};

/** A larger loop is not worth a copy, and its pairs of accesses are many. */
const MAX_OPS = 600;

export const versioning = defineProgramPass({
  name: "versioning",
  description: "Gives a loop a copy for when its arrays turn out not to overlap.",
  knobs,
  counters: {
    versioned: "Loops copied behind a check.",
    checks: "Pairs of arrays that those checks compare.",
    decided: "Hot loops that store, and leave no question for a check.",
    refused: "Hot loops that leave one, and get no check.",
  },
  runProgram(_, context) {
    const { count, remark } = context;
    transformNests(context, {
      mayApply: (loops) => loops.some(({ header }) => header.weight > 0),
      run(conflicts) {
        const members = hotLoops(conflicts, context.knobs).flatMap((loop) => {
          const verdict = plan(loop, conflicts, context.knobs);
          if (typeof verdict === "object") return verdict;
          count(verdict ? "refused" : "decided");
          if (verdict) remark(loopPosition(loop), `not versioned: ${verdict}`);
          return [];
        });
        for (const member of members) {
          const { length } = must(member.check, "check").pairs;
          count("versioned");
          count("checks", length);
          const pairs = `${length} pair${length > 1 ? "s" : ""} of arrays`;
          remark(loopPosition(member.counted.loop), `versioned behind a check of ${pairs}`);
          write(member, conflicts);
        }
        return { changed: members.length > 0, again: false };
      },
    });
  },
});

function hotLoops({ analyses }: Conflicts, { minTrips }: KnobValues<typeof knobs>): Loop[] {
  return storingLoops(analyses).filter(({ header, latches, blocks }) => {
    const rounds = sum(latches.map(({ weight }) => weight));
    return rounds >= minTrips * (header.weight - rounds) && sitesOf(blocks).length <= MAX_OPS;
  });
}

/** The loop with its check; or why it gets none; or nothing, if it needs none. */
function plan(
  loop: Loop,
  conflicts: Conflicts,
  { maxChecks }: KnobValues<typeof knobs>,
): Member | string | undefined {
  const sites = sitesOf(loop.blocks);
  const accesses = sites.filter(({ instr }) => instr.memory);
  const open = [...conflicts.between(accesses, accesses)].filter(
    (conflict) => conflict.first !== conflict.second && !conflicts.pair(conflict, loop.parent),
  );
  if (open.length === 0) return undefined;
  const position = loopPosition(loop);
  const barrier = sites.find(({ instr }) => instr.op === "call" || conflicts.hasSideEffect(instr));
  if (barrier) return `${describeOperation(barrier.instr, position)} keeps its accesses in order`;
  const counted = countedLoop(conflicts.evolutions, loop);
  if (typeof counted === "string") return `the loop ${counted}`;
  const check = new OverlapChecks(conflicts).before([loop]);
  if (!open.some((conflict) => settles(check, conflict))) {
    return `no check before the loop rules out ${describeConflict(at(open, 0), conflicts, position)}`;
  }
  if (check.pairs.length > maxChecks) {
    return `it needs ${check.pairs.length} checks, more than versioning.maxChecks`;
  }
  const [item] = itemsFrom(counted.preheader, conflicts.analyses);
  if (item?.loop !== loop) return "the loop has no exit block of its own";
  return { item, counted, shift: 0, extra: 0, check };
}

/** As a fused group of one. */
function write(member: Member, { fn }: Conflicts): void {
  const { head, join } = must(member.item.span, "span");
  const layout = { group: [member], isGuarded: false, streams: [], contracted: [] };
  rewriteSequence(fn, { first: head, last: join, items: [member.item] }, (flow, place) =>
    new GroupWriter(flow, layout).write(place),
  );
}
