/**
 * What is left of an access's annotations when it is merged with others, or made where the program
 * might not have made it. Restrict scopes, footprints and margins hold only of accesses that happen.
 */
import type { AliasTag, MemoryAccess } from "../ir/ir.ts";
import { joinTags, withoutCheck } from "../ir/memory.ts";
import { at } from "../ir/support.ts";
import type { Place } from "./aliases.ts";
import { globalName } from "./points-to/objects.ts";
import { exactly, plus, strided } from "./points-to/offsets.ts";

/** What is true of an access that stands for both. */
export function commonAccess(a: MemoryAccess, b: MemoryAccess): MemoryAccess {
  return {
    size: a.size,
    signed: a.signed,
    fromUnion: a.fromUnion || b.fromUnion,
    mayBeWild: a.mayBeWild || b.mayBeWild,
    safe: a.safe && b.safe,
    restrict: sameRestrict(a, b) ? a.restrict : undefined,
    ...(a.checked && sameCheck(a, b) && { checked: a.checked }),
    tag: joinTags(a.tag, b.tag),
  };
}

/** The place of several accesses to the same bytes: it keeps only a promise that all of them make. */
export function commonPlace(places: readonly Place[]): Place {
  const first = at(places, 0);
  if (places.length === 1 && !first.memory.tag?.margins) return first;
  const agreed = places.every(({ memory }) => sameRestrict(memory, first.memory));
  const tag = withoutMargins(places.map(({ memory }) => memory.tag).reduce(joinTags));
  const memory = { ...(agreed ? first.memory : withoutRestrict(first.memory)), tag };
  const checkedAlike = places.every((place) => sameCheck(place.memory, memory));
  return { ...first, memory: checkedAlike ? memory : withoutCheck(memory) };
}

/**
 * The place without what is promised only of accesses that happen, for one that the program might
 * not have made. Its footprint is worked out from its global, or from a `neighbour` that is accessed.
 */
export function unconditionalPlace(place: Place, neighbour?: Place): Place {
  const { tag, ...memory } = withoutCheck(withoutRestrict(place.memory));
  const { root, offset, low, high, size } = place.extent;
  const footprint =
    typeof root === "string" && place.safe
      ? [{ object: globalName(root), ...strided(low, high - size, 1, 0), size }]
      : neighbour?.memory.tag?.footprint?.map((span) => {
          const moved = plus(span, exactly(offset - neighbour.extent.offset));
          return { object: span.object, ...moved, size };
        });
  return {
    ...place,
    memory:
      tag && footprint
        ? { ...memory, tag: { objects: tag.objects, reach: tag.reach, footprint } }
        : memory,
  };
}

/** Margins hold where the program made the access, and not wherever it may be moved. */
function withoutMargins(tag: AliasTag | undefined): AliasTag | undefined {
  return tag?.margins ? { ...tag, margins: undefined } : tag;
}

export function withoutRestrict({ restrict: _, ...memory }: MemoryAccess): MemoryAccess {
  return memory;
}

function sameCheck({ checked: a }: MemoryAccess, { checked: b }: MemoryAccess): boolean {
  return a?.check === b?.check && a?.array === b?.array;
}

function sameRestrict({ restrict: a }: MemoryAccess, { restrict: b }: MemoryAccess): boolean {
  return a?.scope === b?.scope && a?.base === b?.base;
}
