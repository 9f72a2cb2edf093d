/** Builds the guest's libm with gcc and measures it against glibc. LIBM_SAMPLES sets the effort. */
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { execa } from "execa";
import { afterAll, beforeAll, expect, test } from "vitest";

const libc = fileURLToPath(new URL("../../libc/", import.meta.url));
const driver = fileURLToPath(new URL("native/accuracy.c", import.meta.url));
const samples = process.env.LIBM_SAMPLES ?? "50000";
const folder = mkdtempSync(join(tmpdir(), "epicbench-libm-"));
let lines: string[];

beforeAll(async () => {
  const run = execa({ cwd: folder });
  const sources = readdirSync(join(libc, "src"))
    .filter((name) => /^math.*\.c$/.test(name))
    .map((name) => join(libc, "src", name));
  const plain = ["-O1", "-fno-builtin", "-ffp-contract=off"];
  const guest = [
    "-w",
    "-nostdinc",
    "-fno-math-errno",
    "-fno-stack-protector",
    "-ffunction-sections",
  ];
  await run`gcc ${plain} ${guest} -I${join(libc, "include")} -r -nostdlib ${sources} -o libm.o`;
  await run`objcopy --prefix-symbols=guest_ libm.o`;
  await run`gcc ${plain} ${driver} libm.o -Wl,--gc-sections -lm -o accuracy`;
  lines = (await run`./accuracy ${samples}`).stdout.split("\n");
});

afterAll(() => rmSync(folder, { recursive: true }));

test("exact functions, special values and errno agree with glibc", () => {
  expect(lines.filter((line) => !line.startsWith("ulp ")).slice(0, 20)).toEqual([]);
});

test("every function is within 1 ulp", () => {
  const errors = lines.filter((line) => line.startsWith("ulp "));
  expect(errors.length).toBeGreaterThan(100);
  expect(errors.filter((line) => !(Number(line.split(" ")[2]) < 1))).toEqual([]);
});
