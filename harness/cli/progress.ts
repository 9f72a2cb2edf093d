/** Shows a study's progress on stderr: a bar in a terminal, and a line for each cell elsewhere. */
import { SingleBar } from "cli-progress";
import { counted, printable } from "../../report/wording.ts";
import type { Progress } from "../study/execute.ts";
import { say } from "./terminal.ts";

const BAR_WIDTH = 24;

export class ProgressDisplay {
  private readonly started = performance.now();
  private readonly bar: SingleBar | undefined;

  constructor(total: number) {
    if (!process.stderr.isTTY || process.env.TERM === "dumb") return;
    this.bar = new SingleBar({
      format: "{bar} {value}/{total}  {note}",
      barCompleteChar: "█",
      barIncompleteChar: "░",
      barsize: BAR_WIDTH,
      clearOnComplete: true,
      // Cutting long lines, instead of switching wrapping off, leaves nothing to undo on Ctrl-C.
      linewrap: true,
    });
    this.bar.start(total, 0, { note: "starting" });
  }

  update({ record, done, total }: Progress): void {
    const elapsed = (performance.now() - this.started) / 1000;
    const left = done < total ? [`about ${duration((elapsed / done) * (total - done))} left`] : [];
    const outcome =
      record.status === "ok" ? counted(record.cycles, "cycle") : record.status.toUpperCase();
    if (this.bar) this.bar.update(done, { note: printable([...left, record.id].join("  ")) });
    else say([`[${done}/${total}] ${record.id}: ${outcome}`, ...left].join("; "));
    if (done === total) this.stop();
  }

  stop(): void {
    this.bar?.stop();
  }
}

export function duration(seconds: number): string {
  const whole = Math.ceil(seconds);
  if (whole < 100) return `${whole} s`;
  const minutes = Math.round(whole / 60);
  return minutes < 100 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}
