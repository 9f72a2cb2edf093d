/** Replaces a loop with its kernel, the code that sets that up, and the code that leaves it. */
import { Builder } from "../../ir/builder.ts";
import { makeJump, retarget, successors, terminator } from "../../ir/cfg.ts";
import { withoutDistances } from "../../ir/distances.ts";
import { newBlock } from "../../ir/function.ts";
import { copyInstr, makeInstr } from "../../ir/instr.ts";
import type { Block, Fn, Instr, Reg, Type } from "../../ir/ir.ts";
import { append, at, last } from "../../ir/support.ts";
import { fileOfType, ROTATING_PREDICATES, registerRange } from "../../target/registers.ts";
import { writeBundles } from "../schedule/bundles.ts";
import { type Exit, isRead, now } from "./body.ts";
import type { Kernel } from "./kernel.ts";
import type { SelfLoop } from "./loop.ts";
import type { Plan } from "./plan.ts";

export function emitPipelines(fn: Fn, plans: ReadonlyMap<SelfLoop, Plan>): void {
  const epilogues = new Map<Block, Block>();
  const stubs: Block[] = [];
  for (const [loop, plan] of plans) {
    const added = replaceLoop(fn, loop, plan);
    epilogues.set(loop.block, at(added, 0));
    stubs.push(...added.slice(1));
  }
  fn.blocks = withNeighbours(fn.blocks, epilogues, "after").concat(stubs);
  // One loop may lead into another, so the ways in are known only now.
  const sources = new Map<Block, Block[]>();
  for (const from of fn.blocks) {
    for (const to of successors(from))
      if (to !== from && epilogues.has(to)) append(sources, to, from);
  }
  const prologues = new Map<Block, Block>();
  for (const [loop, { kernel }] of plans) {
    const prologue = enterKernel(fn, loop, sources.get(loop.block) ?? [], setUp(fn, loop, kernel));
    if (prologue) prologues.set(loop.block, prologue);
  }
  fn.blocks = withNeighbours(fn.blocks, prologues, "before");
}

function withNeighbours(
  blocks: readonly Block[],
  neighbours: ReadonlyMap<Block, Block>,
  side: "before" | "after",
): Block[] {
  const all: Block[] = [];
  for (const block of blocks) {
    const neighbour = neighbours.get(block);
    if (neighbour && side === "before") all.push(neighbour);
    all.push(block);
    if (neighbour && side === "after") all.push(neighbour);
  }
  return all;
}

/** Returns the blocks of `leaveKernel`. */
function replaceLoop(fn: Fn, loop: SelfLoop, { body, kernel }: Plan): Block[] {
  const { block, entries } = loop;
  const epilogue = leaveKernel(fn, loop, body.exits, kernel);
  block.weight += entries * (kernel.stages - 1);
  const onward = makeJump(at(epilogue, 0), entries);
  onward.position = loop.back.position;
  block.instrs = [...writeKernel(loop, kernel), onward];
  return epilogue;
}

function writeKernel({ block, back, entries }: SelfLoop, kernel: Kernel): Instr[] {
  const { table, rotation, stages } = kernel;
  const write = (index: number): Instr => {
    const { instr: original, dests, args, guard } = at(table.operations, index);
    const stage = table.stage(index);
    const instr = copyInstr(original);
    instr.dests = dests.map((dest) => rotation.name(now(dest), stage));
    instr.args = args.map((arg) => (isRead(arg) ? rotation.name(arg, stage) : arg));
    instr.guard = guard && rotation.name(guard, stage);
    instr.memory &&= withoutDistances(instr.memory);
    return instr;
  };
  const branch = makeInstr("jump", "i64", [], [], {
    guard: rotation.name(kernel.repeats, stages - 1),
    targets: [block],
    weights: [Math.max(0, block.weight - entries)],
    position: back.position,
    hint: back.hint === "taken" ? "taken" : undefined,
    rotates: true,
  });
  const groups = Array.from({ length: table.interval }, (_, row) => {
    const { indices, shape } = table.group(row);
    const instrs = [...indices.map(write), ...(row === table.interval - 1 ? [branch] : [])];
    return { nodes: instrs.map((instr) => ({ instr })), shape };
  });
  // The scoreboard makes the machine wait through the rows that are empty.
  return writeBundles(groups.filter(({ nodes }) => nodes.length > 0));
}

