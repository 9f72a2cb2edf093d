import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { benchmarks } from "./benchmarks.ts";

describe.each(benchmarks)("$suite/$name", ({ suite, folder, sources, inputs }) => {
  const read = (path) => readFileSync(join(folder, path), "utf8");
  const outputs = Object.values(inputs).map(({ expected }) => read(expected));

  test("has test, train and ref inputs, each with its own digest", () => {
    expect(Object.keys(inputs)).toEqual(["test", "train", "ref"]);
    const digests = outputs.map((output) => output.match(/\b[0-9a-f]{16}\n$/)?.[0]);
    expect(digests).not.toContain(undefined);
    expect(new Set(digests).size).toBe(3);
  });

  if (suite !== "spec-like") {
    test("marks one region", () => {
      expect(read(sources[0]).match(/^#pragma \w+/gm)).toEqual(["#pragma scop", "#pragma endscop"]);
    });

    test("has finite results that are not all zero", () => {
      for (const line of outputs.join("").trimEnd().split("\n")) {
        const magnitude = Math.abs(Number(line.match(/sum (\S+),/)?.[1]));
        expect(magnitude, line).toBeGreaterThan(0);
        expect(magnitude, line).toBeLessThan(Number.POSITIVE_INFINITY);
      }
    });
  }
});
