/** Reads the command line, does what it says and gives the exit status. */
import { CommanderError } from "commander";
import { InputError } from "../errors.ts";
import { commandLine } from "./commands/index.ts";
import { STATUS } from "./status.ts";
import { say } from "./terminal.ts";

export async function main(argv: readonly string[]): Promise<number> {
  for (const stream of [process.stdout, process.stderr]) stream.on("error", ignoreClosedPipe);
  const isRun = argv[0] === "run";
  const takesArgs = isRun || argv[0] === "bisect" || argv[0] === "depprofile";
  const split = takesArgs && argv.includes("--") ? argv.indexOf("--") : argv.length;
  let status: number = STATUS.ok;
  try {
    const command = commandLine(argv.slice(split + 1), (outcome) => {
      status = outcome;
    });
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

/** A reader such as `head` may stop early. */
function ignoreClosedPipe(error: NodeJS.ErrnoException): void {
  if (error.code !== "EPIPE") throw error;
}
