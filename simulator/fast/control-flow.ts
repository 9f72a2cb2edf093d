/**
 * Turns a control-flow graph into WebAssembly's nested blocks and loops. The strongly connected
 * components of a region are laid out in topological order, each reached by a forward branch; one
 * with a cycle is a loop, whose body is a region once the edges to its header are set aside. Only a
 * loop with several entries needs a dispatch, and the loops inside it stay plain.
 */
import { entryBlock } from "../../compiler/ir/function.ts";
import type { Block } from "../../compiler/ir/ir.ts";
import { isTerminator } from "../../compiler/ir/ops.ts";
import { append, at, must } from "../../compiler/ir/support.ts";
import type { Routine } from "../loader/routine.ts";
import { kernelKind, type Loop, PASSES_BETWEEN_PAUSES } from "./kernels.ts";
import type { Runtime } from "./runtime.ts";
import {
  branch,
  branchIf,
  type Code,
  END,
  Label,
  type Local,
  loop,
  openBlock,
  openLoop,
  seldom,
  UNREACHABLE,
  when,
} from "./wasm/code.ts";
import type { Func } from "./wasm/module.ts";
import { i32 } from "./wasm/numeric.ts";
import { outline } from "./wasm/outline.ts";

type Edges = (block: Block) => readonly Block[];
type EmitBlock = (block: Block) => void;

/** A loop that is being emitted as a function. It announces the block for which it leaves. */
interface Kernel {
  readonly members: ReadonlySet<Block>;
  readonly end: Label;
  readonly exits: Set<Block>;
}

/** The block that `block` falls into, if it has no terminator. */
export function fallsInto(routine: Routine, block: Block): Block | undefined {
  return block.instrs.findLast(isTerminator) ? undefined : routine.after(block);
}

export class ControlFlow {
  private readonly successors = new Map<Block, Block[]>();
  private readonly predecessors = new Map<Block, Block[]>();
  /** Where a branch to each block goes, from the code that is being emitted. */
  private readonly labels = new Map<Block, Label>();
  /** The entries of loops that have several. */
  private readonly dispatched = new Set<Block>();
  /** Tells such a loop which entry is meant. */
  private readonly destination: Local;
  private kernel: Kernel | undefined;

  /** `resumed` are the blocks at which the function may be entered again, once they are announced. */
  constructor(
    private readonly runtime: Runtime,
    private readonly routine: Routine,
    private readonly func: Func,
    private readonly resumed: ReadonlySet<Block>,
    private readonly kernelsMayCall: () => boolean,
  ) {
    this.destination = func.local("i32");
    const reached = new Set([entryBlock(routine.fn)]);
    for (const block of reached) {
      const targets = new Set<Block>();
      for (const instr of block.instrs) for (const target of instr.targets) targets.add(target);
      const next = fallsInto(routine, block);
      if (next) targets.add(next);
      this.successors.set(block, [...targets]);
      for (const target of targets) {
        reached.add(target);
        append(this.predecessors, target, block);
      }
    }
  }

  /** Emits the reachable blocks. The code of each must end in a branch, return or trap. */
  layOut(emitBlock: EmitBlock): void {
    const all = new Set(this.successors.keys());
    this.region(all, entryBlock(this.routine.fn), false, emitBlock);
  }

  goTo(target: Block): Code {
    const { kernel } = this;
    if (kernel && !kernel.members.has(target)) {
      kernel.exits.add(target);
      return [this.announce(target), branch(kernel.end)];
    }
    return [this.dispatched.has(target) && this.announce(target), branch(this.labelOf(target))];
  }

  announce(target: Block): Code {
    return this.destination.set(i32.const(target.id));
  }

  private labelOf(block: Block): Label {
    return must(this.labels.get(block), "label");
  }

