/** Runs the command that the words name, and turns its errors into an exit status. */
import { CommanderError } from "commander";
import { InputError } from "../errors.ts";
import type { Thread } from "../workers/thread.ts";
import { commandLine } from "./commands/index.ts";
import { STATUS } from "./status.ts";
import { say } from "./terminal.ts";

/** `thread` is given for `run`. */
export async function dispatch(argv: readonly string[], thread?: Thread): Promise<number> {
  const isRun = argv[0] === "run";
  const takesArgs = isRun || argv[0] === "bisect" || argv[0] === "depprofile";
  const split = takesArgs && argv.includes("--") ? argv.indexOf("--") : argv.length;
  let status: number = STATUS.ok;
  try {
    const finish = (outcome: number) => {
      status = outcome;
    };
    const command = commandLine(argv.slice(split + 1), finish, thread);
    await command.parseAsync(argv.slice(0, split), { from: "user" });
    return status;
  } catch (error) {
    if (error instanceof CommanderError) {
      if (error.exitCode === 0) return STATUS.ok;
    } else if (error instanceof InputError) say(error.message);
    else console.error("epicbench: internal error; please report it with this trace\n", error);
    return isRun ? STATUS.runBadInput : STATUS.badInput;
  }
}
