import { counted } from "../../report/wording.ts";
import { shownPath } from "../disk.ts";
import { type Difference, type ReproduceOptions, reproduceResults } from "../study/reproduce.ts";
import { ProgressDisplay } from "./progress.ts";
import { STATUS } from "./status.ts";
import { print } from "./terminal.ts";

const MAX_SUBJECTS = 20;
const MAX_CHANGES = 3;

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
      ...firstOf(differences, MAX_SUBJECTS, describe),
      verdict,
      ...notes.map((note) => `Note: ${note}.`),
      ...(folder === undefined ? [] : [`Results: ${shownPath(folder)}`]),
    ].join("\n"),
  );
  return identical ? STATUS.ok : STATUS.differs;
}

function describe({ subject, changes }: Difference): string {
  return [subject, ...firstOf(changes, MAX_CHANGES, String)].join("\n").replaceAll("\n", "\n  ");
}

function firstOf<T>(items: readonly T[], most: number, line: (item: T) => string): string[] {
  const rest = items.length > most ? [`and ${items.length - most} more`] : [];
  return [...items.slice(0, most).map(line), ...rest];
}
