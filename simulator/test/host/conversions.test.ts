import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { askHost, corners, describeAnswer } from "./conversions.ts";
import { encode, FakeGuest } from "./fake-guest.ts";

test("printf, scanf and strtod give glibc's recorded answers", () => {
  const recorded = readFileSync(new URL("glibc.txt", import.meta.url), "utf8");
  const answers = corners.map((question) => describeAnswer(question, askHost(question)));
  expect(answers).toEqual(recorded.trimEnd().split("\n"));
});

test("snprintf cuts the text short and returns its whole length", () => {
  const guest = new FakeGuest();
  const buffer = guest.place("xxxxx\0");
  const count = guest.growHeap(8);
  expect(guest.call("format", buffer, 4, "%s%n!", guest.list("hello", count))).toBe(6);
  expect([guest.string(buffer), guest.word(count)]).toEqual(["hel", 5n]);
  expect(guest.call("format", 0, 0, "%f", guest.list(1e10))).toBe(18);
});

test("the sign of a NaN is printed", () => {
  const guest = new FakeGuest();
  const buffer = guest.growHeap(16);
  guest.call("format", buffer, 16, "%f %E", guest.list(0xfff8n << 48n, 0x7ff8n << 48n));
  expect(guest.string(buffer)).toBe("-nan NAN");
});

test("a precision lets %s print an array that has no terminator", () => {
  const guest = new FakeGuest();
  const [buffer, bounded, open] = [guest.growHeap(8), guest.place("%.3s\0"), guest.place("%s\0")];
  const list = guest.list(buffer + 24n);
  guest.place("abc");
  expect(guest.call("format", buffer, 8, bounded, list)).toBe(3);
  expect(() => guest.call("format", buffer, 8, open, list)).toThrow("runs into unmapped memory");
});

test("sscanf stops at the terminator", () => {
  const guest = new FakeGuest({ stdin: encode("8") });
  const [a, b] = [guest.growHeap(8), guest.growHeap(8)];
  expect(guest.call("scan_string", "7 \0 9", "%ld%ld", guest.list(a, b))).toBe(1);
  expect([guest.word(a), guest.word(b)]).toEqual([7n, 0n]);
});
