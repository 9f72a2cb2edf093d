import { summaryText } from "../../report/index.ts";
import { shownPath } from "../disk.ts";
import { drawReport, type ReportOptions, type StudyResult } from "../study/draw.ts";
import { print, warn } from "./terminal.ts";

export async function reportCommand(folder: string, options: ReportOptions): Promise<void> {
  summarise(await drawReport(folder, { ...options, onWarning: warn }));
}

export function summarise({ results, folder, report, index }: StudyResult): void {
  const places = [
    `Results: ${shownPath(folder)}`,
    ...(report && index ? [`Index:   ${shownPath(index)}`] : []),
    ...(report ? [`Report:  ${shownPath(report)}`] : []),
  ];
  print(["", summaryText(results), ...places].join("\n"));
}
