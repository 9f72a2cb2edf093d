import { expect, test } from "vitest";
import { profile } from "../../../simulator/index.ts";
import { compiled, guest, wordsFrom } from "../support.ts";
import { randomProgram, randomSettings } from "./random-program.ts";

const SEEDS = 16;

test("random programs keep their meaning under random knobs", () => {
  const fired = new Set<string>();
  for (let seed = 0; seed < SEEDS; seed++) {
    const source = randomProgram(seed);
    // Without a profile the weights are guesses, so speculation is often wrong.
    const profiler = seed % 3 ? (program) => profile(program, guest).profile : undefined;
    const { program, counters } = compiled(source, randomSettings(seed), { profiler });
    expect(wordsFrom(program), `seed ${seed}`).toEqual(wordsFrom(source));
    for (const [pass, counts] of Object.entries(counters)) {
      for (const [name, count] of Object.entries(counts))
        if (count > 0) fired.add(`${pass}.${name}`);
    }
  }
  expect([...fired]).toEqual(
    expect.arrayContaining([
      "switches.tables",
      "hyperblock.duplicated",
      "superblock.duplicated",
      "expand.expanded",
      "unroll.unrolled",
      "rename.stubs",
      "promotion.speculativeLoads",
      "prepass.speculativeLoads",
      "regalloc.spilled",
    ]),
  );
});
