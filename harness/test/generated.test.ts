import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import { expect, test } from "vitest";
import { MachineSchema } from "../../compiler/target/machine.ts";
import { assetPath, builtInFiles } from "../assets.ts";
import { editorSchemas } from "../build/editor-schemas.ts";
import { generatedFiles } from "../build/generated.ts";

const readJson = (path: string) => JSON.parse(readFileSync(path, "utf8"));
const ajv = new Ajv({ strictTypes: false });

test.for([...generatedFiles()])("%s is current", ([path, contents]) => {
  const current = readFileSync(assetPath(path), "utf8") === contents;
  expect(current, "run `npm run generate`").toBe(true);
});

test.for(Object.entries(editorSchemas()))(
  "every built-in %s fits its shipped schema",
  ([kind, schema]) => {
    const fits = ajv.compile(schema);
    for (const path of builtInFiles(kind).values()) {
      expect(fits(readJson(path)), `${path}: ${ajv.errorsText(fits.errors)}`).toBe(true);
    }
  },
);

test("the shipped schemas take dotted or nested knobs, and no unknown one", () => {
  const fits = ajv.compile(editorSchemas().study);
  const withConfig = (knobs: object) => fits({ suites: ["s"], configs: [{ name: "c", ...knobs }] });
  expect(
    withConfig({ "inline.enabled": true, machine: { "l2.sizeKiB": 64, l3: { ways: 4 } } }),
  ).toBe(true);
  expect(withConfig({ inline: { enable: true } })).toBe(false);
  expect(withConfig({ "machine.l2": { sizeKiB: 0 } })).toBe(false);
});

test("itanium2, which every machine extends, is complete", () => {
  const { $schema, ...machine } = readJson(assetPath("configs/machines/itanium2.json"));
  expect(ajv.validate(MachineSchema, machine), ajv.errorsText()).toBe(true);
});
