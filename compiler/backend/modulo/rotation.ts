/**
 * Gives each rotating variable a run of registers, one for each stage that it lives through. Each
 * rotation moves its values up the run, so an operation names the one that its own stage has reached.
 */
import type { Reg } from "../../ir/ir.ts";
import { at, must } from "../../ir/support.ts";
import {
  FIRST_STACKED,
  fileOfType,
  REGISTER_FILES,
  type RegisterFile,
  ROTATING_FLOATS,
  ROTATING_PREDICATES,
} from "../../target/registers.ts";
import { isRead, type Read, type Variable } from "./body.ts";
import type { ReservationTable } from "./table.ts";

const FIRST: Readonly<Record<RegisterFile, Reg>> = {
  integer: FIRST_STACKED,
  float: ROTATING_FLOATS.first,
  predicate: ROTATING_PREDICATES.first,
};

/** In cycles from the start of the iteration that writes the variable. */
interface Life {
  readonly variable: Variable;
  start: number;
  end: number;
  /** Whether the first iteration reads its initial value. */
  carried: boolean;
}

export class Rotation {
  /** How many registers of each file it takes. */
  readonly used: Record<RegisterFile, number> = { integer: 0, float: 0, predicate: 0 };
  /** The variables whose initial values are needed. */
  readonly carried: Variable[] = [];
  /** Where each variable is, or would be, in stage 0 of the iteration that writes it. */
  private readonly origins = new Map<Variable, Reg>();

  /** `proceeds` takes the bottom of the predicates, which each rotation clears. */
  constructor(
    table: ReservationTable,
    stages: number,
    results: readonly Read[],
    proceeds: Variable,
  ) {
    const lives = findLives(table, stages, results);
    const byFile: Record<RegisterFile, Life[]> = { integer: [], float: [], predicate: [] };
    const enter = (life: Life): void => {
      const { variable } = life;
      if (life.carried) this.carried.push(variable);
      if (variable.fixed === undefined) byFile[fileOfType(variable.type)].push(life);
    };
    enter(must(lives.get(proceeds), "stage predicate"));
    for (const life of lives.values()) if (life.variable !== proceeds) enter(life);
    for (const file of REGISTER_FILES) this.assign(file, byFile[file], table.interval);
  }

  private assign(file: RegisterFile, lives: Life[], interval: number): void {
    // A run may start in the register where the last ended, later in the kernel. Predicates may not,
    // since they have to be false until their stage has begun.
    const mayShare = file !== "predicate";
    let busyUntil = interval;
    let used = 0;
    while (lives.length > 0) {
      let next = at(lives, 0);
      let least = Infinity;
      for (const life of mayShare ? lives : []) {
        const row = life.start % interval;
        const wait = row > busyUntil ? row - busyUntil : interval + row;
        if (wait >= least) continue;
        next = life;
        least = wait;
      }
      lives.splice(lives.indexOf(next), 1);
      const origin = used - (least < interval ? 1 : 0) - Math.floor(next.start / interval);
      this.origins.set(next.variable, FIRST[file] + origin);
      used = origin + Math.floor(next.end / interval) + 1;
      busyUntil = next.end % interval;
    }
    this.used[file] = used;
  }

  /** For an operation of that stage. Before the loop the stage is 0; after it, one past the last. */
  name({ variable, back }: Read, stage: number): Reg {
    return variable.fixed ?? must(this.origins.get(variable), "rotating register") + stage + back;
  }
}

function findLives(table: ReservationTable, stages: number, results: readonly Read[]) {
  const { operations, interval } = table;
  const lives = new Map<Variable, Life>();
  const touch = (variable: Variable, back: number, time: number): void => {
    const when = time + back * interval;
    let life = lives.get(variable);
    if (!life) {
      life = { variable, start: when, end: when, carried: variable.fixed !== undefined };
      lives.set(variable, life);
    }
    life.carried ||= back === 1;
    // An initial value is there from the kernel's first cycle, as if an iteration before had made it.
    life.start = Math.min(life.start, back ? interval : when);
    life.end = Math.max(life.end, when);
  };
  operations.forEach(({ guard, args, dests }, index) => {
    const time = table.timeOf(index);
    if (guard) touch(guard.variable, guard.back, time);
    for (const arg of args) if (isRead(arg)) touch(arg.variable, arg.back, time);
    for (const dest of dests) touch(dest, 0, time);
  });
  for (const { variable, back } of results) touch(variable, back, stages * interval);
  return lives;
}
