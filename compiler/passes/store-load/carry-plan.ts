/** Decides which of a loop's accesses `carry` may take out of it. */
import type { Site } from "../../analysis/definitions.ts";
import type { Dependences } from "../../analysis/dependence/dependences.ts";
import { Effort } from "../../analysis/dependence/omega.ts";
import { isZero } from "../../analysis/dependence/system.ts";
import { minus } from "../../analysis/evolution/algebra.ts";
import type { Loop } from "../../analysis/loops.ts";
import { edgeWeight } from "../../ir/cfg.ts";
import type { Block, Instr, Operand } from "../../ir/ir.ts";
import { changeAccess, mayAlias, throughoutLoop } from "../../ir/memory.ts";
import { mayTrap, OPS } from "../../ir/ops.ts";
import { at } from "../../ir/support.ts";
import { accessesOf, memoryOf } from "../dependence/loops.ts";
import { entriesOf } from "../loops/preheader.ts";

const MAX_ACCESSES = 64;
const MAX_EFFORT = 100_000;
const MAX_ADDRESS_DEPTH = 6;
/** With fewer iterations, a load ahead of the loop saves next to nothing. */
const MIN_TRIPS = 1.5;

export class Plan {
  /** Each load to replace, with the store that feeds it unless it is invariant. */
  readonly sources = new Map<Site, Site | undefined>();
  readonly sinking: readonly Site[];
  private readonly stores: readonly Site[];
  private readonly effort = new Effort(MAX_EFFORT);

  /** The loop must have one way in, one way round, and no effects but those of a few stores. */
  static of(loop: Loop, dependences: Dependences): Plan | undefined {
    const { header, latches, blocks } = loop;
    const [entry, another] = entriesOf(loop, dependences.evolutions.analyses);
    if (!entry || another || latches.length > 1) return undefined;
    if (header.weight < MIN_TRIPS * edgeWeight(entry, header)) return undefined;
    const isHarmless = ({ op, memory }: Instr): boolean =>
      op !== "call" && OPS[op].kind !== "state" && !memory?.volatile;
    const sites = accessesOf(loop);
    const plain = sites.length <= MAX_ACCESSES && blocks.every((b) => b.instrs.every(isHarmless));
    return plain ? new Plan(loop, entry, sites, dependences) : undefined;
  }

  private constructor(
    readonly loop: Loop,
    readonly entry: Block,
    private readonly sites: readonly Site[],
    private readonly dependences: Dependences,
  ) {
    this.stores = sites.filter(({ instr }) => instr.op === "store");
    for (const site of sites) {
      if (site.instr.op === "load" && site.block === loop.header) this.findSource(site);
    }
    const [exit, another] = dependences.evolutions.loops.exits(loop);
    const endsAtLatch = exit?.from === loop.latches[0] && !another;
    this.sinking = endsAtLatch ? this.stores.filter((store) => this.maySink(store)) : [];
  }

  private findSource(load: Site): void {
    const address = this.addressOf(load);
    if (!address || !this.isKnownOnEntry(at(load.instr.args, 0), 0)) return;
    const source = this.stores.findLast((store) => {
      const stored = this.addressOf(store);
      return (
        stored &&
        minus(stored.step, address.step).isZero &&
        minus(stored.start, address.start.plus(address.step)).isZero &&
        store.instr.type === load.instr.type &&
        memoryOf(store).size === memoryOf(load).size &&
        this.alwaysRuns(store)
      );
    });
    if (!source) {
      const invariant = address.step.isZero && !this.stores.some((store) => this.meet(store, load));
      if (invariant) this.sources.set(load, undefined);
      return;
    }
    const intervenes = (store: Site): boolean =>
      (this.precedes(source, store) && this.meet(store, load, 1n)) ||
      (this.precedes(store, load) && this.meet(store, load, 0n));
    if (!this.stores.some(intervenes)) this.sources.set(load, source);
  }

  private maySink(store: Site): boolean {
    if (!this.addressOf(store)?.step.isZero || !this.alwaysRuns(store)) return false;
    const others = this.sites.filter((site) => site !== store && !this.sources.has(site));
    return !others.some((other) => this.meet(store, other));
  }

  /** Whether `second` may touch the bytes of `first`, at any time or so many iterations later. */
  private meet(first: Site, second: Site, later?: bigint): boolean {
    // An inlined function's `restrict` speaks of one call, and each iteration may be another.
    const [a, b] = [throughoutLoop(memoryOf(first), this.loop.depth), memoryOf(second)];
    if (!mayAlias(first.instr.position?.inlined ? changeAccess(a, { restrict: undefined }) : a, b))
      return false;
    const pair = this.dependences.pair(first, second, this.loop.parent, this.effort);
    if (!pair) return true;
    const apart = later === undefined ? [] : isZero(minus(pair.distance(this.loop), later));
    return pair.overlap.where(...apart).isPossible();
  }

  private addressOf({ instr }: Site) {
    const { evolutions } = this.dependences;
    return evolutions.affineIn(evolutions.of(at(instr.args, 0)), this.loop);
  }

  /** Whether the first iteration's value can be computed ahead of the loop. */
  private isKnownOnEntry(operand: Operand, depth: number): boolean {
    const { defs } = this.dependences.evolutions;
    const instr = defs.blockOf(operand) === this.loop.header ? defs.of(operand) : undefined;
    if (!instr || instr.op === "phi") return true;
    if (OPS[instr.op].kind !== "pure" || mayTrap(instr) || depth > MAX_ADDRESS_DEPTH) return false;
    return instr.args.every((arg) => this.isKnownOnEntry(arg, depth + 1));
  }

  private alwaysRuns({ block }: Site): boolean {
    const dominators = this.dependences.evolutions.analyses.dominators();
    return dominators.dominates(block, at(this.loop.latches, 0));
  }

  private precedes(first: Site, second: Site): boolean {
    return this.sites.indexOf(first) < this.sites.indexOf(second);
  }
}
