/**
 * Outlines code into a task function, and forks it. A task is written in its parent, with the parent's
 * registers. Those that it reads before it assigns them reach it through a frame on the parent's stack.
 */
import { Analyses } from "../../analysis/analyses.ts";
import { exposedFootprint } from "../../analysis/nests/concurrent.ts";
import { Builder } from "../../ir/builder.ts";
import { phiInput, phis, successors } from "../../ir/cfg.ts";
import { byObject, type CallFootprints, type Footprint } from "../../ir/footprint.ts";
import { HOST_FORK } from "../../ir/fork.ts";
import { makeFunction, newReg, regType } from "../../ir/function.ts";
import { isReg, rewriteInstr, symbolRef } from "../../ir/instr.ts";
import type {
  Block,
  Fn,
  Instr,
  MemoryAccess,
  Operand,
  Program,
  Reg,
  Slot,
  Type,
} from "../../ir/ir.ts";
import { at, must } from "../../ir/support.ts";
import { Flow } from "../nests/flow.ts";
import { repairSsa } from "../ssa/repair.ts";

const WORD = 8;

/** A place in the frame for a value that a task gives back, with room for so many tasks' values. */
export interface Result {
  readonly type: Type;
  readonly offset: number;
}

export class Fork {
  /** Writes the task, which must end in the block that this is then at. */
  readonly task: Flow;
  /** In the task: its number, an i64. */
  readonly index: Reg;
  private readonly name: string;
  private readonly entry: Block;
  private readonly frame: Reg;
  private readonly slot = { size: 0, align: 16 };

  /** `tasks` is how many will run, over the whole training run. */
  constructor(
    private readonly program: Program,
    private readonly parent: Flow,
    tasks: number,
  ) {
    const { fn } = parent;
    const siblings = program.functions.filter(({ name }) => name.startsWith(`${fn.name}.task`));
    this.name = `${fn.name}.task${siblings.length + 1}`;
    this.entry = parent.newBlock(tasks);
    this.task = new Flow(fn, this.entry);
    this.task.position = parent.position;
    this.frame = newReg(fn, "ptr");
    this.index = newReg(fn, "i64");
    fn.slots.push(this.slot);
    parent.emit("frame", "ptr", [this.frame], [0n], { slot: this.slot });
  }

  reserve(type: Type, count = 1): Result {
    const offset = this.slot.size;
    this.slot.size += WORD * count;
    return { type, offset };
  }

  /** `builder` is the task's or the parent's, and `which` an i64. */
  put(builder: Builder, result: Result, value: Operand, which: Operand = 0n): void {
    const isTruth = result.type === "pred";
    const word = isTruth ? builder.value("select", "i64", [value, 1n, 0n]) : value;
    const address = this.addressOf(builder, result, which);
    builder.emit("store", isTruth ? "i64" : result.type, [], [address, word], {
      memory: this.access(result),
    });
  }

  get(builder: Builder, result: Result, which: Operand = 0n): Reg {
    const isTruth = result.type === "pred";
    const address = this.addressOf(builder, result, which);
    const word = builder.value("load", isTruth ? "i64" : result.type, [address], {
      memory: this.access(result),
    });
    return isTruth ? builder.compare("ne", "i64", word, 0n) : word;
  }

  /**
   * Moves the task into a function of its own, and writes the fork where the parent's flow is. `order`
   * gives each task the mask of those that it waits for.
   */
  finish(count: Operand, order?: readonly bigint[]): Fn {
    const { parent, entry } = this;
    this.task.emit("ret", "i64", [], []);
    const blocks = new Set([entry]);
    for (const block of blocks) for (const next of successors(block)) blocks.add(next);
    const instrs = [...blocks].flatMap((block) => block.instrs);
    parent.fn.blocks = parent.fn.blocks.filter((block) => !blocks.has(block));
    this.shareSlots(instrs);
    const footprints = this.footprintsOf(instrs);
    this.passInputs([...blocks]);
    const task = this.define([...blocks]);
    const args = [symbolRef(HOST_FORK), symbolRef(task.name), this.frame, count, this.table(order)];
    parent.emit("call", "i64", [], args, { argTypes: ["ptr", "ptr", "i64", "ptr"], footprints });
    return task;
  }

