/** Pins arguments and results to their registers, through copies that colouring may then remove. */
import { Builder } from "../../ir/builder.ts";
import { entryBlock, newReg, regType } from "../../ir/function.ts";
import type { Fn, Instr, Operand, Reg, Type } from "../../ir/ir.ts";
import { isFloat } from "../../ir/ops.ts";
import { at } from "../../ir/support.ts";
import { argumentRegisters } from "../../target/convention.ts";
import {
  ARGUMENT_REGISTERS,
  FIRST_STACKED,
  resultRegister,
  STACKED_REGISTERS,
} from "../../target/registers.ts";
import { rewriteOps } from "../rewrite.ts";

/** Output registers follow the locals. Until those are counted, they stand at the top of the file. */
export const FIRST_OUTPUT = FIRST_STACKED + STACKED_REGISTERS - ARGUMENT_REGISTERS;

export interface Convention {
  /** The physical register of each pinned virtual one. */
  readonly pinned: Map<Reg, Reg>;
  /** The most integer arguments of any call. */
  outputs: number;
  makesCalls: boolean;
}

export function applyConvention(fn: Fn): Convention {
  const convention: Convention = { pinned: new Map(), outputs: 0, makesCalls: false };
  const pin = (type: Type, physical: Reg): Reg => {
    const reg = newReg(fn, type);
    convention.pinned.set(reg, physical);
    return reg;
  };
  rewriteOps(fn, "call", "ret", (instr, builder) => {
    if (instr.op !== "call" && instr.op !== "ret") return undefined;
    const pass = (type: Type, value: Operand, physical: Reg): Reg => {
      const reg = pin(type, physical);
      builder.emit("mov", type, [reg], [value], { guard: instr.guard });
      return reg;
    };
    if (instr.op === "ret") {
      instr.args = instr.args.map((value) => pass(instr.type, value, resultRegister(instr.type)));
      return undefined;
    }
    const types = instr.argTypes ?? [];
    argumentRegisters(types, FIRST_OUTPUT).forEach((physical, i) => {
      instr.args[i + 1] = pass(at(types, i), at(instr.args, i + 1), physical);
    });
    convention.outputs = Math.max(convention.outputs, types.filter((t) => !isFloat(t)).length);
    convention.makesCalls = true;
    return receiveResult(instr, builder, pin);
  });
  receiveParameters(fn, pin);
  return convention;
}

type Pin = (type: Type, physical: Reg) => Reg;

function receiveResult(call: Instr, builder: Builder, pin: Pin): "drop" {
  const { dests, type, guard } = call;
  builder.instrs.push(call);
  if (dests.length > 0) {
    call.dests = [pin(type, resultRegister(type))];
    builder.emit("mov", type, dests, call.dests.slice(), { guard });
  }
  return "drop";
}

function receiveParameters(fn: Fn, pin: Pin): void {
  const builder = new Builder(fn);
  builder.position = fn.position;
  const types = fn.params.map((param) => regType(fn, param));
  fn.params = argumentRegisters(types, FIRST_STACKED).map((physical, i) => {
    const incoming = pin(at(types, i), physical);
    builder.emit("mov", at(types, i), [at(fn.params, i)], [incoming]);
    return incoming;
  });
  const entry = entryBlock(fn);
  entry.instrs = builder.instrs.concat(entry.instrs);
}
