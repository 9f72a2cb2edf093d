/**
 * The guest's files. Input files are read through a callback and copied when first changed; all
 * that is written stays in memory. Calls fail as system calls do, with a negated `errno`.
 */
import type { GuestInput } from "./guest.ts";
import { checkOutputSize, MAX_NAME_LENGTH, MAX_OPEN_FILES, MAX_WRITTEN_FILES } from "./limits.ts";
import { Trap } from "./stop.ts";

/** As in errno.h. */
export const ENOENT = 2;
export const EBADF = 9;
export const EEXIST = 17;
export const EINVAL = 22;
export const EMFILE = 24;
const ENAMETOOLONG = 36;

/** As in fcntl.h. */
export const O_RDONLY = 0;
export const O_WRONLY = 1;
export const O_RDWR = 2;
const O_ACCMODE = 3;
export const O_CREAT = 0o100;
export const O_EXCL = 0o200;
export const O_TRUNC = 0o1000;
export const O_APPEND = 0o2000;

export interface GuestOutput {
  stdout: Uint8Array;
  stderr: Uint8Array;
  /** The files that the guest created or changed, by name. */
  files: Map<string, Uint8Array>;
}

/** The bytes of one file. */
class Contents {
  private storage: Uint8Array | undefined;
  private length = 0;
  /** Until this is set, `storage` belongs to the input and must not be written. */
  changed = false;

  constructor(private readonly original: () => Uint8Array = () => new Uint8Array()) {}

  get size(): number {
    this.loaded();
    return this.length;
  }

  from(position: number): Uint8Array {
    return this.loaded().subarray(position, this.length);
  }

  /** A view for writing, which extends the file with zeros if it must. */
  span(start: number, end: number): Uint8Array {
    let storage = this.loaded();
    if (!this.changed || end > storage.length) {
      const larger = new Uint8Array(Math.max(end, 2 * this.length));
      larger.set(this.from(0));
      this.storage = storage = larger;
      this.changed = true;
    }
    this.length = Math.max(this.length, end);
    return storage.subarray(start, end);
  }

  truncate(): void {
    this.storage = new Uint8Array();
    this.length = 0;
    this.changed = true;
  }

  private loaded(): Uint8Array {
    if (this.storage === undefined) {
      this.storage = this.original();
      this.length = this.storage.length;
    }
    return this.storage;
  }
}

export interface OpenFile {
  readonly contents: Contents;
  readonly flags: number;
  position: number;
}

const openFile = (contents: Contents, flags: number): OpenFile => ({
  contents,
  flags,
  position: 0,
});

