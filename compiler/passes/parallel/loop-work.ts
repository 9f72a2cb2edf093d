/**
 * The cycles in one iteration of a loop. The trip counts of its inner loops are read at run time where
 * they are fixed before it starts, since the training run's are smaller; the others come from the profile.
 */

import { substitute, unknownsOf } from "../../analysis/evolution/algebra.ts";
import type { Evolutions } from "../../analysis/evolution/evolution.ts";
import type { Loop } from "../../analysis/loops.ts";
import { type CountedLoop, constantTrips, countedLoop } from "../../analysis/nests/counted.ts";
import { sitesOf } from "../../analysis/nests/sequences.ts";
import { Polynomial } from "../../analysis/polynomial.ts";
import type { Work } from "../../analysis/work.ts";
import type { Builder } from "../../ir/builder.ts";
import type { Operand, Reg } from "../../ir/ir.ts";
import { must, sum } from "../../ir/support.ts";
import { expand } from "../loops/expand.ts";

/** Work is counted in these parts of a cycle, so that it stays whole. */
export const PARTS = 16;

/** So much for each iteration, and inner loops that run `distance / step` times, in registers. */
interface Formula {
  readonly cycles: number;
  readonly inner: readonly { distance: Polynomial; step: number; each: Formula }[];
}

export class LoopWork {
  private readonly formula: Formula;
  private readonly run: Formula | undefined;

  constructor(
    private readonly counted: CountedLoop,
    private readonly evolutions: Evolutions,
    private readonly work: Work,
  ) {
    this.formula = this.formulaOf(counted.loop);
    const [distance, step] = [this.inRegisters(counted.limit.distance), Number(counted.limit.step)];
    this.run = distance && { cycles: 0, inner: [{ distance, step, each: this.formula }] };
  }

  /** Nothing, if it is known only at run time. */
  get cycles(): number | undefined {
    return this.formula.inner.length === 0 ? this.formula.cycles : undefined;
  }

  /** Whether some run of the loop might hold so many cycles. */
  mayReach(cycles: number): boolean {
    const trips = constantTrips(this.counted);
    if (cycles === Infinity || (trips !== undefined && trips < 2n)) return false;
    return (
      trips === undefined || this.cycles === undefined || Number(trips) * this.cycles >= cycles
    );
  }

  /** The registers that `writeRun` reads. Nothing, if the trip count cannot be put in registers. */
  get runInputs(): Reg[] | undefined {
    const inputsOf = ({ inner }: Formula): Reg[] =>
      inner.flatMap(({ distance, each }) => [...unknownsOf(distance), ...inputsOf(each)]);
    return this.run && inputsOf(this.run);
  }

  /** As `write`, for all iterations. */
  writeRun(builder: Builder): Operand {
    return this.write(builder, must(this.run, "trip count"));
  }

  /** In `PARTS`, as an i64 of 1 or more. */
  write(builder: Builder, { cycles, inner }: Formula = this.formula): Operand {
    return inner.reduce(
      (total: Operand, { distance, step, each }) => {
        const span = expand(builder, "i64", distance);
        const natural = builder.value("select", "i64", [
          builder.compare("gt", "i64", span, 0n),
          span,
          0n,
        ]);
        const trips = builder.value("divu", "i64", [natural, BigInt(step)]);
        return builder.value("add", "i64", [
          total,
          builder.value("mul", "i64", [trips, this.write(builder, each)]),
        ]);
      },
      BigInt(Math.max(1, Math.round(cycles * PARTS))),
    );
  }

  private formulaOf(loop: Loop): Formula {
    const { evolutions, work } = this;
    const rounds = sum(loop.latches.map(({ weight }) => weight));
    const perRound = (weight: number): number => (rounds > 0 ? weight / rounds : 1);
    const own = sitesOf(loop.blocks.filter((block) => evolutions.loops.loopOf(block) === loop));
    let cycles = sum(own.map(({ instr, block }) => perRound(block.weight) * work.cyclesOf(instr)));
    const inner = loop.children.flatMap((child) => {
      const counted = countedLoop(evolutions, child);
      const isUsual = typeof counted !== "string" && perRound(counted.preheader.weight) > 0.5;
      const distance = isUsual ? this.inRegisters(counted.limit.distance) : undefined;
      if (!isUsual || !distance) {
        cycles += rounds > 0 ? work.total(sitesOf(child.blocks)) / rounds : 0;
        return [];
      }
      const [each, trips] = [this.formulaOf(child), constantTrips(counted)];
      if (trips === undefined || each.inner[0])
        return { distance, step: Number(counted.limit.step), each };
      cycles += Number(trips) * each.cycles;
      return [];
    });
    return { cycles, inner };
  }

  /** The same polynomial over registers that are set before the outermost loop, if there is one. */
  private inRegisters(value: Polynomial): Polynomial | undefined {
    const { evolutions, counted } = this;
    const registerOf = (number: number) => {
      const unknown = evolutions.unknowns.at(number);
      return "reg" in unknown && !evolutions.variesIn(number, counted.loop)
        ? unknown.reg
        : undefined;
    };
    if (unknownsOf(value).some((number) => registerOf(number) === undefined)) return undefined;
    return substitute(value, (number) => Polynomial.of(registerOf(number) ?? 0n));
  }
}
