/** The choice of legality test, and the one false dependence that SSA form does not remove by itself. */
import type { Evolutions } from "../../analysis/evolution/evolution.ts";
import { countedLoop, tripDifference } from "../../analysis/nests/counted.ts";
import { carriedScalars, readersIn } from "../../analysis/nests/scalars.ts";
import { inProgramOrder } from "../../analysis/nests/sequences.ts";
import { phiInput } from "../../ir/cfg.ts";
import { must } from "../../ir/support.ts";
import { choice, defineKnobs } from "../../knobs.ts";

export const dependence = defineKnobs({
  name: "dependence",
  description: "What fusion, interchange and distribution must keep in order.",
  knobs: {
    model: choice(
      "liveRange",
      ["memory", "liveRange"],
      "`memory` keeps every pair of accesses to a cell in order, and takes scalars for cells. `liveRange` lets iterations reuse a cell for values of their own.",
    ),
  },
});

/**
 * A scalar that two loops overwrite passes from the first to the second, in case the second makes no
 * iteration. If the first then makes none either, the second can take it from before the first.
 */
export function bypassOverwrittenScalars(evolutions: Evolutions): void {
  const { loops, defs, analyses } = evolutions;
  for (const loop of inProgramOrder(loops.all, analyses)) {
    const second = countedLoop(evolutions, loop);
    if (typeof second === "string") continue;
    for (const phi of carriedScalars(second)) {
      const initial = phiInput(phi, second.preheader);
      const [source, home] = [defs.of(initial), defs.blockOf(initial)];
      const earlier = home && loops.isHeader(home) ? loops.loopOf(home) : undefined;
      if (source?.op !== "phi" || !earlier || earlier.parent !== loop.parent) continue;
      const first = countedLoop(evolutions, earlier);
      if (typeof first === "string" || readersIn(loop, phi).length > 0) continue;
      if ((tripDifference(first, second) ?? -1) < 0) continue;
      const way = must(phi.incoming, "phi edges").indexOf(second.preheader);
      phi.args[way] = phiInput(source, first.preheader);
    }
  }
}
