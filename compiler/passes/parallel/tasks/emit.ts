/**
 * Writes a group of tasks as one fork, whose task function picks its code by its index. A value that
 * another task or the code afterwards reads goes through the frame. Behind a test of size, the items
 * also stay where they were.
 */
import { sitesIn } from "../../../analysis/nests/body.ts";
import { type Item, sitesOf } from "../../../analysis/nests/sequences.ts";
import { successors } from "../../../ir/cfg.ts";
import { cloneBlocks } from "../../../ir/clone.ts";
import { regType } from "../../../ir/function.ts";
import { isReg } from "../../../ir/instr.ts";
import type { Block, Fn, Instr, Program, Reg } from "../../../ir/ir.ts";
import { withoutCheck } from "../../../ir/memory.ts";
import { append, at, last, must } from "../../../ir/support.ts";
import type { Flow, Piece } from "../../nests/flow.ts";
import { Fork, type Result } from "../fork.ts";
import type { Group } from "./plan.ts";
import { writeSizeTest } from "./sizes.ts";

/** The share of a tested group's runs that are taken to fork, until the second profile knows. */
const FORKING_SHARE = 0.5;

export class GroupWriter {
  private readonly readers = new Map<Reg, Instr[]>();
  /** What the tests of size will read. A trip count may be in terms of values that its loop never reads. */
  private readonly sizeInputs: ReadonlySet<Reg>;

  /** Made before any run of the function is rewritten. */
  constructor(
    private readonly program: Program,
    private readonly fn: Fn,
    groups: readonly Group[],
    private readonly leastCycles: number,
  ) {
    const loops = groups.flatMap(({ tasks }) => tasks.flatMap((task) => task.loops));
    this.sizeInputs = new Set(loops.flatMap(({ runInputs }) => runInputs ?? []));
    for (const { instr } of sitesOf(fn.blocks)) {
      for (const reg of instr.args.filter(isReg)) append(this.readers, reg, instr);
    }
  }

  write(group: Group, flow: Flow, place: (item: Item) => void): { call: Instr; isTested: boolean } {
    const start = flow.block;
    const pieces = group.tasks.map(({ items }): Piece => {
      const entry = flow.newBlock(start.weight);
      flow.resume(entry);
      for (const item of items) place(item);
      return { entry, end: flow.block };
    });
    flow.resume(start);
    const isSized = group.tasks.some(({ loops }) => loops.length > 0);
    const test = isSized ? writeSizeTest(flow, group.tasks, this.leastCycles) : undefined;
    if (test === undefined) return { call: this.fork(group, pieces, flow), isTested: false };

    const copies = pieces.map((piece) => this.copyOf(piece));
    const after = flow.newBlock(start.weight);
    flow.require(test, at(pieces, 0).entry, FORKING_SHARE * start.weight);
    const call = this.fork(group, copies, flow);
    for (const [index, { end }] of pieces.entries()) {
      if (index === 0) flow.goTo(after);
      flow.resume(end);
      flow.goTo(pieces[index + 1]?.entry ?? after);
    }
    return { call, isTested: true };
  }

  private fork({ tasks }: Group, pieces: readonly Piece[], flow: Flow): Instr {
    const runs = flow.block.weight;
    const fork = new Fork(this.program, flow, runs * tasks.length);
    const { task } = fork;
    const code = tasks.map(({ items }) => new Set(sitesIn(items).map(({ instr }) => instr)));
    const arms = tasks.map(() => flow.newBlock(runs));
    const exit = flow.newBlock(runs * tasks.length);
    task.emit("switch", "i64", [], [fork.index], {
      targets: arms,
      cases: arms.slice(1).map((_, index) => BigInt(index + 1)),
      weights: arms.map(() => runs),
    });
    const results = new Map<Reg, Result>();
    for (const [index, piece] of pieces.entries()) {
      const own = at(code, index);
      task.resume(at(arms, index));
      for (const [reg, result] of results) {
        if (this.isRead(reg, (reader) => own.has(reader)))
          task.emit("mov", result.type, [reg], [fork.get(task, result)]);
      }
      forgetChecks(piece);
      task.goTo(piece.entry, piece.end);
      for (const reg of [...own].flatMap(({ dests }) => dests)) {
        if (!this.outlives(reg, [own])) continue;
        const result = fork.reserve(regType(this.fn, reg));
        results.set(reg, result);
        fork.put(task, result, reg);
      }
      task.goTo(exit);
    }
    fork.finish(
      BigInt(tasks.length),
      tasks.map(({ order }) => order),
    );
    const call = last(flow.instrs);
    for (const [reg, result] of results) {
      if (this.outlives(reg, code)) flow.emit("mov", result.type, [reg], [fork.get(flow, result)]);
    }
    return call;
  }

  private outlives(reg: Reg, code: readonly ReadonlySet<Instr>[]): boolean {
    const isOutside = (reader: Instr) => !code.some((own) => own.has(reader));
    return this.sizeInputs.has(reg) || this.isRead(reg, isOutside);
  }

  private isRead(reg: Reg, by: (reader: Instr) => boolean): boolean {
    return this.readers.get(reg)?.some(by) ?? false;
  }

  private copyOf(piece: Piece): Piece {
    const copies = cloneBlocks(this.fn, blocksOf(piece), FORKING_SHARE);
    this.fn.blocks.push(...copies.values());
    return {
      entry: must(copies.get(piece.entry), "copy"),
      end: must(copies.get(piece.end), "copy"),
    };
  }
}

function blocksOf({ entry }: Piece): Block[] {
  const blocks = new Set([entry]);
  for (const block of blocks) for (const next of successors(block)) blocks.add(next);
  return [...blocks];
}

/** An overlap check's promise is given for a depth of loop, which outlining changes. */
function forgetChecks(piece: Piece): void {
  for (const { instr } of sitesOf(blocksOf(piece))) {
    if (instr.memory?.checked) instr.memory = withoutCheck(instr.memory);
  }
}
