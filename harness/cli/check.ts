import { counted, grouped } from "../../report/wording.ts";
import { shownPath } from "../disk.ts";
import { type CheckedStudy, type CheckOptions, checkResults } from "../study/check.ts";
import { differenceLines } from "./differences.ts";
import { STATUS } from "./status.ts";
import { print } from "./terminal.ts";

export async function checkCommand(
  paths: readonly string[],
  options: CheckOptions,
): Promise<number> {
  const checked = await checkResults(paths, options);
  for (const study of checked) {
    print(
      [...differenceLines(study.differences), `${shownPath(study.folder)}: ${verdict(study)}`].join(
        "\n",
      ),
    );
  }
  return checked.some(({ differences }) => differences.length > 0) ? STATUS.differs : STATUS.ok;
}

function verdict({ study, cells, referenceCells, differences }: CheckedStudy): string {
  if (referenceCells === undefined)
    return `not checked, since there is no reference for "${study}"`;
  const all = counted(cells, "cell");
  if (differences.length > 0) return `DIFFERENT in ${grouped(differences.length)} of ${all}`;
  return `identical in ${all}${cells < referenceCells ? `, of the reference's ${grouped(referenceCells)}` : ""}`;
}
