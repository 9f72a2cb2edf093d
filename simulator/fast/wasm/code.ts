/** WebAssembly's control instructions and locals. Operands come first, as in the binary. */
import { type Code, Hint, Label, Mark, prefix, unsignedLeb } from "./bytes.ts";

export { type Code, Label };

export type ValueType = "i32" | "i64" | "f32" | "f64";

export const TYPE_CODES: Readonly<Record<ValueType, number>> = {
  i32: 0x7f,
  i64: 0x7e,
  f32: 0x7d,
  f64: 0x7c,
};

const NO_RESULT = 0x40;
export const UNREACHABLE = 0x00;
export const RETURN = 0x0f;
export const DROP = 0x1a;
export const END: Code = [0x0b, new Mark(undefined)];
const UNLABELLED = new Mark(new Label());
const [SELDOM, USUALLY] = [new Hint(false), new Hint(true)];

/**
 * Wraps the whole test of a branch. No host register survives a call, so unless V8 knows that the
 * path with the call is rare, it keeps every value on the stack along the common path too.
 */
export function seldom(test: Code): Code {
  return [test, SELDOM];
}

export function usually(test: Code): Code {
  return [test, USUALLY];
}

/** Opens a block, which `END` closes. A branch to its label goes to that end. */
export function openBlock(label: Label): Code {
  return [0x02, NO_RESULT, new Mark(label)];
}

export function block(body: (end: Label) => Code): Code {
  const label = new Label();
  return [openBlock(label), body(label), END];
}

/** Opens a loop, which `END` closes. A branch to its label repeats it. */
export function openLoop(label: Label): Code {
  return [0x03, NO_RESULT, new Mark(label)];
}

export function loop(body: (again: Label) => Code): Code {
  const label = new Label();
  return [openLoop(label), body(label), END];
}

export function when(test: Code, then: Code, otherwise?: Code): Code {
  const rest = otherwise !== undefined && [0x05, otherwise];
  return [test, 0x04, NO_RESULT, UNLABELLED, then, rest, END];
}

/** Evaluates only the value that it gives. */
export function choose(type: ValueType, test: Code, ifTrue: Code, ifFalse: Code): Code {
  return [test, 0x04, TYPE_CODES[type], UNLABELLED, ifTrue, 0x05, ifFalse, END];
}

/** Evaluates both values and then the test, without a branch. */
export function select(test: Code, ifTrue: Code, ifFalse: Code): Code {
  return [ifTrue, ifFalse, test, 0x1b];
}

export function branch(label: Label): Code {
  return [0x0c, label];
}

export function branchIf(test: Code, label: Label): Code {
  return [test, 0x0d, label];
}

export function branchTable(index: Code, labels: readonly Label[], otherwise: Label): Code {
  return [index, 0x0e, unsignedLeb(labels.length), labels, otherwise];
}

/** A function, whose code may for now be going into another, where each local has a stand-in. */
export interface Owner {
  readonly diversion: { standIn(local: Local, isWritten: boolean): Local } | undefined;
}

export class Local {
  private readonly getter: Code;
  private readonly setter: Code;

  constructor(
    private readonly owner: Owner,
    private readonly index: number,
    readonly type: ValueType,
    /** Its value need not pass into or out of an outlined part. */
    readonly isScratch = false,
  ) {
    this.getter = prefix(0x20, unsignedLeb(index));
    this.setter = prefix(0x21, unsignedLeb(index));
  }

  get get(): Code {
    return this.current(false).getter;
  }

  /** Takes its value from the operand stack. */
  get pop(): Code {
    return this.current(true).setter;
  }

  set(value: Code): Code {
    return [value, this.pop];
  }

  tee(value: Code): Code {
    return [value, prefix(0x22, unsignedLeb(this.current(true).index))];
  }

  /** With a guard, it keeps its old value where that is false. */
  setIf(guard: Code, value: Code): Code {
    return this.set(guard === undefined ? value : select(guard, value, this.get));
  }

  private current(isWritten: boolean): Local {
    const { diversion } = this.owner;
    return diversion ? diversion.standIn(this, isWritten) : this;
  }
}

/** Reads every value before it writes any local. */
export function setAll(moves: readonly (readonly [Local, Code])[]): Code {
  return [moves.map(([, value]) => value), moves.map(([local]) => local.pop).reverse()];
}
