/** Guest registers as WebAssembly locals. */
import { regType } from "../../compiler/ir/function.ts";
import { alwaysWrites, forEachUse, isReg, isSymbol } from "../../compiler/ir/instr.ts";
import type { Block, Instr, Operand, Reg, Type } from "../../compiler/ir/ir.ts";
import { append, at } from "../../compiler/ir/support.ts";
import type { Image } from "../loader/image.ts";
import type { Routine } from "../loader/routine.ts";
import { moveLocals } from "./dataflow.ts";
import { findHomes } from "./homes.ts";
import type { Code, Local, ValueType } from "./wasm/code.ts";
import type { Func } from "./wasm/module.ts";
import { constant, recast } from "./wasm/numeric.ts";

export function valueType(type: Type): ValueType {
  if (type === "pred") return "i32";
  return type === "ptr" ? "i64" : type;
}

export class Registers {
  private readonly locals = new Map<Reg, Local>();
  private readonly scratch = new Map<string, Local>();
  /** The registers whose locals may be reused after each instruction. */
  private readonly endings: ReadonlyMap<Instr, readonly Reg[]>;
  private readonly temporaries: ReadonlySet<Reg>;
  private readonly homes: ReadonlyMap<Reg, Reg>;
  private readonly spare = new Map<ValueType, Local[]>();

  constructor(
    private readonly image: Image,
    private readonly routine: Routine,
    private readonly func: Func,
  ) {
    routine.fn.params.forEach((reg, index) => {
      this.locals.set(reg, at(func.params, index));
    });
    this.endings = routine.allocated ? new Map() : endsOfTemporaries(routine);
    this.temporaries = new Set([...this.endings.values()].flat());
    const needsHome = (reg: Reg) => !this.temporaries.has(reg) && !this.locals.has(reg);
    this.homes = routine.allocated ? new Map() : findHomes(routine.fn, needsHome);
  }

  local(name: Reg): Local {
    const reg = this.homes.get(name) ?? name;
    let local = this.locals.get(reg);
    if (!local) {
      const type = valueType(regType(this.routine.fn, reg));
      const reused = this.temporaries.has(reg) ? this.spare.get(type)?.pop() : undefined;
      local = reused ?? this.func.local(type);
      this.locals.set(reg, local);
    }
    return local;
  }

  /** A local that one purpose shares throughout the function, each time within one instruction. */
  temporary(purpose: string, type: ValueType): Local {
    const key = purpose + type;
    const local = this.scratch.get(key) ?? this.func.local(type, true);
    this.scratch.set(key, local);
    return local;
  }

  read(operand: Operand, type: Type): Code {
    if (isReg(operand)) {
      const local = this.local(operand);
      return recast(local.get, local.type, valueType(type));
    }
    return constant(valueType(type), isSymbol(operand) ? this.image.addressOf(operand) : operand);
  }

  write(reg: Reg, type: Type, value: Code, guard?: Code): Code {
    const local = this.local(reg);
    return local.setIf(guard, recast(value, valueType(type), local.type));
  }

  rotate(): Code {
    return moveLocals([...this.routine.rotation], (reg) => this.local(reg));
  }

  /** To be called when an instruction has been translated. */
  release(instr: Instr): void {
    for (const reg of this.endings.get(instr) ?? []) {
      const local = this.local(reg);
      append(this.spare, local.type, local);
    }
  }
}

/**
 * Finds the registers that live within one block, by their last mention. Unoptimised code has very
 * many, and sharing their locals keeps frames small and WebAssembly's compile time linear.
 */
function endsOfTemporaries({ fn }: Routine): Map<Instr, Reg[]> {
  const lives = new Map<Reg, { block: Block; end: Instr } | undefined>();
  for (const param of fn.params) lives.set(param, undefined);
  for (const block of fn.blocks) {
    for (const instr of block.instrs) {
      const mention = (reg: Reg, defines: boolean): void => {
        const stays = lives.has(reg) ? lives.get(reg)?.block === block : defines;
        lives.set(reg, stays && instr.op !== "phi" ? { block, end: instr } : undefined);
      };
      forEachUse(instr, (reg) => mention(reg, false));
      for (const reg of instr.dests) mention(reg, alwaysWrites(instr));
    }
  }
  const endings = new Map<Instr, Reg[]>();
  for (const [reg, life] of lives) if (life) append(endings, life.end, reg);
  return endings;
}
