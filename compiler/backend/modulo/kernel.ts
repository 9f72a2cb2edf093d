/** A schedule at one interval, with the operations that steer the kernel and with its registers. */
import { makeInstr } from "../../ir/instr.ts";
import type { Position, Reg } from "../../ir/ir.ts";
import { at } from "../../ir/support.ts";
import { ROTATING_FLOATS, ROTATING_PREDICATES } from "../../target/registers.ts";
import {
  type Body,
  finalReads,
  newVariable,
  now,
  type Operation,
  type Read,
  type Variable,
  withGuard,
} from "./body.ts";
import { type Guarded, predicateOperation } from "./guards.ts";
import { Rotation } from "./rotation.ts";
import type { ReservationTable } from "./table.ts";

export interface Kernel {
  readonly table: ReservationTable;
  readonly stages: number;
  readonly rotation: Rotation;
  /** The guard of the branch. */
  readonly repeats: Read;
}

/**
 * What IA-64's epilogue counter does: the kernel repeats until the iteration in its last stage has
 * no successor. `flag` starts true, and so stays true while the pipeline fills.
 */
export function drainTest({ proceeds }: Guarded, flag: Reg, position: Position | undefined) {
  const repeats: Variable = { type: "pred", fixed: flag, initial: proceeds.initial };
  const instr = makeInstr("mov", "pred", [], [], { position });
  return predicateOperation(instr, [repeats], [now(proceeds)], { variable: proceeds, back: 1 });
}

/** The table's last operation is the `drainTest`. Fails if it needs too many slots or registers. */
export function finishKernel(
  table: ReservationTable,
  body: Body,
  guarded: Guarded,
  rotatingIntegers: number,
): Kernel | undefined {
  const { operations, times, interval } = table;
  const drain = operations.length - 1;
  const repeats = now(at(at(operations, drain).dests, 0));
  const stages = Math.floor(Math.max(...times) / interval) + 1;
  times[drain] = at(times, drain) + (stages - 1 - table.stage(drain)) * interval;
  if (!holdBackUntilStarted(table, guarded.ahead)) return undefined;
  for (let row = 0; row < interval; row++) if (!table.issues(row)) return undefined;
  const rotation = new Rotation(table, stages, finalReads(body.exits), guarded.proceeds);
  const { integer, float, predicate } = rotation.used;
  const fits =
    integer <= rotatingIntegers &&
    float <= ROTATING_FLOATS.count &&
    predicate <= ROTATING_PREDICATES.count;
  return fits ? { table, stages, rotation, repeats } : undefined;
}

/**
 * While the pipeline fills, its later stages hold no iteration. An unguarded operation there must
 * not load from a stray address or overwrite an initial value, so it gets a predicate that turns
 * true with the first iteration and stays so. Returns whether there is a slot to make that.
 */
function holdBackUntilStarted(table: ReservationTable, ahead: ReadonlySet<Operation>): boolean {
  const { operations, interval } = table;
  const started = newVariable("pred");
  const held: number[] = [];
  operations.forEach((operation, index) => {
    if (table.stage(index) === 0 || !ahead.has(operation)) return;
    if (operation.stream || operation.dests.some(({ initial }) => initial)) held.push(index);
  });
  if (held.length === 0) return true;
  const { position } = at(operations, at(held, 0)).instr;
  for (const index of held) operations[index] = withGuard(at(operations, index), now(started));
  const instr = makeInstr("mov", "pred", [], [], { position });
  const source = table.add(predicateOperation(instr, [started], [1n]));
  for (let time = 0; time < interval; time++) {
    if (!table.fits(source, time)) continue;
    table.place(source, time);
    return true;
  }
  return false;
}
