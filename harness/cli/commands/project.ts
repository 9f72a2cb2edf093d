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
    .argument("<suite>", "a built-in name or a path")
    .action(async (suite) => (await import("../bless.ts")).blessCommand(suite));
  root
    .command("list")
    .description("list what is built in")
    .addArgument(new Argument("[topic]", "one kind of thing").choices(TOPICS))
    .action(async (topic) => (await import("../list.ts")).listCommand(topic));
}
