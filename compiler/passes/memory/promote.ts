/**
 * Register promotion in loops (Cheng 2000, ch. 5). A load of a place that the loop never writes
 * moves to the preheader. A place at a fixed address that the loop does write lives in a register:
 * it is loaded first, stored at the exits, and kept in step around the accesses and calls that may
 * touch it, provided that the profile finds those rare enough.
 */
import { type Aliases, type Place, touchesMemory } from "../../analysis/aliases.ts";
import { isInvariant, type LoopScope, loopScopes } from "../../analysis/invariance.ts";
import { unconditionalPlace } from "../../analysis/promises.ts";
import { Builder } from "../../ir/builder.ts";
import { forks } from "../../ir/fork.ts";
import type { Block, Fn, Instr, Operand } from "../../ir/ir.ts";
import { isDivision } from "../../ir/ops.ts";
import { at, must, sum } from "../../ir/support.ts";
import { flag } from "../../knobs.ts";
import { defineProgramPass } from "../../pass.ts";
import { hoistInvariants } from "../loops/licm.ts";
import { addExitBlocks, addPreheaders } from "../loops/preheader.ts";
import { isRegionMarker } from "../scalar/kinds.ts";
import { insertAfterPhis, insertBeforeExit } from "../ssa/edit.ts";
import { repairSsa } from "../ssa/repair.ts";
import { analyseFunctions } from "./alias.ts";
import { Cell, groupAccesses, placeOfGroup } from "./cell.ts";
import { Certainty } from "./certainty.ts";

/** Keeps the work on a huge loop linear. */
const MAX_PLACES_PER_LOOP = 48;

export const promote = defineProgramPass({
  name: "promote",
  description: "Keeps memory that a loop uses at a fixed address in a register.",
  knobs: { enabled: flag(true, "Promote memory to registers in loops.") },
  counters: {
    hoisted: "Invariant loads, and operations on them, moved out of a loop.",
    promoted: "Places that a loop writes, kept in a register.",
    blocks: "Preheaders and exit blocks added.",
  },
  runProgram(program, context) {
    const isThreaded = forks(program);
    const hasLoops = (fn: Fn): boolean => context.analysesOf(fn).loops().all.length > 0;
    for (const [fn, aliases] of analyseFunctions(program, context, hasLoops)) {
      const analyses = context.analysesOf(fn);
      context.count("blocks", addPreheaders(fn, analyses) + addExitBlocks(fn, analyses));
      const certainty = new Certainty(analyses, aliases);
      let promoted = 0;
      for (const scope of loopScopes(analyses, aliases.defs)) {
        if (scope.loop.blocks.some((block) => block.instrs.some(isRegionMarker))) continue;
        const promoter = new LoopPromoter(fn, scope, aliases, certainty, isThreaded);
        context.count("hoisted", promoter.hoistLoads());
        promoted += promoter.promotePlaces(context.remark);
      }
      if (promoted > 0) repairSsa(fn, analyses);
      context.count("promoted", promoted);
    }
  },
});

interface Plan {
  readonly accesses: readonly Instr[];
  readonly place: Place;
  readonly address: Operand;
  /** What else may write the place: it is loaded again after each. */
  readonly writers: ReadonlySet<Instr>;
  /** If the stores leave the loop, what needs memory brought up to date first. */
  readonly observers: ReadonlySet<Instr> | undefined;
}

class LoopPromoter {
  /** The loop's accesses and calls, each with the weight of its block. */
  private weights = new Map<Instr, number>();
  private readonly alwaysRuns: ReadonlySet<Instr>;

  constructor(
    private readonly fn: Fn,
    private readonly scope: LoopScope,
    private readonly aliases: Aliases,
    private readonly certainty: Certainty,
    /** Then to store even the value that a place holds may race with another task. */
    private readonly isThreaded: boolean,
  ) {
    this.alwaysRuns = certainty.runsOnEntry(scope.loop);
    this.survey();
  }

  hoistLoads(): number {
    const writers = [...this.weights.keys()].filter(({ op }) => op !== "load");
    return hoistInvariants(this.scope, (instr) => {
      if (isDivision(instr)) return this.alwaysRuns.has(instr);
      if (instr.op !== "load" || instr.memory?.volatile) return false;
      const place = this.aliases.placeOf(instr);
      if (!this.mayLoadEarly([instr], place)) return false;
      if (writers.some((writer) => this.aliases.mayWrite(writer, place))) return false;
      if (!this.alwaysRuns.has(instr)) instr.memory = this.speculated(place).memory;
      return true;
    });
  }

  /** Returns how many places it promoted. */
  promotePlaces(remark: (position: Instr["position"], reason: string) => void): number {
    this.survey();
    const groups = groupAccesses(this.weights.keys(), this.aliases)
      .filter((accesses) => this.fixedAddress(accesses) !== undefined)
      .sort((a, b) => this.weigh(b) - this.weigh(a))
      .slice(0, MAX_PLACES_PER_LOOP);
    let promoted = 0;
    for (const accesses of groups) {
      const plan = this.plan(accesses);
      if (typeof plan === "string") {
        const isHot = this.weigh(accesses) > this.scope.preheader.weight;
        if (isHot) remark(at(accesses, 0).position, `this access stays in its loop: ${plan}`);
        continue;
      }
      this.rewrite(plan);
      this.survey();
      promoted++;
    }
    return promoted;
  }

