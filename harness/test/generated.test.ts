import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import { expect, test } from "vitest";
import { MachineSchema } from "../../compiler/target/machine.ts";
import { assetPath, builtInFiles } from "../assets.ts";
import { editorSchemas } from "../build/editor-schemas.ts";
import { generatedFiles } from "../build/generated.ts";

const readJson = (path: string) => JSON.parse(readFileSync(path, "utf8"));
const ajv = new Ajv({ strictTypes: false, code: { optimize: false } });
const schemas = editorSchemas();

test.for([...generatedFiles()])("%s is current", ([path, contents]) => {
  const current = readFileSync(assetPath(path), "utf8") === contents;
  expect(current, "run `npm run generate`").toBe(true);
});

test.for(Object.entries(schemas))("every built-in %s fits its shipped schema", ([kind, schema]) => {
  const fits = ajv.compile(schema);
  for (const path of builtInFiles(kind).values()) {
    expect(fits(readJson(path)), `${path}: ${ajv.errorsText(fits.errors)}`).toBe(true);
  }
});

test("the shipped schemas take dotted or nested knobs, and no unknown one", () => {
  const fits = ajv.compile(schemas.study);
  const withConfig = (knobs: object) => fits({ suites: ["s"], configs: [{ name: "c", ...knobs }] });
  expect(
    withConfig({ "inline.enabled": true, machine: { "l2.sizeKiB": 64, l3: { ways: 4 } } }),
  ).toBe(true);
  expect(withConfig({ inline: { enable: true } })).toBe(false);
  expect(withConfig({ "machine.l2": { sizeKiB: 0 } })).toBe(false);
});

test("the shipped schemas take sweeps, ablations, and unknown knobs only with a plugin", () => {
  const study = ajv.compile(schemas.study);
  const fits = (more: object) => study({ suites: ["s"], configs: ["O0"], ...more });
  const page = readFileSync(assetPath("docs/studies.md"), "utf8");
  for (const [, text] of page.matchAll(/```json\n(.*?)```/gs)) {
    expect(study(JSON.parse(text)), ajv.errorsText(study.errors)).toBe(true);
  }
  expect(study(readJson(assetPath("examples/plugin/study.json")))).toBe(true);
  expect(
    fits({ sweep: { "unroll.maxOps": { from: 2, to: 8, step: 2 }, defines: { N: [1] } } }),
  ).toBe(true);
  expect(fits({ sweep: { "alias.level": ["global"] } })).toBe(false);
  expect(fits({ set: { "inline.enable": true } })).toBe(false);
  expect(fits({ configs: undefined })).toBe(false);
  const mine = { name: "c", extends: "I-CS", "mine.enabled": true };
  expect(fits({ configs: [mine] })).toBe(false);
  expect(fits({ configs: [{ ...mine, plugins: ["./mine.mjs"] }] })).toBe(true);
});

test("itanium2, which every machine extends, is complete", () => {
  const { $schema, ...machine } = readJson(assetPath("configs/machines/itanium2.json"));
  expect(ajv.validate(MachineSchema, machine), ajv.errorsText()).toBe(true);
});
