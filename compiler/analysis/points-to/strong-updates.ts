/** The little flow sensitivity that is cheap: a load that follows a store of its bytes in one block. */
import type { Fn, Instr, Operand } from "../../ir/ir.ts";
import { at } from "../../ir/support.ts";
import { apart, type Extent, extentOf, sameBase } from "../address.ts";
import { touchesMemory } from "../aliases.ts";
import type { Definitions } from "../definitions.ts";

const MAX_STORES = 16;

/** Each such load with the value that it must read, whatever was stored there earlier. */
export function strongUpdates(fn: Fn, defs: Definitions): Map<Instr, Operand> {
  const values = new Map<Instr, Operand>();
  for (const { instrs } of fn.blocks) {
    let stores: { extent: Extent; value: Operand }[] = [];
    for (const instr of instrs.filter(touchesMemory)) {
      const { op, args, memory } = instr;
      if (!memory || memory.volatile) {
        stores = [];
        continue;
      }
      const extent = extentOf(defs, at(args, 0), memory.size);
      if (op === "store") {
        stores = stores.filter((store) => areSeparate(store.extent, extent)).slice(-MAX_STORES);
        stores.push({ extent, value: at(args, 1) });
        continue;
      }
      const source = stores.find((store) => areSame(store.extent, extent));
      if (source) values.set(instr, source.value);
    }
  }
  return values;
}

function areSame(a: Extent, b: Extent): boolean {
  return sameBase(a, b) && a.offset === b.offset && a.size === b.size;
}

function areSeparate(a: Extent, b: Extent): boolean {
  const isNamed = ({ root, registers }: Extent) => root !== undefined && registers.length === 0;
  return apart(a, b) || (isNamed(a) && isNamed(b) && a.root !== b.root);
}
