/** C's `EOF`. */
export const END = -1;

export const isSpace = (byte: number): boolean => byte === 32 || (byte >= 9 && byte <= 13);

/** Bytes in two pieces, read with one character of lookahead as `scanf` reads a stream. */
export class ScanInput {
  consumed = 0;
  /** Whether a look went past the last byte, which is what sets a stream's end-of-file flag. */
  sawEnd = false;
  /** How far the current field may reach. */
  private fieldEnd = Infinity;

  constructor(
    private readonly first: Uint8Array,
    private readonly rest: Uint8Array = new Uint8Array(),
  ) {}

  /** What is left of the current field's width. */
  get room(): number {
    return this.fieldEnd - this.consumed;
  }

  /** The next byte, or `END` at the end of the input or of the field. */
  peek(): number {
    return this.room > 0 ? this.peekPastField() : END;
  }

  peekPastField(): number {
    const { first, rest, consumed } = this;
    const byte = consumed < first.length ? first[consumed] : rest[consumed - first.length];
    if (byte === undefined) this.sawEnd = true;
    return byte ?? END;
  }

  /** Consumes and returns the next character if it matches; otherwise returns "". */
  take(pattern: RegExp): string {
    const byte = this.peek();
    if (byte === END) return "";
    const character = String.fromCharCode(byte);
    if (!pattern.test(character)) return "";
    this.consumed++;
    return character;
  }

  takeAll(pattern: RegExp): string {
    let text = "";
    for (let next = this.take(pattern); next !== ""; next = this.take(pattern)) text += next;
    return text;
  }

  skipSpace(): void {
    while (isSpace(this.peek())) this.consumed++;
  }

  /** Runs `read` with at most `width` bytes in sight. */
  field<T>(width: number, read: () => T): T {
    this.fieldEnd = this.consumed + width;
    const result = read();
    this.fieldEnd = Infinity;
    return result;
  }
}
