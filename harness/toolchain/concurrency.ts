/** The checks of a program that forks: other orders of its tasks, and the race checker. */
import type { Program } from "../../compiler/index.ts";
import { forks } from "../../compiler/ir/fork.ts";
import type { Position } from "../../compiler/ir/ir.ts";
import {
  findRaces,
  MAX_RACES,
  type Race,
  type RacedObject,
  type RacingAccess,
  type Run,
  type RunOptions,
  type TaskOrder,
} from "../../simulator/index.ts";
import type { Tolerance } from "../jobs.ts";
import { type Behaviour, behaviourOf, firstDifference } from "./equivalence.ts";
import { type Attempt, failureOf, placePrefix, sourceName } from "./failure.ts";
import { isInLibc } from "./source-files.ts";

const ORDERS: ReadonlyMap<TaskOrder, string> = new Map<TaskOrder, string>([
  ["reverse", "reversed order"],
  [1, "random order (seed 1)"],
]);

const VERBS: Readonly<Record<RacingAccess["kind"], string>> = {
  read: "reads it",
  write: "writes it",
  allocation: "allocates it",
  free: "frees it",
  hostCall: "uses them",
};

/** How the program departs from `wanted` in the first order of tasks where it does. */
export function orderDifference(
  program: Program,
  runIn: (order: TaskOrder) => Run,
  attempt: Attempt,
  wanted: Behaviour,
  tolerance?: Tolerance,
): string | undefined {
  if (!forks(program)) return undefined;
  for (const [order, name] of ORDERS) {
    const run = runIn(order);
    const difference =
      failureOf(run.outcome, attempt)?.error ??
      firstDifference(behaviourOf(run), wanted, tolerance);
    if (difference !== undefined) return `with its tasks in ${name}: ${difference}`;
  }
  return undefined;
}

/** An error for each race, and one if the check could not be finished. */
export function raceErrors(program: Program, options: RunOptions, attempt: Attempt): string[] {
  if (!forks(program)) return [];
  const { outcome, races } = findRaces(program, { ...options, maxCycles: attempt.budget });
  const failure = failureOf(outcome, { ...attempt, subject: "the run that checks for races" });
  return [
    ...races.map(describeRace),
    ...(races.length === MAX_RACES ? [`error: only the first ${MAX_RACES} races are shown`] : []),
    ...(failure ? [failure.error] : []),
  ];
}

function describeRace({ accesses, object }: Race): string {
  const [first, second] = accesses;
  const what = first.kind === "hostCall" ? "files, streams or the clock" : describeObject(object);
  return [
    `${placePrefix(own(second.position))}error: race on ${what}`,
    `  one task ${describeAccess(first)}`,
    `  another ${describeAccess(second)}`,
  ].join("\n");
}

function describeAccess({ kind, function: symbol, position }: RacingAccess): string {
  const place = own(position);
  const name = sourceName(place?.inlined?.callee ?? symbol);
  return `${VERBS[kind]} in ${name}${place ? ` at ${place.file}:${place.line}` : ""}`;
}

function describeObject(object: RacedObject | undefined): string {
  if (!object) return "memory of no known object";
  if (object.kind === "local") return `a local variable of ${sourceName(object.function)}`;
  if (object.kind === "global") return `byte ${object.offset} of ${sourceName(object.name)}`;
  const place = own(object.position);
  const origin = place ? `the block allocated at ${place.file}:${place.line}` : "a heap block";
  return `byte ${object.offset} of ${origin}`;
}

/** For code of the library that was inlined, the program's call of it. */
function own(position: Position | undefined): Position | undefined {
  return position?.inlined && isInLibc(position.file) ? own(position.inlined.at) : position;
}
