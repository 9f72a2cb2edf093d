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
import { pipelining } from "../../../backend/modulo/knobs.ts";
import type { Instr } from "../../../ir/ir.ts";
import { sizeOf } from "../../../ir/ops.ts";
import { at, sum } from "../../../ir/support.ts";
import type { PassContext } from "../../../pass.ts";
import type { Machine } from "../../../target/machine.ts";
import type { Nest } from "./nest.ts";

/** Lines an iteration: about what one column walk costs beyond a few row walks. */
const MIN_SAVING = 0.5;
/** A shorter inner loop spends more on starting and stopping than locality can repay. */
const MIN_TRIPS = 16;
/** A column walk costs more than a store once its matrix is this many times what the TLB maps. */
const THRASHING = 2;

type Context = Pick<PassContext, "machine" | "knobsOf">;

/** Why the nest is better as it is, if it is. */
export function objection(nest: Nest, conflicts: Conflicts, context: Context): string | undefined {
  const { machine } = context;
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
  return costOfStoring(nest, conflicts, context);
}

/** A sum that the inner loop kept in a register would be loaded and stored in every iteration. */
function costOfStoring(nest: Nest, conflicts: Conflicts, context: Context): string | undefined {
  const { outer, inner, middle, homes } = nest;
  const { aliases, evolutions } = conflicts;
  const addressOf = ({ args }: Instr) => evolutions.of(at(args, 0));
  const instrs = middle.sites.map(({ instr }) => instr);
  const sums = [
    ...[...homes.values()].map(({ access }) => access),
    ...instrs.filter(
      (i) => i.op === "store" && evolutions.isInvariant(addressOf(i), inner.counted.loop),
    ),
  ];
  const [first] = sums;
  if (!first) return undefined;
  // Strength reduction hides from the schedulers that two rows of one array differ.
  const delays = (store: Instr, load: Instr): boolean =>
    aliases.mayRead(load, aliases.placeOf(store)) &&
    addressOf(load).shape !== addressOf(store).shape;
  if (sums.some((store) => instrs.some((load) => delays(store, load)))) {
    return "each iteration would wait for the last one's store to the array that it reads";
  }
  if (context.knobsOf(pipelining).enabled) return undefined;
  const { l2, tlb2 } = context.machine;
  const rows = expectedTrips(inner.counted);
  const bytes = rows * expectedTrips(outer.counted) * sizeOf(first.type);
  const thrashes =
    rows * l2.lineBytes > l2.sizeKiB * 1024 ||
    bytes > THRASHING * tlb2.entries * tlb2.pageKiB * 1024;
  if (thrashes) return undefined;
  return "without pipelining, storing the sum in each iteration would cost more than the column walk";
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