/** Gives `a/b`, `./a/b` and `a//b` one name. */
const canonical = (name: string): string => name.replace(/\/+/g, "/").replace(/(?<=^|\/)\.\//g, "");

export class FileSystem {
  private readonly stdout = new Contents();
  private readonly stderr = new Contents();
  private readonly nullDevice = new Contents();
  private readonly devices: ReadonlyMap<string, Contents>;
  /** A name that maps to `undefined` was removed, and hides the input's file of that name. */
  private readonly named = new Map<string, Contents | undefined>();
  private readonly descriptors: (OpenFile | undefined)[];
  private bytesHeld = 0;
  private filesCreated = 0;

  constructor(private readonly input: GuestInput) {
    const stdin = new Contents(() =>
      typeof input.stdin === "function" ? input.stdin() : input.stdin,
    );
    this.devices = new Map([
      ["/dev/stdin", stdin],
      ["/dev/stdout", this.stdout],
      ["/dev/stderr", this.stderr],
      ["/dev/null", this.nullDevice],
    ]);
    this.descriptors = [
      openFile(stdin, O_RDONLY),
      openFile(this.stdout, O_WRONLY | O_APPEND),
      openFile(this.stderr, O_WRONLY | O_APPEND),
    ];
  }

  open(name: string, flags: number): number {
    if (name.length > MAX_NAME_LENGTH) return -ENAMETOOLONG;
    const device = this.devices.get(name);
    if (device) return this.attach(device, flags | O_APPEND);
    let contents = this.find(name);
    if (contents && flags & O_CREAT && flags & O_EXCL) return -EEXIST;
    if (!contents) {
      if (!(flags & O_CREAT) || name === "") return -ENOENT;
      contents = new Contents();
      this.create(name, contents);
    }
    if (flags & O_TRUNC) contents.truncate();
    return this.attach(contents, flags);
  }

  openTemporary(): number {
    return this.attach(new Contents(), O_RDWR);
  }

  close(descriptor: number): number {
    if (!this.descriptors[descriptor]) return -EBADF;
    this.descriptors[descriptor] = undefined;
    return 0;
  }

  readable(descriptor: number): OpenFile | undefined {
    const file = this.descriptors[descriptor];
    return file && (file.flags & O_ACCMODE) !== O_WRONLY ? file : undefined;
  }

  writable(descriptor: number): OpenFile | undefined {
    const file = this.descriptors[descriptor];
    return file && (file.flags & O_ACCMODE) !== O_RDONLY ? file : undefined;
  }

  /** Moves past up to `length` bytes and returns them. */
  read(file: OpenFile, length: number): Uint8Array {
    const bytes = file.contents.from(file.position).subarray(0, length);
    file.position += bytes.length;
    return bytes;
  }

  /** Moves past `length` bytes and returns them for the caller to fill. */
  write(file: OpenFile, length: number): Uint8Array {
    const { contents } = file;
    if (length === 0 || contents === this.nullDevice) return new Uint8Array(length);
    const start = file.flags & O_APPEND ? contents.size : file.position;
    file.position = start + length;
    this.bytesHeld += Math.max(0, file.position - contents.size);
    checkOutputSize(this.bytesHeld);
    return contents.span(start, file.position);
  }

  seek(descriptor: number, offset: number, whence: number): number {
    const file = this.descriptors[descriptor];
    if (!file) return -EBADF;
    const origin = [0, file.position, file.contents.size][whence];
    if (origin === undefined || origin + offset < 0) return -EINVAL;
    if (!Number.isSafeInteger(origin + offset)) return -EINVAL;
    file.position = origin + offset;
    return file.position;
  }

  remove(name: string): number {
    if (!this.find(name)) return -ENOENT;
    this.named.set(canonical(name), undefined);
    return 0;
  }

  rename(from: string, to: string): number {
    if (to.length > MAX_NAME_LENGTH) return -ENAMETOOLONG;
    const contents = this.find(from);
    if (!contents || to === "") return -ENOENT;
    this.remove(from);
    this.create(to, contents);
    return 0;
  }

  output(): GuestOutput {
    const files = new Map<string, Uint8Array>();
    for (const [name, contents] of this.named) {
      if (contents?.changed) files.set(name, contents.from(0).slice());
    }
    return { stdout: this.stdout.from(0).slice(), stderr: this.stderr.from(0).slice(), files };
  }

  private find(name: string): Contents | undefined {
    const key = canonical(name);
    if (!this.named.has(key)) {
      const bytes =
        this.input.readFile(name) ?? (key === name ? undefined : this.input.readFile(key));
      if (bytes) this.named.set(key, new Contents(() => bytes));
    }
    return this.named.get(key);
  }

  private create(name: string, contents: Contents): void {
    const key = canonical(name);
    if (!this.named.has(key) && ++this.filesCreated > MAX_WRITTEN_FILES) {
      throw new Trap(`limit of ${MAX_WRITTEN_FILES} written files exceeded`);
    }
    // An empty write is enough to count the file as output.
    contents.span(0, 0);
    this.named.set(key, contents);
  }

  private attach(contents: Contents, flags: number): number {
    const free = this.descriptors.indexOf(undefined);
    const descriptor = free >= 0 ? free : this.descriptors.length;
    if (descriptor >= MAX_OPEN_FILES) return -EMFILE;
    this.descriptors[descriptor] = openFile(contents, flags);
    return descriptor;
  }
}
