/**
 * Keeps in a register what an innermost loop would pass through memory (scalar replacement: Callahan,
 * Carr and Kennedy, "Improving Register Allocation for Subscripted Variables"). A load of what the
 * iteration before stored, as in `a[i] += a[i - 1]` or `a[i] -= a[j]`, becomes a phi, and an invariant
 * load moves ahead of the loop. A store to a fixed address that nothing else touches then moves behind it.
 *
 * The load must be in the header, so that it may run once ahead of the loop; the store must run in
 * every iteration; and no other store may come between them on those bytes.
 */
import type { Definitions } from "../../analysis/definitions.ts";
import { Dependences } from "../../analysis/dependence/dependences.ts";
import { phiInput, splitEdge, terminator } from "../../ir/cfg.ts";
import { newReg, regType } from "../../ir/function.ts";
import { copyInstr, rewriteInstr } from "../../ir/instr.ts";
import type { Fn, Instr, Operand } from "../../ir/ir.ts";
import { sizeOf } from "../../ir/ops.ts";
import { at, must } from "../../ir/support.ts";
import { flag } from "../../knobs.ts";
import { definePass } from "../../pass.ts";
import { storingLoops } from "../dependence/loops.ts";
import { alias } from "../memory/alias.ts";
import { widthOf } from "../memory/values.ts";
import { insertBeforeExit, makePhi, Substitution } from "../ssa/edit.ts";
import { Plan } from "./carry-plan.ts";

export const carry = definePass({
  name: "carry",
  description: "Passes a stored value to the next iteration's load in a register.",
  knobs: { enabled: flag(true, "Carry array elements round loops, given alias.arrayDependence.") },
  counters: {
    carried: "Loads replaced by the value that the iteration before stored.",
    hoisted: "Invariant loads moved ahead of their loop.",
    sunk: "Stores moved behind their loop.",
  },
  run(fn, { analyses, knobsOf, count }) {
    const loops = knobsOf(alias).arrayDependence ? storingLoops(analyses) : [];
    if (loops.length === 0) return;
    const dependences = new Dependences(fn, analyses);
    const plans = loops.flatMap((loop) => Plan.of(loop, dependences) ?? []);
    const values = new Substitution(fn);
    for (const plan of plans) {
      replaceLoads(fn, plan, dependences.evolutions.defs, values);
      for (const store of plan.sources.values()) count(store ? "carried" : "hoisted");
    }
    // One loop's exit may be the next one's entry, where the stores have to precede the loads.
    for (const plan of plans) {
      sinkStores(fn, plan);
      count("sunk", plan.sinking.length);
    }
    values.apply();
  },
});

function replaceLoads(
  fn: Fn,
  { loop, entry, sources }: Plan,
  defs: Definitions,
  values: Substitution,
): void {
  if (sources.size === 0) return;
  const preheader = splitEdge(fn, entry, loop.header);
  const copies = new Map<Instr, Operand>();
  const inFirstIteration = (operand: Operand): Operand => {
    const instr = defs.blockOf(operand) === loop.header ? defs.of(operand) : undefined;
    if (!instr) return operand;
    if (instr.op === "phi") return phiInput(instr, preheader);
    if (!copies.has(instr)) {
      const copy = copyInstr(instr);
      copy.args = instr.args.map(inFirstIteration);
      copy.dests = [newReg(fn, regType(fn, at(instr.dests, 0)))];
      insertBeforeExit(preheader, [copy]);
      copies.set(instr, at(copy.dests, 0));
    }
    return must(copies.get(instr), "copy");
  };
  const firsts = [...sources.keys()].map(({ instr }) => inFirstIteration(at(instr.dests, 0)));
  [...sources].forEach(([{ instr: load }, store], index) => {
    const { type } = load;
    const { size, signed } = must(load.memory, "access");
    let value = at(firsts, index);
    if (store) {
      const inputs = [value, at(store.instr.args, 1)];
      value = newReg(fn, type);
      loop.header.instrs.unshift(makePhi(type, value, [preheader, ...loop.latches], inputs));
    }
    if (!store || size === sizeOf(type)) values.set(at(load.dests, 0), value);
    else rewriteInstr(load, signed ? "sext" : "zext", type, [value], { width: widthOf(size) });
  });
}

function sinkStores(fn: Fn, { loop, sinking }: Plan): void {
  if (sinking.length === 0) return;
  const latch = at(loop.latches, 0);
  const exit = terminator(latch).targets.find((target) => target !== loop.header);
  const behind = splitEdge(fn, latch, must(exit, "exit"));
  for (const { instr, block } of sinking) {
    block.instrs.splice(block.instrs.indexOf(instr), 1);
    insertBeforeExit(behind, [instr]);
  }
}
