import { expect, test } from "vitest";
import { Analyses } from "../../../compiler/analysis/analyses.ts";
import { carriedBy } from "../../../compiler/analysis/nests/carried.ts";
import { countedLoop } from "../../../compiler/analysis/nests/counted.ts";
import { compile } from "../../../compiler/index.ts";
import { readKnobs } from "../../../compiler/knobs.ts";
import { transformNests } from "../../../compiler/passes/nests/prepare.ts";
import { programJob } from "../../program.ts";
import { linkSources } from "../../toolchain/front-end.ts";
import { compileCases, FOLDER } from "./support.ts";

const SCRATCH = ["scratch_scalar", "scratch_row", "scratch_tile", "first_is_longer"];

/** What fusion said of each case's outer loops. */
function fuse(model) {
  const set = { "fusion.enabled": true, "fusion.policy": "greedy", "dependence.model": model };
  const { remarks } = compileCases("reuse.c", set);
  return (name) => remarks("fusion", name).split("\n")[0];
}

test("by live ranges, loops that reuse scratch space fuse", () => {
  const said = fuse("liveRange");
  for (const name of SCRATCH) expect(said(name)).toMatch(/^fused/);
  expect(said("first_is_longer")).toContain("1 iteration behind");
  for (const name of ["reads_past_its_own", "written_sometimes"]) {
    expect(said(name)).toMatch(/^not fused .* dependence on row/);
  }
});

test("by memory, they do not", () => {
  const said = fuse("memory");
  for (const name of SCRATCH) expect(said(name)).toMatch(/^not fused .*(dependence|scalar)/);
});

/** For the outermost loop of each function, the kinds of thing that it carries. */
function carriedIn(file, model) {
  const set = { "dependence.model": model };
  const { sources, settings, machine } = programJob([file], { config: "O-NS", set });
  const { program: linked } = linkSources({ ...sources, folder: FOLDER });
  const afterPass = (pass) => (pass === "pointsTo" ? "stop" : undefined);
  const { program } = compile(linked, { settings, machine, afterPass });
  const kinds = {};
  transformNests(
    {
      program,
      machine,
      knobsOf: (group) => readKnobs(group, settings),
      analysesOf: (fn) => new Analyses(fn),
    },
    {
      mayApply: () => true,
      run(conflicts) {
        const loop = conflicts.evolutions.loops.all.find(({ parent }) => !parent);
        const counted = loop && countedLoop(conflicts.evolutions, loop);
        const carried = typeof counted === "object" ? carriedBy(counted, conflicts) : {};
        kinds[conflicts.fn.name] = Object.keys(carried).filter((kind) => carried[kind].length > 0);
        return { changed: false, again: false };
      },
    },
  );
  return kinds;
}

test("what a loop carries is told apart from what must only be private", () => {
  expect(carriedIn("interchange.c", "liveRange")).toMatchObject({
    scalar_sum: [],
    sum_in_place: [],
    sum_never_reset: ["scalars"],
    diagonal: ["dependences"],
    counters_live_on: ["scalars", "lastValues"],
    scratch_row: ["privateMemory"],
    prints: expect.arrayContaining(["effects"]),
  });
  expect(carriedIn("distribution.c", "liveRange").reads_ahead).toEqual(["dependences"]);
  expect(carriedIn("interchange.c", "memory")).toMatchObject({
    scalar_sum: ["scalars"],
    scratch_row: ["dependences", "scalars"],
  });
});
