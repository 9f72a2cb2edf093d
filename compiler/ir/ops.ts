/**
 * The table of operations, which drives the verifier, the text form and both engines.
 *
 * An operation of type i32 or f32 reads only the low 32 bits of its operands. Poison in an operand
 * poisons the result; it clears a compare's targets (`or` leaves them alone), and traps at any
 * other operation that has an effect, `check` aside, and at a load that is not speculative.
 */
import type { Instr, Type } from "./ir.ts";

/** An operand's type: fixed, the instruction's `type`, its `from`, or any integer. */
export type OperandRule = Type | "same" | "from" | "integer";

export interface OpInfo {
  /**
   * - `pure`: the result depends on the operands alone. Divisions may also trap.
   * - `memory`, `call`: as named. `state`: reads or changes other machine state.
   * - `exit`: may leave the block.
   */
  readonly kind: "pure" | "phi" | "memory" | "call" | "state" | "exit";
  /** The types that it comes in; none, if it has no type. */
  readonly types: readonly Type[];
  /** `varies` where the verifier has a rule of its own. */
  readonly args: readonly OperandRule[] | "varies";
  readonly dests: readonly [least: number, most: number];
  readonly commutative?: boolean;
}

const INTEGERS = ["i32", "i64", "ptr"] as const;
const FLOATS = ["f32", "f64"] as const;
const NUMBERS = [...INTEGERS, ...FLOATS] as const;
const ALL = [...NUMBERS, "pred"] as const;

function pure(types: readonly Type[], ...args: OperandRule[]): OpInfo {
  return { kind: "pure", types, args, dests: [1, 1] };
}

function commutative(types: readonly Type[]): OpInfo {
  return { ...pure(types, "same", "same"), commutative: true };
}

function state(result: Type | undefined, ...args: OperandRule[]): OpInfo {
  return { kind: "state", types: result ? [result] : [], args, dests: result ? [1, 1] : [0, 0] };
}

function exit(types: readonly Type[], args: OpInfo["args"]): OpInfo {
  return { kind: "exit", types, args, dests: [0, 0] };
}

const TABLE = {
  mov: pure(ALL, "same"),
  /** With type ptr, the address comes first. */
  add: commutative(NUMBERS),
  sub: pure(NUMBERS, "same", "same"),
  mul: commutative(NUMBERS),
  /** The upper 64 bits of the signed, or unsigned, 128-bit product. */
  mulhi: commutative(["i64"]),
  mulhiu: commutative(["i64"]),
  /** Integer division traps on a zero divisor, and on the least integer over -1. */
  div: pure(NUMBERS, "same", "same"),
  divu: pure(INTEGERS, "same", "same"),
  rem: pure(INTEGERS, "same", "same"),
  remu: pure(INTEGERS, "same", "same"),
  and: commutative(INTEGERS),
  or: commutative(INTEGERS),
  xor: commutative(INTEGERS),
  /** Shift counts are taken modulo the width. `shr` is logical and `sar` arithmetic. */
  shl: pure(INTEGERS, "same", "integer"),
  shr: pure(INTEGERS, "same", "integer"),
  sar: pure(INTEGERS, "same", "integer"),
  /** `(a << count) + b`, with a constant count. */
  shladd: pure(INTEGERS, "same", "integer", "same"),
  /** The bit field `(value, start, length)`, zero-extended or sign-extended. */
  extractu: pure(["i64"], "same", "integer", "integer"),
  extract: pure(["i64"], "same", "integer", "integer"),
  neg: pure(FLOATS, "same"),
  abs: pure(FLOATS, "same"),
  sqrt: pure(FLOATS, "same"),
  /** Extend the operand's low `width` bits. */
  sext: pure(INTEGERS, "integer"),
  zext: pure(INTEGERS, "integer"),
  trunc: pure(["i32"], "i64"),
  /** Conversions from `from`. Out of range, `ftoi` gives the least integer, as on x86-64. */
  itof: pure(FLOATS, "from"),
  utof: pure(FLOATS, "from"),
  ftoi: pure(INTEGERS, "from"),
  ftou: pure(["i64"], "from"),
  fconv: pure(FLOATS, "from"),
  /** The same bits as another type of the same size. */
  bitcast: pure(NUMBERS, "from"),
  /** One target in SSA; elsewhere a second may take the complement. See `CompareMode`. */
  cmp: { kind: "pure", types: NUMBERS, args: ["same", "same"], dests: [1, 2] },
  select: pure(NUMBERS, "pred", "same", "same"),
  /**
   * One step of a divide or root sequence: it passes its first operand on, after waiting for both.
   * The sequence ends in the real operation, which gives the correctly rounded result.
   */
  step: pure(["f64"], "same", "same"),
  phi: { kind: "phi", types: ALL, args: "varies", dests: [1, 1] },

  /** The address of `slot`, plus a constant offset. */
  frame: pure(["ptr"], "i64"),
  /** `value = load address`, or with post-increment `value, next = load address, step`. */
  load: { kind: "memory", types: NUMBERS, args: "varies", dests: [1, 2] },
  /** `store address, value`, or with post-increment `next = store address, value, step`. */
  store: { kind: "memory", types: NUMBERS, args: "varies", dests: [0, 1] },
  /** Takes that many bytes of stack, 16-aligned, until the function returns. */
  alloca: state("ptr", "i64"),
  stacksave: state("ptr"),
  stackrestore: state(undefined, "ptr"),
  /**
   * `call callee, arguments...`. Where caller and callee disagree, as old C allows, arguments go by
   * position within each register file (integer, floating); missing ones and results are zero.
   */
  call: { kind: "call", types: NUMBERS, args: "varies", dests: [0, 1] },
  /** The bounds of the measured region. No memory or floating operation crosses them. */
  regionbegin: state(undefined),
  regionend: state(undefined),

  /** With a guard, a conditional exit that may stand anywhere in a block. */
  jump: exit([], []),
  /** To the first target if the operand is true, else to the second. */
  branch: exit([], ["pred"]),
  switch: exit(INTEGERS, ["same"]),
  /** To the target with that index, which is in range: an indirect branch. */
  jumptable: exit([], ["i64"]),
  ret: exit(NUMBERS, "varies"),
  /**
   * Leaves for recovery code if its operand is poison, and otherwise falls through. With a tag in
   * place of an operand, it leaves unless the ALAT still has that entry. An untimed run has no ALAT.
   */
  check: exit(NUMBERS, "varies"),
  /** Traps. */
  unreachable: exit([], []),

  nop: state(undefined),
  /**
   * Says that a register's value is wanted by nothing, where liveness could not tell. It gives zero
   * until bundling drops it.
   */
  undef: pure(ALL),
  /**
   * Sizes the register frame: `(inputs and locals, outputs, rotating)`, all constants. A result
   * stands for the caller's frame marker, and is zero.
   */
  alloc: { ...state("i64", "i64", "i64", "i64"), dests: [0, 1] },
  /**
   * Moves from and to a special register. Each activation has registers of its own in the engines,
   * so these cost their time and carry no data: `fromspecial` gives zero.
   */
  fromspecial: state("i64"),
  tospecial: state(undefined, "i64"),
} satisfies Record<string, OpInfo>;

