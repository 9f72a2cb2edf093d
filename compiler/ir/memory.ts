/** What the annotations on memory operations promise. */
import type { AliasTag, MemoryAccess } from "./ir.ts";

/** False only if the annotations prove that the two accesses touch different memory. */
export function mayAlias(a: MemoryAccess, b: MemoryAccess): boolean {
  if (a.spillSlot !== undefined || b.spillSlot !== undefined) return a.spillSlot === b.spillSlot;
  if (a.restrict && b.restrict?.scope === a.restrict.scope && a.restrict.base !== b.restrict.base) {
    return false;
  }
  return !a.tag || !b.tag || tagsOverlap(a.tag, b.tag);
}

function tagsOverlap(a: AliasTag, b: AliasTag): boolean {
  if (a.reach === "unknown" && b.reach !== "private") return true;
  if (b.reach === "unknown" && a.reach !== "private") return true;
  return a.objects.some((object) => b.objects.includes(object));
}
