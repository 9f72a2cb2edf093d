import { counted } from "../../report/wording.ts";
import { shownPath } from "../disk.ts";
import { blessSuite } from "../native/bless.ts";
import { print, say } from "./terminal.ts";

export async function blessCommand(suite: string): Promise<void> {
  const files = await blessSuite(suite, { onWarning: (warning) => say(`warning: ${warning}`) });
  const changed = files.filter((file) => file.changed);
  for (const { path } of changed) print(`wrote ${shownPath(path)}`);
  print(
    `${counted(changed.length, "file")} written, ${files.length - changed.length} already right.`,
  );
}
