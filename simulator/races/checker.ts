/**
 * The race checker. It watches one untimed run, and finds every byte that one task writes and another
 * uses where some schedule would let the two overlap.
 */
import { HOST_FORK } from "../../compiler/ir/fork.ts";
import { isLibraryAllocator } from "../../compiler/ir/function.ts";
import { directCallee, isReg, isSymbol } from "../../compiler/ir/instr.ts";
import type { Bits, Block, Fn, Instr, Operand, Position } from "../../compiler/ir/ir.ts";
import { last, must } from "../../compiler/ir/support.ts";
import { isHostCall } from "../host/index.ts";
import { STACK_TOP } from "../loader/address-space.ts";
import type { Image } from "../loader/image.ts";
import type { Memory } from "../loader/memory.ts";
import type { Observer } from "../observer.ts";
import type { Activation } from "../reference/activation.ts";
import { type AllocatorCall, Heap, POINTER_BYTES } from "./heap.ts";
import { type Access, Shadow } from "./shadow.ts";
import { TaskTree } from "./task-tree.ts";
import { Uses } from "./uses.ts";

export interface Race {
  /** In the order of the sequential program. */
  readonly accesses: readonly [RacingAccess, RacingAccess];
  readonly object: RacedObject | undefined;
}

export interface RacingAccess extends Pick<Access, "kind" | "function"> {
  readonly position: Position | undefined;
}

export type RacedObject =
  | { readonly kind: "global"; readonly name: string; readonly offset: number }
  | { readonly kind: "heap"; readonly position: Position | undefined; readonly offset: number }
  | { readonly kind: "local"; readonly function: string };

type Site = Pick<Access, "site" | "function">;

interface Frame {
  readonly fn: Fn;
  /** For a function of the library, the program's call that led to it. */
  readonly caller: Site | undefined;
  readonly allocating: AllocatorCall | undefined;
  /** The allocator keeps its own state safe, so only the blocks that it hands out are watched. */
  readonly isInAllocator: boolean;
  activation?: Activation;
  uses?: Uses;
}

export const MAX_RACES = 20;
/** An unmapped address that stands for files, streams and the clock. */
const HOST_STATE = 0;

export class RaceChecker implements Observer {
  /** One for each pair of source positions. */
  readonly races = new Map<string, Race>();
  private readonly frames: Frame[] = [];
  private readonly tasks = new TaskTree();
  private readonly shadow = new Shadow(this.tasks, (...race) => this.report(...race));
  private guest: { image: Image; heap: Heap } | undefined;
  /** Nothing is known of the stack below this. */
  private deepest = STACK_TOP;
  /** As the last return left it. */
  private stackPointer = STACK_TOP;

  loaded(image: Image, memory: Memory): void {
    this.guest = { image, heap: new Heap(memory) };
  }

  entered(fn: Fn, _: number, args: readonly (Bits | undefined)[]): void {
    const parent = this.frames.at(-1);
    const caller = parent && fn.attributes.includes("library") ? siteOf(parent) : undefined;
    const allocates = !parent?.isInAllocator && isLibraryAllocator(fn);
    const position = caller?.site.position;
    const allocating = allocates ? { name: fn.name, args, position } : undefined;
    const isInAllocator = allocates || (parent?.isInAllocator ?? false);
    this.frames.push({ fn, caller, allocating, isInAllocator });
  }

  left(result: Bits | undefined): void {
    const { allocating, activation } = must(this.frames.pop(), "frame");
    if (allocating && result !== undefined) this.allocated(allocating, result);
    this.stackPointer = must(activation, "activation").entryStackPointer;
  }

  forked(_: Instr, __: number, order: readonly bigint[] | undefined): void {
    this.tasks.fork(order);
  }

  taskStarted(): void {
    this.tasks.startTask();
  }

  /** The next task gets the same stack. */
  taskEnded(): void {
    const { deepest, stackPointer } = this;
    if (deepest < stackPointer) this.shadow.forget(deepest, stackPointer - deepest);
    this.deepest = Math.max(deepest, stackPointer);
  }

