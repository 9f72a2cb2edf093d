/**
 * Context sensitivity by cloning. A small function that is not recursive is analysed afresh for each
 * chain of direct calls that leads to it, and any other once for all of its callers.
 */
import { reversePostorder } from "../../ir/cfg.ts";
import { evaluate } from "../../ir/evaluate.ts";
import type { Offsets } from "../../ir/footprint.ts";
import { directCallee } from "../../ir/instr.ts";
import type { Fn, Instr, Operand } from "../../ir/ir.ts";
import { isFloat, OPS } from "../../ir/ops.ts";
import type { CallGraph } from "../call-graph.ts";
import { Definitions } from "../definitions.ts";
import { type Pointer, PointsTo } from "./graph.ts";
import { valuesOf } from "./indices.ts";
import { strongUpdates } from "./strong-updates.ts";
import { LIBRARY_SUMMARIES, type Summary } from "./summaries.ts";
import { Walks } from "./walks.ts";

/** The most instructions that one call may bring in, those of the callee's own clones included. */
const MAX_CLONE_SIZE = 400;
/** How many operations may lie between a constant argument and a value that is worked out from it. */
const MAX_FOLDS = 6;

export function librarySummary({ name, attributes }: Fn): Summary | undefined {
  return attributes.includes("library") ? LIBRARY_SUMMARIES.get(name) : undefined;
}

export function chooseClones(graph: CallGraph): Set<Fn> {
  const sizes = new Map<Fn, number>();
  const cloned = new Set<Fn>();
  for (const fn of graph.bottomUp) {
    let size = 0;
    for (const { instrs } of fn.blocks) {
      size += instrs.length;
      for (const instr of instrs) {
        const callee = graph.named(directCallee(instr));
        // A callee that has no size yet is in a cycle with this function.
        if (callee && (cloned.has(callee) || !sizes.has(callee)))
          size += sizes.get(callee) ?? Infinity;
      }
    }
    sizes.set(fn, size);
    if (size <= MAX_CLONE_SIZE && !librarySummary(fn)) cloned.add(fn);
  }
  return cloned;
}

/** What all the contexts of a function share. */
export class Body {
  /** Each after those that define its operands, except for phis. */
  readonly instrs: Instr[] = [];
  readonly defs: Definitions;
  /** These two are only for location sets. */
  readonly walks: Walks | undefined;
  readonly storedValues: ReadonlyMap<Instr, Operand> | undefined;
  private readonly values = new Map<Operand, Offsets>();

  constructor(
    readonly fn: Fn,
    locationSets = false,
  ) {
    for (const block of reversePostorder(fn))
      for (const instr of block.instrs) this.instrs.push(instr);
    this.defs = new Definitions(fn);
    this.walks = locationSets ? new Walks(fn) : undefined;
    this.storedValues = locationSets ? strongUpdates(fn, this.defs) : undefined;
  }

  valuesOf(index: Operand): Offsets {
    const values = this.values.get(index) ?? valuesOf(this.defs, index);
    this.values.set(index, values);
    return values;
  }
}

export interface Touch {
  readonly how: "reads" | "writes";
  readonly pointer: Pointer | undefined;
  readonly size: number;
}

/** A load, a store or a call, in one context. */
export interface Site {
  readonly instr: Instr;
  readonly touches: Touch[];
  readonly callees: Context[];
  /** Of a call. */
  args?: readonly (Pointer | undefined)[];
  entersHost?: boolean;
  readsEverything?: boolean;
  frees?: boolean;
}

export class Context {
  readonly params: readonly PointsTo[];
  readonly result = new PointsTo();
  readonly sites: Site[] = [];

  /** `callers` are the calls that led here since the last function that was not cloned, latest first. */
  constructor(
    readonly body: Body,
    readonly callers: readonly Instr[],
    private readonly caller?: Context,
  ) {
    this.params = body.fn.params.map(() => new PointsTo());
  }

  /** A clone knows what its caller passed, such as the size that reaches an allocator's wrapper. */
  valuesOf(integer: Operand): Offsets {
    const passed = this.argumentFor(integer);
    return this.caller && passed !== undefined
      ? this.caller.valuesOf(passed)
      : this.body.valuesOf(integer);
  }

  /** The integer's value, if what the callers passed makes it a constant. */
  constantOf(integer: Operand, folds = 0): bigint | undefined {
    if (typeof integer === "bigint") return integer;
    const passed = this.argumentFor(integer);
    if (passed !== undefined) return this.caller?.constantOf(passed, folds);
    const instr = this.body.defs.of(integer);
    if (!instr || OPS[instr.op].kind !== "pure" || folds >= MAX_FOLDS) return undefined;
    if (instr.slot || instr.op === "undef" || isFloat(instr.type)) return undefined;
    const args = instr.args.flatMap((arg) => this.constantOf(arg, folds + 1) ?? []);
    return args.length === instr.args.length ? evaluate(instr, args) : undefined;
  }

  private argumentFor(integer: Operand): Operand | undefined {
    const { params, regTypes } = this.body.fn;
    const index = typeof integer === "number" ? params.indexOf(integer) : -1;
    const [call] = this.callers;
    const agrees =
      index >= 0 && params.every((param, i) => call?.argTypes?.[i] === regTypes[param]);
    return agrees ? call?.args[index + 1] : undefined;
  }
}
