import { describe, expect, test, vi } from "vitest";
import {
  EBADF,
  EEXIST,
  EINVAL,
  EMFILE,
  ENOENT,
  O_APPEND,
  O_CREAT,
  O_EXCL,
  O_RDONLY,
  O_RDWR,
  O_TRUNC,
  O_WRONLY,
} from "../../host/files.ts";
import { Exit, isHostCall, Trap } from "../../host/index.ts";
import { decode, encode, FakeGuest } from "./fake-guest.ts";

const CREATE = O_WRONLY | O_CREAT | O_TRUNC;

function read(guest: FakeGuest, descriptor: number) {
  const buffer = guest.growHeap(32);
  return decode(guest.bytes(buffer, guest.call("read", descriptor, buffer, 32)));
}

const written = (guest: FakeGuest) =>
  Object.fromEntries([...guest.host.output().files].map(([name, bytes]) => [name, decode(bytes)]));

/** Does what putc does. */
function buffer(guest: FakeGuest, stream: bigint, text: string) {
  guest.call("begin_writing", stream);
  guest.field(stream, "buffer").write(text);
  guest.field(stream, "writeNext").writeInt32LE(text.length);
}

describe("a program's life", () => {
  test("only names with the prefix are host calls, and an unknown one traps", () => {
    expect(["__host_exit", "exit"].map(isHostCall)).toEqual([true, false]);
    expect(() => new FakeGuest().call("fork")).toThrow(
      new Trap("call to unknown host function __host_fork"),
    );
  });

  test("arguments arrive as UTF-8 and take a whole page", () => {
    const guest = new FakeGuest({ args: ["p", "é", ""] });
    const table = BigInt(guest.call("arguments"));
    const [count, ...pointers] = [0n, 8n, 16n, 24n, 32n].map((at) => guest.word(table + at));
    expect([count, pointers.pop()]).toEqual([3n, 0n]);
    expect(pointers.map((address) => guest.string(address))).toEqual(["p", "\xc3\xa9", ""]);
    expect(guest.call("grow_heap", 16)).toBe(Number(table) + 4096);
  });

  test("the heap refuses to grow past its limit", () => {
    expect(new FakeGuest().call("grow_heap", -1)).toBe(0);
  });

  test("the clock advances a millisecond a call", () => {
    const guest = new FakeGuest();
    expect([guest.call("clock"), guest.call("clock"), guest.call("clock")]).toEqual([0, 1, 2]);
  });

  test("exit keeps the low byte of its status", () => {
    expect(() => new FakeGuest().call("exit", 0x1234_0000_0102n)).toThrow(new Exit(2));
  });

  test("stdin is fetched once, and only if it is used", () => {
    const stdin = vi.fn(() => encode("abc"));
    const guest = new FakeGuest({ stdin });
    guest.call("write", 1, "x", 1);
    guest.host.output();
    expect(stdin).not.toHaveBeenCalled();
    expect([read(guest, 0), read(guest, 0)]).toEqual(["abc", ""]);
    expect(stdin).toHaveBeenCalledOnce();
  });
});

describe("streams", () => {
  test("buffered characters come before formatted text, and survive a trap", () => {
    const guest = new FakeGuest();
    const [stdout, stderr] = [guest.stream(1), guest.stream(2)];
    buffer(guest, stdout, "a");
    expect(guest.call("print", stdout, "%d", guest.list(0xdead_0000_002an))).toBe(2);
    buffer(guest, stdout, "z");
    buffer(guest, stderr, "oops");
    expect(() => guest.call("trap", "gave up")).toThrow(new Trap("gave up"));
    const output = guest.host.output();
    expect([decode(output.stdout), decode(output.stderr)]).toEqual(["a42z", "oops"]);
  });

  test("a field may begin in the buffer and end in the file", () => {
    const guest = new FakeGuest({ stdin: encode("34 5") });
    const [stdin, target] = [guest.stream(0), guest.growHeap(8)];
    guest.field(stdin, "buffer").write("12");
    guest.field(stdin, "readEnd").writeInt32LE(2);
    expect(guest.call("scan", stdin, "%ld", guest.list(target))).toBe(1);
    expect([guest.word(target), read(guest, 0)]).toEqual([1234n, " 5"]);
  });

  test("using a stream in the wrong direction fails", () => {
    const guest = new FakeGuest();
    const [stdin, stdout] = [guest.stream(0), guest.stream(1)];
    expect([guest.call("print", stdin, "x", 0), guest.call("scan", stdout, "x", 0)]).toEqual([
      -1, -1,
    ]);
    expect([stdin, stdout].map((stream) => guest.field(stream, "failed")[0])).toEqual([1, 1]);
    expect(guest.call("begin_writing", stdin)).toBe(-EBADF);
  });
});

