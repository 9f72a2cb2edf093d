/** What the annotations on memory operations promise. */
import { footprintsMeet, joinFootprints } from "./footprint.ts";
import type { AliasTag, MemoryAccess } from "./ir.ts";

/** False only if the annotations prove that the two accesses touch different memory. */
export function mayAlias(a: MemoryAccess, b: MemoryAccess): boolean {
  if (a.spillSlot !== undefined || b.spillSlot !== undefined) return a.spillSlot === b.spillSlot;
  if (a.restrict && b.restrict?.scope === a.restrict.scope && a.restrict.base !== b.restrict.base) {
    return false;
  }
  if (a.checked && b.checked?.check === a.checked.check && a.checked.array !== b.checked.array) {
    return false;
  }
  if (!a.tag || !b.tag) return true;
  return tagsOverlap(a.tag, b.tag) && footprintsMeet(a.tag.footprint, b.tag.footprint);
}

/** The access as it stands against other iterations of a loop, which may repeat its check. */
export function throughoutLoop(memory: MemoryAccess, depth: number): MemoryAccess {
  return memory.checked && memory.checked.depth > depth ? withoutCheck(memory) : memory;
}

export function withoutCheck({ checked: _, ...memory }: MemoryAccess): MemoryAccess {
  return memory;
}

/** The tag of one access that stands for two. */
export function joinTags(a: AliasTag | undefined, b: AliasTag | undefined): AliasTag | undefined {
  if (a === b) return a;
  if (!a || !b) return undefined;
  const footprint = joinFootprints(a.footprint, b.footprint);
  const reaches = [a.reach, b.reach];
  return {
    objects: [...new Set([...a.objects, ...b.objects])],
    reach: reaches.includes("unknown")
      ? "unknown"
      : reaches.includes("escaped")
        ? "escaped"
        : "private",
    ...(footprint && { footprint }),
  };
}

function tagsOverlap(a: AliasTag, b: AliasTag): boolean {
  if (a.reach === "unknown" && b.reach !== "private") return true;
  if (b.reach === "unknown" && a.reach !== "private") return true;
  return a.objects.some((object) => b.objects.includes(object));
}
