/** Which slots an instruction may stand in, and which ports it may then issue to. */
import type { Template } from "../ir/ir.ts";
import type { Machine } from "./machine.ts";
import type { OpClass } from "./op-class.ts";

/** An L slot holds a full constant, and covers the X slot after it. */
export type Unit = "M" | "I" | "F" | "B" | "L";

export const BUNDLE_BYTES = 16;
export const BUNDLE_SLOTS = 3;

/** The unit of each instruction in a bundle. */
export const TEMPLATE_UNITS: Readonly<Record<Template, readonly Unit[]>> = {
  MII: ["M", "I", "I"],
  MMI: ["M", "M", "I"],
  MFI: ["M", "F", "I"],
  MMF: ["M", "M", "F"],
  MIB: ["M", "I", "B"],
  MMB: ["M", "M", "B"],
  MFB: ["M", "F", "B"],
  MBB: ["M", "B", "B"],
  BBB: ["B", "B", "B"],
  MLX: ["M", "L"],
};

/** A stop may follow any bundle; inside one, only as MI;I and M;MI. */
export const INNER_STOP: Readonly<Partial<Record<Template, number>>> = { MII: 1, MMI: 0 };

/** For each class and unit, a bit mask of ports. It is zero if the class cannot stand there. */
export type PortTable = Readonly<Record<OpClass, Readonly<Record<Unit, number>>>>;

export function portTable({ issue }: Machine): PortTable {
  let next = 0;
  const take = (count: number): number => {
    next += count;
    return ((1 << count) - 1) << (next - count);
  };
  const first = (mask: number): number => mask & -mask;
  const load = take(issue.loadPorts);
  const store = take(issue.storePorts);
  const M = load | store;
  const I = take(issue.integerPorts);
  const F = take(issue.floatPorts);
  const B = take(issue.branchPorts);
  const none = { M: 0, I: 0, F: 0, B: 0, L: 0 };
  // A simple operation in an I slot takes a free M port when the I ports are busy.
  const simple = { ...none, M, I: M | I };
  return {
    alu: simple,
    compare: simple,
    extend: { ...none, I },
    variableShift: { ...none, I },
    bitField: { ...none, I: first(I) },
    longConstant: { ...none, L: I },
    load: { ...none, M: load },
    floatLoad: { ...none, M },
    store: { ...none, M: store },
    toFloat: { ...none, M: store },
    fromFloat: { ...none, M: first(store) },
    alloc: { ...none, M: first(store) },
    float: { ...none, F },
    floatCompare: { ...none, F },
    branch: { ...none, B },
    nop: { M, I, F, B, L: I },
  };
}

/** Whether each of these port masks can have a port of its own. */
export function portsSuffice(masks: readonly number[]): boolean {
  // Giving each the last port that is free mostly works.
  let busy = 0;
  for (const mask of masks) {
    const free = mask & ~busy;
    if (free === 0) return canBeMatched(masks);
    busy |= 1 << (31 - Math.clz32(free));
  }
  return true;
}

/** By augmenting paths, since trying every assignment is factorial on a wide machine. */
function canBeMatched(masks: readonly number[]): boolean {
  const held: number[] = [];
  let busy = 0;
  let tried = 0;
  const seat = (index: number): boolean => {
    const mask = masks[index] ?? 0;
    const free = mask & ~busy;
    if (free !== 0) {
      held[index] = free & -free;
      busy |= free & -free;
      return true;
    }
    for (let left = mask & ~tried; left !== 0; left = mask & ~tried) {
      const port = left & -left;
      tried |= port;
      if (!seat(held.indexOf(port))) continue;
      held[index] = port;
      return true;
    }
    return false;
  };
  for (let index = 0; index < masks.length; index++) {
    tried = 0;
    if (!seat(index)) return false;
  }
  return true;
}
