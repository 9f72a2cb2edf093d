/** Takes a function from plain form to pruned SSA. */
import { definePass } from "../../pass.ts";
import { repairSsa } from "./repair.ts";

export const ssa = definePass({
  name: "ssa",
  description: "Converts to static single assignment form.",
  knobs: {},
  counters: { functions: "Functions converted.", phis: "Phis placed." },
  run(fn, { analyses, count }) {
    if (fn.form === "ssa") return;
    count("phis", repairSsa(fn, analyses));
    count("functions");
    fn.form = "ssa";
  },
});
