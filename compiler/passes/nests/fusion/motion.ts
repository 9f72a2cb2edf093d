/**
 * Which of the steps between two loops can rise above the first, and which can sink below the second
 * (Blainey, Barton and Amaral). A step moves if it depends on nothing that it would pass.
 */
import type { Site } from "../../../analysis/definitions.ts";
import { type Conflicts, usesMemory } from "../../../analysis/nests/conflicts.ts";
import type { Item } from "../../../analysis/nests/sequences.ts";
import { describeOperation, lineOf } from "../../../analysis/nests/wording.ts";
import { directCallee, isReg } from "../../../ir/instr.ts";
import type { Operand, Reg } from "../../../ir/ir.ts";
import { hasEffect, mayTrap } from "../../../ir/ops.ts";
import { at } from "../../../ir/support.ts";
import { positionOf, type Step } from "./group.ts";
import { type FusionKnobs, Refusal } from "./knobs.ts";

export type Direction = "forward" | "reverse";

export interface Moves {
  readonly rising: readonly Step[];
  readonly staying: readonly Step[];
  readonly sinking: readonly Step[];
}

interface Summary {
  readonly reads: readonly Reg[];
  readonly writes: readonly Reg[];
  /** It touches memory, may trap, or may end the program. */
  readonly acts: boolean;
}

export class Motion {
  private readonly summaries = new Map<Step, Summary>();
  private readonly known = new Map<Item, Map<Item, boolean>>();

  constructor(
    private readonly conflicts: Conflicts,
    private readonly knobs: FusionKnobs,
  ) {}

  /** What a pass in this direction moves. What stays can go the other way in the next. */
  plan(first: Step, between: readonly Step[], second: Step, direction: Direction): Moves | Refusal {
    const from = positionOf(second);
    const barrier = this.barrierIn(between);
    if (barrier) {
      return blocked(`${describeOperation(barrier.instr, from)}, between them, has a side effect`);
    }
    const rises = (steps: readonly Step[], may: (step: Step) => boolean): Step[] =>
      this.passing(first, steps, "forward", may);
    // The second loop's own bounds and base addresses are not code between the loops.
    const setup = new Set(rises(between, onlyComputes));
    const code = between.filter((step) => !setup.has(step));
    const up = rises(code, () => true);
    const down = this.passing(second, code.toReversed(), "reverse", () => true);
    const obstacle = this.obstacle(code, new Set(up), new Set(down), direction);
    if (obstacle) {
      const where = lineOf(positionOf(obstacle.step), from);
      return blocked(`the code at ${where}, between them, ${obstacle.why}`);
    }
    const moved = new Set(direction === "forward" ? up : down);
    return {
      rising: direction === "forward" ? [...setup, ...up] : [...setup],
      staying: code.filter((step) => !moved.has(step)),
      sinking: direction === "forward" ? [] : down.toReversed(),
    };
  }

  private barrierIn(steps: readonly Step[]): Site | undefined {
    for (const { items } of steps) {
      for (const { sites, span } of items) {
        const barrier = sites.find(
          ({ instr, block }) =>
            this.conflicts.hasSideEffect(instr) && !span?.deadEnds.includes(block),
        );
        if (barrier) return barrier;
      }
    }
    return undefined;
  }

  private obstacle(code: Step[], up: Set<Step>, down: Set<Step>, direction: Direction) {
    const { codeMotion, mode } = this.knobs;
    const find = (why: string, test: (step: Step) => boolean) => {
      const step = code.find(test);
      return step && { step, why };
    };
    const oneWay = direction === "forward" ? up : down;
    return (
      find(
        "needs the first loop and is needed by the second",
        (step) => !up.has(step) && !down.has(step),
      ) ??
      find("must move, and code motion is off", () => codeMotion === "none") ??
      find(
        "has control flow, which constantBounds does not move",
        ({ items }) => mode === "constantBounds" && at(items, 0).span !== undefined,
      ) ??
      find(
        "cannot go the way that the rest does, and motion must be whole",
        (step) => codeMotion === "whole" && !oneWay.has(step),
      )
    );
  }

