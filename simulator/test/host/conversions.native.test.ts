/** Puts the same questions to the host and to glibc. CONVERSION_SAMPLES sets the effort. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { execa } from "execa";
import fc from "fast-check";
import { afterAll, beforeAll, expect, test } from "vitest";
import { askHost, corners, describeAnswer, forOracle, type Question } from "./conversions.ts";

const numRuns = Number(process.env.CONVERSION_SAMPLES ?? 4000);
const folder = mkdtempSync(join(tmpdir(), "epicbench-oracle-"));
const oracle = join(folder, "oracle");

beforeAll(() => execa`gcc -w ${fileURLToPath(new URL("oracle.c", import.meta.url))} -o ${oracle}`);
afterAll(() => rmSync(folder, { recursive: true }));

async function askGlibc(questions: Question[]) {
  const { stdout } = await execa(oracle, { input: questions.map(forOracle).join("\n") });
  const answers = stdout.split("\n");
  return questions.map((question, i) => describeAnswer(question, answers[i]));
}

test("glibc.txt holds glibc's answers", async () => {
  await expect(`${(await askGlibc(corners)).join("\n")}\n`).toMatchFileSnapshot("glibc.txt");
});

const pick = (choices: string) => fc.constantFrom(...choices.split("|"));
const joined = (...parts: fc.Arbitrary<string>[]) => fc.tuple(...parts).map((all) => all.join(""));
const several = (part: fc.Arbitrary<string>, maxLength: number) =>
  fc.array(part, { maxLength }).map((all) => all.join(""));

const directive = (conversion: fc.Arbitrary<string>) =>
  joined(
    pick("%"),
    several(pick("-|+| |#|0"), 3),
    pick("||1|8|25"),
    pick("||.|.0|.1|.2|.5|.12|.17|.60"),
    conversion,
  );

const double = fc.oneof(
  fc.double(),
  fc.integer({ min: -4000, max: 4000 }).map((n) => n / 64),
  fc.tuple(fc.integer(), fc.integer({ min: -15, max: 8 })).map(([n, e]) => Number(`${n}e${e}`)),
  fc
    .tuple(fc.nat(20), fc.integer({ min: -8, max: 8 }))
    .map(([n, e]) => Number(`9.${"9".repeat(n)}5e${e}`)),
);

/** Exactly halfway between two normal floats or doubles, or a hair above. */
const halfway = (bits: bigint, maxPlaces: number) =>
  fc
    .tuple(fc.bigInt(1n << bits, (2n << bits) - 1n), fc.nat(maxPlaces), pick("|0001"))
    .map(([n, places, hair]) => `${(2n * n + 1n) * 5n ** BigInt(places)}.${hair}e-${places}`);

const scrap = pick(
  "0|1|7|9|25|00|123456789012|-|+|.|e|E|x|0x|p|f|a|inf|inity|nan|(|)| |\n|,|]|\xe9",
);
const scanDirective = joined(
  pick("%|%|%|%*"),
  pick("|||1|2|3|5"),
  pick("d|i|u|o|x|hhd|hu|ld|li|lu|f|lf|le|s|c|n|p|[0-9a]|[^ ,]|[]-]"),
  pick("||| |,|%%"),
);

const families: Record<string, fc.Arbitrary<unknown>> = {
  "printf of integers": fc.tuple(
    pick("printf"),
    directive(fc.oneof(joined(pick("|h|hh|l|ll|z"), pick("d|i|u|o|x|X")), pick("c|p"))),
    fc.oneof(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), fc.bigInt(-9n, 9n)),
  ),
  "printf of doubles": fc.tuple(pick("printf"), directive(pick("f|e|g|a|F|E|G|A|lf")), double),
  "printf of strings": fc.tuple(pick("printf"), directive(pick("s")), several(scrap, 3)),
  scanf: fc.tuple(pick("scanf"), several(scanDirective, 3), several(scrap, 5)),
  strtod: fc.tuple(
    pick("strtod"),
    fc.oneof(double.map(String), halfway(23n, 150), halfway(52n, 1075), several(scrap, 7)),
  ),
};

test.each(Object.keys(families))("%s agrees with glibc", async (name) => {
  const questions = fc.sample(families[name], { seed: 1, numRuns }) as Question[];
  const expected = await askGlibc(questions);
  const differences = questions
    .map((question, i) => ({
      host: describeAnswer(question, askHost(question)),
      glibc: expected[i],
    }))
    .filter(({ host, glibc }) => host !== glibc);
  expect(differences.slice(0, 10)).toEqual([]);
});
