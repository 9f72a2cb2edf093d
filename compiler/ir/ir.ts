/**
 * The one intermediate representation: three-address code over a control-flow graph, from the front
 * end's output down to bundled machine code. `ops.ts` says what each operation does, and
 * `verify/` lists the invariants of each form.
 */
import type { MemoryAccess } from "./access.ts";
import type { CallFootprints, IndexRange } from "./footprint.ts";
import type { Op } from "./ops.ts";

export type * from "./access.ts";

/** `ptr` and `i64` are interchangeable as operands; `ptr` tells analyses which one is an address. */
export const TYPES = ["i32", "i64", "ptr", "f32", "f64", "pred"] as const;
export type Type = (typeof TYPES)[number];

/** An index into the function's `regTypes`. After allocation, a physical register's number. */
export type Reg = number;

/**
 * Every value is a bit pattern, held as a signed 64-bit integer. An i32, and the bits of an f32,
 * are sign-extended from 32 bits; a pred is 0 or 1.
 */
export type Bits = bigint;

/** The address of a global or a function, plus a byte offset. */
export interface SymbolRef {
  readonly symbol: string;
  readonly offset: number;
}

export type Operand = Reg | Bits | SymbolRef;

export interface Position {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** For inlined code: the function that it was written in, and where that was called. */
  readonly inlined?: { readonly callee: string; readonly at: Position };
}

/** On floats, `ne` holds for unordered operands and the others do not. */
export const CONDITIONS = ["eq", "ne", "lt", "le", "gt", "ge", "ltu", "leu", "gtu", "geu"] as const;
export type Condition = (typeof CONDITIONS)[number];

/**
 * How a compare writes its one or two targets. With no mode it writes the outcome and its
 * complement. `unc` does the same, but clears both when its guard is false. The parallel types
 * treat both targets alike: `or` sets them if the condition holds, `and` clears them if it fails.
 */
export const COMPARE_MODES = ["unc", "and", "or"] as const;
export type CompareMode = (typeof COMPARE_MODES)[number];

/** Memory in a function's stack frame. */
export interface Slot {
  readonly size: number;
  readonly align: number;
}

/** The return link, a branch target, the caller's register frame, and the predicate file. */
export const SPECIAL_REGISTERS = ["b0", "b6", "pfs", "pr"] as const;
export type SpecialRegister = (typeof SPECIAL_REGISTERS)[number];

/** The software sequences that divide and take roots. */
export const SEQUENCES = ["divF32", "divF64", "sqrtF32", "sqrtF64", "divI32", "divI64"] as const;
export type Sequence = (typeof SEQUENCES)[number];

/** Bundle templates by their slots' units. `stop` marks give the variants MI;I and M;MI. */
export const TEMPLATES = [
  "MII",
  "MMI",
  "MFI",
  "MMF",
  "MIB",
  "MMB",
  "MFB",
  "MBB",
  "BBB",
  "MLX",
] as const;
export type Template = (typeof TEMPLATES)[number];

/** Made by `makeInstr`, so that all instructions have one shape. */
export interface Instr {
  op: Op;
  /** The result's type; for `cmp`, `store`, `switch` and `ret`, the operand's. */
  type: Type;
  dests: Reg[];
  args: Operand[];
  /** A predicate that must be true for the instruction to take effect. */
  guard: Reg | undefined;
  /** Where control may go. */
  targets: Block[];
  /** How often the profile went to each target. */
  weights: number[];
  position: Position | undefined;

