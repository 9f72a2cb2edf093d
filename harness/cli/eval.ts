import { cellId, type Results, summaryText } from "../../report/index.ts";
import { counted } from "../../report/wording.ts";
import { shownPath } from "../disk.ts";
import { bisectCommandOf } from "../study/bisect-command.ts";
import {
  drawReport,
  planStudy,
  runPlan,
  type StudyOptions,
  type StudyResult,
} from "../study/evaluate.ts";
import { DEFAULT_STUDY, makePlan, type Plan } from "../study/plan.ts";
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
  summarise({ ...result, results: withCommands(result.results, plan, typed) });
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

/**
 * Stored commands hold no host path. Those that are shown name the study as the user did, and a cell
 * that may have been miscompiled gets one that bisects it.
 */
function withCommands(results: Results, plan: Plan, typed: string): Results {
  const jobs = new Map(plan.cells.map((job) => [cellId(job.key), job]));
  const cells = results.cells.map((cell) => {
    if (cell.status === "ok") return cell;
    const job = ["mismatch", "trap"].includes(cell.status) ? jobs.get(cell.id) : undefined;
    const error = job ? `${cell.error}\nbisect: ${bisectCommandOf(job)}` : cell.error;
    return { ...cell, error, repeat: typed + cell.repeat.slice(plan.command.length) };
  });
  return { ...results, cells };
}
