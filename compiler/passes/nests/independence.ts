/**
 * Keeps what the dependence test can prove of a transformed loop now. Later, once its counters have
 * been shared, restarted and strength-reduced, it often cannot, and the loop would be scheduled as if
 * every store fed every load. So its accesses are sorted into arrays that no run of the loop lets meet,
 * and given the promise that a run-time check would give them.
 */
import type { Site } from "../../analysis/definitions.ts";
import type { Loop } from "../../analysis/loops.ts";
import type { Conflict, Conflicts } from "../../analysis/nests/conflicts.ts";
import { forEachInstr } from "../../ir/function.ts";
import type { Fn } from "../../ir/ir.ts";
import { changeAccess, withoutCheck } from "../../ir/memory.ts";
import { at } from "../../ir/support.ts";
import { accessesOf, memoryOf } from "../dependence/loops.ts";

const MAX_ACCESSES = 64;

/** The loop is an innermost one. */
export function promiseIndependence(loop: Loop, conflicts: Conflicts): void {
  const sites = accessesOf(loop);
  if (sites.length > MAX_ACCESSES || sites.some((site) => memoryOf(site).checked)) return;
  let arrays = sites.map((_, index) => index);
  const arrayOf = (site: Site): number => at(arrays, sites.indexOf(site));
  const apart: Conflict[] = [];
  for (const conflict of conflicts.across(sites, sites)) {
    const [a, b] = [arrayOf(conflict.first), arrayOf(conflict.second)];
    if (a === b || sites.indexOf(conflict.first) > sites.indexOf(conflict.second)) continue;
    if (conflicts.arises(conflict, loop.parent))
      arrays = arrays.map((each) => (each === b ? a : each));
    else apart.push(conflict);
  }
  if (apart.every(({ first, second }) => arrayOf(first) === arrayOf(second))) return;
  // Run-time checks are named by a register, so a negative number is no other's.
  const promise = { check: -1 - loop.header.id, depth: loop.depth };
  for (const site of sites) {
    site.instr.memory = changeAccess(memoryOf(site), {
      checked: { ...promise, array: arrayOf(site) },
    });
  }
}

/** Before a function's loops are copied again, which would give two loops one promise. */
export function forgetIndependence(fn: Fn): void {
  forEachInstr(fn, (instr) => {
    if (instr.memory?.checked && instr.memory.checked.check < 0)
      instr.memory = withoutCheck(instr.memory);
  });
}
