/** `make bench`: how fast the fast engine simulates, beside Cachegrind on the same programs. */
import { Worker } from "node:worker_threads";
import { HOST_STACK_MB } from "../../simulator/types.ts";

new Worker(new URL("./simulation.js", import.meta.url), {
  resourceLimits: { stackSizeMb: HOST_STACK_MB },
  argv: process.argv.slice(2),
});
