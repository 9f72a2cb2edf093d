/**
 * Code as a tree of bytes, and its encoding. A module has millions of bytes and is written once, so
 * short runs of them are packed into numbers, and trees are written out as soon as they are made.
 */

/**
 * A number is one to three bytes, lowest first, with how many follow the first in its top byte.
 * Absent parts emit nothing, so that optional code needs no test where it is used.
 */
export type Code = number | Label | Mark | Hint | undefined | false | readonly Code[];

/** As code, the distance to its construct. */
export class Label {
  depth = 0;
}

/** Follows the nesting of constructs: one opens with its label, or the innermost closes. */
export class Mark {
  constructor(readonly opens: Label | undefined) {}
}

/** Says which way the test of the `if` or `br_if` that comes next nearly always goes. */
export class Hint {
  constructor(readonly holds: boolean) {}
}

const ONE_MORE = 1 << 24;

/** One byte and then the rest, packed if they fit. */
export function prefix(byte: number, rest: Code): Code {
  if (typeof rest !== "number" || rest >= 2 * ONE_MORE) return [byte, rest];
  return (rest & ONE_MORE) + ONE_MORE + ((rest & 0xffff) << 8) + byte;
}

export function unsignedLeb(value: number): Code {
  return value < 0x80 ? value : prefix((value & 0x7f) | 0x80, unsignedLeb(value >>> 7));
}

/** A load or store. A large offset, as every cell has, is split without nesting. */
export function memoryOperation(operands: Code, opcode: number, offset: number): Code {
  if (offset < 2 ** 28) return [operands, ONE_MORE + opcode, unsignedLeb(offset)];
  const middle = ((offset >> 7) & 0x7f) | ((offset >> 6) & 0x7f00) | ((offset >> 5) & 0x7f_0000);
  const first = ((offset & 0x7f) << 16) | 0x80_0000 | opcode;
  return [operands, 2 * ONE_MORE + first, 2 * ONE_MORE + (middle | 0x80_8080), offset >>> 28];
}

/** For any safe integer. */
export function signedLeb(value: number): Code {
  if (value >= -0x40 && value < 0x40) return value & 0x7f;
  return prefix((value & 0x7f) | 0x80, signedLeb(Math.floor(value / 0x80)));
}

export function wideSignedLeb(value: bigint): Code {
  if (Number.isSafeInteger(Number(value))) return signedLeb(Number(value));
  return prefix(Number(value & 0x7fn) | 0x80, wideSignedLeb(value >> 7n));
}

export class Writer {
  /** For each hint, twice the offset of its branch, plus one if the test holds. */
  readonly hints: number[] = [];
  private view = new DataView(new ArrayBuffer(64));
  private length = 0;
  private depth = 0;

  get bytes(): Uint8Array {
    return new Uint8Array(this.view.buffer, 0, this.length);
  }

  write(code: Code): void {
    if (typeof code === "number") this.writePacked(code);
    else if (Array.isArray(code)) {
      for (let i = 0; i < code.length; i++) {
        const part: Code = code[i];
        if (typeof part === "number") this.writePacked(part);
        else if (part) this.write(part);
      }
    } else if (code instanceof Mark) {
      if (code.opens) code.opens.depth = ++this.depth;
      else this.depth--;
    } else if (code instanceof Label) this.write(unsignedLeb(this.depth - code.depth));
    else if (code instanceof Hint) this.hints.push(2 * this.length + Number(code.holds));
  }

  private writePacked(packed: number): void {
    if (this.length + 4 > this.view.byteLength) this.grow();
    this.view.setInt32(this.length, packed, true);
    this.length += 1 + (packed >> 24);
  }

  private grow(): void {
    const larger = new Uint8Array(8 * this.view.byteLength);
    larger.set(this.bytes);
    this.view = new DataView(larger.buffer);
  }
}

export function encode(code: Code): Uint8Array {
  const writer = new Writer();
  writer.write(code);
  return writer.bytes;
}
