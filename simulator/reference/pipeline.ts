/**
 * The timing model as a recurrence over issue groups, which docs/machine.md states in formulas. The
 * interpreter reports what each instruction does, in order, and this says when it happened.
 */
import type { Block, Instr } from "../../compiler/ir/ir.ts";
import { at, must } from "../../compiler/ir/support.ts";
import type { IssueSlot } from "../../compiler/target/issue.ts";
import { bypassDelay, resultClass, resultLatency } from "../../compiler/target/latency.ts";
import type { Machine } from "../../compiler/target/machine.ts";
import type { Timing } from "../engine.ts";
import type { Routine } from "../loader/routine.ts";
import { inNullPage } from "../stops.ts";
import {
  figuresOf,
  isSquashable,
  OPERAND_STALLS,
  stallFor,
  type Use,
  usesAtIssue,
  usesOf,
} from "../timing/rules.ts";
import type { Activation } from "./activation.ts";
import { Alat } from "./alat.ts";
import { Cache } from "./cache.ts";
import type { Clock } from "./clock.ts";
import { DataPath } from "./data-path.ts";
import { FrontEnd } from "./front-end.ts";
import { OuterMemory } from "./outer-memory.ts";
import { Predictor } from "./predictor.ts";
import type { SharedMemory } from "./shared-memory.ts";

export class Pipeline {
  readonly alat: Alat;
  private readonly machine: Machine;
  private readonly frontEnd: FrontEnd;
  private readonly data: DataPath;
  private readonly predictor: Predictor;
  /** Callers' stacked registers that are still in the physical file. */
  private resident = 0;

  /** The slot that is executing, and what is known about it so far. */
  private slot: IssueSlot | undefined;
  private loadReady = 0;
  private mispredicted = false;

  constructor(
    private readonly timing: Timing,
    readonly clock: Clock,
    shared: SharedMemory,
  ) {
    const { machine } = timing.timetable;
    this.machine = machine;
    const l1d = new Cache(machine.l1d);
    const outer = new OuterMemory(machine, clock, shared, l1d);
    this.frontEnd = new FrontEnd(machine, clock, outer);
    this.data = new DataPath(machine, clock, outer, l1d);
    this.predictor = new Predictor(machine.branch);
    this.alat = new Alat(machine);
  }

  /** Issues a block's groups one by one, as the interpreter asks for their instructions. */
  *issue(activation: Activation, block: Block): Generator<Instr> {
    const { clock } = this;
    const { tracer } = clock;
    const { timetable } = this.timing;
    for (const group of timetable.groupsOf(activation.routine.fn, block)) {
      clock.payer = group.lead;
      clock.tick();
      tracer?.fetching();
      this.frontEnd.deliver(group);
      this.waitFor(activation, usesAtIssue(group.slots));
      tracer?.issued(group.lead);
      for (const slot of group.slots) {
        if (slot.kind === "branch") this.waitFor(activation, usesOf(slot));
        const enabled = activation.allows(slot.instr.guard);
        if (isSquashable(slot) && !enabled) clock.count("squashed");
        else for (const figure of figuresOf(slot)) clock.count(figure);
        tracer?.executing(slot.instr, enabled);
        clock.payer = slot.instr;
        this.slot = slot;
        this.mispredicted = false;
        yield slot.instr;
        if (slot.instr.op === "call" && enabled) break;
      }
    }
  }

  /** The current instruction has written its results. */
  wrote(activation: Activation): void {
    const { instr, kind } = this.current();
    instr.dests.forEach((reg, index) => {
      const producer = resultClass(instr, kind, index);
      const ready =
        producer === "load" || producer === "floatLoad"
          ? this.loadReady
          : this.clock.now + resultLatency(this.machine, instr, producer);
      activation.pending.set(reg, { producer, ready, issued: this.clock.tracer?.current });
    });
  }

  load(address: number, size: number): void {
    this.loadReady =
      this.current().kind === "floatLoad"
        ? this.data.loadFloat(address, size)
        : this.data.loadInteger(address, size);
  }

  /** A speculative load gives poison, which nothing waits for. It has no address if that was poison already. */
  failedLoad(address: bigint | undefined): void {
    const { clock } = this;
    const { nullPageCycles, wildLoadCycles } = this.machine.speculation;
    this.loadReady = Number.NEGATIVE_INFINITY;
    if (address === undefined) return;
    if (inNullPage(address)) {
      clock.count("nullPageLoads");
      clock.spend(nullPageCycles, "kernel", "speculates on the null page");
    } else {
      clock.count("wildLoads");
      clock.spend(wildLoadCycles, "kernel", "speculates on an unmapped address");
    }
  }

