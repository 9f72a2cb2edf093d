/**
 * Old C calls a variadic function of another file without a prototype, which works on x86-64. Here
 * the further arguments travel in memory, so such calls are rewritten once the callee is known.
 */

import { sourceError } from "../errors.ts";
import { Builder } from "../ir/builder.ts";
import { newSlot } from "../ir/function.ts";
import { directCallee } from "../ir/instr.ts";
import type { Fn, Instr, Operand, Type } from "../ir/ir.ts";
import { at } from "../ir/support.ts";
import type { Passing } from "./unit.ts";

const WORD_BYTES = 8;

export function reconcileVariadicCalls(
  functions: readonly Fn[],
  calls: ReadonlyMap<Instr, Passing>,
): void {
  const byName = new Map<string | undefined, Fn>(functions.map((fn) => [fn.name, fn]));
  const mismatchedCallee = (instr: Instr): Fn | undefined => {
    const callee = calls.has(instr) ? byName.get(directCallee(instr)) : undefined;
    const agrees = callee?.attributes.includes("variadic") === (calls.get(instr) === "variadic");
    return agrees ? undefined : callee;
  };
  for (const fn of functions) {
    for (const block of fn.blocks.filter(({ instrs }) => instrs.some(mismatchedCallee))) {
      const code = new Builder(fn, block.instrs);
      for (const instr of block.instrs.splice(0)) {
        const callee = mismatchedCallee(instr);
        if (callee) {
          requireScalars(instr, callee, calls.get(instr));
          storeFurtherArguments(code, instr, callee.params.length - 1);
        }
        block.instrs.push(instr);
      }
    }
  }
}

function requireScalars({ position }: Instr, { name }: Fn, passing: Passing | undefined): void {
  if (passing === "variadic") {
    throw sourceError(position, `'${name}' is declared here with '...', but is defined without`);
  }
  if (passing === "aggregates") {
    throw sourceError(
      position,
      `'${name}' is variadic, so a call with a struct needs its prototype`,
    );
  }
}

function storeFurtherArguments(code: Builder, call: Instr, fixed: number): void {
  const types = call.argTypes ?? [];
  const further = types.slice(fixed);
  const slot = newSlot(code.fn, Math.max(1, further.length) * WORD_BYTES, WORD_BYTES);
  const addressOf = (index: number): Operand =>
    code.value("frame", "ptr", [BigInt(index * WORD_BYTES)], { slot });
  code.position = call.position;
  further.forEach((type, index) => {
    const [stored, value] = widened(code, type, at(call.args, 1 + fixed + index));
    code.emit("store", stored, [], [addressOf(index), value], { memory: { size: WORD_BYTES } });
  });
  const missing = Array.from({ length: fixed - types.length }, () => 0n);
  call.args = [...call.args.slice(0, 1 + fixed), ...missing, addressOf(0)];
  call.argTypes = [...types.slice(0, fixed), ...missing.map((): Type => "i64"), "ptr"];
}

function widened(code: Builder, type: Type, value: Operand): [Type, Operand] {
  if (type === "i32") return ["i64", code.value("sext", "i64", [value], { width: 32 })];
  if (type === "f32") return ["f64", code.value("fconv", "f64", [value], { from: type })];
  return [type, value];
}
