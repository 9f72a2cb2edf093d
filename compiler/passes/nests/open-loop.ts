/**
 * A counted loop whose iterations can be run elsewhere. Each value that it carries round becomes a
 * variable, which copies of its body advance; the loop itself then goes on from wherever they stopped.
 * The copies assign the same registers as the original, so SSA must be repaired afterwards.
 */
import type { Site } from "../../analysis/definitions.ts";
import { type CountedLoop, type Counter, registerOf } from "../../analysis/nests/counted.ts";
import { sitesOf } from "../../analysis/nests/sequences.ts";
import { phiInput, phis, renamePhiInputs, terminator } from "../../ir/cfg.ts";
import { cloneBlocks } from "../../ir/clone.ts";
import { newReg } from "../../ir/function.ts";
import { copyInstr } from "../../ir/instr.ts";
import type { Block, Fn, Instr, Operand, Reg } from "../../ir/ir.ts";
import { at, must } from "../../ir/support.ts";
import { jumpTo } from "../control/edges.ts";
import type { Flow } from "./flow.ts";

interface Carried {
  readonly variable: Reg;
  readonly initial: Operand;
  readonly next: Operand;
}

export class OpenLoop {
  private readonly carried = new Map<Instr, Carried>();

  /** Sets the variables to their first values, where `flow` is. */
  constructor(
    private readonly fn: Fn,
    readonly counted: CountedLoop,
    flow: Flow,
  ) {
    for (const phi of phis(counted.loop.header)) {
      const way = 1 - must(phi.incoming, "phi edges").indexOf(counted.latch);
      const [variable, initial] = [newReg(fn, phi.type), at(phi.args, way)];
      this.carried.set(phi, { variable, initial, next: phiInput(phi, counted.latch) });
      flow.emit("mov", phi.type, [variable], [initial]);
      phi.args[way] = variable;
    }
  }

  /** Where the value of one of the header's phis is kept between iterations. */
  variableOf(phi: Instr): Reg {
    return must(this.carried.get(phi), "carried value").variable;
  }

  /** Whether there is a next iteration. */
  continues(flow: Flow): Reg {
    const { condition, type, left, right } = this.counted.test;
    this.enter(flow);
    return flow.compare(condition, type, left, right);
  }

  /** How many iterations are left, as an unsigned i64. */
  tripsLeft(flow: Flow): Reg {
    const { test, rises, limit } = this.counted;
    const continues = this.continues(flow);
    const type = test.type === "i32" ? test.type : "i64";
    const gap = flow.value("sub", type, rises ? [test.right, test.left] : [test.left, test.right]);
    const distance = type === "i32" ? flow.value("zext", "i64", [gap], { width: 32 }) : gap;
    const inclusive = /^[lg]e/.test(test.condition);
    const span = inclusive ? distance : flow.value("add", "i64", [distance, -1n]);
    const trips = flow.value("add", "i64", [flow.value("divu", "i64", [span, limit.step]), 1n]);
    return flow.value("select", "i64", [continues, trips, 0n]);
  }

  /** Works out a value of the next iteration ahead of it, by the operations that `sliceOf` lists. */
  foresee(flow: Flow, slice: readonly Instr[]): void {
    this.enter(flow);
    for (const instr of slice) flow.instrs.push(copyInstr(instr));
  }

  /**
   * Runs one iteration, which happens `weight` times, but leaves the counters to `advance`. Returns the
   * copy of each instruction of the body.
   */
  iterate(flow: Flow, weight: number): Map<Instr, Site> {
    const { loop, body, latch, counters } = this.counted;
    const blocks = loop.blocks.filter((block) => block !== loop.header);
    const copies = cloneBlocks(this.fn, blocks, latch.weight > weight ? weight / latch.weight : 1);
    const copyOf = (block: Block): Block => must(copies.get(block), "copied block");
    const copied = blocks.flatMap((block) =>
      sitesOf([copyOf(block)]).map((copy, index) => [at(block.instrs, index), copy] as const),
    );
    this.fn.blocks.push(...copies.values());
    this.enter(flow);
    renamePhiInputs(copyOf(body), loop.header, flow.block);
    copyOf(latch).instrs.pop();
    flow.goTo(copyOf(body), copyOf(latch));
    for (const [phi, { variable, next }] of this.carried) {
      if (!counters.some((counter) => counter.phi === phi)) {
        flow.emit("mov", phi.type, [variable], [next]);
      }
    }
    return new Map(copied);
  }

  advance(flow: Flow, counters: readonly Counter[] = this.counted.counters): void {
    for (const counter of counters) {
      const variable = this.variableOf(counter.phi);
      const step = copyInstr(counter.increment);
      step.args = step.args.map((arg) => (arg === registerOf(counter) ? variable : arg));
      step.dests = [variable];
      flow.instrs.push(step);
    }
  }

  /** Sets the counters to what they are after so many iterations, which the loop does make. */
  seek(flow: Flow, iterations: Operand): void {
    for (const { phi, increment, amount } of this.counted.counters) {
      const { variable, initial } = must(this.carried.get(phi), "carried value");
      const type = phi.type === "i32" ? phi.type : "i64";
      const times = type === "i32" ? flow.value("trunc", type, [iterations]) : iterations;
      const moved = flow.value("mul", type, [amount, times]);
      // The total may overflow where no step does, unless both its factors are small.
      const noOverflow = increment.noOverflow && isSmall(amount) && isSmall(iterations);
      flow.emit(increment.op, phi.type, [variable], [initial, moved], { noOverflow });
    }
  }

  /** Tells the loop itself that copies have run all of its iterations, or only some. */
  close(isDone: boolean): void {
    const { loop, body, latch } = this.counted;
    const branch = terminator(loop.header);
    const left = must(
      branch.targets.find((target) => target !== body),
      "exit",
    );
    branch.weights = branch.targets.map((to) => (to === body ? latch.weight : left.weight));
    loop.header.weight = left.weight + (isDone ? 0 : latch.weight);
    if (isDone) jumpTo(loop.header, left);
  }

  /** Gives the header's registers their values for the next iteration. */
  private enter(flow: Flow): void {
    for (const instr of this.counted.loop.header.instrs.slice(0, -1)) {
      if (instr.op !== "phi") flow.instrs.push(copyInstr(instr));
      else flow.emit("mov", instr.type, instr.dests.slice(), [this.variableOf(instr)]);
    }
  }
}

function isSmall(operand: Operand): boolean {
  return typeof operand === "bigint" && BigInt.asIntN(16, operand) === operand;
}
