/** The memory that instructions touch, with all that they call, and what must stay in order. */
import { successors, terminator } from "../../ir/cfg.ts";
import type { Footprint } from "../../ir/footprint.ts";
import { directCallee } from "../../ir/instr.ts";
import type { Block, Fn, Instr, Operand, Program } from "../../ir/ir.ts";
import { at } from "../../ir/support.ts";
import { CallGraph } from "../call-graph.ts";
import { Definitions } from "../definitions.ts";
import { ARENA } from "../points-to/summaries.ts";
import { Failures } from "./failures.ts";
import { isFresh, Roots, type Routines } from "./roots.ts";

const ALLOCATORS = ["malloc", "calloc", "aligned_alloc", "memalign"];
const BLOCK_ROUTINES = ["memcpy", "memmove", "memset"];

export interface Touch {
  readonly access: Instr;
  readonly writes: boolean;
  readonly footprint: Footprint | undefined;
  /** Absent where the access is made by a callee. */
  readonly pointer?: Operand;
  /** Absent where it may touch all of its object. */
  readonly size?: Operand;
}

export class Touches implements Routines {
  readonly graph: CallGraph;
  private readonly failures: Failures;
  private readonly exposed = new Map<Fn, Touch[]>();
  private readonly ordinary = new Map<Fn, Block[]>();

  /** With `hidesFresh`, what a call makes for itself is no part of its effects. */
  constructor(
    program: Program,
    readonly hidesFresh: boolean,
  ) {
    this.graph = new CallGraph(program);
    this.failures = new Failures(program, this.graph);
  }

  allocates(call: Instr): boolean {
    return ALLOCATORS.includes(this.routine(call));
  }

  isSummarised(call: Instr): boolean {
    return this.allocates(call) || ["free", ...BLOCK_ROUTINES].includes(this.routine(call));
  }

  of(instr: Instr): Touch[] {
    const callee = this.callee(instr);
    if (!callee) return this.direct(instr);
    return [...this.reachedFrom(callee)].flatMap((fn) => this.exposedBy(fn));
  }

  /** Something that the function does and no task may: output, or a call that cannot be followed. */
  sideEffect(fn: Fn): Instr | undefined {
    const isOrdered = (instr: Instr): boolean => {
      if (instr.op === "call") return !this.graph.named(directCallee(instr));
      return instr.memory?.volatile === true || instr.op.startsWith("region");
    };
    const leadsToOne = (instr: Instr): boolean => {
      const callee = this.callee(instr);
      if (!callee?.attributes.includes("library")) return isOrdered(instr);
      return this.instrsFrom(callee).some(isOrdered);
    };
    return this.instrsFrom(fn).find(leadsToOne);
  }

  /** The blocks of a function, less those that end the program because memory has run out. */
  ordinaryBlocks(fn: Fn): Block[] {
    const known = this.ordinary.get(fn);
    if (known) return known;
    const defs = new Definitions(fn);
    const blocks = new Set([at(fn.blocks, 0)]);
    for (const block of blocks) {
      const failure = this.failureOf(block, defs);
      for (const next of successors(block))
        if (next !== failure || !this.failures.isFatal(fn, next)) blocks.add(next);
    }
    const ordinary = fn.blocks.filter((block) => blocks.has(block));
    this.ordinary.set(fn, ordinary);
    return ordinary;
  }

  fatalBlocks(fn: Fn): Block[] {
    const ordinary = new Set(this.ordinaryBlocks(fn));
    return fn.blocks.filter((block) => !ordinary.has(block) && this.failures.isFatal(fn, block));
  }

  reachedFrom(fn: Fn): Set<Fn> {
    const reached = new Set([fn]);
    for (const each of reached)
      for (const callee of this.instrsOf(each).flatMap((instr) => this.callee(instr) ?? []))
        reached.add(callee);
    return reached;
  }

  /** Where the block goes if it finds that an allocation has failed. */
  private failureOf(block: Block, defs: Definitions): Block | undefined {
    const { op, args, targets } = terminator(block);
    const test = op === "branch" ? defs.of(args[0]) : undefined;
    const call = test?.op === "cmp" && test.args[1] === 0n ? defs.of(test.args[0]) : undefined;
    if (!call || !this.allocates(call)) return undefined;
    return targets[["eq", "ne"].indexOf(test?.condition ?? "")];
  }

  private instrsOf(fn: Fn): Instr[] {
    return this.ordinaryBlocks(fn).flatMap(({ instrs }) => instrs);
  }

  private instrsFrom(fn: Fn): Instr[] {
    return [...this.reachedFrom(fn)].flatMap((each) => this.instrsOf(each));
  }

  private exposedBy(fn: Fn): Touch[] {
    const known = this.exposed.get(fn);
    if (known) return known;
    const roots = new Roots(fn, this);
    const touches = this.instrsOf(fn)
      .flatMap((instr) => this.direct(instr))
      .filter(({ pointer = 0n }) => !this.hidesFresh || !roots.of(pointer).every(isFresh))
      .map(({ access, writes, footprint }) => ({ access, writes, footprint }));
    this.exposed.set(fn, touches);
    return touches;
  }

  private direct(access: Instr): Touch[] {
    const { op, args, memory, footprints } = access;
    if (memory) {
      const place = { pointer: at(args, 0), size: BigInt(memory.size) };
      return [{ access, writes: op === "store", footprint: memory.tag?.footprint, ...place }];
    }
    const routine = this.routine(access);
    const touch = (writes: boolean, pointer = 0n as Operand, size?: Operand): Touch => {
      const spans = footprints?.[writes ? "writes" : "reads"];
      const footprint = spans?.filter(({ object }) => object !== ARENA.name);
      return { access, writes, footprint: footprint?.[0] && footprint, pointer, size };
    };
    if (routine === "free") return [touch(true, args[1])];
    if (!BLOCK_ROUTINES.includes(routine)) return [];
    const source = routine === "memset" ? [] : [touch(false, args[2], args[3])];
    return [...source, touch(true, args[1], args[3])];
  }

  /** The function whose body says what a call does. */
  private callee(instr: Instr): Fn | undefined {
    return this.isSummarised(instr) ? undefined : this.graph.named(directCallee(instr));
  }

  /** A program may define a function of its own under the name of one of the library's. */
  private routine(call: Instr): string {
    const fn = this.graph.named(directCallee(call));
    return fn?.attributes.includes("library") && call.args.length > 1 ? fn.name : "";
  }
}
