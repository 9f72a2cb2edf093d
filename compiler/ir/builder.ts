import { newReg } from "./function.ts";
import { type InstrDetails, makeInstr } from "./instr.ts";
import type { Block, Condition, Fn, Instr, Operand, Position, Reg, Type } from "./ir.ts";
import type { Op } from "./ops.ts";

/** Appends instructions to a list, giving each the current source position. */
export class Builder {
  position: Position | undefined;

  constructor(
    readonly fn: Fn,
    public instrs: Instr[] = [],
  ) {}

  emit(op: Op, type: Type, dests: Reg[], args: Operand[], details?: InstrDetails): Instr {
    const instr = makeInstr(op, type, dests, args, details);
    instr.position ??= this.position;
    this.instrs.push(instr);
    return instr;
  }

  /** Emits an operation into a new register. */
  value(op: Op, type: Type, args: Operand[], details?: InstrDetails): Reg {
    const dest = newReg(this.fn, op === "cmp" ? "pred" : type);
    this.emit(op, type, [dest], args, details);
    return dest;
  }

  compare(condition: Condition, type: Type, left: Operand, right: Operand): Reg {
    return this.value("cmp", type, [left, right], { condition });
  }

  jump(target: Block, weight = 0, guard?: Reg): Instr {
    return this.emit("jump", "i64", [], [], { targets: [target], weights: [weight], guard });
  }

  branch(test: Operand, ifTrue: Block, ifFalse: Block, weights = [0, 0]): Instr {
    return this.emit("branch", "i64", [], [test], { targets: [ifTrue, ifFalse], weights });
  }
}
