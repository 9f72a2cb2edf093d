import { type GuestInput, Host, Trap } from "../../host/index.ts";
import { STREAM_BUFFER_SIZE, streamLayout } from "../../host/streams.ts";

const BASE = 0x10000n;

export const encode = (text: string) => new Uint8Array(Buffer.from(text, "latin1"));
export const decode = (bytes: Uint8Array) => Buffer.from(bytes).toString("latin1");

/** A host with one small block of memory, and what a test needs to play the guest. */
export class FakeGuest {
  readonly host: Host;
  private readonly storage = new Uint8Array(1 << 15);
  private used = 0;

  constructor(input: Partial<GuestInput> = {}) {
    const defaults = { args: ["program"], stdin: new Uint8Array(), readFile: () => undefined };
    this.host = new Host(this, { ...defaults, ...input });
  }

  mappedLength(address: bigint) {
    return address < BASE ? 0 : Math.max(0, this.used - Number(address - BASE));
  }

  bytes(address: bigint, length: number) {
    if (length > this.mappedLength(address)) throw new Trap("unmapped address");
    return this.storage.subarray(Number(address - BASE), Number(address - BASE) + length);
  }

  growHeap(bytes: number) {
    if (this.used + bytes > this.storage.length) return undefined;
    this.used += bytes;
    return BASE + BigInt(this.used - bytes);
  }

  /** Copies text into memory, with no terminator. */
  place(text: string) {
    const address = this.growHeap(text.length);
    this.bytes(address, text.length).set(encode(text));
    return address;
  }

  word(address: bigint) {
    return Buffer.from(this.bytes(address, 8)).readBigUInt64LE();
  }

  string(address: bigint) {
    return decode(this.bytes(address, this.mappedLength(address))).split("\0")[0];
  }

  /** A `va_list`. Numbers are passed as doubles, and strings by address. */
  list(...values: (bigint | number | string)[]) {
    const area = Buffer.alloc(8 * values.length);
    for (const [i, value] of values.entries()) {
      if (typeof value === "number") area.writeDoubleLE(value, 8 * i);
      else area.writeBigUInt64LE(BigInt.asUintN(64, this.bits(value)), 8 * i);
    }
    return this.place(decode(area));
  }

  /** A `FILE`. */
  stream(descriptor: number) {
    const address = this.growHeap(streamLayout.buffer + STREAM_BUFFER_SIZE);
    this.field(address, "descriptor").writeInt32LE(descriptor);
    return address;
  }

  field(stream: bigint, name: keyof typeof streamLayout) {
    return Buffer.from(this.storage.buffer, Number(stream - BASE) + streamLayout[name]);
  }

  /** Calls `__host_<name>`; the result is signed. */
  call(name: string, ...args: (bigint | number | string)[]) {
    const bits = args.map((value) => this.bits(value));
    return Number(BigInt.asIntN(64, this.host.call(`__host_${name}`, bits)));
  }

  private bits(value: bigint | number | string) {
    return typeof value === "string" ? this.place(`${value}\0`) : BigInt(value);
  }
}
