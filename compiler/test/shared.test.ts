import { expect, test } from "vitest";
import { profile } from "../../simulator/index.ts";
import { compile, printProgram, SharedCompiler } from "../index.ts";
import { watchedMachine } from "../reads.ts";
import { callingF, guest, machine } from "./support.ts";

const linked = callingF(
  `function @twice(%0:i64) -> i64 {\nb0:\n%1 = add.i64 %0, %0\nret.i64 %1\n}
  function @f(%0:i64) -> i64 noinline {
  b0:\n%1 = mov.i64 0\njump -> b1
  b1:\n%2 = call.i64 @twice(i64 %0)\n%1 = add.i64 %1, %2\n%0 = add.i64 %0, -1
      %3 = cmp.gt.i64 %0, 0\nbranch %3 -> b1, b2
  b2:\nret.i64 %1\n}`,
  [[100]],
);
const profiler = (program) => profile(program, guest).profile;
const base = { "profile.input": "train", "classical.enabled": true, "inline.enabled": true };

test("the middle end runs again only if a knob that it read differs, and no result changes", () => {
  let middleEnds = 0;
  const shared = new SharedCompiler(linked, (warn) => {
    warn(`middle end ${++middleEnds}`);
    return profiler;
  });
  const warnings: string[] = [];
  for (const changes of [
    {},
    { "superblock.enabled": true, "unroll.enabled": true },
    { "inline.enabled": false },
    { "hyperblock.enabled": true },
  ]) {
    const options = { settings: { ...base, ...changes }, machine };
    const { program, ...report } = shared.compile(options, (warning) => warnings.push(warning));
    const { program: alone, ...reportAlone } = compile(linked, { ...options, profiler });
    expect(printProgram(program)).toBe(printProgram(alone));
    expect(report).toEqual(reportAlone);
  }
  expect(warnings).toEqual([1, 1, 2, 1].map((n) => `middle end ${n}`));
});

test("a compilation that shares its stages still reads no knob of the machine but those that it needs", () => {
  const shared = new SharedCompiler(linked, () => profiler);
  const readBy = (compiler) => {
    const reads = new Set<string>();
    compiler({ settings: base, machine: watchedMachine(machine, reads) }, () => {});
    return [...reads].sort();
  };
  const alone = readBy((options) => compile(linked, { ...options, profiler }));
  expect(alone).not.toContain("l2.sizeKiB");
  for (const _ of ["first", "shared"]) expect(readBy(shared.compile.bind(shared))).toEqual(alone);
});
