import { counted } from "../../report/wording.ts";
import { shownPath } from "../disk.ts";
import { type ReproduceOptions, reproduceResults } from "../study/reproduce.ts";
import { differenceLines } from "./differences.ts";
import { ProgressDisplay } from "./progress.ts";
import { STATUS } from "./status.ts";
import { print } from "./terminal.ts";

export async function reproduceCommand(path: string, options: ReproduceOptions): Promise<number> {
  const display = new ProgressDisplay(`Reproducing ${path}`);
  const { identical, differences, notes, results, folder } = await reproduceResults(path, {
    ...options,
    ...display.listeners(),
  }).finally(() => display.stop());
  const cells = counted(results.cells.length, "cell");
  const failed = results.cells.filter(({ status }) => status !== "ok").length;
  const verdict = identical
    ? `Reproduced: the results of ${cells} are identical${failed > 0 ? `, ${counted(failed, "failure")} included` : ""}.`
    : `Not reproduced: ${counted(differences.length, "difference")} in the results of ${cells}.`;
  print(
    [
      ...differenceLines(differences),
      verdict,
      ...notes.map((note) => `Note: ${note}.`),
      ...(folder === undefined ? [] : [`Results: ${shownPath(folder)}`]),
    ].join("\n"),
  );
  return identical ? STATUS.ok : STATUS.differs;
}
