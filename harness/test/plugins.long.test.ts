import { cpSync } from "node:fs";
import { describe, expect } from "vitest";
import { assetPath } from "../assets.ts";
import { readText } from "../disk.ts";
import { checkPlugin } from "../plugins/check.ts";
import { describePlugin } from "../plugins/describe.ts";
import { program, test } from "./support.ts";

const MIXING = program(`unsigned a = argc, b = 3, c = 5, d = 7, x = 1;
for (int i = 0; i < 2000; i++) { x = (x << 1 | 1) ^ a ^ b ^ c ^ d ^ i; a += 3; b += a; c -= b; d += c; }
printf("%u %d\\n", x, atoi("21") * 2);`);

const configWith = (plugin) => ({ extends: "O-NS", plugins: [plugin] });
const moduleOf = (body) =>
  `export default { apiVersion: 1, name: "mine", description: "",\nrun(fn) {\n${body}\n} };`;

describe("a plugin's module", () => {
  const good = { apiVersion: 1, name: "mine", description: "", run() {} };
  const knob = { type: "integer", default: 1, minimum: 0, maximum: 5, description: "" };

  test.each([
    [undefined, "default export must be an object"],
    [{ ...good, apiVersion: 2 }, "apiVersion is 2, and this epicbench has version 1"],
    [{ ...good, name: "inline" }, '"inline" is taken'],
    [{ ...good, name: "my.pass" }, "one word in camel case"],
    [{ ...good, run: undefined }, "run: expected"],
    [{ ...good, run: async () => {} }, "must not be async"],
    [{ ...good, knob: {} }, "knob: unexpected property"],
    [{ ...good, knobs: { size: { ...knob, type: "int" } } }, "knobs.size.type must be boolean or"],
    [{ ...good, knobs: { size: { ...knob, default: 6 } } }, "does not allow its own default"],
    [{ ...good, knobs: { enabled: knob } }, "knobs.enabled.type must be boolean"],
  ])("is refused: %#", (exported, message) => {
    expect(() => checkPlugin(exported)).toThrow(message);
  });

  test("has a hash that covers what it imports, and not where it lies", ({ project }) => {
    const main = `import "./lib/part.mjs"; console.log("noise");\n${moduleOf("")}`;
    const hashOf = (folder, part) => {
      project.write({ [`${folder}/main.mjs`]: main, [`${folder}/lib/part.mjs`]: part });
      const { files, hash } = describePlugin(project.path(`${folder}/main.mjs`));
      expect(files).toEqual(
        ["main.mjs", "lib/part.mjs"].map((f) => project.path(`${folder}/${f}`)),
      );
      return hash;
    };
    const first = hashOf("a", "1");
    expect(hashOf("b", "1")).toBe(first);
    expect(hashOf("a", "2")).not.toBe(first);
  });
});

test("the example speeds a chain up, and its knob sweeps", async ({ project }) => {
  cpSync(assetPath("examples/plugin/balance.mjs"), project.path("balance.mjs"));
  const { $schema, include, ...study } = JSON.parse(
    readText(assetPath("examples/plugin/study.json")),
  );
  const benchmarks = [{ name: "mix", sources: ["mix.c"], inputs: { train: {}, ref: {} } }];
  project.write({
    "mix.c": MIXING,
    "study.json": { ...study, suites: [{ name: "s", benchmarks }] },
  });
  expect((await project.epicbench("eval study.json --no-report --jobs 1")).exitCode).toBe(0);
  const { cells } = project.json("results/balance/results.json");
  const [four, eight] = cells.filter(({ point }) => point["balance.enabled"] !== false);
  const off = cells.find(({ point }) => point["balance.enabled"] === false);
  expect(four.passes.balance.balanced).toBeGreaterThan(0);
  expect(four.cycles).toBeLessThan(off.cycles);
  expect(eight.codeHash).toBe(off.codeHash);
});

test("the plugin in the manual works", async ({ project }) => {
  const [, source] = /```js\n(.*?)```/s.exec(readText(assetPath("docs/plugins.md")));
  project.write({ "a.c": MIXING, "p.mjs": source, "c.json": configWith("./p.mjs") });
  const { stdout } = await project.epicbench("run a.c --config c.json --stats s.json");
  expect(stdout).toMatch(/ 42\n$/);
  expect(project.json("s.json").passes.doubling.rewritten).toBeGreaterThan(0);
});

test("what a plugin throws names it and its line", async ({ project }) => {
  const thrower = moduleOf('throw new Error("no luck");');
  project.write({ "a.c": program(""), "p.mjs": thrower, "c.json": configWith("./p.mjs") });
  const { stderr, exitCode } = await project.epicbench("run a.c --config c.json");
  expect(stderr).toMatch(/^error: plugin mine failed in \w+: no luck \(p\.mjs:3\)\n$/);
  expect(exitCode).toBe(125);
});

test("bisect names a plugin that changes the output", async ({ project }) => {
  const wrong = moduleOf(`for (const instr of fn.blocks.flatMap((block) => block.instructions))
    if (fn.name === "main" && instr.op === "ret") instr.setOperand(0, 1n);`);
  const config = { extends: "O0", plugins: ["./p.mjs"] };
  project.write({ "a.c": program(""), "p.mjs": wrong, "c.json": config });
  const { stdout, exitCode } = await project.epicbench("bisect a.c --config c.json");
  expect(stdout).toContain("mine");
  expect(exitCode).toBe(1);
});
