/** Guest registers as WebAssembly locals. */
import { regType } from "../../compiler/ir/function.ts";
import { alwaysWrites, isReg, isSymbol } from "../../compiler/ir/instr.ts";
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
  private readonly locals: (Local | undefined)[];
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
    this.locals = new Array<Local | undefined>(routine.fn.regTypes.length).fill(undefined);
    routine.fn.params.forEach((reg, index) => {
      this.locals[reg] = at(func.params, index);
    });
    this.endings = routine.allocated ? new Map() : endsOfTemporaries(routine);
    this.temporaries = new Set([...this.endings.values()].flat());
    const needsHome = (reg: Reg) => !this.temporaries.has(reg) && !this.locals[reg];
    this.homes = routine.allocated ? new Map() : findHomes(routine.fn, needsHome);
  }

  local(name: Reg): Local {
    const local = this.locals[name] ?? this.place(name);
    this.locals[name] = local;
    return local;
  }

  private place(reg: Reg): Local {
    const home = this.homes.get(reg) ?? reg;
    if (home !== reg) return this.local(home);
    const type = valueType(regType(this.routine.fn, reg));
    const reused = this.temporaries.has(reg) ? this.spare.get(type)?.pop() : undefined;
    return reused ?? this.func.local(type);
  }

  /** A local that one purpose, always of one type, shares throughout the function, each time within one instruction. */
  temporary(purpose: string, type: ValueType): Local {
    const known = this.scratch.get(purpose);
    if (known) return known;
    const local = this.func.local(type, true);
    this.scratch.set(purpose, local);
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
    if (this.endings.size === 0) return;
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
  const UNSEEN = -1;
  const ESCAPES = -2;
  const blockOf = new Int32Array(fn.regTypes.length).fill(UNSEEN);
  const ends = new Array<Instr | undefined>(fn.regTypes.length).fill(undefined);
  for (const param of fn.params) blockOf[param] = ESCAPES;
  const mention = (reg: Reg, { id }: Block, instr: Instr, defines: boolean): void => {
    const stays = instr.op !== "phi" && (blockOf[reg] === UNSEEN ? defines : blockOf[reg] === id);
    blockOf[reg] = stays ? id : ESCAPES;
    ends[reg] = stays ? instr : undefined;
  };
  for (const block of fn.blocks) {
    for (const instr of block.instrs) {
      if (instr.guard !== undefined) mention(instr.guard, block, instr, false);
      for (const arg of instr.args) if (isReg(arg)) mention(arg, block, instr, false);
      for (const reg of instr.dests) mention(reg, block, instr, alwaysWrites(instr));
    }
  }
  const endings = new Map<Instr, Reg[]>();
  ends.forEach((end, reg) => {
    if (end) append(endings, end, reg);
  });
  return endings;
}
