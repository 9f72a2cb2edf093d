/**
 * The timing model, as code to inline in one function. The translator reports each instruction in
 * order, as the interpreter does to `reference/pipeline.ts`, and gets the code that times it.
 */
import { entryBlock } from "../../../compiler/ir/function.ts";
import type { Block, Instr } from "../../../compiler/ir/ir.ts";
import { isExit } from "../../../compiler/ir/ops.ts";
import { at, must } from "../../../compiler/ir/support.ts";
import type { IssueSlot } from "../../../compiler/target/issue.ts";
import type { Routine } from "../../loader/routine.ts";
import type { Figure } from "../../timing/meter.ts";
import { figuresOf, isRegionMarker, isSquashable } from "../../timing/rules.ts";
import type { Group } from "../../timing/timetable.ts";
import type { Registers } from "../registers.ts";
import { Time } from "../time.ts";
import { type Code, when } from "../wasm/code.ts";
import type { Cell } from "../wasm/memory.ts";
import type { Func } from "../wasm/module.ts";
import { i32, i64 } from "../wasm/numeric.ts";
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
  private readonly scoreboard: Scoreboard;
  private readonly counts: SlotCounts;
  private readonly accesses: InlineAccess;
  private readonly selfTime: Cell;

  /** The slot that is being translated: its block, its group's index there, and its own. */
  private block: Block;
  private groupIndex = 0;
  private slotIndex = 0;

  constructor(
    private readonly core: Core,
    private readonly routine: Routine,
    func: Func,
    private readonly registers: Registers,
    readonly now: Time,
  ) {
    this.delivered = new Time(func.local("i64"));
    this.scoreboard = new Scoreboard(core, routine, func, registers, now);
    this.counts = new SlotCounts(core.ledger);
    this.accesses = new InlineAccess(core.data, registers, now);
    this.selfTime = core.ledger.functions.fixed(routine.index);
    this.block = entryBlock(routine.fn);
  }

  beginBlock(block: Block): void {
    this.block = block;
    this.groupIndex = 0;
    this.slotIndex = -1;
    this.delivered.beginBlock();
    this.counts.endStretch();
  }

  /** Moves on to the next slot, and to the next group if that starts one. */
  issue(): Code {
    const previous = this.group.slots[this.slotIndex]?.instr;
    if (previous && isRegionMarker(previous)) this.counts.endStretch();
    if (++this.slotIndex === this.group.slots.length) {
      if (this.followsCall) this.counts.endStretch();
      this.groupIndex++;
      this.slotIndex = 0;
    }
    const { slot } = this;
    return [
      this.slotIndex === 0 && this.beginGroup(),
      slot.kind === "branch" && this.scoreboard.waitAtBranch(slot.instr),
      this.count(slot),
    ];
  }

  /** On the path where a guard is true. After a call or an exit, the slots that follow are skipped. */
  enabled(): Code {
    const { instr } = this.slot;
    return (isExit(instr) || instr.op === "call") && this.counts.skipRest();
  }

  wrote(guard?: Code): Code {
    return this.scoreboard.wrote(this.slot, this.accesses.ready.get, guard);
  }

  rotate(): Code {
    return this.scoreboard.rotate(this.slot.instr);
  }

  access(access: Access): Code {
    const { slot, slotIndex, group } = this;
    return this.accesses.time(access, {
      kind: must(accessKind(slot), "access"),
      speculative: slot.instr.speculative,
      follows: group.slots.slice(0, slotIndex).some(accessKind),
      precedes: group.slots.slice(slotIndex + 1).some(accessKind),
      hot: this.block.weight > this.core.hotWeight,
    });
  }

  conditional(taken: Code): Code {
    const wrong = this.core.predictor.direction(this.slot.instr, taken, this.registers);
    return this.flushIf(this.registers.temporary("wrongDirection", "i32").tee(wrong));
  }

  indirect(target: Code): Code {
    return this.flushIfTargetWrong(this.core.predictor.target(this.slot.instr, target));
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
    return this.core.registerStack.allocate(this.now, Number(at(args, 0)) + Number(at(args, 1)));
  }

  calling(): Code {
    return [this.core.predictor.pushReturn(), this.core.registerStack.push(this.routine.locals)];
  }

  callingHost(): Code {
    const { ledger, machine } = this.core;
    const { callCycles } = machine.host;
    const counted = [
      ledger.cell("hostCalls").increment(),
      ledger.cell("kernel").increment(callCycles),
    ];
    return [counted, this.now.add(callCycles)];
  }

  returning(): Code {
    return this.flushIfTargetWrong(this.core.predictor.popReturn());
  }

  returnedTo(): Code {
    return this.core.registerStack.pop(this.now, this.routine.locals);
  }

  continueAfterCall(): Code {
    return this.core.frontEnd.redirect(this, this.firstGroup(this.block, this.groupIndex + 1));
  }

  suspend(): Code {
    return [
      this.core.frontEnd.delivered.set(this.delivered.get()),
      this.selfTime.add(this.now.get()),
    ];
  }

  resume(): Code {
    const { selfTime } = this;
    return [
      this.delivered.set(this.core.frontEnd.delivered.get),
      selfTime.set(i64.sub(selfTime.get, this.now.get())),
    ];
  }

  private get group(): Group {
    return at(this.core.timetable.groupsOf(this.routine.fn, this.block), this.groupIndex);
  }

  private get slot(): IssueSlot {
    return at(this.group.slots, this.slotIndex);
  }

  /** The call before the current slot in its group, if there is one. */
  private get followsCall(): Instr | undefined {
    return this.group.slots.slice(0, this.slotIndex).find(({ instr }) => instr.op === "call")
      ?.instr;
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
      this.counts.count(["unstalled", ...group.lines.map((): Figure => "l1iAccesses")]),
      this.core.frontEnd.deliver(this, group, this.registers.temporary("slot", "i32")),
      this.scoreboard.waitAtIssue(group),
    ];
  }

  private count(slot: IssueSlot): Code {
    const { guard, dests } = slot.instr;
    const call = this.followsCall;
    if (call && call.guard === undefined) return undefined;
    const kind = accessKind(slot);
    const figures = [...figuresOf(slot), ...(kind ? FIRST_LEVELS[kind] : [])];
    const code =
      guard !== undefined && isSquashable(slot)
        ? this.counts.countGuarded(figures, guard, this.registers.read(guard, "pred"))
        : this.counts.count(figures);
    for (const dest of dests) this.counts.overwrite(dest);
    return code;
  }

  /** A branch that is wrong in both direction and target pays once. */
  private flushIfTargetWrong(wrong: Code): Code {
    if (this.slot.instr.guard === undefined) return this.flushIf(wrong);
    return this.flushIf(i32.gtu(wrong, this.registers.temporary("wrongDirection", "i32").get));
  }

  private flushIf(mispredicted: Code): Code {
    const { now, core } = this;
    return when(mispredicted, [
      core.mispredictions.increment(),
      now.add(core.machine.branch.mispredictPenalty),
      this.delivered.set(now.get()),
    ]);
  }
}