  /** `phi`: the predecessor that each argument comes from, each block once. */
  incoming: Block[] | undefined;
  /** Conversions: the operand's type. */
  from: Type | undefined;
  /** `sext`, `zext`: how many low bits are extended. */
  width: 8 | 16 | 32 | undefined;
  condition: Condition | undefined;
  mode: CompareMode | undefined;
  memory: MemoryAccess | undefined;
  /** `frame`: the slot whose address is taken. */
  slot: Slot | undefined;
  /** `call`: the types of the arguments that follow the callee. */
  argTypes: readonly Type[] | undefined;
  /** `call`: what pointer analysis found that it may touch. The `alias` pass drops it. */
  footprints: CallFootprints | undefined;
  /** `add.ptr`: what the source promises of the second operand. `pointsTo` drops it, or `alias` if it is a row's. */
  indexRange: IndexRange | undefined;
  /** `switch`: the value that selects each target after the first, which is the default. */
  cases: Bits[] | undefined;
  /** Signed overflow does not happen here. The result wraps all the same. */
  noOverflow: boolean;
  /** `load`: gives poison instead of a trap. */
  speculative: boolean;
  /** A speculative `load`: also gives poison where it would miss the TLBs, so it needs a `check`. */
  defers: boolean;
  /** `load`, `check`: the tag of the entry in the ALAT that the one makes and the other looks for. */
  advanced: number | undefined;
  /** `jump`: rotates the registers after reading its guard, whether or not it is taken. */
  rotates: boolean;
  /** `jump`: predicted statically, without the predictor's tables. */
  hint: "taken" | "untaken" | undefined;
  /** `nop`: control is about to enter a loop, or starts an iteration. See `passes/dependence/marks.ts`. */
  mark: "entry" | "iteration" | undefined;
  special: SpecialRegister | undefined;
  /** `step`: the sequence that it belongs to. */
  sequence: Sequence | undefined;
  /** In bundled code, the template of the bundle that starts here. */
  bundle: Template | undefined;
  /** In bundled code, an issue group ends after this instruction. */
  stop: boolean;
}

export interface Block {
  /**
   * Unique in the function and below its `blockIds`, so that side tables can be arrays. It changes
   * only while the block is lent to a region's capsule.
   */
  id: number;
  instrs: Instr[];
  /** How often the profile entered the block. */
  weight: number;
  /** Under `region.enabled`, the unit of compilation that it belongs to. Lower ones are hotter. */
  region?: number;
}

/**
 * - `plain`: virtual registers, assigned any number of times; guards and mid-block exits allowed.
 * - `ssa`: one definition for each register, phis, no guards, one exit at the end of each block.
 * - `allocated`: like plain, with physical registers and the calling convention.
 * - `bundled`: allocated, with nops, templates and stops. A block may fall through to the next.
 */
export const FORMS = ["plain", "ssa", "allocated", "bundled"] as const;
export type Form = (typeof FORMS)[number];

/**
 * - `allocator` returns fresh memory; `library` came from the bundled libc.
 * - `unwinds` may end in a `longjmp`. To a caller that `catches`, that looks like a return, so no
 *   function of the first kind may be inlined into one of the second.
 * - `variadic` takes the address of its further arguments last.
 */
export const ATTRIBUTES = [
  "noinline",
  "noreturn",
  "allocator",
  "library",
  "unwinds",
  "catches",
  "variadic",
] as const;
export type Attribute = (typeof ATTRIBUTES)[number];

/** `internal` is private to its translation unit; `weak` gives way to another definition. */
export type Linkage = "external" | "internal" | "weak";

export interface Fn {
  name: string;
  linkage: Linkage;
  attributes: Attribute[];
  position: Position | undefined;
  params: Reg[];
  returnType: Type | undefined;
  /** In layout order. The first is the entry, and nothing jumps to it before bundling. */
  blocks: Block[];
  blockIds: number;
  slots: Slot[];
  /** A register that is read before it is written holds zero. */
  regTypes: Type[];
  form: Form;
  /**
   * Set by the back end once i32 is widened. Register types then only name a register file, an
   * operation reads its operands' bits from either file, and passes must not bring in constants or
   * operations that the machine cannot encode.
   */
  machineLevel: boolean;
  /** Analyses are to treat every predicate as unrelated to the others (`dataflow.predicateAware`). */
  unrelatedPredicates?: boolean;
}

/** Eight bytes at `at` that hold an address. */
export interface Relocation {
  readonly at: number;
  readonly target: SymbolRef;
}

export interface Global {
  name: string;
  linkage: Linkage;
  size: number;
  align: number;
  readOnly: boolean;
  /** The first bytes of the initial value; the rest are zero. */
  bytes: Uint8Array;
  relocations: Relocation[];
}

/** A translation unit or, once linked, a whole program. Both lists are in layout order. */
export interface Program {
  functions: Fn[];
  globals: Global[];
}

/** Where a linked program starts. It takes no arguments, and ends through a host call. */
export const ENTRY_FUNCTION = "_start";

/** Functions with this prefix have no definition: the simulator runs them on the host. */
export const HOST_PREFIX = "__host_";

/** Gives a number that names its caller's activation. */
export const HOST_SETJMP = "__host_setjmp";

/**
 * Takes such a number and ends every later activation. The call that the named one was making
 * returns zero, so whatever was stored before may still be read.
 */
export const HOST_LONGJMP = "__host_longjmp";
