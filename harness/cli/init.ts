import { resolve } from "node:path";
import { shownPath } from "../disk.ts";
import { initProject } from "../init.ts";
import { shellCommand } from "../wording.ts";
import { print } from "./terminal.ts";

export async function initCommand(folder = "."): Promise<void> {
  for (const { path, written } of await initProject(folder)) {
    print(
      written ? `wrote ${shownPath(path)}` : `kept  ${shownPath(path)}, which was there already`,
    );
  }
  const target = folder.startsWith("-") ? `./${folder}` : folder;
  const enter = resolve(folder) === resolve() ? "" : `${shellCommand(["cd", target])} && `;
  print(`\nRun the study with: ${enter}epicbench eval`);
}
