/**
 * Makes a constant or a frame address again wherever it is read, in place of a spill and fills
 * (Briggs, Cooper and Torczon, "Rematerialization").
 */
import { newReg, regType } from "../../ir/function.ts";
import { copyInstr, isReg, renameUses } from "../../ir/instr.ts";
import type { Fn, Instr, Reg } from "../../ir/ir.ts";
import { mentioning, rewriteBlock } from "../rewrite.ts";

/** The one definition of each register whose value depends on no other. */
export function findRecipes(fn: Fn): Map<Reg, Instr> {
  const recipes = new Map<Reg, Instr>();
  const isWritten = new Uint8Array(fn.regTypes.length);
  for (const param of fn.params) isWritten[param] = 1;
  for (const { instrs } of fn.blocks) {
    for (const instr of instrs) {
      const isConstant = instr.op === "frame" || (instr.op === "mov" && !isReg(instr.args[0]));
      for (const dest of instr.dests) {
        if (isWritten[dest]) recipes.delete(dest);
        else if (isConstant && instr.guard === undefined) recipes.set(dest, instr);
        isWritten[dest] = 1;
      }
    }
  }
  return recipes;
}

export function rematerialize(fn: Fn, recipes: ReadonlyMap<Reg, Instr>): void {
  if (recipes.size === 0) return;
  const mentionsAny = mentioning(fn, recipes.keys());
  const definitions = new Set(recipes.values());
  for (const block of fn.blocks) {
    if (!block.instrs.some(mentionsAny)) continue;
    rewriteBlock(fn, block, (instr, builder) => {
      if (!mentionsAny(instr)) return undefined;
      if (definitions.has(instr)) return "drop";
      const made = new Map<Reg, Reg>();
      renameUses(instr, (reg) => {
        const recipe = recipes.get(reg);
        if (recipe && !made.has(reg)) {
          const fresh = newReg(fn, regType(fn, reg));
          const copy = copyInstr(recipe);
          copy.dests = [fresh];
          copy.position = instr.position;
          builder.instrs.push(copy);
          made.set(reg, fresh);
        }
        return made.get(reg) ?? reg;
      });
      return undefined;
    });
  }
}
