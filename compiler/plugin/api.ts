/**
 * Version 1 of the interface between the compiler and a user's own pass. It shows a function in SSA
 * form, and allows edits to instructions but not to the control-flow graph. Later releases may add
 * members, and operations that a plugin has not seen.
 */

export const API_VERSION = 1;

/** The default export of a plugin's module. */
export interface Plugin<Knobs extends KnobValues = KnobValues> {
  readonly apiVersion: typeof API_VERSION;
  /** A word in camel case. It names the pass, and starts the names of its knobs. */
  readonly name: string;
  readonly description: string;
  /** `early` is after inlining, and `late`, the default, after the loop optimisations. */
  readonly stage?: Stage;
  /** `enabled` is added, and is true by default. */
  readonly knobs?: { readonly [Name in keyof Knobs]: Knob };
  /** Each counter's meaning. `edits` is added, and counted for you. */
  readonly counters?: Readonly<Record<string, string>>;
  /** Called for each function. It must not be async, nor depend on anything but its arguments. */
  run(fn: FunctionView, context: Context<Knobs>): void;
}

export type Stage = "early" | "late";
export type KnobValues = Readonly<Record<string, boolean | number | string>>;

export type Knob = { readonly description: string } & (
  | { readonly type: "boolean"; readonly default: boolean }
  | {
      readonly type: "integer" | "number";
      readonly default: number;
      readonly minimum: number;
      readonly maximum: number;
    }
  | { readonly type: "choice"; readonly default: string; readonly choices: readonly string[] }
);

export interface Context<Knobs extends KnobValues = KnobValues> {
  readonly knobs: Knobs;
  count(counter: string, amount?: number): void;
  /** Records why the pass declined an opportunity, for `compile --emit remarks`. */
  remark(where: Instruction, reason: string): void;
}

export interface FunctionView {
  readonly name: string;
  /** Whether it comes from the bundled C library. */
  readonly isLibrary: boolean;
  /** Each after those that dominate it. */
  readonly blocks: readonly Block[];
}

export interface Block {
  /** How often the training run entered it, or an estimate if there was none. */
  readonly weight: number;
  /** How many loops it is in. */
  readonly loopDepth: number;
  /** A copy of the list, which edits leave alone. Phis come first, and one exit last. */
  readonly instructions: readonly Instruction[];
  /** For a `branch`, where it goes if its operand is true, and then if it is false. */
  readonly successors: readonly Block[];
  dominates(other: Block): boolean;
}

export type Type = "i32" | "i64" | "ptr" | "f32" | "f64" | "pred";
export type Condition = "eq" | "ne" | "lt" | "le" | "gt" | "ge" | "ltu" | "leu" | "gtu" | "geu";

/** A constant is a `bigint`: a signed integer, or the bits of a float. */
export type Value = Register | Address | bigint;

/** There is one object for each register, so `===` compares them. */
export interface Register {
  readonly kind: "register";
  readonly type: Type;
  /** Absent for a parameter. */
  readonly definition: Instruction | undefined;
  /** The instructions that read it, once for each operand. */
  readonly uses: readonly Instruction[];
}

/** The address of a global or a function, plus a byte offset. */
export interface Address {
  readonly kind: "address";
  readonly symbol: string;
  readonly offset: number;
}

export interface Instruction {
  /** As `compile --emit ir` prints it: `add`, `load`, `call` and so on. */
  readonly op: string;
  /** The result's type; for `cmp`, `store`, `switch` and `ret`, the operand's. */
  readonly type: Type;
  readonly operands: readonly Value[];
  readonly result: Register | undefined;
  readonly block: Block;
  /** For `cmp`. */
  readonly condition: Condition | undefined;
  /** For `phi`, the block that each operand comes from. */
  readonly incoming: readonly Block[] | undefined;
  /** For `load` and `store`. */
  readonly access: { readonly size: number; readonly volatile: boolean } | undefined;
  /** Whether it may run anywhere that its operands are known: it cannot trap or touch memory. */
  readonly isPure: boolean;
  readonly position: { readonly file: string; readonly line: number } | undefined;

  /** Adds an operation on values ahead of this instruction, and returns its result. */
  insertBefore(op: string, type: Type, operands: readonly Value[], details?: Details): Register;
  setOperand(index: number, value: Value): void;
  /** Makes all that read its result read `value` instead, and removes it. */
  replaceWith(value: Value): void;
  /** Nothing may read its result, and it may not be an exit. */
  remove(): void;
  moveBefore(other: Instruction): void;
}

export interface Details {
  /** For `cmp`. */
  readonly condition?: Condition;
  /** For a conversion, the operand's type. */
  readonly from?: Type;
  /** For `sext` and `zext`, how many low bits are extended. */
  readonly width?: 8 | 16 | 32;
}
