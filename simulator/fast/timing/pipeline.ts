/**
 * The timing model, as code to inline in one function. The translator reports each instruction in
 * order, as the interpreter does to `reference/pipeline.ts`, and gets the code that times it.
 */
import { entryBlock } from "../../../compiler/ir/function.ts";
import type { Block, Instr } from "../../../compiler/ir/ir.ts";
import { at, must } from "../../../compiler/ir/support.ts";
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
import type { Group } from "../../timing/timetable.ts";
import type { Stall } from "../../types.ts";
import type { Registers } from "../registers.ts";
import { Time } from "../time.ts";
import type { Code, Local } from "../wasm/code.ts";
import type { Cell } from "../wasm/memory.ts";
import type { Func } from "../wasm/module.ts";
import { i32, i64 } from "../wasm/numeric.ts";
import { Alat } from "./alat.ts";
import type { Core } from "./core.ts";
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
  private readonly scoreboard: Scoreboard;
  private readonly counts: SlotCounts;
  private readonly accesses: InlineAccess;
  private readonly wrongDirection: Local;

  /** The slot that is being translated: its block, its group's index there, and its own. */
  private block: Block;
  private groups: readonly Group[] = [];
  private groupIndex = 0;
  private slotIndex = 0;
  private current: IssueSlot | undefined;
  /** A call that came earlier in the group. */
  private call: Instr | undefined;

  constructor(
    private readonly core: Core,
    private readonly routine: Routine,
    func: Func,
    private readonly registers: Registers,
    readonly now: Time,
  ) {
    this.delivered = new Time(func.local("i64"));
    this.scoreboard = new Scoreboard(core, routine, func, registers, now);
    this.alat = new Alat(core.machine, routine.fn, func);
    this.counts = new SlotCounts(core.ledger);
    this.accesses = new InlineAccess(core.data, registers, now);
    this.wrongDirection = func.local("i32");
    this.block = entryBlock(routine.fn);
  }

  beginBlock(block: Block): void {
    this.block = block;
    this.groups = this.core.timetable.groupsOf(this.routine.fn, block);
    this.call = undefined;
    this.groupIndex = 0;
    this.slotIndex = -1;
    this.current = undefined;
    this.delivered.beginBlock();
    this.counts.endStretch();
  }

  /** Moves on to the next slot, and to the next group if that starts one. */
  issue(): Code {
    const previous = this.current?.instr;
    if (previous && isRegionMarker(previous)) this.counts.endStretch();
    if (previous?.op === "call") this.call = previous;
    if (++this.slotIndex === this.group.slots.length) {
      if (this.call) this.counts.endStretch();
      this.call = undefined;
      this.groupIndex++;
      this.slotIndex = 0;
    }
    this.current = this.group.slots[this.slotIndex];
    const { slot } = this;
    if (this.slotIndex > 0 && slot.kind !== "branch") return this.count(slot);
    return [
      this.slotIndex === 0 && this.beginGroup(),
      slot.kind === "branch" && this.scoreboard.wait(slot.instr),
      this.count(slot),
    ];
  }

  /** On the path where a guard is true. After a branch, the slots that follow are skipped. */
  enabled(): Code {
    const { instr } = this.slot;
    return isPredicted(instr) && this.counts.skipRest(figuresIfTaken(instr));
  }

  wrote(guard?: Code): Code {
    return this.scoreboard.wrote(this.slot, this.accesses.ready, guard);
  }

  rotate(): Code {
    return this.scoreboard.rotate(this.slot.instr);
  }

  access(access: Access): Code {
    const { slot, slotIndex, group } = this;
    return this.accesses.time(access, {
      kind: must(accessKind(slot), "access"),
      instr: slot.instr,
      follows: group.slots.findIndex(accessKind) < slotIndex,
      precedes: group.slots.findLastIndex(accessKind) > slotIndex,
      hot: this.hot,
    });
  }

  /** Gives whether the load leaves this address to its recovery code. */
  defers(address: Code): Code {
    const { instr, kind } = this.slot;
    const size = i32.const(must(instr.memory, "memory access").size);
    return this.core.data.defers.call(address, size, i32.const(Number(kind === "floatLoad")));
  }

  /** On the path where a check fails. */
  recovering(): Code {
    const { recoveryCycles } = this.core.machine.speculation;
    return [
      this.counts.skipRest(["recoveries"]),
      this.account("misc").increment(recoveryCycles),
      this.now.add(recoveryCycles),
      this.delivered.set(this.now.get()),
    ];
  }

  conditional(taken: Code): Code {
    const { branches } = this.core;
    const { op, hint } = this.slot.instr;
    const { registers } = this;
    const remember = (wrong: Code): Code =>
      op === "jump" ? wrong : this.wrongDirection.tee(wrong);
    if (hint) return this.flushIf(remember(hint === "taken" ? i32.eqz(taken) : taken));
    const table = branches.predictor.patternTable();
    if (op === "jump" && !this.hot) {
      const flushes = i32.const(this.flushes.address);
      return [branches.conditional.call(table, taken, flushes, this.times()), this.takeTimes()];
    }
    const pattern = registers.temporary("pattern", "i32");
    const counter = registers.temporary("counter", "i32");
    const wrong = branches.predictor.direction(table, taken, { pattern, counter });
    return this.flushIf(remember(wrong));
  }

  indirect(target: Code): Code {
    const { branches } = this.core;
    const wrong = branches.predictor.target(this.slot.instr, target);
    return this.flushIf(i32.gtu(wrong, this.alreadyFlushed()));
  }

  jumping(target: Block): Code {
    return this.core.frontEnd.redirect(this, this.firstGroup(target, 0));
  }

  /** Before control leaves the block. */
  settle(): Code {
    return this.delivered.settle();
  }

  entered(): Code {
    return this.jumping(entryBlock(this.routine.fn));
  }

  alloc(): Code {
    const { args } = this.slot.instr;
    const frame = Number(at(args, 0)) + Number(at(args, 1));
    return this.core.registerStack.allocate(this.now, frame, this.account("registerStack"));
  }

  calling(): Code {
    return this.core.branches.call.call(i64.const(this.routine.locals), this.times());
  }

  forking(): Code {
    return this.core.registerStack.push(i64.const(this.routine.locals));
  }

  callingHost(): Code {
    const { ledger, machine } = this.core;
    const { callCycles } = machine.host;
    const counted = [
      ledger.cell("hostCalls").increment(),
      this.account("kernel").increment(callCycles),
    ];
    return [counted, this.now.add(callCycles)];
  }

  returning(): Code {
    const flushes = i32.const(this.flushes.address);
    return this.core.branches.return.call(this.alreadyFlushed(), flushes, this.times());
  }

  unwinding(): Code {
    return [this.core.registerStack.flush(), this.core.branches.predictor.forgetReturns()];
  }

  returnedTo(): Code {
    const account = i32.const(this.account("registerStack").address);
    const locals = i64.const(this.routine.locals);
    return [this.core.branches.returnedTo.call(locals, account), this.takeTimes()];
  }

  continueAfterCall(): Code {
    return this.core.frontEnd.redirect(this, this.firstGroup(this.block, this.groupIndex + 1));
  }

  suspend(): Code {
    return this.core.branches.suspend.call(this.times());
  }

  resume(): Code {
    return [this.core.branches.resume, this.takeTimes()];
  }

  private account(category: Stall): Cell {
    return this.core.ledger.account(this.slot.instr, category);
  }

  private get flushes(): Cell {
    return this.core.branches.flushesOf(this.slot.instr);
  }

  private flushIf(mispredicted: Code): Code {
    return this.core.branches.flushIf(mispredicted, this.flushes, this);
  }

  private times(): Code {
    return [this.now.get(), this.delivered.get()];
  }

  private takeTimes(): Code {
    return [this.delivered.pop(), this.now.pop()];
  }

  private get hot(): boolean {
    return this.block.weight > this.core.hotWeight;
  }

  private get group(): Group {
    return must(this.groups[this.groupIndex], "issue group");
  }

  private get slot(): IssueSlot {
    return must(this.current, "issue slot");
  }

  /** The group that issues next from there on, passing through empty blocks. */
  private firstGroup(block: Block, index: number): Group | undefined {
    const group = this.core.timetable.groupsOf(this.routine.fn, block)[index];
    const next = this.routine.after(block);
    return group ?? (next && this.firstGroup(next, 0));
  }

  private beginGroup(): Code {
    const { group } = this;
    this.now.advance(1);
    return [
      this.counts.countGroup(
        group.lead,
        group.lines.map((): Figure => "l1iAccesses"),
      ),
      this.core.frontEnd.deliver(
        this,
        group,
        this.hot ? this.registers.temporary("slot", "i32") : undefined,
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

  /** A branch that is wrong in both direction and target pays once. */
  private alreadyFlushed(): Code {
    return this.slot.instr.guard === undefined ? i32.const(0) : this.wrongDirection.get;
  }
}