  /** The addresses of the parent's slots become inputs. */
  private shareSlots(instrs: readonly Instr[]): void {
    const addresses = new Map<Slot, Reg>();
    for (const instr of instrs) {
      const { slot, args } = instr;
      if (!slot) continue;
      const address = addresses.get(slot) ?? this.parent.value("frame", "ptr", [0n], { slot });
      addresses.set(slot, address);
      rewriteInstr(instr, "add", "ptr", [address, at(args, 0)]);
    }
  }

  private passInputs(blocks: readonly Block[]): void {
    const { parent, entry } = this;
    const prologue = new Builder(parent.fn);
    prologue.position = parent.position;
    for (const reg of liveOnEntry(blocks)) {
      if (reg === this.frame || reg === this.index) continue;
      const place = this.reserve(regType(parent.fn, reg));
      this.put(parent, place, reg);
      prologue.emit("mov", place.type, [reg], [this.get(prologue, place)]);
    }
    entry.instrs.unshift(...prologue.instrs);
  }

  private define(blocks: Block[]): Fn {
    const { fn, position } = this.parent;
    const task: Fn = {
      ...makeFunction(this.name, undefined),
      linkage: "internal",
      attributes: ["noinline"],
      position,
      params: [this.frame, this.index],
      blocks,
      blockIds: fn.blockIds,
      slots: [],
      regTypes: fn.regTypes.slice(),
      form: "ssa",
    };
    repairSsa(task, new Analyses(task));
    this.program.functions.push(task);
    return task;
  }

  private table(order: readonly bigint[] | undefined): Operand {
    if (!order?.some((mask) => mask !== 0n)) return 0n;
    const name = `${this.name}.order`;
    const bytes = new Uint8Array(BigUint64Array.from(order).buffer);
    const layout = { size: bytes.length, align: WORD, readOnly: true, bytes, relocations: [] };
    this.program.globals.push({ name, linkage: "internal", ...layout });
    return symbolRef(name);
  }

  private footprintsOf(instrs: readonly Instr[]): CallFootprints {
    const union = (how: "reads" | "writes", isExposed: boolean): Footprint | undefined => {
      const parts = instrs.map((instr) =>
        instr.op === "call" && !isExposed ? instr.footprints?.[how] : exposedFootprint(instr, how),
      );
      if (parts.includes(undefined)) return undefined;
      return [...new Set([...this.footprint(), ...parts.flatMap((part) => part ?? [])])].sort(
        byObject,
      );
    };
    const calls = instrs.filter(({ op }) => op === "call").map(({ footprints }) => footprints);
    const frees = calls.some((call) => call?.frees !== false);
    const allocates = calls.some((call) => call?.exposed?.allocates);
    const [reads, writes] = [union("reads", true), union("writes", true)];
    const exposed = { reads, writes, allocates, isOrdered: false };
    return { reads: union("reads", false), writes: union("writes", false), frees, exposed };
  }

  private footprint(): Footprint {
    return [
      { object: `${this.name}/frame`, low: 0, high: Infinity, stride: WORD, phase: 0, size: WORD },
    ];
  }

  private access({ type }: Result): MemoryAccess {
    const size = type === "i32" || type === "f32" ? 4 : WORD;
    return { size, tag: { objects: [], reach: "unknown", footprint: this.footprint() } };
  }

  private addressOf(builder: Builder, { offset }: Result, which: Operand): Reg {
    const element = builder.value("add", "ptr", [
      this.frame,
      builder.value("mul", "i64", [which, BigInt(WORD)]),
    ]);
    return builder.value("add", "ptr", [element, BigInt(offset)]);
  }
}

/** The registers that some path from the first block reads before it assigns them, in ascending order. */
function liveOnEntry(blocks: readonly Block[]): Reg[] {
  const liveIn = new Map(blocks.map((block) => [block, new Set<Reg>()]));
  for (let changed = true; changed; ) {
    changed = false;
    for (const block of blocks.toReversed()) {
      const live = new Set(
        successors(block).flatMap((next) => [
          ...must(liveIn.get(next), "block of the task"),
          ...phis(next)
            .map((phi) => phiInput(phi, block))
            .filter(isReg),
        ]),
      );
      for (const { op, dests, args } of block.instrs.toReversed()) {
        for (const dest of dests) live.delete(dest);
        if (op !== "phi") for (const arg of args.filter(isReg)) live.add(arg);
      }
      changed ||= live.size > must(liveIn.get(block), "block of the task").size;
      liveIn.set(block, live);
    }
  }
  return [...must(liveIn.get(at(blocks, 0)), "entry")].sort((a, b) => a - b);
}
