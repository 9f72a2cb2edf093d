/** Decides a test whose outcome follows from the branches that dominate it. */
import { CONTROL_FLOW } from "../../analysis/analyses.ts";
import { BranchFacts } from "../../analysis/conditions.ts";
import { Definitions } from "../../analysis/definitions.ts";
import { forEachInstr } from "../../ir/function.ts";
import { isReg } from "../../ir/instr.ts";
import { flag } from "../../knobs.ts";
import { definePass } from "../../pass.ts";

export const correlate = definePass({
  name: "correlate",
  description: "Decides tests that earlier branches have already settled.",
  knobs: { enabled: flag(true, "Eliminate correlated tests.") },
  counters: { decided: "Branches and selects decided." },
  keeps: CONTROL_FLOW,
  run(fn, { analyses, count }) {
    const facts = new BranchFacts(new Definitions(fn), analyses);
    forEachInstr(fn, ({ op, args }, block) => {
      if ((op !== "branch" && op !== "select") || !isReg(args[0])) return;
      const truth = facts.truthOf(args[0], block);
      if (truth === undefined) return;
      args[0] = BigInt(truth);
      count("decided");
    });
  },
});
