/**
 * Dependence-distance profiling (Zhang, Navabi and Jagannathan, "Alchemist: A Transparent Dependence
 * Distance Profiling Infrastructure"). Watches the front end's IR run, and tells the timeline of each
 * iteration and call, and the conflict finder of each access to memory or to a variable's register.
 */
import { directCallee } from "../../compiler/ir/instr.ts";
import type { Bits, Block, Fn, Instr, Program } from "../../compiler/ir/ir.ts";
import { at, last, must } from "../../compiler/ir/support.ts";
import type { ObjectUnit } from "../../compiler/link/unit.ts";
import type { Observer } from "../../simulator/index.ts";
import { Conflicts, type Site } from "./conflicts.ts";
import { type Allocation, allocationBy, bytesFormatted, isIoCall, usesStreams } from "./library.ts";
import { Objects } from "./objects.ts";
import { Plan, type PlannedLoop, type RegisterAccess, type Step } from "./plan.ts";
import { Region } from "./shadow.ts";
import { type Construct, Timeline } from "./timeline.ts";

const ALLOCATED_ON_STACK = { name: "a block from alloca", storage: "local" } as const;

interface Frame {
  readonly plan: Plan;
  readonly args: readonly (Bits | undefined)[];
  readonly locals: readonly Region[];
  /** The depths of the timeline before the call and inside it, and of the stack's objects before. */
  readonly outerDepth: number;
  readonly depth: number;
  readonly outerObjects: number;
  /** In the library, the program's call that its accesses are charged to. */
  readonly onBehalfOf: Site | undefined;
  readonly allocation: Allocation | undefined;
  /** It is, or works for, an allocator or a function of the streams. */
  readonly inAllocator: boolean;
  readonly inStreams: boolean;
  stackPointer: number;
  loops: readonly PlannedLoop[];
  steps: readonly Step[];
  /** How many of the steps have started. */
  started: number;
  /** The last block that it allocated. */
  allocated: Region | undefined;
}

export class Probe implements Observer {
  readonly timeline: Timeline;
  readonly conflicts: Conflicts;
  private readonly objects: Objects;
  private readonly plans = new Map<Fn, Plan>();
  private readonly frames: Frame[] = [];

  constructor(
    program: Program,
    private readonly units: readonly ObjectUnit[],
    poolSize: number,
  ) {
    this.timeline = new Timeline(poolSize);
    this.conflicts = new Conflicts(this.timeline);
    this.objects = new Objects(program, units);
  }

  /** Ends the profile, wherever the program stopped, and gives the constructs that ran. */
  finish(): Construct[] {
    this.timeline.finish();
    const all = [...this.plans.values()].flatMap(({ constructs }) => constructs);
    return all.filter(({ instances }) => instances > 0);
  }

  entered(fn: Fn, frameBase: number, args: Frame["args"]): void {
    const { timeline, objects } = this;
    const plan = this.planOf(fn);
    const caller = this.frames.at(-1);
    const isLibrary = !plan.notes;
    const allocation = isLibrary ? allocationBy(plan.name, args) : undefined;
    const outerDepth = timeline.depth;
    if (caller?.plan.notes && !allocation) {
      const construct = caller.plan.call(currentStep(caller), plan);
      construct.instances++;
      timeline.push(construct);
    }
    const outerObjects = objects.stack.length;
    const locals = plan.locals.map(({ variable, extent }) => {
      if (!extent) return new Region(variable);
      objects.stack.push(new Region(variable, frameBase + extent.offset, extent.size));
      return last(objects.stack);
    });
    this.frames.push({
      plan,
      args,
      locals,
      outerDepth,
      depth: timeline.depth,
      outerObjects,
      onBehalfOf: isLibrary && caller ? siteOf(caller) : undefined,
      allocation,
      inAllocator: allocation !== undefined || caller?.inAllocator === true,
      inStreams: isLibrary && (caller?.inStreams || usesStreams(fn)),
      stackPointer: frameBase,
      loops: [],
      steps: [],
      started: 0,
      allocated: undefined,
    });
  }

  left(result: Bits | undefined): void {
    const frame = last(this.frames);
    if (result !== undefined) this.advance(frame);
    if (frame.inStreams) this.timeline.noteIo();
    this.frames.pop();
    this.timeline.popTo(frame.depth);
    this.objects.stack.length = frame.outerObjects;
    const caller = this.frames.at(-1);
    if (caller && result !== undefined) this.returned(frame, caller, result);
    this.timeline.popTo(frame.outerDepth);
  }

