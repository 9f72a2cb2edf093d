/** Runs the C files of this folder. Each has gcc's output beside it, which a native test renews. */
import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { compile } from "../../../compiler/index.ts";
import { run, simulate } from "../../../simulator/index.ts";
import { assetPath } from "../../assets.ts";
import { programJob } from "../../program.ts";
import { calibrator } from "../../toolchain/calibration.ts";
import { linkSources } from "../../toolchain/front-end.ts";
import { Training } from "../../toolchain/training.ts";

export const FOLDER = assetPath("harness/test/nests");

export const guest = {
  input: { args: ["case"], stdin: new Uint8Array(), readFile: () => undefined },
  engine: "fast",
  maxCycles: 5e7,
} as const;

/**
 * Compiles with the verifier on, and requires gcc's output. To save time it stops after the middle
 * end, unless `whole` is set.
 */
export function compileCases(file: string, set = {}, { config = "O-NS", whole = false } = {}) {
  const { sources, settings, machine } = programJob([file], { config, set });
  const { program: linked } = linkSources({ ...sources, folder: FOLDER });
  const profiler = new Training(linked, guest).profiler(() => {});
  const afterPass = (pass) => (!whole && pass === "alias" ? "stop" : undefined);
  const result = compile(linked, {
    settings,
    machine,
    verify: true,
    profiler,
    afterPass,
    calibrator: calibrator(),
  });
  const { outcome, output } = whole
    ? simulate(result.program, { ...guest, machine })
    : run(result.program, guest);
  expect(outcome).toEqual({ kind: "exited", status: 0 });
  expect(Buffer.from(output.stdout).toString()).toBe(read(file.replace(/c$/, "out")));

  const lines = read(file).split("\n");
  const caseAt = (line: number) =>
    lines
      .slice(0, line)
      .findLast((text) => /^(CASE|CALLED|int main)/.test(text))
      ?.match(/(\w+)\(/)[1];
  /** What a pass said within a function marked CASE, a remark to a line. */
  const remarks = (pass: string, name: string): string =>
    result.remarks
      .filter((remark) => remark.pass === pass && remark.position?.file.endsWith(file))
      .filter(({ position }) => caseAt(position.line) === name)
      .map(({ reason }) => reason)
      .join("\n");
  return { ...result, remarks };
}

function read(file: string): string {
  return readFileSync(`${FOLDER}/${file}`, "utf8");
}
