import type { Fn, Global, Instr, Program } from "../ir/ir.ts";
import type { Definition } from "../ir/symbols.ts";
import type { FunctionNotes } from "./notes.ts";

/** A translation unit, with what only the linker needs to know of it. */
export interface ObjectUnit extends Program {
  readonly constructors?: readonly Hook[];
  readonly destructors?: readonly Hook[];
  readonly aliases?: readonly Alias[];
  /** How each call of a function that is defined elsewhere passes its arguments. */
  readonly externalCalls?: ReadonlyMap<Instr, Passing>;
  /** Each function's notes, made when they are asked for. */
  readonly notes?: ReadonlyMap<Fn, () => FunctionNotes>;
  /** What the source calls each global. */
  readonly globalNames?: ReadonlyMap<Global, string>;
}

/** A function that runs before or after `main`. */
export interface Hook {
  readonly fn: Fn;
  readonly priority: number;
}

/** A second public name for a definition. */
export interface Alias {
  readonly name: string;
  readonly weak: boolean;
  readonly target: Definition;
}

/** `aggregates` is like `scalars`, with the address of a struct among them. */
export type Passing = "scalars" | "aggregates" | "variadic";
