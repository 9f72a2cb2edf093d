/** Chooses among the families of statement. */
import type { Random } from "../random.ts";
import { assign, pressure } from "./assignments.ts";
import * as branches from "./branches.ts";
import * as loops from "./loops.ts";
import * as pointers from "./pointers.ts";
import type { Lines, Scope, Statement } from "./scope.ts";

const assignment: Statement = (scope) => [assign(scope)];
const call: Statement = (scope) =>
  scope.calls.length > 0 && scope.trips <= 32 ? scope.random.pick(scope.calls)(scope) : undefined;

/** With less room than this, a statement holds no others. */
const LEAST_NESTING_ROOM = 4;

const SIMPLE: readonly [Statement, weight: number][] = [
  [assignment, 8],
  [branches.guardedAssignment, 5],
  [branches.earlyExit, 2],
  [branches.briefLoop, 3],
  [call, 3],
  [pointers.matrixElement, 1],
  [pointers.guardedLoad, 2],
  [pointers.otherView, 1],
  [pointers.blockCopy, 1],
];

const COMPOUND: readonly [Statement, weight: number][] = [
  [loops.loop, 14],
  [loops.tightLoop, 4],
  [loops.fusableLoops, 2],
  [loops.stencil, 2],
  [loops.reduction, 3],
  [loops.search, 2],
  [loops.relay, 4],
  [branches.conditional, 7],
  [branches.earlyTest, 3],
  [branches.multiway, 2],
  [branches.forwardGoto, 2],
  [branches.irreducibleLoop, 1],
  [pointers.eitherPointer, 2],
  [pointers.pointerWalk, 2],
  [pointers.listWalk, 3],
  [pointers.scratchArray, 2],
  [pressure, 2],
];

/** Each program favours some kinds and omits others (Groce and others, "Swarm Testing"). */
export function bodyWriter(random: Random): Scope["body"] {
  const weighted = (kinds: typeof SIMPLE) =>
    kinds.flatMap(([kind, weight]) =>
      Array<Statement>(weight * random.pick([0, 1, 1, 3])).fill(kind),
    );
  const simple = [assignment, assignment, ...weighted(SIMPLE)];
  const compound = [loops.loop, ...weighted(COMPOUND)];
  return (scope) => {
    const lines: Lines = [];
    do {
      const room = scope.room - lines.length;
      const nests = room >= LEAST_NESTING_ROOM && random.chance(scope.trips > 1 ? 0.5 : 0.85);
      const share = random.integer(Math.ceil(room / 2), room);
      lines.push(...(random.pick(nests ? compound : simple)({ ...scope, room: share }) ?? []));
    } while (lines.length < Math.max(1, scope.room));
    return lines;
  };
}
