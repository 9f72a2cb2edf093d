/** Expands the library's memcpy, memmove and memset into loads and stores, for small fixed sizes. */

import { CONTROL_FLOW } from "../../analysis/analyses.ts";
import { Builder } from "../../ir/builder.ts";
import { directCallee } from "../../ir/instr.ts";
import type { Instr, MemoryAccess, Operand } from "../../ir/ir.ts";
import { changeAccess } from "../../ir/memory.ts";
import { at } from "../../ir/support.ts";
import { flag, integer } from "../../knobs.ts";
import { defineProgramPass } from "../../pass.ts";

/** The type of each routine's second argument. The first is a pointer, and the third a size. */
const ROUTINES: Readonly<Record<string, string>> = { memcpy: "ptr", memmove: "ptr", memset: "i32" };
const EVERY_BYTE = 0x0101010101010101n;

export const builtins = defineProgramPass({
  name: "builtins",
  description: "Copies and fills a few bytes without calling the library.",
  knobs: {
    enabled: flag(true, "Expand small calls of memcpy, memmove and memset."),
    maxBytes: integer(64, 0, 1024, "Limit on the size that is expanded."),
  },
  counters: { expanded: "Calls expanded." },
  keeps: CONTROL_FLOW,
  runProgram(program, { knobs, count }) {
    // A program may define a function of its own under one of these names.
    const library = program.functions.filter(({ attributes }) => attributes.includes("library"));
    const names = new Set<string | undefined>(library.map(({ name }) => name));
    for (const fn of program.functions) {
      for (const block of fn.blocks) {
        const builder = new Builder(fn);
        for (const instr of block.instrs) {
          const size = names.has(directCallee(instr)) ? fixedSize(instr) : undefined;
          if (size === undefined || size > knobs.maxBytes) builder.instrs.push(instr);
          else {
            expand(builder, instr, size);
            count("expanded");
          }
        }
        block.instrs = builder.instrs;
      }
    }
  },
});

function fixedSize(call: Instr): number | undefined {
  const second = ROUTINES[directCallee(call) ?? ""];
  const size = call.args[3];
  if (call.argTypes?.join() !== `ptr,${second},i64` || typeof size !== "bigint") return undefined;
  const givesPointer = call.dests.length === 0 || call.type === "ptr";
  // Spreading a variable byte over a word takes a multiplication, which is slower than the call.
  const isCheap = second === "ptr" || typeof call.args[2] === "bigint";
  return size >= 0n && givesPointer && isCheap ? Number(size) : undefined;
}

function expand(builder: Builder, call: Instr, size: number): void {
  const target = at(call.args, 1);
  const source = at(call.args, 2);
  const past = (pointer: Operand, offset: number): Operand =>
    builder.value("add", "ptr", [pointer, BigInt(offset)]);
  builder.position = call.position;
  // Every load comes before the first store, since the two ranges may overlap.
  const words = chunks(size).map(({ offset, memory }) => {
    const value =
      directCallee(call) === "memset"
        ? BigInt.asIntN(64, BigInt.asUintN(8, BigInt(Number(source))) * EVERY_BYTE)
        : builder.value("load", "i64", [past(source, offset)], { memory });
    return { offset, memory, value };
  });
  for (const { offset, memory, value } of words) {
    builder.emit("store", "i64", [], [past(target, offset), value], { memory });
  }
  if (call.dests.length > 0) builder.emit("mov", "ptr", call.dests, [target]);
}

/** The bytes have no type, so a word of them is treated as warily as a union's member. */
function chunks(total: number): { offset: number; memory: MemoryAccess }[] {
  const found: { offset: number; memory: MemoryAccess }[] = [];
  let offset = 0;
  for (const size of [8, 4, 2, 1] as const) {
    for (; offset + size <= total; offset += size) {
      found.push({ offset, memory: changeAccess({ size, fromUnion: size === 8 || undefined }) });
    }
  }
  return found;
}
