/**
 * Follows docs/own-benchmarks.md as a reader would. A block under a line that holds only a path and
 * a colon is a file to save. A `console` block holds commands and their output, where a line of
 * `...` stands for any lines.
 */
import { readdirSync, readFileSync } from "node:fs";
import { expect } from "vitest";
import { assetPath } from "../../harness/assets.ts";
import { test } from "../../harness/test/support.ts";

const page = readFileSync(assetPath("docs/own-benchmarks.md"), "utf8").replaceAll("\r\n", "\n");
const BLOCK = /^(?:`(\S+)`:\n\n)?```(\w*)\n([\s\S]*?)^```$/gm;

function patternOf(lines) {
  const literal = (line) => line.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  const parts = lines.map((line) => (line === "..." ? "(.*\n)*" : `${literal(line)}\n`));
  return new RegExp(`^${parts.join("")}$`);
}

async function follow(project, heading) {
  const section = page.split(/^## /m).find((text) => text.startsWith(`${heading}\n`));
  for (const [, path, language, text] of section.matchAll(BLOCK)) {
    if (path) {
      project.write({ [path]: text });
      continue;
    }
    expect(language, `a block that is neither a file nor commands:\n${text}`).toBe("console");
    for (const step of text.split(/^\$ /m).slice(1)) {
      const [command, ...shown] = step.trimEnd().split("\n");
      const { stdout, stderr, exitCode } = await project.shell(command);
      expect(exitCode, `${command}\n${stdout}\n${stderr}`).toBe(0);
      expect(`${stdout}\n`, command).toMatch(patternOf(shown));
    }
  }
}

test("adding a benchmark works as the page says", async ({ project }) => {
  await follow(project, "Add a benchmark");
  expect(project.json("mine/suite.json").benchmarks[0].inputs.ref.expected).toBeDefined();
  expect(project.read("results/sorting/report.html")).toContain("sort");
});

test("using sources that you hold works as the page says", async ({ project }) => {
  await follow(project, "Use sources that you hold");

  const held = readdirSync(project.path("vendor/smooth"), { recursive: true });
  const shown = page.match(/(?<=^`vendor\/smooth\/)\S+(?=`:$)/gm);
  expect(held.filter((name) => name.includes(".")).sort()).toEqual(shown.sort());

  // The written file is checked, and to the page's tolerance.
  const written = "held/expected/smooth.ref/smoothed.txt";
  const values = project.read(written).trimEnd().split("\n");
  for (const [error, status] of [
    [1e-13, 0],
    [1e-11, 1],
  ]) {
    project.write({ [written]: values.map((value) => `${value * (1 + error)}\n`).join("") });
    const { exitCode, stdout } = await project.epicbench(
      "eval smoothing.json --filter O-NS --no-report",
    );
    expect(exitCode, stdout).toBe(status);
  }
});