  needsWalk(address: number): boolean {
    return this.data.needsWalk(address, this.current().kind === "floatLoad");
  }

  /** A load leaves its work to the recovery code, and gives poison at no cost. */
  deferredLoad(): void {
    this.clock.count("deferredLoads");
    this.failedLoad(undefined);
  }

  recovering(): void {
    this.clock.count("recoveries");
    this.clock.spend(this.machine.speculation.recoveryCycles, "misc", "starts a recovery");
    this.frontEnd.flush();
  }

  store(address: number, size: number): void {
    this.alat.stored(address, size);
    this.data.store(address, size);
  }

  conditional(taken: boolean): void {
    this.judge(this.predictor.direction(this.current().instr, taken));
  }

  indirect(target: Block | Routine): void {
    this.judge(this.predictor.target(this.current().instr, target));
  }

  jumped(): void {
    this.frontEnd.redirect();
  }

  called(caller: Routine): void {
    this.clock.count("calls");
    this.alat.clear();
    this.predictor.pushReturn();
    this.frontEnd.redirect();
    this.resident += caller.locals;
  }

  returned(caller: Activation): void {
    this.judge(this.predictor.popReturn());
    this.frontEnd.redirect();
    this.resume(caller);
  }

  /** A `longjmp` leaves nothing of use in the register stack or the return stack. */
  landed(target: Activation): void {
    this.resident = 0;
    this.predictor.forgetReturns();
    this.resume(target);
  }

  /** To the register stack, the tasks that this core runs meanwhile are callees. */
  forked(parent: Routine): void {
    this.alat.clear();
    this.resident += parent.locals;
  }

  /** A strand starts with an empty buffer. */
  skipTo(cycle: number): void {
    this.clock.now = cycle;
    this.frontEnd.flush();
    this.frontEnd.redirect();
  }

  startedTask(): void {
    this.predictor.pushReturn();
  }

  endedTask(): void {
    this.judge(this.predictor.popReturn());
    this.alat.clear();
  }

  calledHost(): void {
    this.clock.count("hostCalls");
    this.alat.clear();
    this.clock.spend(this.machine.host.callCycles, "kernel", "runs on the host");
    this.frontEnd.redirect();
  }

  alloc({ args }: Instr): void {
    const frame = Number(at(args, 0)) + Number(at(args, 1));
    const spilled = Math.max(0, this.resident + frame - this.machine.registerStack.physical);
    this.moveStackedRegisters(spilled, "spills");
    this.resident -= spilled;
  }

  marker(instr: Instr): void {
    this.timing.meter.mark(instr, this.clock);
  }

  private current(): IssueSlot {
    return must(this.slot, "executing slot");
  }

  /** The function goes on after its call. */
  resume({ routine, instr: call }: Activation): void {
    this.clock.payer = call;
    this.alat.clear();
    const filled = Math.max(0, routine.locals - this.resident);
    this.moveStackedRegisters(filled, "fills");
    this.resident += filled - routine.locals;
  }

  private waitFor(activation: Activation, uses: readonly Use[]): void {
    for (const category of OPERAND_STALLS) {
      for (const { instr, reg, role, guard } of uses) {
        const result = activation.pending.get(reg);
        if (!result || stallFor(result.producer) !== category) continue;
        const usable = result.ready + bypassDelay(this.machine, result.producer, role);
        if (usable <= this.clock.now || !activation.allows(guard)) continue;
        this.clock.payer = instr;
        this.clock.waitUntil(usable, category, { reg, producer: result.issued });
      }
    }
  }

  /** A branch that is wrong in both direction and target pays once. */
  private judge(predicted: boolean): void {
    if (predicted || this.mispredicted) return;
    this.mispredicted = true;
    this.clock.count("mispredictions");
    this.clock.spend(this.machine.branch.mispredictPenalty, "branchFlush", "was mispredicted");
    this.frontEnd.flush();
  }

  private moveStackedRegisters(count: number, verb: "spills" | "fills"): void {
    const { registersPerCycle } = this.machine.registerStack;
    const cause = `${verb} ${count} of the stacked registers`;
    this.clock.spend(Math.ceil(count / registersPerCycle), "registerStack", cause);
  }
}
