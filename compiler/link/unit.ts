import type { Fn, Instr, Program } from "../ir/ir.ts";
import type { Definition } from "../ir/symbols.ts";

/** A translation unit, with what only the linker needs to know of it. */
export interface ObjectUnit extends Program {
  readonly constructors?: readonly Hook[];
  readonly destructors?: readonly Hook[];
  readonly aliases?: readonly Alias[];
  /** How each call of a function that is defined elsewhere passes its arguments. */
  readonly externalCalls?: ReadonlyMap<Instr, Passing>;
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
