import { expect } from "vitest";
import { runCampaign } from "../fuzz/campaign.ts";
import { own } from "../fuzz/own/program.ts";
import { program, test } from "./support.ts";

async function trials(generator, project, configs, count) {
  const seen = [];
  const limits = { nativeSeconds: 10, workerSeconds: 100, jobs: 1, verify: false };
  await runCampaign(
    { generators: [generator], firstSeed: 1, count, configs, out: project.folder, ...limits },
    { compared: (trial, saved) => seen.push({ ...trial, saved }), skipped: expect.fail },
  );
  expect(seen).toHaveLength(count);
  return seen;
}

test("programs of ours match gcc, and give work to the loop, memory and region passes", async ({
  project,
}) => {
  // Most programs are small, so no single one reaches every pass.
  const sample = await trials(own, project, "all", 4);
  for (const { faults, saved } of sample) {
    expect({ faults, saved }).toEqual({ faults: [], saved: undefined });
  }
  const fullest = sample.map(({ records }) => records.find(({ config }) => config === "I-CS"));
  const fired = (pass) => fullest.some(({ passes }) => Object.values(passes[pass]).some(Boolean));
  const wanted = [
    ...["inline", "licm", "induction", "loads", "promote"],
    ...["superblock", "hyperblock", "unroll"],
  ];
  expect(wanted.filter((pass) => !fired(pass))).toEqual([]);
  expect(fullest.some(({ counters }) => counters.speculative > 0)).toBe(true);
  expect(fullest.some(({ accounting }) => accounting.fpScoreboard > 0)).toBe(true);
});

test("a mismatch is saved, with commands that repeat and bisect it", async ({ project }) => {
  const source = program("return sizeof(long double) == sizeof(double) ? 7 : 0;");
  const generate = async () => ({ source, includeDirs: [], args: ["two words"] });
  const [{ saved }] = await trials({ name: "wide", generate }, project, "random", 1);
  expect(saved.path).toBe(project.path("wide-1/failure.txt"));
  expect(project.read("wide-1/program.c")).toBe(source);
  const text = project.read("wide-1/failure.txt");
  expect(text).toContain("random-1: the exit status is 7, and should be 0");
  const follow = (label) => project.shell(new RegExp(`^${label}: (.*)`, "m").exec(text)[1]);
  expect((await follow("repeat")).exitCode).toBe(7);
  expect((await follow("bisect")).stdout).toContain("No pass changes");
});
