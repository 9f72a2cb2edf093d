/** Ctrl-C during a run: the work is stopped in good order, and the user is told how to go on. */
import { say } from "./terminal.ts";

/** A second Ctrl-C does not wait. */
export async function interruptible<T>(
  work: (signal: AbortSignal) => Promise<T>,
  advice: () => string,
): Promise<T> {
  const controller = new AbortController();
  const abort = () => controller.abort();
  process.once("SIGINT", abort);
  try {
    return await work(controller.signal);
  } finally {
    process.off("SIGINT", abort);
    if (controller.signal.aborted) {
      say(`\nInterrupted. ${advice()}`);
      // Dying of the signal, and not just exiting, also stops a shell loop that we are part of.
      process.kill(process.pid, "SIGINT");
    }
  }
}
