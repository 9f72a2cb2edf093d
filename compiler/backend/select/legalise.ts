/** Brings an instruction's operands and result into the places where the machine wants them. */
import { Builder } from "../../ir/builder.ts";
import { terminator } from "../../ir/cfg.ts";
import { newReg, regType } from "../../ir/function.ts";
import { copyInstr, isReg, isSymbol, rewriteInstr } from "../../ir/instr.ts";
import type { Bits, Fn, Instr, Operand, Reg, SymbolRef } from "../../ir/ir.ts";
import { isFloat, operandType } from "../../ir/ops.ts";
import { at, must } from "../../ir/support.ts";
import {
  acceptsConstant,
  moveAccepts,
  operandFile,
  runsInFloatUnit,
} from "../../target/encoding.ts";
import { sequenceOf, stepCount } from "../../target/latency.ts";
import type { Machine } from "../../target/machine.ts";

export function legalise(instr: Instr, builder: Builder, machine: Machine): void {
  const { fn } = builder;
  if (instr.op === "frame") return;
  if (instr.op === "bitcast")
    rewriteInstr(instr, "mov", isFloat(instr.type) ? "f64" : "i64", instr.args);
  const { args } = instr;
  const inFloatUnit = runsInFloatUnit(instr);
  for (let index = 0; index < args.length; index++) {
    const arg = args[index] as Operand;
    if (isReg(arg)) {
      if (inFloatUnit && !isFloat(regType(fn, arg)))
        args[index] = builder.value("mov", "f64", [arg]);
    } else if (!isLegalConstant(instr, index, arg)) {
      args[index] = materialise(instr, index, arg, builder);
    }
  }
  const callee = instr.op === "call" ? instr.args[0] : undefined;
  if (isReg(callee)) builder.emit("tospecial", "i64", [], [callee], { special: "b6" });
  emitSteps(instr, builder, machine);
  if (inFloatUnit && !isFloat(instr.type)) {
    const copy = copyInstr(instr);
    copy.dests = [newReg(fn, "f64")];
    builder.instrs.push(copy);
    rewriteInstr(instr, "mov", "i64", copy.dests.slice());
  }
}

/** A phi's constant becomes a move later, so one that no move can hold is built in the predecessor. */
export function legalisePhi(fn: Fn, phi: Instr): void {
  phi.args.forEach((arg, index) => {
    if (isReg(arg) || isLegalConstant(phi, index, arg)) return;
    const from = at(must(phi.incoming, "phi edges"), index);
    const builder = new Builder(fn);
    builder.position = terminator(from).position;
    phi.args[index] = materialise(phi, index, arg, builder);
    from.instrs.splice(-1, 0, ...builder.instrs);
  });
}

function isLegalConstant(instr: Instr, index: number, value: Bits | SymbolRef): boolean {
  const { op } = instr;
  if (op === "branch") return true;
  if (op === "call" && index === 0) return isSymbol(value);
  const becomesMove = op === "phi" || op === "select" || op === "call" || op === "ret";
  if (!becomesMove) return acceptsConstant(instr, index, value);
  const type = operandType(instr, index);
  return moveAccepts(type === "integer" ? "i64" : type, value);
}

function materialise(instr: Instr, index: number, value: Operand, builder: Builder): Reg {
  const bits = builder.value("mov", "i64", [value]);
  const needsFloat = operandFile(instr, index) === "float" && instr.op !== "mov";
  return needsFloat ? builder.value("mov", "f64", [bits]) : bits;
}

function emitSteps(instr: Instr, builder: Builder, machine: Machine): void {
  const sequence = sequenceOf(instr);
  if (!sequence) return;
  const inRegister = (arg: Operand): Operand =>
    isReg(arg) || arg === 0n || instr.type === "f64"
      ? arg
      : builder.value("mov", instr.type, [arg]);
  let value = inRegister(at(instr.args, 0));
  const divisor = isReg(instr.args[1]) ? instr.args[1] : 0n;
  for (let i = stepCount(machine, instr, sequence); i > 0; i--) {
    value = builder.value("step", "f64", [value, divisor], { sequence });
  }
  instr.args[0] = value;
}
