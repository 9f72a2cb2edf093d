/** What several commands have in common. */
import { Option } from "commander";
import { setting } from "../arguments.ts";

/** Takes a command's exit status. */
export type Finish = (status: number) => void;

export function setOption(): Option {
  const description = "override a knob, or a machine's as machine.l2.sizeKiB=128; repeatable";
  return new Option("--set <knob=value>", description).argParser(setting);
}
