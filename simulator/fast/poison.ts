/**
 * Poison, as a flag beside each register and spill slot that a speculative load can reach. Where the
 * analysis finds that a place cannot be poisoned, its flag is zero and no code reads or writes it.
 */
import { isReg } from "../../compiler/ir/instr.ts";
import type { Instr, Operand, Reg } from "../../compiler/ir/ir.ts";
import { OPS } from "../../compiler/ir/ops.ts";
import type { Routine } from "../loader/routine.ts";
import { type Facts, type Moves, moveFacts, moveLocals, solveForward } from "./dataflow.ts";
import type { Code, Local } from "./wasm/code.ts";
import type { Func } from "./wasm/module.ts";
import { i32 } from "./wasm/numeric.ts";

/** A register, or a spill slot as a negative number. */
type Place = number;

export function spillPlace({ memory }: Instr): Place | undefined {
  return memory?.spillSlot === undefined ? undefined : -1 - memory.spillSlot;
}

export class Poison {
  /** Whether the function has any speculative load. */
  readonly possible: boolean;
  private readonly flags = new Map<Place, Local>();
  /** Of the places that an instruction names, those that may be poisoned before it. */
  private readonly suspects = new Map<Instr, Place[]>();
  private readonly rotations = new Map<Instr, Moves<Place>>();

  constructor(
    private readonly routine: Routine,
    private readonly func: Func,
  ) {
    this.possible = routine.fn.blocks.some(({ instrs }) => instrs.some((i) => i.speculative));
    if (!this.possible) return;
    solveForward<Place>(routine, ({ instrs }, facts, flow) => {
      for (const instr of instrs) {
        if (instr.op !== "nop") this.transfer(instr, facts);
        for (const target of instr.targets) flow(target);
      }
    });
  }

  flag(place: Place): Local {
    const flag = this.flags.get(place) ?? this.func.local("i32");
    this.flags.set(place, flag);
    return flag;
  }

  /** Whether any of these operands of `instr` is poisoned; undefined if none can be. */
  of(instr: Instr, operands: readonly (Operand | undefined)[]): Code {
    const suspects = this.suspects.get(instr);
    if (!suspects) return undefined;
    let poisoned: Code;
    for (const operand of operands) {
      if (isReg(operand) && suspects.includes(operand)) {
        poisoned = either(poisoned, this.flag(operand).get);
      }
    }
    return poisoned;
  }

  /** Gives a place that `instr` writes its new flag, which is undefined if it is certainly clear. */
  set(instr: Instr, place: Place, poisoned: Code, guard?: Code): Code {
    if (poisoned === undefined && !this.suspects.get(instr)?.includes(place)) return undefined;
    return this.flag(place).setIf(guard, poisoned ?? i32.const(0));
  }

  rotate(jump: Instr): Code {
    return moveLocals(this.rotations.get(jump) ?? [], (place) => this.flag(place));
  }

  private transfer(instr: Instr, facts: Facts<Place>): void {
    const suspects = facts.size > 0 ? suspectsOf(instr, facts) : undefined;
    if (suspects) this.suspects.set(instr, suspects);
    if (suspects || instr.speculative || instr.op === "phi") spread(instr, suspects ?? [], facts);
    if (instr.rotates && facts.size > 0) this.rotateFacts(instr, facts);
  }

  private rotateFacts(jump: Instr, facts: Facts<Reg>): void {
    const moves = [...this.routine.rotation].filter(([from]) => facts.has(from));
    this.rotations.set(jump, moves);
    moveFacts(facts, moves);
  }
}

function suspectsOf(instr: Instr, facts: Facts<Place>): Place[] | undefined {
  const { dests, guard, args } = instr;
  const spill = spillPlace(instr);
  const suspects: Place[] = [];
  for (const dest of dests) if (facts.has(dest)) suspects.push(dest);
  if (spill !== undefined && facts.has(spill)) suspects.push(spill);
  if (guard !== undefined && facts.has(guard)) suspects.push(guard);
  for (const arg of args) if (isReg(arg) && facts.has(arg)) suspects.push(arg);
  return suspects.length > 0 ? suspects : undefined;
}

/** Notes whether each place that `instr` writes may then be poisoned. */
function spread(instr: Instr, suspects: readonly Place[], facts: Facts<Place>): void {
  const spill = spillPlace(instr);
  const any = (...operands: (Operand | undefined)[]): boolean =>
    operands.some((operand) => isReg(operand) && suspects.includes(operand));
  const write = (place: Place | undefined, poisoned: boolean): void => {
    if (place === undefined) return;
    if (poisoned) facts.set(place, 1);
    else if (instr.guard === undefined) facts.delete(place);
  };
  const { op, args, dests } = instr;
  if (op === "load") {
    write(dests[1], any(...args));
    write(dests[0], instr.speculative || any(spill));
  } else if (op === "store") {
    write(spill, any(args[1]));
    write(dests[0], any(args[0], args[2]));
  } else {
    const spreads = OPS[op].kind === "pure" && op !== "cmp" && any(...args);
    for (const dest of dests) write(dest, spreads || op === "phi");
  }
}

/** The disjunction of those flags that are there; undefined if neither is. */
export function either(a: Code, b: Code): Code {
  return a === undefined || b === undefined ? (a ?? b) : i32.or(a, b);
}