  private survey(): void {
    this.weights = new Map();
    for (const { instrs, weight } of this.scope.loop.blocks) {
      for (const instr of instrs) if (touchesMemory(instr)) this.weights.set(instr, weight);
    }
  }

  private weigh(instrs: readonly Instr[]): number {
    return sum(instrs.map((instr) => this.weights.get(instr) ?? 0));
  }

  private fixedAddress(accesses: readonly Instr[]): Operand | undefined {
    return accesses.map(({ args }) => at(args, 0)).find((a) => isInvariant(this.scope, a));
  }

  private mayLoadEarly(accesses: readonly Instr[], place: Place): boolean {
    return (
      place.safe ||
      accesses.some((access) => this.alwaysRuns.has(access)) ||
      this.witness(place) !== undefined
    );
  }

  private witness(place: Place): Place | undefined {
    return this.certainty.witness(place, this.scope.preheader, this.alwaysRuns);
  }

  /** A later load may reuse an early one, even in a run where the loop would not have made it. */
  private speculated(place: Place): Place {
    return unconditionalPlace(place, this.witness(place));
  }

  /** The place as a store that the loop might not have made sees it, if such a store is harmless. */
  private harmlessToStore(place: Place): Place | undefined {
    if (place.constant || this.isThreaded) return undefined;
    const stored = this.speculated(place);
    if (place.safe) return stored;
    if (!this.witness(place)?.memory.tag?.margins) return undefined;
    return this.certainty.mayBeFreed(stored, this.scope.loop) ? undefined : stored;
  }

  /** A plan, or the reason for having none. */
  private plan(accesses: readonly Instr[]): Plan | string {
    const { aliases, scope } = this;
    const stores = accesses.filter(({ op }) => op === "store");
    const loads = accesses.filter(({ op }) => op === "load");
    const alwaysStores = stores.some((store) => this.alwaysRuns.has(store));
    let place = placeOfGroup(accesses, aliases);
    if (!this.mayLoadEarly(accesses, place)) return "its address may be invalid before the loop";
    const harmless = stores.length > 0 && !alwaysStores ? this.harmlessToStore(place) : undefined;
    const writable = alwaysStores || harmless !== undefined;
    place = harmless ?? place;
    const own = new Set(accesses);
    const writers: Instr[] = [];
    const observers: Instr[] = [];
    for (const instr of this.weights.keys()) {
      if (own.has(instr)) continue;
      const writes = aliases.mayWrite(instr, place);
      if (writes) writers.push(instr);
      if (writes || aliases.mayRead(instr, place)) observers.push(instr);
    }
    const entries = scope.preheader.weight;
    const loadsSaved = this.weigh(loads) - entries - this.weigh(writers);
    const storesSaved = this.weigh(stores) - entries - this.weigh(observers);
    const untried = entries === 0 && observers.length === 0;
    const sinks = stores.length > 0 && writable && (storesSaved > 0 || untried);
    const pays = untried ? sinks : loadsSaved + (sinks ? storesSaved : 0) > 0;
    if (!pays) return "what may alias it runs too often";
    const address = must(this.fixedAddress(accesses), "address");
    return {
      accesses,
      place,
      address,
      writers: new Set(writers),
      observers: sinks ? new Set(observers) : undefined,
    };
  }

  private rewrite({ accesses, place, address, writers, observers }: Plan): void {
    const { loop, loops, preheader } = this.scope;
    const certain = accesses.some((access) => this.alwaysRuns.has(access));
    const cell = new Cell(this.fn, accesses, certain ? place : this.speculated(place));
    const own = new Set(accesses);
    const build = (emit: (builder: Builder) => void): Instr[] => {
      const builder = new Builder(this.fn);
      builder.position = at(accesses, 0).position;
      emit(builder);
      return builder.instrs;
    };
    const replace = (builder: Builder, instr: Instr): void => {
      if (!own.has(instr)) {
        if (observers?.has(instr)) cell.store(builder, address);
        builder.instrs.push(instr);
        if (writers.has(instr)) cell.load(builder, address);
      } else if (instr.op === "load") cell.supply(builder, instr);
      else {
        if (!observers) builder.instrs.push(instr);
        cell.capture(builder, instr);
      }
    };
    insertBeforeExit(
      preheader,
      build((builder) => cell.load(builder, address)),
    );
    const matters = (instr: Instr): boolean =>
      touchesMemory(instr) && (own.has(instr) || writers.has(instr) || !!observers?.has(instr));
    for (const block of loop.blocks.filter(({ instrs }) => instrs.some(matters))) {
      block.instrs = build((builder) => {
        for (const instr of block.instrs) replace(builder, instr);
      });
    }
    const exits: Block[] = observers ? loops.exits(loop).map(({ to }) => to) : [];
    for (const exit of exits)
      insertAfterPhis(
        exit,
        build((builder) => cell.store(builder, address)),
      );
  }
}
