/** Reads a loop's instructions as a `Body`, splitting its registers into variables. */
import type { Liveness } from "../../analysis/predication/liveness.ts";
import { regType } from "../../ir/function.ts";
import { isParallelCompare, isReg } from "../../ir/instr.ts";
import type { Block, Fn, Reg } from "../../ir/ir.ts";
import { sum } from "../../ir/support.ts";
import { opClass } from "../../target/op-class.ts";
import type { SpeculationKnobs } from "../speculation.ts";
import {
  type Body,
  type Exit,
  type Input,
  newVariable,
  now,
  type Operation,
  type Read,
  type Variable,
} from "./body.ts";
import { isSideExit, liveInTail, type SelfLoop } from "./loop.ts";
import { mobilityAcrossIterations } from "./mobility.ts";
import { findStreams } from "./streams.ts";

export function readBody(
  fn: Fn,
  loop: SelfLoop,
  liveness: Liveness,
  speculation: SpeculationKnobs,
): Body {
  const { block, instrs, back } = loop;
  const variables = new Variables(fn, loop, liveness);
  const streams = findStreams(instrs);
  const endChance = loop.entries / block.weight;
  const mobility = mobilityAcrossIterations(instrs, streams, endChance, speculation);
  const operations: Operation[] = [];
  const exits: Exit[] = [];
  const leave = (jump: Operation, target: Block | undefined, weight: number): void => {
    const results = variables.among(target ? liveness.liveIn(target) : liveInTail(loop, liveness));
    exits.push({ jump, target, weight, results, taken: undefined });
  };
  instrs.forEach((instr, index) => {
    const guard = instr.guard === undefined ? undefined : variables.read(instr.guard);
    const args: Input[] = [];
    for (const arg of instr.args) args.push(isReg(arg) ? variables.read(arg) : arg);
    const dests: Variable[] = [];
    for (const reg of instr.dests) dests.push(variables.write(reg, index, dests.length));
    // These stand for facts, and become no code.
    if (instr.op === "nop" || instr.op === "undef") return;
    const operation: Operation = {
      instr,
      kind: opClass(instr, fn.regTypes),
      dests,
      args,
      guard,
      mobility: mobility[index] ?? "fixed",
      stream: streams[index],
    };
    operations.push(operation);
    if (isSideExit(instr, back)) leave(operation, instr.targets[0], sum(instr.weights));
    else if (instr === back && guard) {
      leave(operation, undefined, sum(loop.tail.flatMap(({ weights }) => weights)));
    }
  });
  return { operations, exits };
}

/** What is known of a register that the loop names. */
interface Holder {
  isWritten: boolean;
  /** The index of the last write that starts a new value, or -1. */
  lastStart: number;
  /** The variable that it holds at both ends of an iteration. */
  entering: Read | undefined;
  /** What it holds since the latest write so far. */
  current: Read | undefined;
}

/** Follows an iteration from its first instruction to its last. */
class Variables {
  private readonly holders = new Map<Reg, Holder>();
  /** For each instruction, a bit for each destination whose old value nothing will read. */
  private readonly starts: number[];
  private readonly block: Block;

  constructor(
    private readonly fn: Fn,
    { block, instrs }: SelfLoop,
    private readonly liveness: Liveness,
  ) {
    this.block = block;
    this.starts = new Array<number>(instrs.length).fill(0);
    const relations = liveness.relations(block);
    liveness.walkResults(block, (instr, index, live) => {
      if (index >= instrs.length) return;
      let bit = 1;
      for (const reg of instr.dests) {
        const holder = this.holderOf(reg);
        holder.isWritten = true;
        const hides = relations.bdd.implies(live.when(reg), relations.mayWrite(index));
        if (hides && !isParallelCompare(instr)) {
          holder.lastStart = Math.max(holder.lastStart, index);
          this.starts[index] = (this.starts[index] ?? 0) | bit;
        }
        bit <<= 1;
      }
    });
  }

  read(reg: Reg): Read {
    const holder = this.holderOf(reg);
    return holder.current ?? this.onEntry(reg, holder);
  }

  /** For that destination of the instruction at `index`. */
  write(reg: Reg, index: number, place: number): Variable {
    const holder = this.holderOf(reg);
    let { variable } = this.onEntry(reg, holder);
    const starts = ((this.starts[index] ?? 0) >> place) & 1;
    if (!starts && (holder.current || this.liveness.isLiveIn(this.block, reg))) {
      // A write that may leave the last iteration's value has to go to the same place.
      if (holder.current) variable = holder.current.variable;
      else variable.fixed = reg;
    } else if (holder.lastStart !== index) variable = newVariable(variable.type);
    holder.current = now(variable);
    return variable;
  }

  /** The values so far of those of the registers that the loop writes. */
  among(regs: Iterable<Reg>): Map<Reg, Read> {
    const values = new Map<Reg, Read>();
    for (const reg of regs) if (this.holders.get(reg)?.isWritten) values.set(reg, this.read(reg));
    return values;
  }

  private onEntry(reg: Reg, holder: Holder): Read {
    if (holder.entering) return holder.entering;
    const variable = newVariable(regType(this.fn, reg));
    const arrives = this.liveness.isLiveIn(this.block, reg);
    if (!holder.isWritten || (arrives && variable.type === "pred")) variable.fixed = reg;
    if (arrives) variable.initial = { reg, plus: 0n };
    holder.entering = { variable, back: 1 };
    return holder.entering;
  }

  private holderOf(reg: Reg): Holder {
    let holder = this.holders.get(reg);
    if (!holder) {
      holder = { isWritten: false, lastStart: -1, entering: undefined, current: undefined };
      this.holders.set(reg, holder);
    }
    return holder;
  }
}
