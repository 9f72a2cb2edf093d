/** `make bench`: runs every benchmark, or the one named, which gets the further arguments. */
import { once } from "node:events";
import { cpus } from "node:os";
import { Worker } from "node:worker_threads";
import { HOST_STACK_MB } from "../../simulator/types.ts";
import { STATUS } from "../cli/status.ts";
import { benchCompiling } from "./compiling.ts";
import { benchGrowth, benchStart } from "./growth.ts";
import { benchCachedEval, benchDefaultEval, benchLargeStudy, benchWorkers } from "./studies.ts";

const BENCHMARKS = new Map<string, (...args: string[]) => Promise<unknown>>([
  ["simulation", onDeepStack("./simulation.js")],
  ["compile", benchCompiling],
  ["growth", benchGrowth],
  ["start", benchStart],
  ["workers", benchWorkers],
  ["eval", benchDefaultEval],
  ["baseline", onDeepStack("./baseline.js")],
  ["pipelining", onDeepStack("./pipelining.js")],
  ["cached", benchCachedEval],
  ["scale", benchLargeStudy],
]);

/** The simulator needs a deeper stack than the main thread has. */
function onDeepStack(script: string): (...argv: string[]) => Promise<unknown> {
  const resourceLimits = { stackSizeMb: HOST_STACK_MB };
  return (...argv) =>
    once(new Worker(new URL(script, import.meta.url), { resourceLimits, argv }), "exit");
}

const [name, ...args] = process.argv.slice(2);
const chosen = [...BENCHMARKS].filter(([known]) => name === undefined || name === known);
if (chosen.length === 0) {
  console.error(
    `error: unknown benchmark "${name}"; choose from ${[...BENCHMARKS.keys()].join(", ")}`,
  );
  process.exit(STATUS.badInput);
}
console.log(
  `${cpus()[0]?.model ?? "unknown CPU"}, ${cpus().length} cores, Node ${process.version}`,
);
for (const [, run] of chosen) {
  console.log();
  await run(...args).catch((error: Error) => {
    // An error that comes from a worker keeps its name, but not its class.
    if (error.name !== "InputError") throw error;
    console.error(error.message);
    process.exit(STATUS.badInput);
  });
}
