/** Shows a study's progress on stderr: a bar in a terminal, and a line for each cell elsewhere. */
import { SingleBar } from "cli-progress";
import { counted, grouped, printable } from "../../report/wording.ts";
import type { Listeners, StudyProgress } from "../study/gather.ts";
import { say, warn } from "./terminal.ts";

const BAR_WIDTH = 24;
const SETTLING_SECONDS = 5;

export class ProgressDisplay {
  /** The cells that have ended, cached ones included. */
  done = 0;
  /** When the first cell ended, which paid for the threads' start and so says nothing of the pace. */
  private first: { readonly time: number; readonly share: number } | undefined;
  private bar: SingleBar | undefined;

  constructor(private readonly title: string) {}

  listeners(): Listeners {
    return {
      onStart: ({ total, cached }) => this.start(total, cached),
      onProgress: (progress) => progress.cached || this.update(progress),
      onWarning: (warning) => this.aside(() => warn(warning)),
    };
  }

  /** Writes a line without garbling the bar. */
  aside(write: () => void): void {
    const shown = this.bar?.isActive ? this.bar : undefined;
    shown?.stop();
    write();
    shown?.start(shown.getTotal(), this.done, { note: "" });
  }

  stop(): void {
    this.bar?.stop();
  }

  private start(total: number, cached: number): void {
    say(
      `${this.title}: ${counted(total, "cell")}${cached > 0 ? `, ${grouped(cached)} cached` : ""}`,
    );
    this.done = cached;
    if (cached === total || !process.stderr.isTTY || process.env.TERM === "dumb") return;
    this.bar = new SingleBar({
      format: "{bar} {value}/{total}  {note}",
      barCompleteChar: "█",
      barIncompleteChar: "░",
      barsize: BAR_WIDTH,
      clearOnComplete: true,
      // Cutting long lines, instead of switching wrapping off, leaves nothing to undo on Ctrl-C.
      linewrap: true,
    });
    this.bar.start(total, cached, { note: "starting" });
  }

  private update({ record, done, total, share }: StudyProgress): void {
    this.done = done;
    const left = done < total ? this.timeLeft(share) : [];
    const outcome =
      record.status === "ok" ? counted(record.cycles, "cycle") : record.status.toUpperCase();
    if (this.bar) this.bar.update(done, { note: printable([...left, record.id].join("  ")) });
    else say([`[${done}/${total}] ${record.id}: ${outcome}`, ...left].join("; "));
    if (done === total) this.stop();
  }

  private timeLeft(share: number): string[] {
    const time = performance.now() / 1000;
    this.first ??= { time, share };
    const seconds = time - this.first.time;
    if (seconds < SETTLING_SECONDS) return [];
    return [`about ${duration((seconds * (1 - share)) / (share - this.first.share))} left`];
  }
}

export function duration(seconds: number): string {
  const whole = Math.ceil(seconds);
  if (whole < 100) return `${whole} s`;
  const minutes = Math.round(whole / 60);
  return minutes < 100 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}
