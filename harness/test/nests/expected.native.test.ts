import { readdirSync, readFileSync } from "node:fs";
import { execa } from "execa";
import { expect } from "vitest";
import { test } from "../support.ts";
import { FOLDER } from "./support.ts";

const files = [...readdirSync(FOLDER), "../tasks/graphs.c", "../tasks/sizes.c"];

test.for(files.filter((file) => file.endsWith(".c")))(
  "the output stored for %s is gcc's, and its sanitizers find nothing",
  async (file, { project }) => {
    const binary = project.path("case");
    const checks = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"];
    await execa("gcc", [...checks, "-ffp-contract=off", `${FOLDER}/${file}`, "-o", binary, "-lm"]);
    const env = { ASAN_OPTIONS: "detect_leaks=0:allocator_may_return_null=1" };
    const { stdout } = await execa(binary, { stripFinalNewline: false, env });
    expect(stdout).toBe(readFileSync(`${FOLDER}/${file.replace(/c$/, "out")}`, "utf8"));
  },
);
