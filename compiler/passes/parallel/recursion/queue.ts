/** Collects the arguments of recursive calls in a frame, forks a task for each, and gives back results. */
import type { Builder } from "../../../ir/builder.ts";
import { newReg } from "../../../ir/function.ts";
import { symbolRef } from "../../../ir/instr.ts";
import type { Instr, Operand, Program, Reg } from "../../../ir/ir.ts";
import { at, must } from "../../../ir/support.ts";
import type { Flow } from "../../nests/flow.ts";
import { Fork, type Result } from "../fork.ts";

/** The parallel version's last two parameters, both i64. */
export interface Allowance {
  /** How many tasks the call may still be cut into. */
  readonly tasks: Reg;
  readonly levels: Reg;
  /** Whether calls divide `tasks` among them. If not, every level forks. */
  readonly isShared: boolean;
}

export class CallQueue {
  /** How many calls it holds, an i64 that is assigned more than once. */
  readonly count: Reg;
  private readonly fork: Fork;
  private readonly args: Result[];
  private readonly result: Result | undefined;
  private readonly words: bigint;

  /** `model` is like every call that will be added. */
  constructor(
    program: Program,
    private readonly flow: Flow,
    private readonly model: Instr,
    capacity: number,
    weight: number,
  ) {
    const { fn } = flow;
    flow.position = model.position;
    this.fork = new Fork(program, flow, weight);
    // A call's fields lie together, so that pointer analysis tells its arguments apart by their phase.
    this.args = (model.argTypes ?? []).map((type) => this.fork.reserve(type));
    this.result = fn.returnType && this.fork.reserve(fn.returnType);
    const words = this.args.length + Number(this.result !== undefined);
    this.fork.reserve("i64", words * (capacity - 1));
    this.words = BigInt(words);
    this.count = newReg(fn, "i64");
    flow.emit("mov", "i64", [this.count], [0n]);
  }

  /** Returns the call's number. */
  add(builder: Builder, args: readonly Operand[]): Reg {
    const number = builder.value("mov", "i64", [this.count]);
    const row = this.row(builder, number);
    for (const [i, field] of this.args.entries()) this.fork.put(builder, field, at(args, i), row);
    builder.emit("add", "i64", [this.count], [number, 1n]);
    return number;
  }

  /** Makes the calls, where the flow now is. They share the caller's tasks equally. */
  run({ tasks, levels, isShared }: Allowance): void {
    const { flow, fork, count, model } = this;
    const { task } = fork;
    flow.when(flow.compare("gt", "i64", count, 0n), flow.block.weight, () => {
      const padded = () =>
        flow.value("add", "i64", [tasks, flow.value("add", "i64", [count, -1n])]);
      const share = isShared ? flow.value("divu", "i64", [padded(), count]) : tasks;
      const row = this.row(task, fork.index);
      const args = this.args.map((field) => fork.get(task, field, row));
      const dests = this.result ? [newReg(flow.fn, this.result.type)] : [];
      const call = task.emit("call", this.result?.type ?? "i64", dests, [0n, ...args], {
        argTypes: model.argTypes,
      });
      callInParallel(call, flow.fn.name, share, flow.value("add", "i64", [levels, -1n]));
      if (this.result) fork.put(task, this.result, at(dests, 0), row);
      fork.finish(count);
    });
  }

  resultOf(builder: Builder, number: Operand): Reg {
    return this.fork.get(builder, must(this.result, "result"), this.row(builder, number));
  }

  private row(builder: Builder, number: Operand): Reg {
    return builder.value("mul", "i64", [number, this.words]);
  }
}

/** Turns a call of the sequential function into one of its parallel version. */
export function callInParallel(call: Instr, name: string, tasks: Operand, levels: Operand): void {
  call.args = [symbolRef(name), ...call.args.slice(1), tasks, levels];
  call.argTypes = [...(call.argTypes ?? []), "i64", "i64"];
}
