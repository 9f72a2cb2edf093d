/**
 * `make characterise`: measures the bundled benchmarks, and rewrites the generated tables of the manual.
 * Given a suite's name, it rewrites that suite's tables alone.
 */
import { availableParallelism } from "node:os";
import { Tinypool } from "tinypool";
import { HOST_STACK_MB } from "../../simulator/types.ts";
import { assetPath } from "../assets.ts";
import { say } from "../cli/terminal.ts";
import { readText, writeAtomically } from "../disk.ts";
import { Item } from "../files/item.ts";
import { loadSuite } from "../files/suite.ts";
import { makePlan } from "../study/plan.ts";
import type { Character } from "./measure.ts";
import { compareMisses, missesTable } from "./misses.ts";
import { CONFIG, cyclesTable, type Described, measuresTable, replaceTable } from "./tables.ts";

const PAGE = assetPath("docs", "suites.md");
const MACHINE_PAGE = assetPath("docs", "machine.md");
/** Whether each suite's counterparts have published figures. */
const SUITES = { "spec-like": true, "polybench-like": false, loops: false, tasks: false };

const [only] = process.argv.slice(2);
const chosen = Object.entries(SUITES).filter(([suite]) => only === undefined || suite === only);
if (chosen.length === 0) {
  console.error(`SUITE must be one of ${Object.keys(SUITES).join(", ")}, not '${only}'`);
  process.exit(2);
}

const pool = new Tinypool({
  filename: new URL("./measure.js", import.meta.url).href,
  name: "measure",
  maxThreads: availableParallelism(),
  resourceLimits: { stackSizeMb: HOST_STACK_MB },
});

function characterise(suite: string, isPublished: boolean): Promise<Described[]> {
  const { benchmarks } = loadSuite(Item.option("suite", suite));
  const { cells } = makePlan({ name: "characterise", suites: [suite], configs: [CONFIG] }, {});
  return Promise.all(
    cells.map(async (cell) => {
      const name = cell.key.benchmark;
      const character: Character = await pool.run(cell);
      say(`measured ${name}`);
      const models = benchmarks.find((each) => each.name === name)?.entry.value.models;
      return { ...character, name, models: isPublished ? models : undefined };
    }),
  );
}

try {
  for (const [suite, isPublished] of chosen) {
    const benchmarks = await characterise(suite, isPublished);
    const page = replaceTable(readText(PAGE), `${suite} measures`, measuresTable(benchmarks));
    writeAtomically(PAGE, replaceTable(page, `${suite} cycles`, cyclesTable(benchmarks)));
  }
} finally {
  await pool.destroy();
}
if (only === undefined) {
  const misses = missesTable(await compareMisses());
  writeAtomically(MACHINE_PAGE, replaceTable(readText(MACHINE_PAGE), "misses", misses));
}
