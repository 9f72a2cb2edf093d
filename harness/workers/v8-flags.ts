/**
 * V8 assumes that a spare core pays for its optimiser. A study has none to spare, and the compiler is
 * much code that is warm and little that is hot. So V8 is told to optimise later and to inline less,
 * which saves a quarter of a study's time. Flags hold for a whole process, so the library sets none.
 */
import { setFlagsFromString } from "node:v8";

/** Node 20's. Later versions have a cheaper tier for warm code, and lack some of these flags. */
const TUNED_VERSION = "11.";
const FLAGS = [
  "--interrupt-budget=600000",
  "--max-inlined-bytecode-size=120",
  "--max-inlined-bytecode-size-cumulative=200",
  "--no-turbo-escape",
  "--no-turbo-loop-peeling",
  "--wasm-tiering-budget=300000000",
  // The simulator marks its rare paths, and V8 then keeps the spills around their calls there.
  "--experimental-wasm-branch-hinting",
];

export function tuneV8(): void {
  if (process.versions.v8.startsWith(TUNED_VERSION)) setFlagsFromString(FLAGS.join(" "));
}
