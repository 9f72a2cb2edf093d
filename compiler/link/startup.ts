/**
 * Constructors, destructors and `main`'s third parameter. A program that has any of them starts in
 * another of the library's functions, so that the rest do not pay for it.
 */
import { symbolRef } from "../ir/instr.ts";
import type { Global } from "../ir/ir.ts";
import { type Definition, isFunction } from "../ir/symbols.ts";
import type { Hook, ObjectUnit } from "./unit.ts";

/** It is in libc's `start.c`, and reads the tables. */
export const FULL_ENTRY = "__start_in_full";
const POINTER_BYTES = 8;

/** The tables that `FULL_ENTRY` needs, or none if the plain entry will do. */
export function startupTables(
  units: readonly ObjectUnit[],
  main: Definition | undefined,
): Global[] {
  const constructors = inOrder(units.flatMap((unit) => unit.constructors ?? []));
  const destructors = inOrder(units.flatMap((unit) => unit.destructors ?? [])).reverse();
  const takesEnvironment = main && isFunction(main) && main.params.length > 2;
  if (constructors.length + destructors.length === 0 && !takesEnvironment) return [];
  return [table("__constructors", constructors), table("__destructors", destructors)];
}

function inOrder(hooks: readonly Hook[]): Hook[] {
  return hooks.toSorted((a, b) => a.priority - b.priority);
}

/** Ends in a null pointer. */
function table(name: string, hooks: readonly Hook[]): Global {
  return {
    name,
    linkage: "external",
    size: (hooks.length + 1) * POINTER_BYTES,
    align: POINTER_BYTES,
    readOnly: true,
    bytes: new Uint8Array(hooks.length * POINTER_BYTES),
    relocations: hooks.map(({ fn }, i) => ({ at: i * POINTER_BYTES, target: symbolRef(fn.name) })),
  };
}
