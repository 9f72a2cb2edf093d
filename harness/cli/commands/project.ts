/** The commands that help to set a study up. */
import { Argument, type Command } from "commander";

export const TOPICS = ["suites", "configs", "machines", "studies", "passes", "knobs"] as const;
export type Topic = (typeof TOPICS)[number];

export function addProjectCommands(root: Command): void {
  root
    .command("init")
    .description("scaffold a study with a config and a benchmark, overwriting nothing")
    .argument("[dir]", "where to put it (default: the current folder)")
    .action(async (folder) => (await import("../init.ts")).initCommand(folder));
  root
    .command("bless")
    .description("write a suite's expected outputs with the native C compiler ($CC or gcc)")
    .argument("<suite>", "the path of a suite's file or folder, or a built-in name")
    .action(async (suite) => (await import("../bless.ts")).blessCommand(suite));
  root
    .command("list")
    .description("list what is built in")
    .addArgument(new Argument("[topic]", "one kind of thing").choices(TOPICS))
    .argument("[text]", "keep only the names that hold this text")
    .action(async (topic, text) => (await import("../list.ts")).listCommand(topic, text));
}
