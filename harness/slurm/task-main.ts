/** What a batch script starts on a compute node: `task-main.js FOLDER DELAY_SECONDS INDEX`. */
import { InputError } from "../errors.ts";
import { tuneV8 } from "../workers/v8-flags.ts";
import { runTask } from "./task.ts";

const [folder = "", delaySeconds, index] = process.argv.slice(2);
tuneV8();
try {
  await runTask(folder, Number(index), Number(delaySeconds), console.log);
} catch (error) {
  console.error(error instanceof InputError ? error.message : error);
  process.exitCode = 1;
}
