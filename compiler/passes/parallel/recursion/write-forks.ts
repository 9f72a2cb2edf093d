/** Rewrites groups of calls, and loops of them, to go through a queue. The SSA form needs repair afterwards. */
import { Analyses } from "../../../analysis/analyses.ts";
import { gcd } from "../../../analysis/dependence/omega.ts";
import { Builder } from "../../../ir/builder.ts";
import { renamePhiInputs, retarget, splitEdge, successors } from "../../../ir/cfg.ts";
import { copyBlocks } from "../../../ir/clone.ts";
import { newReg, newSlot } from "../../../ir/function.ts";
import { renameUses } from "../../../ir/instr.ts";
import type { Block, Fn, Instr, MemoryAccess, Operand, Program, Slot } from "../../../ir/ir.ts";
import { isExit } from "../../../ir/ops.ts";
import { at, must } from "../../../ir/support.ts";
import { splitAround } from "../../inline/expand.ts";
import { Flow } from "../../nests/flow.ts";
import { blockOf, type Group, regionOf } from "./groups.ts";
import { type Allowance, CallQueue } from "./queue.ts";
import type { Sum, Sweep } from "./sweeps.ts";

/** A loop's calls beyond so many are made on the spot. */
const MAX_QUEUED = 64;

/**
 * The region runs twice. A copy does all that need not wait, and queues the calls. After the join the
 * original follows the same branches again, takes the results and does the rest.
 */
export function writeGroup(program: Program, fn: Fn, group: Group, allowance: Allowance): void {
  const { calls, waiting } = group;
  const region = must(regionOf(calls, new Analyses(fn)), "region");
  const flow = new Flow(fn, at(region.blocks, 0));
  const head = splitBefore(flow, at(region.instrs, 0));
  const queue = new CallQueue(
    program,
    flow,
    at(calls, 0),
    calls.length,
    calls.length * head.weight,
  );
  const copies = copyBlocks(region.blocks.with(0, head), ({ weight }) => flow.newBlock(weight));
  const join = flow.newBlock(head.weight);
  const inside = [...copies.values()];
  flow.goTo(at(inside, 0), join);
  for (const [block, copy] of copies) {
    const [early, late] = [new Builder(fn), new Builder(fn)];
    for (const [i, instr] of block.instrs.entries()) {
      early.position = late.position = instr.position;
      if (calls.includes(instr)) {
        const number = queue.add(early, instr.args.slice(1));
        for (const dest of instr.dests)
          late.emit("mov", instr.type, [dest], [queue.resultOf(late, number)]);
        continue;
      }
      const isEarly = region.instrs.includes(instr) && !waiting.has(instr);
      if (isEarly) early.instrs.push(at(copy.instrs, i));
      if (!isEarly || isExit(instr)) late.instrs.push(instr);
    }
    if (!early.instrs.some(isExit)) early.jump(join, block.weight);
    [copy.instrs, block.instrs] = [early.instrs, late.instrs];
    for (const next of successors(copy)) if (!inside.includes(next)) retarget(copy, next, join);
  }
  queue.run(allowance);
  flow.goTo(head);
}

/** The loop queues its calls and takes their results for zero. They are added when it ends. */
export function writeSweep(program: Program, fn: Fn, sweep: Sweep, allowance: Allowance): void {
  const { call, loop, exit, sum, copied } = sweep;
  const home = blockOf(call, new Analyses(fn));
  const after = splitEdge(fn, exit.from, exit.to);
  const total = sum && newReg(fn, at(sum.chain, 0).type);
  for (const { instrs } of fn.blocks.filter((block) => !loop.blocks.includes(block)))
    for (const instr of instrs)
      renameUses(instr, (reg) => (reg === sum?.total ? (total ?? reg) : reg));

  const flow = new Flow(fn, at(fn.blocks, 0));
  const start = splitBefore(flow, at(flow.instrs, 0));
  const queue = new CallQueue(program, flow, call, MAX_QUEUED, home.weight);
  flow.goTo(start, home);

  const rest = splitAround(fn, home, call);
  fn.blocks.push(rest);
  const full = flow.newBlock(0);
  flow.require(flow.compare("lt", "i64", queue.count, BigInt(MAX_QUEUED)), full, home.weight);
  const args = call.args.slice(1).map((arg, index) => {
    const slot = copied.get(index);
    return slot ? pointIntoCopy(flow, arg, slot, queue.count) : arg;
  });
  queue.add(flow, args);
  for (const dest of call.dests) flow.emit("mov", call.type, [dest], [0n]);
  flow.goTo(rest, full);
  flow.instrs.push(call);
  flow.goTo(rest, after);

  const end = splitBefore(flow, at(after.instrs, 0));
  queue.run(allowance);
  if (sum && total !== undefined) addResults(flow, queue, sum, total);
  // An outer loop may come round again.
  flow.emit("mov", "i64", [queue.count], [0n]);
  flow.goTo(end);
}

function addResults(flow: Flow, queue: CallQueue, sum: Sum, total: number): void {
  const { extension, chain } = sum;
  const { type } = at(chain, 0);
  for (const instr of chain) instr.noOverflow = false;
  flow.emit("mov", type, [total], [sum.total]);
  repeat(flow, queue.count, 1n, (number) => {
    const result = queue.resultOf(flow, number);
    const term = extension
      ? flow.value(extension.op, type, [result], { width: extension.width })
      : result;
    flow.emit("add", type, [total], [total, term]);
  });
}

/** Copies the slot to a place of the call's own, and returns the pointer as it points there. */
function pointIntoCopy(flow: Flow, pointer: Operand, slot: Slot, number: Operand): Operand {
  const size = BigInt(slot.size);
  const past = (base: Operand, offset: Operand) => flow.value("add", "ptr", [base, offset]);
  const copies = newSlot(flow.fn, slot.size * MAX_QUEUED, slot.align);
  const from = flow.value("frame", "ptr", [0n], { slot });
  const to = past(
    flow.value("frame", "ptr", [0n], { slot: copies }),
    flow.value("mul", "i64", [number, size]),
  );
  const word = gcd([size, 8n]);
  const memory = { size: Number(word), fromUnion: true } as MemoryAccess;
  repeat(flow, size, word, (offset) => {
    const value = flow.value("load", "i64", [past(from, offset)], { memory });
    flow.emit("store", "i64", [], [past(to, offset), value], { memory });
  });
  return past(to, flow.value("sub", "i64", [pointer, from]));
}

function repeat(flow: Flow, limit: Operand, step: bigint, body: (index: Operand) => void): void {
  const { weight } = flow.block;
  const index = newReg(flow.fn, "i64");
  const [header, done] = [flow.newBlock(2 * weight), flow.newBlock(weight)];
  flow.emit("mov", "i64", [index], [0n]);
  flow.goTo(header);
  flow.require(flow.compare("lt", "i64", index, limit), done, weight);
  body(index);
  flow.emit("add", "i64", [index], [index, step]);
  flow.goTo(header, done);
}

/** Moves the rest of the flow's block, from `first` on, to a new one. The flow's is left without an exit. */
function splitBefore(flow: Flow, first: Instr): Block {
  const { block } = flow;
  const rest = flow.newBlock(block.weight);
  rest.instrs = block.instrs.splice(block.instrs.indexOf(first));
  for (const next of successors(rest)) renamePhiInputs(next, block, rest);
  return rest;
}
