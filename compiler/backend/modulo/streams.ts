/** How each access of a loop walks through memory, and so which accesses meet, and when. */
import { PredicateRelations } from "../../analysis/predication/relations.ts";
import { leastTripDistance, mayMeetInOneTrip } from "../../ir/distances.ts";
import type { Instr, MemoryAccess } from "../../ir/ir.ts";
import { changeAccess, mayAlias } from "../../ir/memory.ts";
import { type Address, findAddresses } from "../schedule/addresses.ts";

/** No kernel has this many stages, so accesses further apart keep their order unaided. */
const HORIZON = 48;

export interface Stream extends Address {
  readonly memory: MemoryAccess;
  readonly stores: boolean;
  readonly inlined: boolean;
  /** The bytes from one iteration's address to the next, if that is a constant. */
  readonly stride: bigint | undefined;
}

/** By index in `instrs`. Strides show in the addresses of two iterations in a row. */
export function findStreams(instrs: readonly Instr[]): (Stream | undefined)[] {
  const streams: (Stream | undefined)[] = [];
  if (!instrs.some(({ memory }) => memory)) return streams;
  const twice = instrs.concat(instrs);
  const addresses = findAddresses(twice, new PredicateRelations(twice));
  for (const { op, memory, position } of instrs) {
    const first = addresses[streams.length];
    const second = addresses[streams.length + instrs.length];
    if (!memory || !first) {
      streams.push(undefined);
      continue;
    }
    const { base, offset } = first;
    const stride = base === second?.base ? BigInt.asIntN(64, second.offset - offset) : undefined;
    const inlined = !!position?.inlined;
    streams.push({ base, offset, memory, stores: op === "store", inlined, stride });
  }
  return streams;
}

/** The bytes from one address to that of `to`, `trips` iterations later, if they are known. */
export function gap(from: Stream, to: Stream, trips: number): bigint | undefined {
  if (from.base !== to.base) return undefined;
  if (trips !== 0 && (from.stride === undefined || from.stride !== to.stride)) return undefined;
  return BigInt.asIntN(64, to.offset - from.offset + BigInt(trips) * (from.stride ?? 0n));
}

/** The fewest iterations, from `least` on, after which `to` has to stay behind `from`. */
export function orderedAfter(from: Stream, to: Stream, least: 0 | 1): number | undefined {
  const a = from.memory;
  const b = to.memory;
  if (a.volatile && b.volatile) return least;
  if (!from.stores && !to.stores) return undefined;
  if (least === 0 && mayOverlap(from, to, 0) && mayAlias(a, b) && mayMeetInOneTrip(a, b)) return 0;
  if (!mayAlias(acrossIterations(from), acrossIterations(to))) return undefined;
  const fewest = leastTripDistance(a, b);
  for (let trips = firstApproach(from, to, fewest); trips < HORIZON; trips++) {
    if (mayOverlap(from, to, trips)) return trips;
  }
  return undefined;
}

function mayOverlap(from: Stream, to: Stream, trips: number): boolean {
  const bytes = gap(from, to, trips);
  return bytes === undefined || isOverlap(from, to, Number(bytes));
}

function isOverlap(from: Stream, to: Stream, bytes: number): boolean {
  return bytes < from.memory.size && -bytes < to.memory.size;
}

/** Passes quickly over iterations in which the two are apart, if the stride is too short to wrap. */
function firstApproach(from: Stream, to: Stream, fewest: number): number {
  const stride = Number(from.stride ?? Infinity);
  const known = fewest < HORIZON && Math.abs(stride) < 2 ** 32 && gap(from, to, fewest);
  if (typeof known !== "bigint") return fewest;
  let trips = fewest;
  for (let bytes = Number(known); trips < HORIZON && !isOverlap(from, to, bytes); bytes += stride) {
    trips++;
  }
  return trips;
}

/** An inlined function's `restrict` speaks of one call, and the next iteration may be another. */
export function acrossIterations({ memory, inlined }: Pick<Stream, "memory" | "inlined">) {
  return inlined && memory.restrict ? changeAccess(memory, { restrict: undefined }) : memory;
}
