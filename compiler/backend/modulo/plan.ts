/** Decides whether and how to pipeline a loop. It changes nothing, so earlier passes can ask too. */
import { Liveness } from "../../analysis/predication/liveness.ts";
import { entryBlock, regType } from "../../ir/function.ts";
import { isReg } from "../../ir/instr.ts";
import type { Block, Fn, Reg } from "../../ir/ir.ts";
import { isFloat } from "../../ir/ops.ts";
import type { KnobValues } from "../../knobs.ts";
import type { PassContext } from "../../pass.ts";
import type { Machine } from "../../target/machine.ts";
import { p, ROTATING_GRAIN, r, registerRange, STATIC_FLOATS } from "../../target/registers.ts";
import { makePacker, type Packer } from "../schedule/pack.ts";
import { type SpeculationKnobs, speculation } from "../speculation.ts";
import type { Body, Operation } from "./body.ts";
import { recurrenceBound, resourceBound } from "./bounds.ts";
import { removeCopies } from "./copies.ts";
import { listInterval } from "./cost.ts";
import { findDependences, type LoopGraph } from "./graph.ts";
import { type Guarded, guardBody, isCounted } from "./guards.ts";
import { drainTest, type Kernel } from "./kernel.ts";
import { pipelining } from "./knobs.ts";
import { obstacle, type SelfLoop, selfLoop } from "./loop.ts";
import { fixAccumulators, postIncrementAccesses } from "./pointers.ts";
import { readBody } from "./read-body.ts";
import { Search } from "./search.ts";

/** Intervals tried beyond the lower bound. */
const MAX_ATTEMPTS = 24;

/** The registers that a kernel may take. */
export interface Room {
  readonly rotatingIntegers: number;
  /** Integer registers that do not rotate. */
  readonly spare: readonly Reg[];
  readonly flag: Reg;
}

/** Those that the allocator is asked to leave free. */
export const SPARE_INTEGERS = registerRange(r(16), r(31));
export const SPARE_FLAG = p(15);

export interface Plan {
  readonly body: Body;
  readonly kernel: Kernel;
  readonly counted: boolean;
  readonly bounds: { readonly resource: number; readonly recurrence: number };
  /** How many it takes, from the end of `Room.spare`. */
  readonly spares: number;
}

export type PlanningContext = Pick<PassContext, "machine" | "knobsOf" | "forMachine">;

export class Planner {
  readonly knobs: KnobValues<typeof pipelining.knobs>;
  private readonly packer: Packer;
  private readonly machine: Machine;
  private readonly speculation: SpeculationKnobs;
  private known: Liveness | undefined;

  constructor(
    private readonly fn: Fn,
    { machine, knobsOf, forMachine }: PlanningContext,
  ) {
    this.knobs = knobsOf(pipelining);
    this.speculation = knobsOf(speculation);
    this.machine = machine;
    this.packer = forMachine(makePacker);
  }

  /** Of the function as it was when first asked for. */
  get liveness(): Liveness {
    this.known ??= new Liveness(this.fn);
    return this.known;
  }

  isHot({ block }: Pick<SelfLoop, "block">): boolean {
    return this.knobs.enabled && block.weight >= this.knobs.minWeight;
  }

  hotLoop(block: Block): SelfLoop | undefined {
    return this.isHot({ block }) ? selfLoop(block) : undefined;
  }

  /** Before allocation: the plan, if it would beat the loop unrolled to that many copies. */
  foresee(loop: SelfLoop, copies = 1): Plan | undefined {
    if (!this.isHot(loop) || this.floatInvariants(loop) > STATIC_FLOATS) return undefined;
    const plan = this.plan(loop, this.idealRoom(), copies);
    return typeof plan === "string" ? undefined : plan;
  }

  willPipeline(block: Block, copies = 1): boolean {
    const loop = this.hotLoop(block);
    return loop !== undefined && this.foresee(loop, copies) !== undefined;
  }

