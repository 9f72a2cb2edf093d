/**
 * The host's side of `FILE`. The guest moves single characters through a buffer in its own memory.
 * The host works on that same buffer, so that formatted I/O takes one call whatever came before
 * it, and output survives a trap.
 */
import { EBADF, type FileSystem, type OpenFile } from "./files.ts";
import { copyText, type GuestMemory, readUint32, writeUint32 } from "./guest.ts";
import { MAX_STUCK_SCANS } from "./limits.ts";
import { END, ScanInput } from "./scan-input.ts";
import { Trap } from "./stop.ts";

/** Byte offsets in `struct __stream` (compiler/libc/src/stream.h). */
export const streamLayout = {
  readNext: 0,
  readEnd: 8,
  writeNext: 16,
  writeEnd: 24,
  descriptor: 32,
  atEnd: 36,
  failed: 40,
  buffer: 48,
} as const;

export const STREAM_BUFFER_SIZE = 4096;
const SEEK_CUR = 1;

type Field = Exclude<keyof typeof streamLayout, "buffer">;

/** A view of one `FILE`. Every field's value fits its low 32 bits. */
class Stream {
  private readonly bytes: Uint8Array;

  constructor(memory: GuestMemory, address: bigint) {
    this.bytes = memory.bytes(address, streamLayout.buffer + STREAM_BUFFER_SIZE);
  }

  get(field: Field): number {
    return readUint32(this.bytes, streamLayout[field]);
  }

  set(field: Field, value: number): void {
    writeUint32(this.bytes, streamLayout[field], value);
  }

  buffered(start: number, end: number): Uint8Array {
    return this.bytes.subarray(streamLayout.buffer + start, streamLayout.buffer + end);
  }

  unread(): Uint8Array {
    return this.buffered(this.get("readNext"), this.get("readEnd"));
  }
}

export class Streams {
  /** The streams whose buffers may hold output. */
  private readonly writing = new Set<bigint>();
  private lastScan: { file: OpenFile; position: number; repeats: number } | undefined;

  constructor(
    private readonly memory: GuestMemory,
    private readonly files: FileSystem,
  ) {}

  /** Empties the buffer and closes it to both reading and writing. */
  flush(address: bigint): void {
    const stream = new Stream(this.memory, address);
    this.writing.delete(address);
    stream.set("writeEnd", 0);
    this.settle(stream);
  }

  flushAll(): void {
    for (const address of this.writing) this.flush(address);
  }

  /** Empties the buffer and opens it for writing. */
  beginWriting(address: bigint): number {
    const stream = new Stream(this.memory, address);
    if (!this.files.writable(stream.get("descriptor"))) return -EBADF;
    this.settle(stream);
    stream.set("writeEnd", STREAM_BUFFER_SIZE);
    this.writing.add(address);
    return 0;
  }

  print(address: bigint, text: string): number {
    const stream = new Stream(this.memory, address);
    const file = this.files.writable(stream.get("descriptor"));
    if (!file) return fail(stream);
    this.settle(stream);
    copyText(text, this.files.write(file, text.length));
    return text.length;
  }

  /** Runs a scanner over the unread part of the buffer, followed by the rest of the file. */
  scan(address: bigint, scanner: (input: ScanInput) => number): number {
    const stream = new Stream(this.memory, address);
    const file = this.files.readable(stream.get("descriptor"));
    if (!file) return fail(stream);
    if (stream.get("writeEnd") !== 0) this.flush(address);
    const unread = stream.unread();
    const input = new ScanInput(unread, file.contents.from(file.position));
    const result = scanner(input);
    const fromBuffer = Math.min(input.consumed, unread.length);
    stream.set("readNext", stream.get("readNext") + fromBuffer);
    file.position += input.consumed - fromBuffer;
    if (input.sawEnd) stream.set("atEnd", 1);
    if (input.consumed > 0) this.lastScan = undefined;
    else this.countStuckScan(file, file.position - unread.length);
    return result;
  }

  /** A loop that retries a failed `scanf` would take the host long to run to its budget. */
  private countStuckScan(file: OpenFile, position: number): void {
    const last = this.lastScan;
    const repeats = last?.file === file && last.position === position ? last.repeats + 1 : 1;
    this.lastScan = { file, position, repeats };
    if (repeats <= MAX_STUCK_SCANS) return;
    throw new Trap(`limit exceeded: ${MAX_STUCK_SCANS} calls of scanf in a row read nothing`);
  }

  /** Brings the file to where the guest believes it is. */
  private settle(stream: Stream): void {
    const descriptor = stream.get("descriptor");
    if (stream.get("readEnd") !== 0) {
      this.files.seek(descriptor, -stream.unread().length, SEEK_CUR);
      stream.set("readNext", 0);
      stream.set("readEnd", 0);
    }
    if (stream.get("writeNext") !== 0) {
      const pending = stream.buffered(0, stream.get("writeNext"));
      stream.set("writeNext", 0);
      const file = this.files.writable(descriptor);
      if (file) this.files.write(file, pending.length).set(pending);
    }
  }
}

function fail(stream: Stream): number {
  stream.set("failed", 1);
  return END;
}
