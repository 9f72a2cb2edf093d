/** What the annotations on memory operations promise. */
import { type Footprint, footprintsMeet, joinFootprints, type Margins } from "./footprint.ts";
import type { AliasTag, MemoryAccess } from "./ir.ts";

/**
 * A copy with some fields replaced. All copies have one shape, whereas V8 gives a shape of its own to
 * each object that is spread and then extended, which slows every later read of it.
 */
export function changeAccess(memory: MemoryAccess, changes?: Partial<MemoryAccess>): MemoryAccess {
  const copy: Record<keyof MemoryAccess, unknown> & MemoryAccess = {
    size: memory.size,
    signed: memory.signed,
    volatile: memory.volatile,
    fromUnion: memory.fromUnion,
    mayBeWild: memory.mayBeWild,
    promoted: memory.promoted,
    safe: memory.safe,
    restrict: memory.restrict,
    checked: memory.checked,
    tag: memory.tag,
    distances: memory.distances,
    spillSlot: memory.spillSlot,
  };
  return changes ? Object.assign(copy, changes) : copy;
}

export function makeTag(
  objects: AliasTag["objects"],
  reach: AliasTag["reach"],
  footprint?: Footprint,
  margins?: Margins,
): AliasTag {
  return { objects, reach, footprint, margins };
}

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

export function withoutCheck(memory: MemoryAccess): MemoryAccess {
  return changeAccess(memory, { checked: undefined });
}

/** The tag of one access that stands for two. */
export function joinTags(a: AliasTag | undefined, b: AliasTag | undefined): AliasTag | undefined {
  if (a === b) return a;
  if (!a || !b) return undefined;
  const either = (reach: AliasTag["reach"]): boolean => a.reach === reach || b.reach === reach;
  return makeTag(
    a.objects.length + b.objects.length > 0
      ? [...new Set([...a.objects, ...b.objects])]
      : a.objects,
    either("unknown") ? "unknown" : either("escaped") ? "escaped" : "private",
    joinFootprints(a.footprint, b.footprint),
  );
}

function tagsOverlap(a: AliasTag, b: AliasTag): boolean {
  if (a.reach === "unknown" && b.reach !== "private") return true;
  if (b.reach === "unknown" && a.reach !== "private") return true;
  return a.objects.some((object) => b.objects.includes(object));
}
