/**
 * What is left of an access's annotations when it is merged with others, or made where the program
 * might not have made it. Restrict scopes, footprints and margins hold only of accesses that happen.
 */
import type { AliasTag, MemoryAccess } from "../ir/ir.ts";
import { changeAccess, joinTags, makeTag, withoutCheck } from "../ir/memory.ts";
import { at } from "../ir/support.ts";
import type { Place } from "./aliases.ts";
import { globalName } from "./points-to/objects.ts";
import { exactly, plus, strided } from "./points-to/offsets.ts";

/** What is true of an access that stands for both. */
export function commonAccess(a: MemoryAccess, b: MemoryAccess): MemoryAccess {
  return changeAccess({
    size: a.size,
    signed: a.signed,
    fromUnion: a.fromUnion || b.fromUnion,
    mayBeWild: a.mayBeWild || b.mayBeWild,
    safe: a.safe && b.safe,
    restrict: sameRestrict(a, b) ? a.restrict : undefined,
    checked: sameCheck(a, b) ? a.checked : undefined,
    tag: joinTags(a.tag, b.tag),
  });
}

/** The place of several accesses to the same bytes: it keeps only a promise that all of them make. */
export function commonPlace(places: readonly Place[]): Place {
  const first = at(places, 0);
  if (places.length === 1 && !first.memory.tag?.margins) return first;
  const agreed = places.every(({ memory }) => sameRestrict(memory, first.memory));
  const tag = withoutMargins(places.map(({ memory }) => memory.tag).reduce(joinTags));
  const memory = changeAccess(first.memory, {
    tag,
    restrict: agreed ? first.memory.restrict : undefined,
  });
  const checkedAlike = places.every((place) => sameCheck(place.memory, memory));
  return withMemory(first, checkedAlike ? memory : withoutCheck(memory));
}

/**
 * The place without what is promised only of accesses that happen, for one that the program might
 * not have made. Its footprint is worked out from its global, or from a `neighbour` that is accessed.
 */
export function unconditionalPlace(place: Place, neighbour?: Place): Place {
  const { tag } = place.memory;
  const { root, offset, low, high, size } = place.extent;
  const footprint =
    typeof root === "string" && place.safe
      ? [{ object: globalName(root), ...strided(low, high - size, 1, 0), size }]
      : neighbour?.memory.tag?.footprint?.map((span) => {
          const moved = plus(span, exactly(offset - neighbour.extent.offset));
          return { object: span.object, ...moved, size };
        });
  const known = tag && footprint && makeTag(tag.objects, tag.reach, footprint);
  const unpromised = { tag: known, restrict: undefined, checked: undefined };
  return withMemory(place, changeAccess(place.memory, unpromised));
}

export function withMemory(place: Place, memory: MemoryAccess): Place {
  const { extent, origin, base, key, constant, safe, sensitivity } = place;
  return { extent, origin, memory, base, key, constant, safe, sensitivity };
}

/** Margins hold where the program made the access, and not wherever it may be moved. */
function withoutMargins(tag: AliasTag | undefined): AliasTag | undefined {
  return tag?.margins ? makeTag(tag.objects, tag.reach, tag.footprint) : tag;
}

export function withoutRestrict(memory: MemoryAccess): MemoryAccess {
  return changeAccess(memory, { restrict: undefined });
}

function sameCheck({ checked: a }: MemoryAccess, { checked: b }: MemoryAccess): boolean {
  return a?.check === b?.check && a?.array === b?.array;
}

function sameRestrict({ restrict: a }: MemoryAccess, { restrict: b }: MemoryAccess): boolean {
  return a?.scope === b?.scope && a?.base === b?.base;
}
