import type { Job } from "../engine.ts";
import { Scheduler } from "./scheduler.ts";
import { runSerially } from "./serial.ts";
import type { Thread } from "./thread.ts";

/** Runs the program and all its tasks. */
export function runThreads({ image, timing, taskOrder, observer }: Job, main: Thread): void {
  if (!image.forks) main.run();
  else if (timing) new Scheduler(timing).run(main);
  else runSerially(main, taskOrder, observer);
}
