/**
 * The host's side of the guest C library: formatted I/O, files, the heap's break, the clock and
 * exit. compiler/libc/src/host.h declares the same calls in C and describes each.
 */
import { DOUBLE, FLOAT } from "./binary-float.ts";
import { EBADF, FileSystem, type GuestOutput } from "./files.ts";
import {
  bytesFrom,
  type GuestInput,
  type GuestMemory,
  store,
  storeString,
  stringAt,
  toInt,
  toLong,
  toSize,
  toText,
  WORD_SIZE,
} from "./guest.ts";
import { MAX_MOVED_GIB, MAX_NAME_LENGTH } from "./limits.ts";
import { parseFloatBytes } from "./parse-float.ts";
import { format } from "./printf.ts";
import { ScanInput } from "./scan-input.ts";
import { scan } from "./scanf.ts";
import { Exit, Trap } from "./stop.ts";
import { Streams } from "./streams.ts";

export type { GuestInput, GuestMemory, GuestOutput };
export { Exit, Trap };

const PREFIX = "__host_";
/** Arguments take whole pages, so that their length seldom moves the rest of the heap. */
const PAGE_SIZE = 4096;
const MAX_CAUSE_LENGTH = 1000;

export function isHostCall(name: string): boolean {
  return name.startsWith(PREFIX);
}

/** One run's view of the outside world. */
export class Host {
  private readonly files: FileSystem;
  private readonly streams: Streams;
  private milliseconds = 0;
  private bytesMoved = 0;

  constructor(
    private readonly memory: GuestMemory,
    private readonly input: GuestInput,
  ) {
    this.files = new FileSystem(input);
    this.streams = new Streams(memory, this.files);
  }

  /** Arguments and the result are 64-bit patterns; the result is unsigned. */
  call(name: string, args: readonly bigint[]): bigint {
    const [a = 0n, b = 0n, c = 0n, d = 0n] = args.map((bits) => BigInt.asUintN(64, bits));
    return BigInt.asUintN(64, BigInt(this.dispatch(name, a, b, c, d)));
  }

  /** All that the guest has written, including what is still in its buffers after a trap. */
  output(): GuestOutput {
    try {
      this.streams.flushAll();
    } catch (error) {
      // Only a run that has already trapped gets here, and its first cause is the one to report.
      if (!(error instanceof Trap)) throw error;
    }
    return this.files.output();
  }

  private dispatch(name: string, a: bigint, b: bigint, c: bigint, d: bigint): bigint | number {
    const { memory, files, streams } = this;
    switch (name) {
      case "__host_print":
        return streams.print(a, this.format(b, c));
      case "__host_format":
        return this.storeTruncated(a, toSize(b), this.format(c, d));
      case "__host_scan":
        return streams.scan(a, (input) => scan(memory, input, b, c));
      case "__host_scan_string":
        return scan(memory, new ScanInput(stringAt(memory, a)), b, c);
      case "__host_parse_float":
        return this.parseFloat(a, toInt(b), c);
      case "__host_begin_writing":
        return streams.beginWriting(a);
      case "__host_flush":
        if (a === 0n) streams.flushAll();
        else streams.flush(a);
        return 0;
      case "__host_open":
        return files.open(this.decode(a, MAX_NAME_LENGTH + 1), toInt(b));
      case "__host_open_temporary":
        return files.openTemporary();
      case "__host_close":
        return files.close(toInt(a));
      case "__host_read":
        return this.read(toInt(a), b, toSize(c));
      case "__host_write":
        return this.write(toInt(a), b, toSize(c));
      case "__host_seek":
        return files.seek(toInt(a), toLong(b), toInt(c));
      case "__host_remove":
        return files.remove(this.decode(a, MAX_NAME_LENGTH + 1));
      case "__host_rename":
        return files.rename(
          this.decode(a, MAX_NAME_LENGTH + 1),
          this.decode(b, MAX_NAME_LENGTH + 1),
        );
      case "__host_arguments":
        return this.placeArguments();
      case "__host_grow_heap":
        return memory.growHeap(toSize(a)) ?? 0n;
      case "__host_clock":
        return this.milliseconds++;
      case "__host_sleep":
        this.milliseconds = Math.min(this.milliseconds + toSize(a), Number.MAX_SAFE_INTEGER);
        return 0;
      case "__host_exit":
        streams.flushAll();
        throw new Exit(toInt(a) & 0xff);
      case "__host_trap":
        throw new Trap(this.decode(a, MAX_CAUSE_LENGTH));
      default:
        throw new Trap(`call to unknown host function ${name}`);
    }
  }

  private format(pattern: bigint, args: bigint): string {
    const text = format(this.memory, pattern, args);
    this.countMoved(text.length);
    return text;
  }

  private countMoved(bytes: number): void {
    this.bytesMoved += bytes;
    if (this.bytesMoved <= MAX_MOVED_GIB * 2 ** 30) return;
    throw new Trap(`limit of ${MAX_MOVED_GIB} GiB on bytes read, written and formatted exceeded`);
  }

  private decode(address: bigint, limit: number): string {
    return new TextDecoder().decode(stringAt(this.memory, address, limit));
  }

  /** Stores text as `snprintf` does, and returns its whole length. */
  private storeTruncated(address: bigint, capacity: number, text: string): number {
    if (capacity > 0) storeString(this.memory, address, text.slice(0, capacity - 1));
    return text.length;
  }

  private parseFloat(text: bigint, size: number, report: bigint): bigint {
    const { memory } = this;
    const parsed = parseFloatBytes(bytesFrom(memory, text), size === FLOAT.bytes ? FLOAT : DOUBLE);
    store(memory, report, BigInt(parsed.length));
    store(memory, report + BigInt(WORD_SIZE), BigInt(parsed.outOfRange));
    return parsed.bits;
  }

  private read(descriptor: number, address: bigint, length: number): number {
    const file = this.files.readable(descriptor);
    if (!file) return -EBADF;
    const bytes = this.files.read(file, length);
    this.countMoved(bytes.length);
    if (bytes.length > 0) this.memory.bytes(address, bytes.length).set(bytes);
    return bytes.length;
  }

  private write(descriptor: number, address: bigint, length: number): number {
    const file = this.files.writable(descriptor);
    if (!file) return -EBADF;
    if (length === 0) return 0;
    const bytes = this.memory.bytes(address, length);
    this.countMoved(length);
    this.files.write(file, length).set(bytes);
    return length;
  }

  /** Lays out `argc`, `argv` with its final null, and the strings, at the start of the heap. */
  private placeArguments(): bigint {
    const { memory } = this;
    const strings = this.input.args.map((arg) => toText(new TextEncoder().encode(arg)));
    const tableSize = (strings.length + 2) * WORD_SIZE;
    const size = strings.reduce((sum, text) => sum + text.length + 1, tableSize);
    const start = memory.growHeap(Math.ceil(size / PAGE_SIZE) * PAGE_SIZE);
    if (start === undefined) throw new Trap("the program's arguments exceed the heap limit");
    const table = [BigInt(strings.length)];
    let next = start + BigInt(tableSize);
    for (const text of strings) {
      table.push(next);
      storeString(memory, next, text);
      next += BigInt(text.length + 1);
    }
    for (const [i, word] of [...table, 0n].entries()) {
      store(memory, start + BigInt(i * WORD_SIZE), word);
    }
    return start;
  }
}
