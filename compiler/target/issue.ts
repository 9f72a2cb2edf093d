/** How the hardware cuts bundled code into the groups that it issues, one a cycle. */
import type { Block, Fn, Instr } from "../ir/ir.ts";
import { at, must } from "../ir/support.ts";
import type { Machine } from "./machine.ts";
import { type OpClass, opClass } from "./op-class.ts";
import { BUNDLE_BYTES, type PortTable, portsSuffice, TEMPLATE_UNITS, type Unit } from "./ports.ts";

export interface IssueSlot {
  readonly instr: Instr;
  readonly kind: OpClass;
  readonly unit: Unit;
  /** The index of its bundle in the block. */
  readonly bundle: number;
}

/** Functions start on a boundary of two bundles, the unit of fetch. */
export const FUNCTION_ALIGNMENT = 2 * BUNDLE_BYTES;

export function blockBytes(block: Block): number {
  return block.instrs.filter((instr) => instr.bundle).length * BUNDLE_BYTES;
}

export function issueSlots(fn: Fn, block: Block): IssueSlot[] {
  let units: readonly Unit[] | undefined;
  let bundle = -1;
  let index = 0;
  return block.instrs.map((instr) => {
    if (instr.bundle) {
      units = TEMPLATE_UNITS[instr.bundle];
      bundle++;
      index = 0;
    }
    const unit = at(must(units, "bundle template"), index++);
    return { instr, kind: opClass(instr, fn.regTypes), unit, bundle };
  });
}

/**
 * A group ends at a stop, at the end of the block, after a bundle that holds a real branch, at the
 * machine's width in bundles, and before the first slot that finds no port.
 */
export function issueGroups(
  machine: Machine,
  ports: PortTable,
  fn: Fn,
  block: Block,
): IssueSlot[][] {
  const groups: IssueSlot[][] = [];
  let group: IssueSlot[] = [];
  let masks: number[] = [];
  /** The last bundle that the group may reach into. */
  let limit = -1;
  for (const slot of issueSlots(fn, block)) {
    const mask = ports[slot.kind][slot.unit];
    masks.push(mask);
    if (slot.bundle > limit || !portsSuffice(masks)) {
      group = [];
      masks = [mask];
      limit = slot.bundle + machine.issue.bundles - 1;
      groups.push(group);
    }
    group.push(slot);
    if (slot.instr.stop) limit = -1;
    else if (slot.kind === "branch") limit = slot.bundle;
  }
  return groups;
}
