/** How many bytes on either side of an access are certain to belong to its object. */

import { gcd, type Margins, modulo, type Offsets } from "../../ir/footprint.ts";
import { at } from "../../ir/support.ts";
import type { Site } from "./contexts.ts";
import { CONSTANTS, CROWD } from "./graph.ts";
import { plus } from "./offsets.ts";

/** Nothing if the object may be one that cannot be written. */
export function marginsOf(sites: readonly Site[]): Margins | undefined {
  let [before, after] = [Infinity, Infinity];
  for (const { touches } of sites) {
    const { pointer, size } = at(touches, 0);
    if (!pointer) continue;
    for (const { target, offsets: given } of pointer.set.entries.values()) {
      if (target.between || target.code !== undefined) continue;
      if (target === CONSTANTS || target === CROWD || target.readOnly) return undefined;
      const offsets = plus(given, pointer.shift);
      before = Math.min(before, leastFrom(Math.max(0, offsets.low), offsets));
      after = Math.min(after, target.size ? roomAfter(target.size, offsets, size) : 0);
    }
  }
  const margins = { before: Math.max(0, before), after: Math.max(0, after) };
  return before !== Infinity && margins.before + margins.after > 0 ? margins : undefined;
}

/** In an array of unknown length, the rest of the element is still there. */
function roomAfter(objectSize: Offsets, offsets: Offsets, size: number): number {
  const stride = gcd(objectSize.stride, offsets.stride);
  const phase = objectSize.phase - offsets.phase - size;
  return leastFrom(Math.max(0, objectSize.low - offsets.high - size), { stride, phase });
}

function leastFrom(low: number, { stride, phase }: Pick<Offsets, "stride" | "phase">): number {
  return stride === 0 ? phase : low + modulo(phase - low, stride);
}