  joined(): void {
    this.tasks.join();
    if (this.tasks.running === 0) this.shadow.forgetAll();
  }

  executing(instr: Instr, activation: Activation): void {
    const frame = last(this.frames);
    frame.activation = activation;
    if (this.tasks.running === 0 || frame.isInAllocator) return;
    frame.uses ??= new Uses(
      activation,
      (operand) => this.bitsOf(operand),
      ({ access, address, size }) => this.shadow.read(access, this.noted(address), size),
    );
    frame.uses.step(instr);
  }

  reached(block: Block): void {
    last(this.frames).uses?.enter(block);
  }

  accessed(instr: Instr, address: number): void {
    const { uses } = last(this.frames);
    const { size, spillSlot } = must(instr.memory, "memory access");
    if (!uses || spillSlot !== undefined) return;
    if (instr.op === "store") this.shadow.write(this.access("write"), this.noted(address), size);
    else uses.loaded(instr, { access: this.access("read"), address, size });
  }

  calling(instr: Instr): void {
    const name = directCallee(instr) ?? "";
    if (last(this.frames).uses && isHostCall(name) && name !== HOST_FORK) {
      this.shadow.write(this.access("hostCall"), HOST_STATE, 1);
    }
  }

  /** To allocate or to free a block is to write all of it. */
  private allocated(call: AllocatorCall, result: Bits): void {
    const { freed, made, stored } = must(this.guest, "guest").heap.returned(call, result);
    if (this.tasks.running === 0) return;
    if (stored) this.shadow.write(this.access("write"), this.noted(stored), POINTER_BYTES);
    if (freed) this.shadow.writeBlock(this.access("free"), freed.start, freed.size);
    if (!made) return;
    this.shadow.forget(made.start, made.size);
    this.shadow.writeBlock(this.access("allocation"), made.start, made.size);
  }

  private access(kind: Access["kind"]): Access {
    const { site, function: name } = siteOf(last(this.frames));
    return { kind, task: this.tasks.running, site, function: name };
  }

  private noted(address: number): number {
    this.deepest = Math.min(this.deepest, address);
    return address;
  }

  private bitsOf(operand: Operand): Bits {
    if (isReg(operand)) return must(last(this.frames).activation, "activation").read(operand).bits;
    return isSymbol(operand) ? must(this.guest, "guest").image.addressOf(operand) : operand;
  }

  private report(earlier: Access, later: Access, address: number): void {
    if (this.races.size === MAX_RACES) return;
    const accesses = [racing(earlier), racing(later)] as const;
    const key = accesses
      .map(
        ({ kind, function: name, position }) =>
          `${kind} ${position?.file ?? name}:${position?.line}`,
      )
      .sort()
      .join();
    if (!this.races.has(key)) this.races.set(key, { accesses, object: this.objectAt(address) });
  }

  private objectAt(address: number): RacedObject | undefined {
    const { image, heap } = must(this.guest, "guest");
    if (address === HOST_STATE) return undefined;
    if (address < STACK_TOP) {
      const owner = this.frames.findLast(
        ({ activation }) => address < (activation?.entryStackPointer ?? 0),
      );
      return owner && { kind: "local", function: owner.fn.name };
    }
    for (const { name, size } of image.program.globals) {
      const offset = address - Number(image.addressOf({ symbol: name, offset: 0 }));
      if (offset >= 0 && offset < size) return { kind: "global", name, offset };
    }
    const block = heap.blockAt(address);
    return block && { kind: "heap", position: block.position, offset: address - block.start };
  }
}

function siteOf({ fn, caller, activation }: Frame): Site {
  return caller ?? { site: must(activation?.instr, "instruction"), function: fn.name };
}

function racing({ kind, site, function: name }: Access): RacingAccess {
  return { kind, function: name, position: site.position };
}
