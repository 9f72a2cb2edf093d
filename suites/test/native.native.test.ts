/** Checks every bundled benchmark against gcc, so that its expected outputs can be trusted. */
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execa } from "execa";
import { afterAll, describe, expect, test } from "vitest";
import { benchmarks } from "./benchmarks.ts";

// gcc does not know `#pragma scop`, which is the only warning turned off.
const strict = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "-Wno-unknown-pragmas"];
const sanitizers = [
  "-fsanitize=address,undefined,float-cast-overflow",
  "-fno-sanitize-recover=all",
];

/** Library functions whose results may differ between two correct C libraries, or two runs. */
const unrepeatable =
  /\b((a?(sin|cos|tan)h?|sincos|atan2|exp(2|m1)?|log(2|10|1p)?|pow|cbrt|hypot|erfc?|[lt]gamma)[fl]?|qsort|s?rand|time|clock|getenv)\b/g;

const scratch = mkdtempSync(join(tmpdir(), "epicbench-suites-"));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

describe.each(benchmarks)("$suite/$name", ({ suite, name, folder, sources, inputs }) => {
  async function build(label, flags) {
    const program = join(scratch, `${suite}-${name}-${label}`);
    await execa(
      "gcc",
      [...strict, "-ffp-contract=off", ...flags, "-o", program, ...sources, "-lm"],
      {
        cwd: folder,
      },
    );
    return program;
  }

  async function expectOutputs(program) {
    for (const [input, { args, expected }] of Object.entries(inputs)) {
      const { stdout, stderr } = await execa(program, args, {
        cwd: folder,
        stripFinalNewline: false,
      });
      expect(stderr, input).toBe("");
      expect(stdout, input).toBe(readFileSync(join(folder, expected), "utf8"));
    }
  }

  test("prints its expected outputs at -O2, from repeatable library functions alone", async () => {
    const program = await build("O2", ["-O2"]);
    await expectOutputs(program);
    const { stdout: imports } = await execa("nm", ["-u", program]);
    expect(imports.match(unrepeatable)).toBeNull();
  });

  // The sanitizer lays out the heap and stack differently, so this also exposes a use of addresses.
  test("prints the same at -O0 under the address and undefined-behaviour sanitizers", async () => {
    await expectOutputs(await build("sanitized", ["-O0", ...sanitizers]));
  });
});