  private region(
    blocks: ReadonlySet<Block>,
    head: Block,
    isLoop: boolean,
    emitBlock: EmitBlock,
  ): void {
    const inside = (from: Block, to: Block): boolean =>
      blocks.has(from) && blocks.has(to) && !(isLoop && to === head);
    const forward: Edges = (from) =>
      (this.successors.get(from) ?? []).filter((to) => inside(from, to));
    const backward: Edges = (to) =>
      (this.predecessors.get(to) ?? []).filter((from) => inside(from, to));
    const parts = components(head, forward, backward).map((members) => {
      const label = new Label();
      const entries = this.entriesOf(members);
      for (const entry of entries) {
        if (!(isLoop && entry === head)) this.labels.set(entry, label);
        if (entries.length > 1) this.dispatched.add(entry);
      }
      return { members, label, header: heaviest(entries) };
    });
    const sideEntries = this.entriesOf(blocks).filter((entry) => entry !== head);
    const dispatch = sideEntries.map((entry) => branchIf(this.isMeant(entry), this.labelOf(entry)));
    const { func } = this;
    func.emit([parts.map(({ label }) => openBlock(label)).reverse(), dispatch]);
    for (const { members, header } of parts) {
      func.emit(END);
      if (members.size === 1 && !forward(header).includes(header)) emitBlock(header);
      else this.layOutLoop({ header, members }, emitBlock);
    }
  }

  private layOutLoop(cycle: Loop, emitBlock: EmitBlock): void {
    const predecessorsOf = (block: Block) => this.predecessors.get(block) ?? [];
    const kind =
      !this.kernel && kernelKind(cycle, { predecessorsOf, mayCall: this.kernelsMayCall });
    if (kind) this.outlineLoop(cycle, kind === "pausing", emitBlock);
    else this.loop(cycle, emitBlock);
  }

  private loop({ header, members }: Loop, emitBlock: EmitBlock, eachPass?: Code): void {
    const again = new Label();
    this.labels.set(header, again);
    this.func.emit([openLoop(again), eachPass]);
    this.region(members, header, true, emitBlock);
    this.func.emit(END);
  }

  private outlineLoop(cycle: Loop, pauses: boolean, emitBlock: EmitBlock): void {
    const { runtime, func } = this;
    const kernel = { members: cycle.members, end: new Label(), exits: new Set<Block>() };
    this.kernel = kernel;
    const call = outline(runtime.module, runtime.state, func, () => {
      func.emit(openBlock(kernel.end));
      this.loop(cycle, emitBlock, pauses && this.pause(cycle.header, kernel.end));
      func.emit(END);
    });
    this.kernel = undefined;
    const onward = [...kernel.exits].map((exit) => when(this.isMeant(exit), this.goTo(exit)));
    if (pauses) func.emit(loop((again) => [call, onward, branch(again)]));
    else func.emit([call, onward, UNREACHABLE]);
  }

  /** Every pass but the first starts at the header. The count is scratch, so zero at each call. */
  private pause(header: Block, end: Label): Code {
    const passes = this.func.local("i32", true);
    const isDue = i32.gt(
      passes.tee(i32.add(passes.get, i32.const(1))),
      i32.const(PASSES_BETWEEN_PAUSES),
    );
    return when(seldom(isDue), [this.announce(header), branch(end)]);
  }

  private isMeant(block: Block): Code {
    return i32.eq(this.destination.get, i32.const(block.id));
  }

  private entriesOf(blocks: ReadonlySet<Block>): Block[] {
    const entry = entryBlock(this.routine.fn);
    if (blocks.size === 1) return [...blocks];
    return [...blocks].filter(
      (block) =>
        block === entry ||
        this.resumed.has(block) ||
        this.predecessors.get(block)?.some((from) => !blocks.has(from)),
    );
  }
}

function heaviest(blocks: readonly Block[]): Block {
  return blocks.reduce((best, block) => (block.weight > best.weight ? block : best), at(blocks, 0));
}

/** The strongly connected components that `root` reaches, in topological order (Kosaraju). */
function components(root: Block, forward: Edges, backward: Edges): Set<Block>[] {
  const placed = new Set<Block>();
  const found: Set<Block>[] = [];
  for (const leader of postorder(root, forward).reverse()) {
    if (placed.has(leader)) continue;
    const members = new Set([leader]);
    for (const member of members) {
      placed.add(member);
      for (const from of backward(member)) if (!placed.has(from)) members.add(from);
    }
    found.push(members);
  }
  return found;
}

function postorder(root: Block, edges: Edges): Block[] {
  const order: Block[] = [];
  const seen = new Set([root]);
  const stack = [{ block: root, pending: [...edges(root)] }];
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const next = top.pending.shift();
    if (!next) {
      order.push(top.block);
      stack.pop();
    } else if (!seen.has(next)) {
      seen.add(next);
      stack.push({ block: next, pending: [...edges(next)] });
    }
  }
  return order;
}
