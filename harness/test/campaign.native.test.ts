import { expect } from "vitest";
import { runCampaign } from "../fuzz/campaign.ts";
import { own } from "../fuzz/own/program.ts";
import { program, test } from "./support.ts";

async function tryOne(generator, project, configs) {
  const seen = [];
  const limits = { nativeSeconds: 10, workerSeconds: 100, jobs: 1, verify: false };
  await runCampaign(
    { generators: [generator], firstSeed: 1, count: 1, configs, out: project.folder, ...limits },
    { compared: (trial, saved) => seen.push({ ...trial, saved }), skipped: expect.fail },
  );
  expect(seen).toHaveLength(1);
  return seen[0];
}

test("a program of ours matches gcc, and gives work to the loop, memory and region passes", async ({
  project,
}) => {
  const { faults, saved, records } = await tryOne(own, project, "all");
  expect({ faults, saved }).toEqual({ faults: [], saved: undefined });
  const { passes, counters, accounting } = records.find(({ config }) => config === "I-CS");
  const wanted = [
    ...["inline", "licm", "induction", "loads", "promote"],
    ...["superblock", "hyperblock", "unroll"],
  ];
  expect(wanted.filter((pass) => Object.values(passes[pass]).every((n) => n === 0))).toEqual([]);
  expect(counters.speculative).toBeGreaterThan(0);
  expect(accounting.fpScoreboard).toBeGreaterThan(0);
});

test("a mismatch is saved, with commands that repeat and bisect it", async ({ project }) => {
  const source = program("return sizeof(long double) == sizeof(double) ? 7 : 0;");
  const generate = async () => ({ source, includeDirs: [], args: ["two words"] });
  const { saved } = await tryOne({ name: "wide", generate }, project, "random");
  expect(saved.path).toBe(project.path("wide-1/failure.txt"));
  expect(project.read("wide-1/program.c")).toBe(source);
  const text = project.read("wide-1/failure.txt");
  expect(text).toContain("random-1: the exit status is 7, and should be 0");
  const follow = (label) => project.shell(new RegExp(`^${label}: (.*)`, "m").exec(text)[1]);
  expect((await follow("repeat")).exitCode).toBe(7);
  expect((await follow("bisect")).stdout).toContain("No pass changes");
});
