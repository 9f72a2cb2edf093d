/** Replaces a load from a global that nothing writes with the value that it was given. */
import { Aliases, type Place } from "../../analysis/aliases.ts";
import { CONTROL_FLOW } from "../../analysis/analyses.ts";
import { wrap } from "../../ir/bits.ts";
import { rewriteInstr } from "../../ir/instr.ts";
import type { Operand, Type } from "../../ir/ir.ts";
import { isFloat } from "../../ir/ops.ts";
import { flag } from "../../knobs.ts";
import { defineProgramPass } from "../../pass.ts";
import { analyseProgram } from "./alias.ts";

export const constantLoads = defineProgramPass({
  name: "constantLoads",
  description: "Reads globals that never change at compile time.",
  knobs: { enabled: flag(true, "Fold loads from constant globals.") },
  counters: { folded: "Loads replaced by constants." },
  keeps: CONTROL_FLOW,
  runProgram(program, context) {
    const analysis = analyseProgram(program, context);
    for (const fn of program.functions) {
      const loads = analysis.constantLoadsIn(fn);
      if (loads.length === 0) continue;
      const aliases = new Aliases(analysis, fn);
      for (const load of loads) {
        const value = initialValue(aliases.placeOf(load), load.type);
        if (value === undefined) continue;
        rewriteInstr(load, "mov", load.type, [value]);
        context.count("folded");
      }
    }
  },
});

function initialValue(place: Place, type: Type): Operand | undefined {
  const { indices, offset, size } = place.extent;
  const global = place.origin.objects[0]?.global;
  if (!global || !place.constant || !place.safe || indices !== "") return undefined;
  const relocation = global.relocations.find(({ at }) => at < offset + size && offset < at + 8);
  if (relocation) {
    const isWhole = relocation.at === offset && size === 8 && !isFloat(type);
    return isWhole ? relocation.target : undefined;
  }
  let bits = 0n;
  for (let i = size - 1; i >= 0; i--) bits = (bits << 8n) | BigInt(global.bytes[offset + i] ?? 0);
  return wrap(type, place.memory.signed ? BigInt.asIntN(size * 8, bits) : bits);
}
