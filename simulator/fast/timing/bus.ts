import type { Machine } from "../../../compiler/target/machine.ts";
import { CALENDAR_SLOTS, LINES_PER_SLOT } from "../../timing/geometry.ts";
import { EPOCH, type Runtime } from "../runtime.ts";
import { later } from "../time.ts";
import { branch, type Code, type Local, loop, select, when } from "../wasm/code.ts";
import type { Cell } from "../wasm/memory.ts";
import type { Func } from "../wasm/module.ts";
import { i32, i64, plus } from "../wasm/numeric.ts";

/** The bus to main memory. */
export class Bus {
  /** The first cycle in which it can start on another line for this core. */
  private readonly free: Cell;
  /** `(cycle)`: books the first slot of the calendar from then on that has room, and gives when. */
  private readonly book: Func | undefined;

  constructor(
    runtime: Runtime,
    private readonly memory: Machine["memory"],
  ) {
    this.free = runtime.own.cell("i64");
    const isContended = runtime.cores > 1 && memory.cyclesPerLine > 0;
    this.book = isContended ? this.defineCalendar(runtime) : undefined;
  }

  /** Moves one line to or from main memory, and leaves when that starts in `start`. */
  take(cycle: Code, start: Local): Code {
    const earliest = later(cycle, this.free.get);
    return [
      start.set(this.book?.call(earliest) ?? earliest),
      this.free.set(plus(start.get, this.memory.cyclesPerLine)),
    ];
  }

  private defineCalendar({ state, module }: Runtime): Func {
    const slots = state.table("i64", CALENDAR_SLOTS);
    const counts = state.table("i32u8", CALENDAR_SLOTS);
    const slotCycles = i64.const(LINES_PER_SLOT * this.memory.cyclesPerLine);
    return module.define({ cycle: "i64" }, ["i64"], ({ cycle }, func) => {
      const [slot, lines] = [func.local("i64"), func.local("i32")];
      const place = i32.and(i32.wrap(slot.get), i32.const(CALENDAR_SLOTS - 1));
      const isCurrent = i64.eq(slots.at(place).get, slot.get);
      return [
        slot.set(i64.divu(plus(cycle.get, -EPOCH), slotCycles)),
        loop((again) => [
          lines.set(select(isCurrent, counts.at(place).get, i32.const(0))),
          when(i32.eq(lines.get, i32.const(LINES_PER_SLOT)), [
            slot.set(plus(slot.get, 1)),
            branch(again),
          ]),
        ]),
        slots.at(place).set(slot.get),
        counts.at(place).set(i32.add(lines.get, i32.const(1))),
        later(cycle.get, plus(i64.mul(slot.get, slotCycles), EPOCH)),
      ];
    });
  }
}