export type Op = keyof typeof TABLE;
export const OPS: Readonly<Record<Op, OpInfo>> = TABLE;

export function isOp(name: string): name is Op {
  return Object.hasOwn(OPS, name);
}

export function isFloat(type: Type): boolean {
  return type === "f32" || type === "f64";
}

export function sizeOf(type: Type): 4 | 8 {
  return type === "i32" || type === "f32" ? 4 : 8;
}

/** The same as `OPS[op].kind`, but several times as fast as a lookup by a name that varies. */
export function kindOf(op: Op): OpInfo["kind"] {
  switch (op) {
    case "load":
    case "store":
      return "memory";
    case "jump":
    case "branch":
    case "ret":
    case "check":
    case "switch":
    case "jumptable":
    case "unreachable":
      return "exit";
    case "phi":
    case "call":
      return op;
    case "nop":
    case "alloc":
    case "fromspecial":
    case "tospecial":
    case "alloca":
    case "stacksave":
    case "stackrestore":
    case "regionbegin":
    case "regionend":
      return "state";
    default:
      return "pure";
  }
}

export function isExit({ op }: Instr): boolean {
  return (
    op === "jump" ||
    op === "branch" ||
    op === "ret" ||
    op === "check" ||
    op === "switch" ||
    op === "jumptable" ||
    op === "unreachable"
  );
}

/** Control never passes it. */
export function isTerminator(instr: Instr): boolean {
  return isExit(instr) && instr.guard === undefined && instr.op !== "check";
}

export function isDivision({ op }: Instr): boolean {
  return op === "div" || op === "divu" || op === "rem" || op === "remu";
}

/** Whether running it where the program did not could end the program. */
export function mayTrap(instr: Instr): boolean {
  if (instr.op === "load") return !instr.speculative && !instr.memory?.safe;
  if (!isDivision(instr) || isFloat(instr.type)) return kindOf(instr.op) !== "pure";
  const divisor = instr.args[1];
  return typeof divisor !== "bigint" || divisor === 0n || divisor === -1n;
}

/** Whether it must run even if nothing reads its results. */
export function hasEffect(instr: Instr): boolean {
  if (instr.op === "load") return instr.memory?.volatile === true;
  const kind = kindOf(instr.op);
  return kind !== "pure" && kind !== "phi";
}

/** The type that the operation reads an operand as. `integer` accepts any width. */
export function operandType(instr: Instr, index: number): Type | "integer" {
  const rules = OPS[instr.op].args;
  if (rules !== "varies") {
    const rule = rules[index] ?? "i64";
    if (rule === "from") return instr.from ?? instr.type;
    return rule === "same" ? instr.type : rule;
  }
  if (instr.op === "call") return index === 0 ? "ptr" : (instr.argTypes?.[index - 1] ?? "i64");
  if (instr.op === "load") return "ptr";
  if (instr.op === "store") return index === 1 ? instr.type : "ptr";
  return instr.type;
}

export function resultType(instr: Instr, index: number): Type {
  if (instr.op === "cmp") return "pred";
  return instr.op === "store" || index > 0 ? "ptr" : instr.type;
}
