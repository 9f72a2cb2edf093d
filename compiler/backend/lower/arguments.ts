/**
 * Arguments beyond the registers. When there are too many, the last argument register points at the
 * rest, which the caller stores in its frame, 8 bytes each.
 */

import { CONTROL_FLOW } from "../../analysis/analyses.ts";
import { Builder } from "../../ir/builder.ts";
import { entryBlock, newReg, newSlot, regType } from "../../ir/function.ts";
import type { Fn, Instr } from "../../ir/ir.ts";
import { changeAccess } from "../../ir/memory.ts";
import { sizeOf } from "../../ir/ops.ts";
import { at } from "../../ir/support.ts";
import { definePass } from "../../pass.ts";
import { ARGUMENT_REGISTERS } from "../../target/registers.ts";
import { rewriteBlock } from "../rewrite.ts";

const DIRECT = ARGUMENT_REGISTERS - 1;
const ARGUMENT_BYTES = 8;

export const lowerArguments = definePass({
  name: "arguments",
  description: "Passes arguments in memory when the registers run out.",
  knobs: {},
  counters: { calls: "Calls with arguments in memory.", functions: "Functions that take them." },
  keeps: CONTROL_FLOW,
  run(fn, { count }) {
    for (const block of fn.blocks) {
      if (!block.instrs.some(overflows)) continue;
      rewriteBlock(fn, block, (instr, builder) => {
        if (!overflows(instr)) return;
        storeArguments(instr, builder);
        count("calls");
      });
    }
    if (fn.params.length <= ARGUMENT_REGISTERS) return;
    loadParameters(fn);
    count("functions");
  },
});

function overflows({ argTypes }: Instr): boolean {
  return argTypes !== undefined && argTypes.length > ARGUMENT_REGISTERS;
}

function storeArguments(call: Instr, builder: Builder): void {
  const types = call.argTypes ?? [];
  const extra = call.args.splice(1 + DIRECT);
  const slot = newSlot(builder.fn, extra.length * ARGUMENT_BYTES, ARGUMENT_BYTES);
  const address = (i: number) =>
    builder.value("frame", "ptr", [BigInt(i * ARGUMENT_BYTES)], { slot });
  extra.forEach((value, i) => {
    const type = at(types, DIRECT + i);
    builder.emit("store", type, [], [address(i), value], {
      memory: changeAccess({ size: sizeOf(type) }),
    });
  });
  call.args.push(address(0));
  call.argTypes = [...types.slice(0, DIRECT), "ptr"];
}

function loadParameters(fn: Fn): void {
  const area = newReg(fn, "ptr");
  const builder = new Builder(fn);
  builder.position = fn.position;
  fn.params.splice(DIRECT, Infinity, area).forEach((param, i) => {
    const type = regType(fn, param);
    const address =
      i === 0 ? area : builder.value("add", "ptr", [area, BigInt(i * ARGUMENT_BYTES)]);
    builder.emit("load", type, [param], [address], {
      memory: changeAccess({ size: sizeOf(type) }),
    });
  });
  const entry = entryBlock(fn);
  entry.instrs = [...builder.instrs, ...entry.instrs];
}
