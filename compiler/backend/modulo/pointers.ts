/**
 * Keeps steadily moving values out of the rotating registers, which are stacked ones and so cost
 * spills and fills around calls.
 */
import type { Reg } from "../../ir/ir.ts";
import { at } from "../../ir/support.ts";
import { ADD_IMMEDIATE_BITS, POST_INCREMENT_BITS } from "../../target/encoding.ts";
import { fitsSigned } from "../../target/op-class.ts";
import { fileOfType } from "../../target/registers.ts";
import {
  type Body,
  finalReads,
  finalVariables,
  findWriters,
  type Input,
  isRead,
  type Operation,
  readsOf,
  removeDeadOperations,
  type Variable,
} from "./body.ts";

/**
 * Gives each access with a short stride a pointer of its own, which it steps itself. It is then free
 * to stand in any stage. Takes the registers that it needs from `spare`.
 */
export function postIncrementAccesses(body: Body, spare: Reg[]): void {
  const writers = findWriters(body.operations);
  const taken = new Set<Reg>();
  const changes: { access: Operation; stride: bigint; pointer: Variable }[] = [];
  for (const access of body.operations) {
    const stride = access.stream?.stride;
    const plain = !access.guard && access.args.length === (access.stream?.stores ? 2 : 1);
    if (!plain || !stride || !fitsSigned(stride, POST_INCREMENT_BITS)) continue;
    const initial = firstAddress(at(access.args, 0), writers);
    if (!initial || !fitsSigned(initial.plus, ADD_IMMEDIATE_BITS)) continue;
    const fixed = initial.plus === 0n && !taken.has(initial.reg) ? initial.reg : spare.pop();
    if (fixed === undefined) continue;
    taken.add(fixed);
    changes.push({ access, stride, pointer: { type: "ptr", fixed, initial } });
  }
  for (const { access, stride, pointer } of changes) {
    access.args[0] = { variable: pointer, back: 1 };
    access.args.push(stride);
    access.dests.push(pointer);
  }
  removeDeadOperations(body);
}

/** In the first iteration, if it is a constant away from a register that the loop steps. */
function firstAddress(
  address: Input,
  writers: ReadonlyMap<Variable, readonly Operation[]>,
): { reg: Reg; plus: bigint } | undefined {
  if (!isRead(address) || address.variable.fixed !== undefined) return undefined;
  const reg = address.variable.initial?.reg;
  if (address.back === 1) return reg === undefined ? undefined : { reg, plus: 0n };
  const [writer, another] = writers.get(address.variable) ?? [];
  if (!writer || another || writer.guard || writer.kind !== "alu") return undefined;
  const step = writer.instr.op === "mov" ? 0n : writer.instr.op === "add" && writer.args[1];
  if (typeof step !== "bigint") return undefined;
  const from = firstAddress(at(writer.args, 0), writers);
  return from && { reg: from.reg, plus: from.plus + step };
}

/**
 * Leaves a counter or a sum in one register where that adds no recurrence: it has one other reader
 * at most, and none wants the old value once the new one is there. One that is wanted after the loop
 * cannot then run ahead of the exit test, which matters unless the loop is `counted`.
 */
export function fixAccumulators({ operations, exits }: Body, counted: boolean, spare: Reg[]): void {
  const results = finalVariables(exits);
  const taken = new Set<Reg | undefined>();
  for (const { dests } of operations) for (const { fixed } of dests) taken.add(fixed);
  for (const [variable, writers] of findWriters(operations)) {
    const home = variable.initial?.reg;
    if (variable.fixed !== undefined || home === undefined || writers.length > 1) continue;
    const writer = at(writers, 0);
    if (!reads(writer, variable)) continue;
    const readers = operations.filter((each) => reads(each, variable));
    if (readers.length > (counted || !results.has(variable) ? 2 : 1)) continue;
    const isLater = (each: Operation) => operations.indexOf(each) > operations.indexOf(writer);
    const laterReads = finalReads(exits.filter(({ jump }) => isLater(jump)));
    for (const reader of readers) if (isLater(reader)) readsOf(reader, laterReads);
    if (laterReads.some((read) => read.variable === variable && read.back)) continue;
    // An exit that copies another value there could do so before it has copied this one out.
    const isContested = exits.some(({ results }) => {
      const holder = results.get(home)?.variable ?? variable;
      return holder !== variable && [...results.values()].some((r) => r.variable === variable);
    });
    if (!taken.has(home) && !isContested) variable.fixed = home;
    else if (fileOfType(variable.type) === "integer") variable.fixed = spare.pop();
  }
}

function reads({ guard, args }: Operation, variable: Variable): boolean {
  for (const arg of args) if (isRead(arg) && arg.variable === variable) return true;
  return guard?.variable === variable;
}
