/** What several commands have in common. */
import { type Command, Option } from "commander";
import { FIGURE_STYLES } from "../../../report/figures/names.ts";
import { setting } from "../arguments.ts";

/** Takes a command's exit status. */
export type Finish = (status: number) => void;

/** A command that runs long enough to gain from V8's flags. They would cost a short one its bytecode. */
export function longCommand(root: Command, name: string): Command {
  const tune = async () => (await import("../../workers/v8-flags.ts")).tuneV8();
  return root.command(name).hook("preAction", tune);
}

export function setOption(): Option {
  const description = "override a knob, or a machine's as machine.l2.sizeKiB=128; repeatable";
  return new Option("--set <knob=value>", description).argParser(setting);
}

export function withPrintOptions(command: Command): Command {
  const style = new Option("--style <name>", "the page to size figures for (default: acm)");
  return command
    .addOption(style.choices(FIGURE_STYLES))
    .option("--mono", "draw figures in greys and hatching");
}
