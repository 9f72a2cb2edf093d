/** Initialises automatic objects. */
import { sum } from "../../ir/support.ts";
import { isStaticValue } from "../check/constants.ts";
import type { Expr, InitializedPart, Initializer, Local } from "../check/tree.ts";
import { type CType, isScalar, sizeOf } from "../check/types.ts";
import { clearAggregate, copyAggregate } from "./aggregates.ts";
import type { Emitter } from "./emitter.ts";
import { evaluateInto, value } from "./expressions.ts";
import {
  displaced,
  inMemory,
  load,
  localPlace,
  type MemoryPlace,
  memoryAt,
  noted,
  type Place,
  store,
} from "./places.ts";

/** With more constants than this, copying an image beats storing them one by one. */
const MAX_CONSTANT_STORES = 16;

export function initialize(f: Emitter, variable: Local, parts: Initializer): Place {
  const { type, at } = variable;
  const place = localPlace(f.at(at), variable);
  if (isScalar(type)) {
    const initial = parts[0] ? value(f, parts[0].value) : 0n;
    store(f.at(at), place, type, initial);
  } else {
    initializeAggregate(f, inMemory(place), type, parts);
  }
  return place;
}

function initializeAggregate(
  f: Emitter,
  place: MemoryPlace,
  type: CType,
  parts: Initializer,
): void {
  const covered = sum(parts.map(coveredBytes));
  const worthAnImage = parts.length > MAX_CONSTANT_STORES && covered * 4 >= sizeOf(type);
  if (worthAnImage && parts.every((part) => isStaticValue(part.value))) {
    copyAggregate(f, place, memoryAt(f.unit.constant("init", type, parts)), type);
    return;
  }
  if (covered < sizeOf(type)) {
    clearAggregate(f, place, type, ({ offset, size }) =>
      parts.some(
        (part) => part.offset <= offset && offset + size <= part.offset + coveredBytes(part),
      ),
    );
  }
  // The parts of a range designator share one expression, which is evaluated once.
  const evaluated = new Map<Expr, MemoryPlace>();
  for (const { offset, bits, inUnion, value } of parts) {
    const target = noted(displaced(place, offset, bits), inUnion ? { fromUnion: true } : {});
    const earlier = evaluated.get(value);
    if (!earlier) evaluateInto(f, target, value);
    else if (isScalar(value.type)) store(f, target, value.type, load(f, earlier, value.type));
    else copyAggregate(f, target, earlier, value.type);
    if (!isStaticValue(value)) evaluated.set(value, target);
  }
}

/** A bit-field covers nothing, because its neighbours must be cleared first. */
function coveredBytes({ bits, value }: InitializedPart): number {
  return bits ? 0 : sizeOf(value.type);
}
