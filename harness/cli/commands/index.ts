/** Every command and option. A command's code is loaded only when it is called, to start quickly. */
import { Command } from "commander";
import { toolVersion } from "../../assets.ts";
import type { Thread } from "../../workers/thread.ts";
import { advised } from "../hints.ts";
import { addProgramCommands } from "./program.ts";
import { addProjectCommands } from "./project.ts";
import { addResultCommands } from "./results.ts";
import type { Finish } from "./shared.ts";
import { addStudyCommands } from "./study.ts";

/** `args` are the words after `--`, which belong to the program that a command runs. */
export function commandLine(args: readonly string[], finish: Finish, thread?: Thread): Command {
  const root = new Command("epicbench")
    .description("Measures what compiler techniques buy, on a cycle-level EPIC simulator.")
    .version(toolVersion())
    .configureOutput({ outputError: (complaint, write) => write(advised(complaint)) })
    .exitOverride();
  addProgramCommands(root, args, finish, thread);
  addStudyCommands(root, finish);
  addResultCommands(root, finish);
  addProjectCommands(root);
  return root;
}