describe("files", () => {
  const withInput = (bytes = encode("input")) =>
    new FakeGuest({ readFile: (name) => (name === "data/in" ? bytes : undefined) });

  test("a file that is only read is not output", () => {
    const guest = withInput();
    expect(read(guest, guest.call("open", "./data//in", O_RDONLY))).toBe("input");
    expect(written(guest)).toEqual({});
  });

  test("changing an input file changes a copy", () => {
    const original = encode("input");
    const guest = withInput(original);
    guest.call("write", guest.call("open", "data/in", O_RDWR), "ou", 2);
    guest.call("write", guest.call("open", "data/in", O_WRONLY | O_APPEND), "!", 1);
    expect([written(guest), decode(original)]).toEqual([{ "data/in": "ouput!" }, "input"]);
  });

  test("a written file can be read back, and a gap reads as zeros", () => {
    const guest = new FakeGuest();
    const descriptor = guest.call("open", "out", CREATE);
    guest.call("seek", descriptor, 2, 0);
    guest.call("write", descriptor, "x", 1);
    guest.call("close", descriptor);
    expect(guest.call("open", "./out", O_RDONLY)).toBe(descriptor);
    expect(read(guest, descriptor)).toBe("\0\0x");
  });

  test("output lists empty and renamed files, but no removed, temporary or device file", () => {
    const guest = withInput();
    for (const name of ["empty", "gone", "/dev/null", "/dev/stdout"])
      guest.call("open", name, CREATE);
    guest.call("write", guest.call("open_temporary"), "x", 1);
    guest.call("remove", "gone");
    guest.call("rename", "data/in", "moved");
    expect(guest.call("open", "data/in", O_RDONLY)).toBe(-ENOENT);
    expect(written(guest)).toEqual({ empty: "", moved: "input" });
  });

  test("failures give Linux's error numbers", () => {
    const guest = withInput();
    expect(guest.call("open", "missing", O_RDONLY)).toBe(-ENOENT);
    expect(guest.call("open", "data/in", CREATE | O_EXCL)).toBe(-EEXIST);
    expect(guest.call("remove", "missing")).toBe(-ENOENT);
    expect(guest.call("write", 0, "x", 1)).toBe(-EBADF);
    expect(guest.call("read", -1, 0, 1)).toBe(-EBADF);
    expect(guest.call("seek", 0, -1, 0)).toBe(-EINVAL);
  });
});

describe("limits", () => {
  test("output past the limit traps and keeps what came before", () => {
    const guest = new FakeGuest();
    const descriptor = guest.call("open", "sparse", CREATE);
    guest.call("write", 1, "kept", 4);
    guest.call("seek", descriptor, 2 ** 40, 0);
    expect(() => guest.call("write", descriptor, "x", 1)).toThrow("output limit of 64 MiB");
    expect(decode(guest.host.output().stdout)).toBe("kept");
  });

  test.each(["%2000000000d", "%.2000000000f", "%*d"])("%s traps before it is built", (format) => {
    const guest = new FakeGuest();
    expect(() => guest.call("format", 0, 0, format, guest.list(1n << 31n, 0n))).toThrow(
      "output limit",
    );
  });

  test("descriptors run out", () => {
    const guest = new FakeGuest();
    const descriptors = Array.from({ length: 1022 }, () => guest.call("open_temporary"));
    expect(descriptors.slice(-2)).toEqual([1023, -EMFILE]);
  });

  test("creating files without end traps", () => {
    const guest = new FakeGuest();
    const name = guest.growHeap(8);
    const create = (i: number) => {
      guest.bytes(name, 8).set(encode(String(i)));
      guest.call("close", guest.call("open", name, CREATE));
    };
    for (let i = 0; i < 10_000; i++) create(i);
    expect(() => create(10_000)).toThrow("limit of 10000 written files");
  });
});
