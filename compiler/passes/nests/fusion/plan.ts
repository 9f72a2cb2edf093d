/**
 * Blainey's driver for one control-equivalent sequence: forward and reverse passes over its pairs of
 * loops, which move the code between a pair out of the way and then fuse it.
 */
import type { Conflicts } from "../../../analysis/nests/conflicts.ts";
import { countedLoop } from "../../../analysis/nests/counted.ts";
import type { Item, Sequence } from "../../../analysis/nests/sequences.ts";
import { describeOperation, lineOf } from "../../../analysis/nests/wording.ts";
import { at } from "../../../ir/support.ts";
import { loopPosition } from "../../loops/preheader.ts";
import { type Group, positionOf, type Step } from "./group.ts";
import { type FusionKnobs, Refusal } from "./knobs.ts";
import { Legality } from "./legality.ts";
import { type Direction, Motion, type Moves } from "./motion.ts";

/** A loop is tried with this many others on each side, which keeps the work linear. */
const MAX_NEIGHBOURS = 12;
const MAX_STEPS_BETWEEN = 400;

/** Says why a legal fusion would not pay, if it would not. */
export type Objection = (first: Group, second: Group, fused: Group) => string | undefined;

export interface RefusedPair {
  readonly first: Step;
  readonly second: Step;
  readonly refusal: Refusal;
}

export class Plan {
  readonly steps: Step[];
  readonly tally = { raised: 0, sunk: 0, passes: 0 };
  private readonly motion: Motion;
  private readonly legality: Legality;

  constructor(
    readonly sequence: Sequence,
    conflicts: Conflicts,
    private readonly knobs: FusionKnobs,
    private readonly objection: Objection,
  ) {
    this.steps = sequence.items.map((item) => stepOf(item, conflicts));
    this.motion = new Motion(conflicts, knobs);
    this.legality = new Legality(conflicts, knobs);
    const patience = knobs.alwaysTryReverse ? 2 : 1;
    for (let idle = 0; idle < patience && this.loops().length > 1; ) {
      idle = this.pass(this.tally.passes++ % 2 === 0 ? "forward" : "reverse") ? 0 : idle + 1;
      if (!knobs.iterate) break;
    }
  }

  /** The groups of two loops or more. */
  groups(): Group[] {
    return this.steps.flatMap(({ group, items }) =>
      typeof group === "object" && items.length > 1 ? [group] : [],
    );
  }

  /** Each pair that is still apart, with the reason. */
  refusals(): RefusedPair[] {
    return this.loops().flatMap((first) =>
      this.neighbours(first, "forward").map((second) => {
        const verdict = this.judge(first, second, "forward");
        const remedy = this.knobs.iterate ? "fusion.alwaysTryReverse" : "fusion.iterate";
        const reason = `code between them must sink in a reverse pass, which needs ${remedy}`;
        const refusal = verdict instanceof Refusal ? verdict : new Refusal("blocked", reason);
        return { first, second, refusal };
      }),
    );
  }

  /** Returns whether it fused anything. */
  private pass(direction: Direction): boolean {
    const loops = this.loops();
    for (const start of direction === "forward" ? loops : loops.toReversed()) {
      let anchor = start;
      for (const other of this.neighbours(start, direction)) {
        if (!this.neighbours(anchor, direction).includes(other)) continue;
        const fused =
          direction === "forward"
            ? this.tryPair(anchor, other, direction)
            : this.tryPair(other, anchor, direction);
        anchor = fused ?? anchor;
      }
    }
    return this.loops().length < loops.length;
  }

  private tryPair(first: Step, second: Step, direction: Direction): Step | undefined {
    const verdict = this.judge(first, second, direction);
    if (verdict instanceof Refusal) return undefined;
    const { rising, staying, sinking } = verdict.moves;
    const items = [...first.items, ...second.items];
    const fused = staying.length === 0 ? { items, group: verdict.group } : undefined;
    const middle = fused ? [fused] : [first, ...staying, second];
    const from = this.steps.indexOf(first);
    this.steps.splice(
      from,
      this.steps.indexOf(second) + 1 - from,
      ...rising,
      ...middle,
      ...sinking,
    );
    this.tally.raised += rising.length;
    this.tally.sunk += sinking.length;
    return fused;
  }

  private judge(
    first: Step,
    second: Step,
    direction: Direction,
  ): { group: Group; moves: Moves } | Refusal {
    const [a, b] = [first.group, second.group];
    if (typeof a !== "object" || typeof b !== "object") {
      const culprit = typeof a === "object" ? second : first;
      const where = lineOf(positionOf(culprit), positionOf(second));
      return new Refusal("ineligible", `the loop at ${where} ${culprit.group}`);
    }
    const between = this.steps.slice(this.steps.indexOf(first) + 1, this.steps.indexOf(second));
    if (between.length > MAX_STEPS_BETWEEN) {
      return new Refusal("blocked", `over ${MAX_STEPS_BETWEEN} operations lie between them`);
    }
    const moves = this.motion.plan(first, between, second, direction);
    if (moves instanceof Refusal) return moves;
    const group = this.legality.join(a, b);
    if (group instanceof Refusal) return group;
    const objection = this.objection(a, b, group);
    return objection ? new Refusal("unprofitable", objection) : { group, moves };
  }

  private loops(): Step[] {
    return this.steps.filter(({ group }) => group !== undefined);
  }

  /** The nearest first; none, for a step that has been fused since. */
  private neighbours(step: Step, direction: Direction): Step[] {
    const start = this.steps.indexOf(step);
    const by = direction === "forward" ? 1 : -1;
    const found: Step[] = [];
    for (let i = start + by; start >= 0 && found.length < MAX_NEIGHBOURS; i += by) {
      const other = i >= 0 ? this.steps[i] : undefined;
      if (!other) break;
      if (other.group !== undefined) found.push(other);
    }
    return found;
  }
}

function stepOf(item: Item, conflicts: Conflicts): Step {
  const items = [item];
  if (!item.loop) return { items };
  const effect = item.sites.find(({ instr }) => conflicts.hasSideEffect(instr));
  const counted = effect
    ? `has a side effect: ${describeOperation(effect.instr, loopPosition(item.loop))}`
    : countedLoop(conflicts.evolutions, item.loop);
  if (typeof counted === "string") return { items, group: counted };
  return { items, group: [{ item: at(items, 0), counted, shift: 0, extra: 0 }] };
}
