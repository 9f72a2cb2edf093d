/** WebAssembly code as a tree of bytes: operands first, then the opcode, as the binary has them. */

export type ValueType = "i32" | "i64" | "f32" | "f64";

/** Absent parts emit nothing, so that optional code needs no test where it is used. */
export type Code = number | Label | Mark | undefined | false | readonly Code[];

/** As code, the distance to its construct, which is known only once the whole function is. */
export class Label {
  depth = 0;
}

/** Follows the nesting of constructs: one opens with its label, or the innermost closes. */
class Mark {
  constructor(readonly opens: Label | undefined) {}
}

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

export function unsignedLeb(value: number): Code {
  if (value < 0x80) return value;
  const bytes: number[] = [];
  let rest = value;
  for (; rest >= 0x80; rest = Math.floor(rest / 0x80)) bytes.push((rest % 0x80) | 0x80);
  bytes.push(rest);
  return bytes;
}

export function signedLeb(value: number | bigint): Code {
  if (value >= -0x40 && value < 0x40) return Number(value) & 0x7f;
  const bytes: number[] = [];
  let rest = BigInt(value);
  for (; rest < -0x40n || rest >= 0x40n; rest >>= 7n) bytes.push(Number(rest & 0x7fn) | 0x80);
  bytes.push(Number(rest & 0x7fn));
  return bytes;
}

/** Opens a block, which `END` closes. A branch to its label goes to that end. */
export function openBlock(label: Label): Code {
  return [0x02, NO_RESULT, new Mark(label)];
}

export function block(body: (end: Label) => Code): Code {
  const label = new Label();
  return [openBlock(label), body(label), END];
}

/** A branch to its label repeats it. */
export function loop(body: (again: Label) => Code): Code {
  const label = new Label();
  return [0x03, NO_RESULT, new Mark(label), body(label), END];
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

export class Local {
  readonly get: Code;
  /** Takes its value from the operand stack. */
  readonly pop: Code;

  constructor(
    private readonly index: number,
    readonly type: ValueType,
  ) {
    this.get = [0x20, unsignedLeb(index)];
    this.pop = [0x21, unsignedLeb(index)];
  }

  set(value: Code): Code {
    return [value, this.pop];
  }

  tee(value: Code): Code {
    return [value, 0x22, unsignedLeb(this.index)];
  }

  /** With a guard, it keeps its old value where that is false. */
  setIf(guard: Code, value: Code): Code {
    return this.set(guard === undefined ? value : select(guard, value, this.get));
  }
}

/** Reads every value before it writes any local. */
export function setAll(moves: readonly (readonly [Local, Code])[]): Code {
  return [moves.map(([, value]) => value), moves.map(([local]) => local.pop).reverse()];
}

export function encode(code: Code): Uint8Array<ArrayBuffer> {
  let bytes = new Uint8Array(1024);
  let length = 0;
  let depth = 0;
  const write = (part: Code): void => {
    if (typeof part === "number") {
      if (length === bytes.length) {
        const full = bytes;
        bytes = new Uint8Array(4 * length);
        bytes.set(full);
      }
      bytes[length++] = part;
    } else if (Array.isArray(part)) {
      for (let i = 0; i < part.length; i++) write(part[i]);
    } else if (part instanceof Label) {
      write(unsignedLeb(depth - part.depth));
    } else if (part instanceof Mark) {
      if (part.opens) part.opens.depth = ++depth;
      else depth--;
    }
  };
  write(code);
  return bytes.subarray(0, length);
}
