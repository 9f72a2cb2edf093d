/**
 * The locality model, after McKinley, Carr and Tseng, "Improving Data Locality with Loop
 * Transformations". A loop's cost is the number of new cache lines that an iteration would touch if
 * that loop were innermost, and the cheapest loop belongs there.
 */
import { divide, unknownsOf } from "../../../analysis/evolution/algebra.ts";
import type { Loop } from "../../../analysis/loops.ts";
import type { Conflicts } from "../../../analysis/nests/conflicts.ts";
import { expectedTrips } from "../../../analysis/nests/counted.ts";
import { isPredictable } from "../../../analysis/nests/scalars.ts";
import { at, sum } from "../../../ir/support.ts";
import type { Machine } from "../../../target/machine.ts";
import type { Nest } from "./nest.ts";

/** Lines an iteration: about what one column walk costs beyond a few row walks. */
const MIN_SAVING = 0.5;
/** A shorter inner loop spends more on starting and stopping than locality can repay. */
const MIN_TRIPS = 16;

/** Why the nest is better as it is, if it is. */
export function objection(nest: Nest, conflicts: Conflicts, machine: Machine): string | undefined {
  const { outer, inner, prologue, epilogue } = nest;
  const cost = (loop: Loop): number => linesPerIteration(nest, loop, conflicts, machine);
  const rivals = withDescendants(inner.counted.loop);
  const [now, then] = [Math.min(...rivals.map(cost)), cost(outer.counted.loop)];
  if (now - then < MIN_SAVING) {
    return `an iteration would touch ${then.toFixed(2)} new cache lines, against ${now.toFixed(2)}`;
  }
  const trips = expectedTrips(outer.counted);
  if (trips < Math.min(MIN_TRIPS, expectedTrips(inner.counted))) {
    return `the inner loop would make only ${Math.round(trips)} iterations`;
  }
  if ((prologue || epilogue) && expectedTrips(inner.counted) < MIN_TRIPS) {
    return "the inner loop is too short to repay splitting off the code around it";
  }
  return undefined;
}

function linesPerIteration(
  { outer, middle, homes }: Nest,
  loop: Loop,
  { evolutions }: Conflicts,
  { l2 }: Machine,
): number {
  const iteration = at(unknownsOf(evolutions.unknowns.iteration(loop)), 0);
  const accesses = [
    ...middle.sites.map(({ instr }) => instr),
    ...[...homes.values()].map(({ access }) => access),
  ];
  // Addresses a constant apart share their lines.
  const walks = new Map<string, number>();
  for (const { args } of accesses.filter(({ memory }) => memory)) {
    const address = evolutions.of(at(args, 0));
    const stride = divide(address, iteration).quotient;
    const isKnown = stride.isConstant && isPredictable(evolutions, at(args, 0), outer.counted.loop);
    const lines = isKnown ? Math.min(1, Math.abs(Number(stride.constant)) / l2.lineBytes) : 1;
    walks.set(address.shape, evolutions.isInvariant(address, loop) ? 0 : lines);
  }
  return sum(walks.values());
}

function withDescendants(loop: Loop): Loop[] {
  return [loop, ...loop.children.flatMap(withDescendants)];
}
