import { cellId, type Results, summaryText } from "../../report/index.ts";
import { counted } from "../../report/wording.ts";
import { shownPath } from "../disk.ts";
import {
  drawReport,
  planStudy,
  runPlan,
  type StudyOptions,
  type StudyResult,
} from "../study/evaluate.ts";
import { DEFAULT_STUDY, makePlan } from "../study/plan.ts";
import { shellCommand } from "../wording.ts";
import { ProgressDisplay } from "./progress.ts";
import { STATUS } from "./status.ts";
import { print, say } from "./terminal.ts";

export async function evalCommand(
  given: string | undefined,
  options: StudyOptions,
): Promise<number> {
  const study = given ?? DEFAULT_STUDY;
  const plan = makePlan(study, options);
  say(`Running ${plan.study.name}: ${counted(plan.cells.length, "cell")}`);
  const display = new ProgressDisplay(plan.cells.length);
  const result = await runPlan(plan, {
    ...options,
    onProgress: (progress) => display.update(progress),
  }).finally(() => display.stop());
  const typed = shellCommand(["epicbench", "eval", study]);
  summarise({ ...result, results: repeatingWith(result.results, plan.command, typed) });
  return result.results.cells.every(({ status }) => status === "ok")
    ? STATUS.ok
    : STATUS.cellFailed;
}

export async function dryRunCommand(
  given: string | undefined,
  options: StudyOptions,
): Promise<number> {
  const keys = await planStudy(given ?? DEFAULT_STUDY, options);
  print([...keys.map(cellId), counted(keys.length, "cell")].join("\n"));
  return STATUS.ok;
}

export async function reportCommand(folder: string): Promise<void> {
  summarise(await drawReport(folder));
}

function summarise({ results, folder, report }: StudyResult): void {
  const places = [
    `Results: ${shownPath(folder)}`,
    ...(report ? [`Report:  ${shownPath(report)}`] : []),
  ];
  print(["", summaryText(results), ...places].join("\n"));
}

/** Stored commands hold no host path; those that are shown name the study as the user did. */
function repeatingWith(results: Results, stored: string, typed: string): Results {
  const cells = results.cells.map((cell) =>
    cell.status === "ok" ? cell : { ...cell, repeat: typed + cell.repeat.slice(stored.length) },
  );
  return { ...results, cells };
}