  /**
   * The steps, nearest the loop first, that can pass it and all those before them that cannot. Only
   * steps that act are compared in pairs: the others are held by registers alone.
   */
  private passing(
    loop: Step,
    steps: readonly Step[],
    direction: Direction,
    may: (step: Step) => boolean,
  ): Step[] {
    const rises = direction === "forward";
    const acting: { step: Step; rank: number }[] = [];
    // For each register, the first of the staying steps that would hold a step by it.
    const holders = new Map<Reg, number>();
    const stay = (step: Step, rank: number): void => {
      const { reads, writes, acts } = this.summaryOf(step);
      if (acts) acting.push({ step, rank });
      for (const reg of rises ? writes : reads) if (!holders.has(reg)) holders.set(reg, rank);
    };
    const isHeld = (step: Step): boolean => {
      const { reads, writes, acts } = this.summaryOf(step);
      let holder = Infinity;
      for (const reg of rises ? reads : writes)
        holder = Math.min(holder, holders.get(reg) ?? holder);
      for (const other of acts ? acting : []) {
        if (other.rank > holder) break;
        if (rises ? this.depends(other.step, step) : this.depends(step, other.step)) return true;
      }
      return holder < Infinity;
    };
    stay(loop, -1);
    return steps.filter((step, rank) => {
      const passes = may(step) && !isHeld(step);
      if (!passes) stay(step, rank);
      return passes;
    });
  }

  private summaryOf(step: Step): Summary {
    let summary = this.summaries.get(step);
    if (!summary) {
      summary = summarise(step);
      this.summaries.set(step, summary);
    }
    return summary;
  }

  private depends(earlier: Step, later: Step): boolean {
    return earlier.items.some((a) => later.items.some((b) => this.itemDepends(a, b)));
  }

  private itemDepends(earlier: Item, later: Item): boolean {
    const answers = this.known.get(earlier);
    let answer = answers?.get(later);
    if (answer === undefined) {
      answer = this.test(earlier, later);
      this.known.set(earlier, (answers ?? new Map<Item, boolean>()).set(later, answer));
    }
    return answer;
  }

  private test(earlier: Item, later: Item): boolean {
    // A check that may end the program can come sooner, but nothing that it protects can.
    if (earlier.span?.deadEnds[0] && later.sites.some(needsCheck)) return true;
    const results = new Set<Operand>(earlier.sites.flatMap(({ instr }) => instr.dests));
    if (later.sites.some(({ instr }) => instr.args.some((arg) => results.has(arg)))) return true;
    const shared = this.conflicts.evolutions.loops.loopOf(at(earlier.sites, 0).block);
    for (const conflict of this.conflicts.between(earlier.sites, later.sites)) {
      // A program that ends has no need to free anything first.
      const { first, second } = conflict;
      const isMoot =
        directCallee(first.instr) === "free" && later.span?.deadEnds.includes(second.block);
      if (!isMoot && this.conflicts.arises(conflict, shared)) return true;
    }
    return false;
  }
}

function needsCheck({ instr }: Site): boolean {
  return hasEffect(instr) || mayTrap(instr);
}

function summarise({ items }: Step): Summary {
  const sites = items.flatMap((item) => item.sites);
  return {
    reads: sites.flatMap(({ instr }) => instr.args.filter(isReg)),
    writes: sites.flatMap(({ instr }) => instr.dests),
    acts:
      items.some(({ span }) => span?.deadEnds[0]) ||
      sites.some((site) => usesMemory(site) || needsCheck(site)),
  };
}

function onlyComputes({ items }: Step): boolean {
  const { span, sites } = at(items, 0);
  return !span && !hasEffect(at(sites, 0).instr);
}

function blocked(reason: string): Refusal {
  return new Refusal("blocked", reason);
}
