/**
 * One iteration of a loop, with its registers split into variables. Each iteration has its own copy
 * of a rotating variable, so only true dependences are left between iterations.
 */
import type { Bits, Block, Instr, Reg, SymbolRef, Type } from "../../ir/ir.ts";
import { hasEffect } from "../../ir/ops.ts";
import type { OpClass } from "../../target/op-class.ts";
import type { Mobility } from "../speculation.ts";
import type { Stream } from "./streams.ts";

export interface Variable {
  readonly type: Type;
  /** The register that all iterations share. Without one, it rotates. */
  fixed: Reg | undefined;
  /** What the first iteration finds in it: a register plus a constant, or a constant alone. */
  initial: { readonly reg: Reg | undefined; readonly plus: bigint } | undefined;
}

export interface Read {
  readonly variable: Variable;
  /** 1 for the value that the iteration before left. */
  readonly back: 0 | 1;
}

export type Input = Read | Bits | SymbolRef;

export interface Operation {
  /** Its operation and details, which are the loop's own until they differ. The operands are below. */
  instr: Instr;
  readonly kind: OpClass;
  readonly dests: Variable[];
  readonly args: Input[];
  guard: Read | undefined;
  /** Whether it may run in an iteration that the program never reaches. */
  readonly mobility: Mobility;
  readonly stream: Stream | undefined;
}

export interface Exit {
  /** A jump among the operations. With no target, the loop is left when this one is not taken. */
  readonly jump: Operation;
  readonly target: Block | undefined;
  readonly weight: number;
  /** The registers that the loop has changed and that are wanted afterwards. */
  readonly results: ReadonlyMap<Reg, Read>;
  /** True after the last iteration if that left here. The last exit needs none. */
  taken: Read | undefined;
}

export interface Body {
  operations: Operation[];
  readonly exits: readonly Exit[];
}

export function newVariable(type: Type): Variable {
  return { type, fixed: undefined, initial: undefined };
}

export function now(variable: Variable): Read {
  return { variable, back: 0 };
}

export function isRead(input: Input | undefined): input is Read {
  return typeof input === "object" && "variable" in input;
}

export function withGuard(operation: Operation, guard: Read | undefined): Operation {
  const { instr, kind, dests, args, mobility, stream } = operation;
  return { instr, kind, dests, args, guard, mobility, stream };
}

/** Adds to `reads`, if that is given. */
export function readsOf({ guard, args }: Operation, reads: Read[] = []): Read[] {
  if (guard) reads.push(guard);
  for (const arg of args) if (isRead(arg)) reads.push(arg);
  return reads;
}

/** What is read once the loop has ended. */
export function finalReads(exits: readonly Exit[]): Read[] {
  const reads: Read[] = [];
  for (const { results, taken } of exits) {
    for (const read of results.values()) reads.push(read);
    if (taken) reads.push(taken);
  }
  return reads;
}

export function finalVariables(exits: readonly Exit[]): Set<Variable> {
  const variables = new Set<Variable>();
  for (const { variable } of finalReads(exits)) variables.add(variable);
  return variables;
}

/** Each variable's writers, in order. */
export function findWriters(operations: readonly Operation[]): Map<Variable, Operation[]> {
  const writers = new Map<Variable, Operation[]>();
  for (const operation of operations) {
    for (const dest of operation.dests) {
      const earlier = writers.get(dest);
      if (earlier) earlier.push(operation);
      else writers.set(dest, [operation]);
    }
  }
  return writers;
}

/** The operations that the values of `reads` come from, over any number of iterations. */
export function sliceOf(operations: readonly Operation[], reads: readonly Read[]): Set<Operation> {
  const writers = findWriters(operations);
  const slice = new Set<Operation>();
  const pending = reads.slice();
  for (let read = pending.pop(); read; read = pending.pop()) {
    for (const writer of writers.get(read.variable) ?? []) {
      if (slice.has(writer)) continue;
      slice.add(writer);
      readsOf(writer, pending);
    }
  }
  return slice;
}

export function removeDeadOperations(body: Body, alsoWanted: readonly Read[] = []): void {
  const wanted = finalReads(body.exits);
  for (const read of alsoWanted) wanted.push(read);
  for (const each of body.operations) if (hasEffect(each.instr)) readsOf(each, wanted);
  const needed = sliceOf(body.operations, wanted);
  body.operations = body.operations.filter((each) => needed.has(each) || hasEffect(each.instr));
}
