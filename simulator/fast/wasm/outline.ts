/** Moves a part of a function into a function of its own. Their locals pass through memory. */
import type { Code, Local } from "./code.ts";
import { load, type State, store } from "./memory.ts";
import type { Func, Module } from "./module.ts";
import { i32 } from "./numeric.ts";

interface StandIn {
  readonly original: Local;
  readonly copy: Local;
  isWritten: boolean;
}

/**
 * What `emitPart` adds to `func` goes into the new function, and the result is its call. The part
 * must neither branch out nor return.
 */
export function outline(module: Module, state: State, func: Func, emitPart: () => void): Code {
  const part = module.declare([], []);
  const standIns = new Map<Local, StandIn>();
  func.diversion = {
    func: part,
    standIn(original, isWritten) {
      let standIn = standIns.get(original);
      if (!standIn) {
        standIn = { original, copy: part.local(original.type), isWritten };
        standIns.set(original, standIn);
      }
      standIn.isWritten ||= isWritten;
      return standIn.copy;
    },
  };
  emitPart();
  func.diversion = undefined;

  const inputs = [...standIns.values()]
    .filter(({ original }) => !original.isScratch)
    .map((standIn) => ({ ...standIn, address: state.table("i64", 1).address }));
  const outputs = inputs.filter(({ isWritten }) => isWritten);
  part.prepend(inputs.map(({ copy, address }) => restore(copy, address)));
  part.emit(outputs.map(({ copy, address }) => save(copy, address)));
  return [
    inputs.map(({ original, address }) => save(original, address)),
    part.call(),
    outputs.map(({ original, address }) => restore(original, address)),
  ];
}

export function save(local: Local, address: number): Code {
  return store(local.type, i32.const(0), local.get, address);
}

export function restore(local: Local, address: number): Code {
  return local.set(load(local.type, i32.const(0), address));
}
