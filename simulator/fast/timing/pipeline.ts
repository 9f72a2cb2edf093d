/**
 * The timing model, as code to inline in one function. The translator reports each instruction in
 * order, as the interpreter does to `reference/pipeline.ts`, and gets the code that times it.
 */
import type { Block, Instr } from "../../../compiler/ir/ir.ts";
import { must } from "../../../compiler/ir/support.ts";
import type { IssueSlot } from "../../../compiler/target/issue.ts";
import type { Routine } from "../../loader/routine.ts";
import type { Figure } from "../../timing/meter.ts";
import {
  figuresIfTaken,
  figuresOf,
  isPredicted,
  isRegionMarker,
  isSquashable,
} from "../../timing/rules.ts";
import type { Registers } from "../registers.ts";
import { Time } from "../time.ts";
import type { Code } from "../wasm/code.ts";
import type { Func } from "../wasm/module.ts";
import { i32 } from "../wasm/numeric.ts";
import { Alat } from "./alat.ts";
import { Control } from "./control.ts";
import type { Core } from "./core.ts";
import { Cursor } from "./cursor.ts";
import { type Access, type AccessKind, FIRST_LEVELS } from "./data-path.ts";
import { InlineAccess } from "./inline-access.ts";
import { Scoreboard } from "./scoreboard.ts";
import { SlotCounts } from "./slot-counts.ts";

function accessKind({ kind }: IssueSlot): AccessKind | undefined {
  return kind === "load" || kind === "floatLoad" || kind === "store" ? kind : undefined;
}

export class Pipeline {
  readonly delivered: Time;
  readonly alat: Alat;
  readonly control: Control;
  private readonly scoreboard: Scoreboard;
  private readonly counts: SlotCounts;
  private readonly accesses: InlineAccess;
  private readonly cursor: Cursor;
  /** A call that came earlier in the group. */
  private call: Instr | undefined;

  constructor(
    private readonly core: Core,
    routine: Routine,
    func: Func,
    private readonly registers: Registers,
    readonly now: Time,
  ) {
    this.delivered = new Time(func.local("i64"));
    this.scoreboard = new Scoreboard(core, routine, func, registers, now);
    this.alat = new Alat(core.machine, routine.fn, func);
    this.counts = new SlotCounts(core.ledger);
    this.accesses = new InlineAccess(core.data, registers, now);
    this.cursor = new Cursor(core, routine);
    this.control = new Control(core, routine, func, registers, this.cursor, this);
  }

  beginBlock(block: Block): void {
    this.cursor.beginBlock(block);
    this.call = undefined;
    this.delivered.beginBlock();
    this.counts.endStretch();
  }

  /** Moves on to the next slot, and to the next group if that starts one. */
  issue(): Code {
    const { cursor } = this;
    const previous = cursor.slotIndex < 0 ? undefined : cursor.slot.instr;
    if (previous && isRegionMarker(previous)) this.counts.endStretch();
    if (previous?.op === "call") this.call = previous;
    cursor.advance();
    if (cursor.slotIndex === 0 && this.call) {
      this.counts.endStretch();
      this.call = undefined;
    }
    const { slot, slotIndex } = cursor;
    if (slotIndex > 0 && slot.kind !== "branch") return this.count(slot);
    return [
      slotIndex === 0 && this.beginGroup(),
      slot.kind === "branch" && this.scoreboard.wait(slot.instr),
      this.count(slot),
    ];
  }

  /** On the path where a guard is true. After a branch, the slots that follow are skipped. */
  enabled(): Code {
    const { instr } = this.cursor.slot;
    return isPredicted(instr) && this.counts.skipRest(figuresIfTaken(instr));
  }

  wrote(guard?: Code): Code {
    return this.scoreboard.wrote(this.cursor.slot, this.accesses.ready, guard);
  }

  rotate(): Code {
    return this.scoreboard.rotate(this.cursor.slot.instr);
  }

  access(access: Access): Code {
    const { slot, slotIndex, group } = this.cursor;
    return this.accesses.time(access, {
      kind: must(accessKind(slot), "access"),
      instr: slot.instr,
      follows: group.slots.findIndex(accessKind) < slotIndex,
      precedes: group.slots.findLastIndex(accessKind) > slotIndex,
      hot: this.cursor.hot,
    });
  }

  /** Gives whether the load leaves this address to its recovery code. */
  defers(address: Code): Code {
    const { instr, kind } = this.cursor.slot;
    const size = i32.const(must(instr.memory, "memory access").size);
    return this.core.data.defers.call(address, size, i32.const(Number(kind === "floatLoad")));
  }

  /** On the path where a check fails. */
  recovering(): Code {
    const { recoveryCycles } = this.core.machine.speculation;
    return [
      this.counts.skipRest(["recoveries"]),
      this.core.ledger.account(this.cursor.slot.instr, "misc").increment(recoveryCycles),
      this.now.add(recoveryCycles),
      this.delivered.set(this.now.get()),
    ];
  }

  /** Before control leaves the block. */
  settle(): Code {
    return this.delivered.settle();
  }

  private beginGroup(): Code {
    const { group } = this.cursor;
    this.now.advance(1);
    return [
      this.counts.countGroup(
        group.lead,
        group.lines.map((): Figure => "l1iAccesses"),
      ),
      this.core.frontEnd.deliver(
        this,
        group,
        this.cursor.hot ? this.registers.temporary("slot", "i32") : undefined,
      ),
      this.scoreboard.wait(group),
    ];
  }

  private count(slot: IssueSlot): Code {
    const { guard, dests } = slot.instr;
    if (this.call && this.call.guard === undefined) return undefined;
    const kind = accessKind(slot);
    const figures = figuresOf(slot);
    if (kind) figures.push(...FIRST_LEVELS[kind]);
    if (guard === undefined && slot.instr.op === "call")
      figures.push(...figuresIfTaken(slot.instr));
    const code =
      guard !== undefined && isSquashable(slot)
        ? this.counts.countGuarded(figures, guard, this.registers.read(guard, "pred"))
        : this.counts.count(figures);
    for (const dest of dests) this.counts.overwrite(dest);
    return code;
  }
}
