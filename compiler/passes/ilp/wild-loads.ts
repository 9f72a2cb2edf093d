/**
 * The wild-load guard (Sias, 6.7). A union member may hold a pointer on one path and a number on
 * another, and a speculative load through the number costs a trip to the kernel. Loads whose address
 * comes from a union member are therefore kept below their branches.
 */
import { CONTROL_FLOW } from "../../analysis/analyses.ts";
import { speculation } from "../../backend/speculation.ts";
import { forEachInstr } from "../../ir/function.ts";
import { forEachUse } from "../../ir/instr.ts";
import type { Instr, Reg } from "../../ir/ir.ts";
import { hasEffect } from "../../ir/ops.ts";
import { append } from "../../ir/support.ts";
import { definePass } from "../../pass.ts";

export const wildLoads = definePass({
  name: "wildLoads",
  description: "Marks the loads that speculation.wildLoadGuard keeps from being speculated.",
  knobs: {},
  counters: { marked: "Loads kept from speculation." },
  keeps: CONTROL_FLOW,
  run(fn, { knobsOf, count }) {
    const { model, wildLoadGuard } = knobsOf(speculation);
    if (model === "none" || !wildLoadGuard) return;
    const users = new Map<Reg, Instr[]>();
    const tainted = new Set<Reg>();
    const taint = ({ dests }: Instr): void => {
      for (const dest of dests) tainted.add(dest);
    };
    forEachInstr(fn, (instr) => {
      forEachUse(instr, (reg) => append(users, reg, instr));
      if (instr.memory?.fromUnion) taint(instr);
    });
    for (const reg of tainted) {
      for (const user of users.get(reg) ?? []) {
        if (user.op === "load" && user.memory && !user.memory.mayBeWild) {
          user.memory = { ...user.memory, mayBeWild: true };
          count("marked");
        } else if (user.op !== "load" && user.op !== "cmp" && !hasEffect(user)) taint(user);
      }
    }
  },
});
