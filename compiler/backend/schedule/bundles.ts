/** Writes a block's issue groups as bundles, sharing a bundle between two groups where it saves one. */
import { makeInstr } from "../../ir/instr.ts";
import type { Instr } from "../../ir/ir.ts";
import { at, last, must } from "../../ir/support.ts";
import { type PackedSlot, type Shape, SPLITS } from "./pack.ts";

interface Group {
  readonly nodes: readonly { readonly instr: Instr }[];
  readonly shape: Shape;
}

/** The cheapest way found to write the groups so far, ending in one state of the last bundle. */
interface Path {
  /** That state, as a place in `SPLITS`. */
  readonly split: number;
  bundles: number;
  slots: readonly PackedSlot[];
  previous: Path | undefined;
}

export function writeBundles(groups: readonly Group[]): Instr[] {
  let paths: Path[] = [{ split: 0, bundles: 0, slots: [], previous: undefined }];
  let left = groups.length;
  // The last group has nothing to share a bundle with.
  for (const { shape } of groups) paths = extend(paths, shape, --left === 0 ? 1 : SPLITS.length);
  const chosen: Path[] = [];
  for (let path = must(paths[0], "bundling"); path.previous; path = path.previous)
    chosen.push(path);
  const instrs: Instr[] = [];
  for (const group of groups) writeGroup(group, must(chosen.pop(), "bundling").slots, instrs);
  return instrs;
}

/** The paths through one more group that end in one of the first `splits` states. */
function extend(paths: readonly Path[], shape: Shape, splits: number): Path[] {
  const extended: Path[] = [];
  for (const previous of paths) {
    for (let split = 0; split < splits; split++) {
      const packing = shape.packing(previous.split, split);
      if (!packing) continue;
      const { slots } = packing;
      const bundles = previous.bundles + packing.bundles;
      const rival = extended.find((path) => path.split === split);
      if (!rival) extended.push({ split, bundles, slots, previous });
      else if (bundles < rival.bundles) {
        rival.bundles = bundles;
        rival.slots = slots;
        rival.previous = previous;
      }
    }
  }
  return extended;
}

function writeGroup({ nodes }: Group, slots: readonly PackedSlot[], instrs: Instr[]): void {
  for (const { bundle, member } of slots) {
    const instr = member === undefined ? makeInstr("nop", "i64", [], []) : at(nodes, member).instr;
    instr.bundle = bundle;
    instrs.push(instr);
  }
  last(instrs).stop = true;
}
