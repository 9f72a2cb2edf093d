/**
 * Drops the copies, and the repeated sums, that earlier passes put in to give the list scheduler a
 * second name for a value. With rotation, every iteration's value has a name of its own.
 */
import { sameOperand } from "../../ir/instr.ts";
import { at } from "../../ir/support.ts";
import { fileOfType } from "../../target/registers.ts";
import {
  type Body,
  finalReads,
  findWriters,
  type Input,
  isRead,
  now,
  type Operation,
  type Read,
  readsOf,
  type Variable,
} from "./body.ts";

export function removeCopies(body: Body): void {
  const writers = findWriters(body.operations);
  const isSettled = (variable: Variable): boolean => {
    const count = writers.get(variable)?.length ?? 0;
    return count === (variable.fixed === undefined ? 1 : 0);
  };
  const isPlain = (operation: Operation): boolean =>
    !operation.guard &&
    (operation.instr.op === "mov" || operation.instr.op === "add") &&
    operation.dests.every(isSettled) &&
    readsOf(operation).every(({ variable }) => isSettled(variable));
  const reads = finalReads(body.exits);
  for (const operation of body.operations) readsOf(operation, reads);
  const kept: Operation[] = [];
  for (const operation of body.operations) {
    const source = isPlain(operation) ? earlierValue(operation, kept) : undefined;
    const goes =
      source && isSettled(source.variable) && replace(at(operation.dests, 0), source, reads);
    if (!goes) kept.push(operation);
  }
  body.operations = kept;
}

function earlierValue(operation: Operation, earlier: readonly Operation[]): Read | undefined {
  const { instr, args, dests } = operation;
  if (instr.op === "mov") {
    const [source] = args;
    const file = fileOfType(at(dests, 0).type);
    return isRead(source) && fileOfType(source.variable.type) === file ? source : undefined;
  }
  const twin = earlier.find(
    (other) =>
      other.instr.op === "add" &&
      other.instr.type === instr.type &&
      !other.guard &&
      other.args.every((arg, i) => sameInput(arg, at(args, i))),
  );
  return twin && now(at(twin.dests, 0));
}

function sameInput(a: Input, b: Input): boolean {
  if (isRead(a) || isRead(b))
    return isRead(a) && isRead(b) && a.variable === b.variable && a.back === b.back;
  return sameOperand(a, b);
}

/** A variable has one initial value and reaches one iteration back, so not every copy can go. */
function replace(copy: Variable, source: Read, reads: readonly Read[]): boolean {
  const { variable, back } = source;
  if (variable.fixed !== undefined || (copy.initial && (back || variable.initial))) return false;
  variable.initial ??= copy.initial;
  for (const read of reads) {
    if (read.variable === copy) Object.assign(read, { variable, back: read.back || back });
  }
  return true;
}