  /** A running loop takes two levels of the timeline: the whole run, and the iteration. */
  reached(block: Block): void {
    const { timeline } = this;
    const frame = last(this.frames);
    this.advance(frame);
    const { steps, loops } = frame.plan.block(block);
    let kept = Math.min(loops.length, frame.loops.length);
    while (kept > 0 && loops[kept - 1] !== frame.loops[kept - 1]) kept--;
    timeline.popTo(frame.depth + 2 * kept);
    const loop = loops.at(-1);
    if (loop?.header === block) {
      if (kept === loops.length) timeline.popTo(timeline.depth - 1);
      else timeline.push(undefined);
      timeline.push(loop.construct);
      for (const index of loop.fresh) at(frame.locals, index).clear();
    }
    // The test that ends a loop is no iteration.
    if (loop?.body === block) loop.construct.instances++;
    frame.loops = loops;
    frame.steps = steps;
    frame.started = 0;
  }

  calling(instr: Instr): void {
    const frame = last(this.frames);
    this.advance(frame, instr);
    if (!frame.plan.notes && isIoCall(directCallee(instr))) this.timeline.noteIo();
  }

  accessed(instr: Instr, address: number): void {
    const frame = last(this.frames);
    this.advance(frame, instr);
    const region = frame.inAllocator ? undefined : this.objects.at(address);
    if (!region || (frame.inStreams && region.variable.storage === "library")) return;
    const { size } = must(instr.memory, "memory access");
    this.conflicts.access(
      region,
      address - region.start,
      size,
      siteOf(frame),
      instr.op === "store",
    );
  }

  stackMoved({ op, dests }: Instr, stackPointer: number): void {
    const frame = last(this.frames);
    const { stack } = this.objects;
    if (op === "alloca") {
      const variable = frame.plan.arrays.get(at(dests, 0)) ?? ALLOCATED_ON_STACK;
      stack.push(new Region(variable, stackPointer, frame.stackPointer - stackPointer));
    }
    while (stack.length > frame.outerObjects && last(stack).start < stackPointer) stack.pop();
    frame.stackPointer = stackPointer;
  }

  /** The engine does not report arithmetic, so this catches up: through `instr`, or the whole block. */
  private advance(frame: Frame, instr?: Instr): void {
    while (frame.started < frame.steps.length) {
      const step = at(frame.steps, frame.started++);
      this.timeline.now++;
      for (const { index, site } of step.reads) {
        const region = at(frame.locals, index);
        this.conflicts.read(region.cell(0), region.variable, site);
      }
      if (step.write && step.instr.op !== "call") this.assign(frame, step.write);
      if (step.instr === instr) return;
    }
  }

  private assign({ locals }: Frame, { index, site }: RegisterAccess): void {
    const region = at(locals, index);
    this.conflicts.write(region.cell(0), region.variable, site);
  }

  private returned(frame: Frame, caller: Frame, result: Bits): void {
    const { objects } = this;
    const site = siteOf(caller);
    if (frame.allocation && !caller.inAllocator && !caller.inStreams) {
      caller.allocated = objects.allocate(frame.allocation, Number(result), site.position);
    } else if (frame.allocated?.start === Number(result)) {
      // A wrapper's line would name every block alike, so its caller's line takes over.
      frame.allocated.variable = objects.blocksOf(site.position);
      caller.allocated = frame.allocated;
    }
    const formatted = frame.plan.notes ? 0 : bytesFormatted(frame.plan.name, frame.args, result);
    const address = formatted > 0 ? Number(frame.args[0]) : 0;
    const text = objects.at(address);
    if (text) this.conflicts.access(text, address - text.start, formatted, site, true);
    const { write } = currentStep(caller);
    if (write) this.assign(caller, write);
  }

  private planOf(fn: Fn): Plan {
    const plan =
      this.plans.get(fn) ??
      new Plan(fn, this.units.find(({ notes }) => notes?.has(fn))?.notes?.get(fn)?.());
    this.plans.set(fn, plan);
    return plan;
  }
}

function currentStep({ steps, started }: Frame): Step {
  return at(steps, started - 1);
}

function siteOf(frame: Frame): Site {
  return frame.onBehalfOf ?? currentStep(frame).site;
}
