import { expect, test } from "vitest";
import { compile, parseProgram, printProgram } from "../../index.ts";
import { randomProgram, randomSettings } from "../backend/random-program.ts";
import { machine } from "../support.ts";

const EVERYTHING = `global @table size(24) align(8) internal readonly bytes("00ff") address(8, @"odd name"+-4)

function @"odd name"(%0:i32, %1:ptr) -> f64 weak noinline allocator !"a b.c":1:5 {
  slot s0 size(16) align(8)
b0: weight(10)
  %2 = load.volatile.union.s8.i32 %1 restrict(1, 2) escaped("x", "y")
  %3, %4 = cmp.ltu.unc.i32 %0, -7
  (%3) %5 = add.nsw.i32 %2, %9:i32
  %6 = frame.ptr 8 slot(s0)
  %6 = store.f32 %6, 0.5, 4
  %7 = itof.i32.f64 %5
  %8 = call.f64 @g(f64 1e+100, f64 0xfff8000000000000, f64 0x8000000000000000, ptr @table+8)
  (%4) jump.rotate -> b1(2.5)
  switch.i32 %0 -> b1(7), b1 cases(-3)
b1:
  ret.f64 %8                                                     !2:3 in @g at "other.h":4:5
}
`;

test("every kind of detail survives a round trip", () => {
  expect(printProgram(parseProgram(EVERYTHING))).toBe(EVERYTHING);
});

test("a program reads back the same after every pass", () => {
  for (let seed = 0; seed < 2; seed++) {
    const afterPass = (_pass, _occurrence, program) => {
      const text = printProgram(program);
      expect(printProgram(parseProgram(text))).toBe(text);
    };
    compile(randomProgram(seed), { settings: randomSettings(seed), machine, afterPass });
  }
});

test("comments and CRLF are ignored", () => {
  const noisy = `// a note\r\n${EVERYTHING.replaceAll("\n", " // more\r\n")}`;
  expect(printProgram(parseProgram(noisy))).toBe(EVERYTHING);
});

test.for([
  ["%0 = frob.i32 1", "x.ir:3: error: there is no operation 'frob'"],
  ["%0 = add.wide.i32 1, 2", "x.ir:3: error: add has no modifier 'wide'"],
  ["ret.i32 %4", "x.ir:3: error: %4 is never defined"],
  ["jump -> b7", "x.ir:3: error: there is no block b7"],
  ["b0:", "x.ir:3: error: b0 is defined twice"],
  ["%0 = add.i32 1.5, 2", "x.ir:3: error: expected an integer, found '1.5'"],
  ["%0 = frame.ptr 0 slot(s1)", "x.ir:3: error: there is no slot s1"],
  ["ret extra", "x.ir:3: error: expected the end of the line, found 'extra'"],
])("%s is refused", ([line, message]) => {
  expect(() => parseProgram(`function @f() {\nb0:\n${line}\n}`, "x.ir")).toThrow(message);
});

test("an unclosed function is refused", () => {
  expect(() => parseProgram("function @f() {\nb0:\nret", "x.ir")).toThrow(
    "x.ir:1: error: this function",
  );
});