  /** With too many, keeping the rotating registers free would only spill them inside the loop. */
  private floatInvariants({ instrs }: SelfLoop): number {
    const invariants = new Set<Reg>();
    for (const { args } of instrs) {
      for (const arg of args) if (isReg(arg) && isFloat(regType(this.fn, arg))) invariants.add(arg);
    }
    for (const { dests } of instrs) for (const dest of dests) invariants.delete(dest);
    return invariants.size;
  }

  idealRoom(): Room {
    const rotatingIntegers = this.knobs.maxRotating - (this.knobs.maxRotating % ROTATING_GRAIN);
    // Negative numbers cannot be mistaken for virtual registers.
    return { rotatingIntegers, spare: SPARE_INTEGERS.map((reg) => -reg), flag: -1 };
  }

  /** What rules the loop out whatever the room, to follow "it". */
  objection(loop: SelfLoop): string | undefined {
    const isLarge = loop.instrs.length > this.knobs.maxOps;
    return obstacle(loop) ?? (isLarge ? "is too large for modulo.maxOps" : undefined);
  }

  /** A string says why not, and follows "it". */
  plan(loop: SelfLoop, room: Room, copies = 1): Plan | string {
    const { knobs, machine } = this;
    const objection = this.objection(loop);
    if (objection) return objection;
    const body = readBody(this.fn, loop, this.liveness, this.speculation);
    if (body.operations.some(clearsSharedPredicate)) return "carries a predicate round";
    removeCopies(body);
    const spare = [...room.spare];
    postIncrementAccesses(body, spare);
    const listed = listInterval(body.operations, copies, machine, this.packer);
    const counted = knobs.counted && isCounted(body);
    fixAccumulators(body, counted, spare);
    const guarded = guardBody(body, counted);
    const operations = [...body.operations, drainTest(guarded, room.flag, loop.back.position)];
    const graph = findDependences(operations, machine);
    if (!knobs.counted) testLast(graph, body.operations, guarded);
    const bounds = {
      resource: resourceBound(operations, machine),
      recurrence: recurrenceBound(graph),
    };
    const bound = Math.max(bounds.resource, bounds.recurrence);
    const longest = Math.min(bound + MAX_ATTEMPTS, listed / knobs.minSpeedup);
    if (bound > longest) {
      return `would gain nothing: a list schedule takes about ${listed} cycles, and ${describeBounds(bounds)}`;
    }

    const entries = Math.max(1, loop.entries);
    const [trips, calls] = [loop.block.weight / entries, entryBlock(this.fn).weight / entries];
    const { rotatingIntegers } = room;
    const search = new Search(
      { body, guarded, operations, graph, rotatingIntegers, trips, calls },
      knobs.budgetRatio,
      machine,
      this.packer,
    );
    const best = search.best(bound, longest);
    if (!best) return `has no schedule that fits and is short enough; ${describeBounds(bounds)}`;
    if (best.kernel.stages < 2) return "has nothing to overlap";
    if (best.cycles * knobs.minSpeedup > listed * Math.max(1, trips)) {
      const { table, stages } = best.kernel;
      return `would not repay ${stages} stages at II ${table.interval} with a mean trip count of ${trips.toFixed(1)}; a list schedule takes about ${listed} cycles`;
    }
    const { kernel } = search.withLoadLatency(best, knobs.loadLatency);
    return { body, kernel, counted, bounds, spares: room.spare.length - spare.length };
  }
}

export function describeBounds({ resource, recurrence }: Plan["bounds"]): string {
  const bound = Math.max(resource, recurrence);
  return `the lower bound is ${bound} (resources ${resource}, recurrences ${recurrence})`;
}

/** No guard can keep such a compare from writing. */
function clearsSharedPredicate({ instr, dests }: Operation): boolean {
  return instr.mode === "unc" && dests.some(({ fixed }) => fixed !== undefined);
}

/** As in Sias's while loops: no iteration is known to run until the one before has issued all. */
function testLast(graph: LoopGraph, operations: readonly Operation[], { proceeds }: Guarded): void {
  const to = operations.findLastIndex(({ dests }) => dests.includes(proceeds));
  for (let from = 0; from < to; from++) graph.add(from, to, 0, 0);
}