/** Copies the initial values in, and clears the other rotating predicates, two to a compare. */
function setUp(fn: Fn, { back }: SelfLoop, { rotation }: Kernel): Instr[] {
  const builder = new Builder(fn);
  builder.position = back.position;
  const { first } = ROTATING_PREDICATES;
  const cleared = new Set(registerRange(first, first + rotation.used.predicate - 1));
  for (const variable of rotation.carried) {
    if (!variable.initial) continue;
    const { reg, plus } = variable.initial;
    const dest = rotation.name({ variable, back: 1 }, 0);
    cleared.delete(dest);
    if (reg === undefined) builder.emit("mov", "pred", [dest], [plus]);
    else if (plus !== 0n) builder.emit("add", "ptr", [dest], [reg, plus]);
    else copy(builder, variable.type, dest, reg);
  }
  for (const rest = [...cleared]; rest.length > 0; ) {
    builder.emit("cmp", "i64", rest.splice(0, 2), [0n, 0n], { condition: "ne", mode: "and" });
  }
  return builder.instrs;
}

function copy(builder: Builder, type: Type, dest: Reg, source: Reg): void {
  const whole = { integer: "i64", float: "f64", predicate: "pred" } as const;
  if (dest !== source) builder.emit("mov", whole[fileOfType(type)], [dest], [source]);
}

/**
 * Puts the set-up at the end of the one block that leads in, if it can, to be scheduled with it.
 * Otherwise it returns a block for it.
 */
function enterKernel(
  fn: Fn,
  { block, entries, back }: SelfLoop,
  sources: readonly Block[],
  instrs: Instr[],
): Block | undefined {
  const jumps = sources.flatMap((from) => from.instrs.filter((i) => i.targets.includes(block)));
  const [source] = sources;
  if (source && jumps.length === 1 && jumps[0] === terminator(source) && jumps[0].op === "jump") {
    source.instrs.splice(-1, 0, ...instrs);
    return undefined;
  }
  const prologue = newBlock(fn, entries);
  const jump = makeJump(block, entries);
  jump.position = back.position;
  prologue.instrs = [...instrs, jump];
  for (const from of sources) retarget(from, block, prologue);
  return prologue;
}

/** The block that follows the kernel and picks the exit, then those of side exits that need copies. */
function leaveKernel(fn: Fn, loop: SelfLoop, exits: readonly Exit[], kernel: Kernel): Block[] {
  const { rotation, stages } = kernel;
  const copiesOut = ({ results, jump }: Exit): Builder => {
    const builder = new Builder(fn);
    builder.position = jump.instr.position;
    for (const [reg, read] of results) {
      copy(builder, read.variable.type, reg, rotation.name(read, stages));
    }
    return builder;
  };
  const leave = (exit: Exit): Instr[] => {
    const builder = copiesOut(exit);
    if (exit.target) builder.jump(exit.target, exit.weight);
    return exit.target ? builder.instrs : [...builder.instrs, ...loop.tail];
  };
  const epilogue = newBlock(fn, loop.entries);
  const stubs: Block[] = [];
  for (const exit of exits.slice(0, -1)) {
    const instrs = leave(exit);
    const jump = copyInstr(last(instrs));
    jump.guard = exit.taken && rotation.name(exit.taken, stages);
    if (instrs.length > 1) {
      const stub = newBlock(fn, exit.weight);
      stub.instrs = instrs;
      stubs.push(stub);
      jump.targets = [stub];
    }
    epilogue.instrs.push(jump);
  }
  epilogue.instrs.push(...leave(last(exits)));
  return [epilogue, ...stubs];
}
