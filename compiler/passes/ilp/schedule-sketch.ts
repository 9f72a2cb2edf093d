/**
 * A quick estimate of a hyperblock's schedule, for path selection. It assumes that renaming and
 * promotion will do all they can, so an operation waits only for its operands, and for its guard and
 * earlier exits if it cannot be speculated.
 */
import type { Block, Instr, MemoryAccess, Reg } from "../../ir/ir.ts";
import { mayAlias } from "../../ir/memory.ts";
import { at, last } from "../../ir/support.ts";
import { issueWidth } from "./ready-times.ts";
import type { Place, Selector } from "./region.ts";
import type { SketchedOp } from "./sketcher.ts";

/** Templates and ports leave some slots empty even in a full schedule. */
const USABLE_SLOTS = 0.8;
/** The share of the lesser bound, height or resources, that the greater fails to hide. */
const UNHIDDEN = 0.25;

// How one step stands to a later one, or to itself.
const UNRELATED = 0;
const ANCESTOR = 1;
const DOMINATOR = 2;

/** One block of the sketch. */
interface Step {
  readonly number: number;
  /** By their numbers, how the steps up to this one stand to it. */
  readonly above: readonly number[];
  readonly guardReady: number;
  /** When the guards of its edges are ready. */
  edgesReady: number;
}

/** In a list of all those to its register, the latest first. */
interface Write {
  readonly step: Step;
  readonly ready: number;
  /** When code beyond a join can read it, which is after its guard. */
  readonly merged: number;
  readonly loaded: boolean;
  readonly earlier: Write | undefined;
}

export class ScheduleSketch {
  private readonly steps: Step[] = [];
  private readonly writes = new Map<Reg, Write>();
  private readonly stores: { step: Step; memory: MemoryAccess; start: number }[] = [];
  private firstStep = 0;
  private lastIssue = 0;
  /** The first cycle below every exit so far. */
  private belowExits = 0;
  /** The same for the exits that hold back a load which may be wild. */
  private belowLikelyExits = 0;
  private earliest = 0;
  private slots = 0;

  constructor(private readonly selector: Selector) {}

  /** The cycles that dependences alone call for. */
  height(): number {
    return this.lastIssue + 1;
  }

  /** The cycles that resources alone call for. */
  busy(): number {
    return this.slots / (USABLE_SLOTS * issueWidth(this.selector.machine));
  }

  length(): number {
    const height = this.height();
    const busy = this.busy();
    return Math.max(height, busy) + UNHIDDEN * Math.min(height, busy);
  }

  /** The places of the blocks that are added next count from here. */
  startRegion(): void {
    this.firstStep = this.steps.length;
  }

  /** Adds a block that runs with this chance. */
  add(block: Block, place: Place, chance: number): void {
    const isEntry = place.parents.length === 0;
    const step = isEntry ? this.unguardedStep() : this.stepAt(place);
    this.issueAll(this.selector.sketcher.asMember(block), step, chance);
    if (place.guardFrom === "join") this.slots += 1 + place.parents.length;
  }

  /** Adds a side exit from the latest block, which is taken with this chance. */
  addExit(chance: number): void {
    this.belowExits = Math.max(this.belowExits, last(this.steps).edgesReady);
    if (chance > this.selector.speculation.maxWildProb) this.belowLikelyExits = this.belowExits;
    this.slots++;
  }

  /** Keeps all that is added from now on below all that there is. */
  endBlock(): void {
    this.earliest = Math.max(this.belowExits, this.height());
  }

  /** Adds the start of the block where all paths meet. */
  addSequel(block: Block): void {
    this.issueAll(this.selector.sketcher.asSequel(block), this.unguardedStep(), 1);
  }

  private unguardedStep(): Step {
    const entry = this.firstStep < this.steps.length ? this.steps[this.firstStep] : undefined;
    const above: number[] = [];
    for (const step of this.steps) {
      above.push(entry && standing(step, entry) === DOMINATOR ? DOMINATOR : ANCESTOR);
    }
    return this.addStep(above, 0);
  }

  private stepAt({ parents, dominator, guardFrom }: Place): Step {
    const closest = at(this.steps, this.firstStep + dominator);
    const above: number[] = [];
    for (const step of this.steps) {
      above.push(standing(step, closest) === DOMINATOR ? DOMINATOR : UNRELATED);
    }
    let edgesReady = 0;
    for (const place of parents) {
      const parent = at(this.steps, this.firstStep + place);
      edgesReady = Math.max(edgesReady, parent.edgesReady);
      for (let number = 0; number <= parent.number; number++) {
        if (above[number] === UNRELATED && parent.above[number] !== UNRELATED)
          above[number] = ANCESTOR;
      }
    }
    return this.addStep(above, guardFrom === "dominator" ? closest.guardReady : edgesReady);
  }

  private addStep(above: number[], guardReady: number): Step {
    above.push(DOMINATOR);
    const step = { number: this.steps.length, above, guardReady, edgesReady: guardReady };
    this.steps.push(step);
    return step;
  }

  private issueAll(ops: readonly SketchedOp[], step: Step, chance: number): void {
    const { writes } = this;
    for (const { instr, latency, waitsFor } of ops) {
      let start = this.operandsReady(instr, step);
      if (waitsFor !== "nothing") start = Math.max(start, step.guardReady);
      if (waitsFor === "exits") start = Math.max(start, this.belowExits);
      if (waitsFor === "likelyExits") start = Math.max(start, this.belowLikelyExits);
      // Nothing waits for the result of an operation that is squashed.
      const ready = start + 1 + (latency - 1) * (start < step.guardReady ? 1 : chance);
      const merged = Math.max(ready, step.guardReady + 1);
      const loaded = instr.op === "load";
      for (const dest of instr.dests) {
        writes.set(dest, { step, ready, merged, loaded, earlier: writes.get(dest) });
      }
      if (instr.op === "cmp") step.edgesReady = ready;
      if (instr.op === "store" && instr.memory)
        this.stores.push({ step, memory: instr.memory, start });
      this.lastIssue = Math.max(this.lastIssue, start, step.guardReady);
      this.slots++;
    }
  }

  private operandsReady({ op, guard, args, memory }: Instr, step: Step): number {
    let start = this.earliest;
    if (guard !== undefined) start = Math.max(start, this.readyFor(guard, step, false));
    for (const arg of args) {
      if (typeof arg !== "number") continue;
      start = Math.max(start, this.readyFor(arg, step, memory !== undefined && args[0] === arg));
    }
    if (op !== "load" || !memory) return start;
    for (const store of this.stores) {
      const delays = store.start + 1 > start && standing(store.step, step) !== UNRELATED;
      if (delays && mayAlias(store.memory, memory)) start = store.start + 1;
    }
    return start;
  }

  private readyFor(reg: Reg, step: Step, asAddress: boolean): number {
    let ready = 0;
    for (let write = this.writes.get(reg); write; write = write.earlier) {
      const relation = standing(write.step, step);
      if (relation === UNRELATED) continue;
      const delay = asAddress && write.loaded ? this.selector.machine.latency.loadToAddress : 0;
      ready = Math.max(ready, (relation === DOMINATOR ? write.ready : write.merged) + delay);
      if (relation === DOMINATOR) break;
    }
    return ready;
  }
}

function standing({ number }: Step, { above }: Step): number {
  return number < above.length ? (above[number] ?? UNRELATED) : UNRELATED;
}
