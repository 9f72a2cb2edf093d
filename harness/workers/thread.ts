/** A worker thread, with the deep stack that a guest's recursion needs. */
import { pathToFileURL } from "node:url";
import { Tinypool } from "tinypool";
import { HOST_STACK_MB } from "../../simulator/types.ts";
import { assetPath } from "../assets.ts";
import { InputError } from "../errors.ts";
import type * as worker from "./worker.ts";

type Tasks = typeof worker;
type Job<Name extends keyof Tasks> = Parameters<Tasks[Name]>[0];
type Value<Name extends keyof Tasks> = Extract<
  Awaited<ReturnType<Tasks[Name]>>,
  { value: unknown }
>["value"];

/** The compiler makes much short-lived garbage, which is cheaper to collect seldom. */
const YOUNG_HEAP_MB = 192;
export const RESOURCE_LIMITS = {
  stackSizeMb: HOST_STACK_MB,
  maxYoungGenerationSizeMb: YOUNG_HEAP_MB,
};

/** A pool of one, so that the caller chooses which thread gets a job. It outlives a thread's death. */
export class Thread {
  private readonly pool: Tinypool;
  private readonly watched = new WeakSet<object>();
  private closing: Promise<void> | undefined;

  constructor(file = assetPath("dist", "harness", "workers", "entry.js")) {
    this.pool = new Tinypool({
      filename: pathToFileURL(file).href,
      minThreads: 1,
      maxThreads: 1,
      // Some of the options that the calling program was started with would stop a thread.
      execArgv: [],
      resourceLimits: RESOURCE_LIMITS,
    });
  }

  /** When `signal` aborts, the call rejects and a new thread takes this one's place. */
  async call<Name extends keyof Tasks>(
    name: Name,
    job: Job<Name>,
    signal?: AbortSignal,
  ): Promise<Value<Name>> {
    this.watchExits();
    const reply: worker.Reply<Value<Name>> = await this.pool.run(job, { name, signal });
    if ("refusal" in reply) throw new InputError(reply.refusal);
    return reply.value;
  }

  /** A call that is still running rejects. */
  close(): Promise<void> {
    this.closing ??= this.pool.destroy();
    return this.closing;
  }

  /** The pool hears of a thread that throws, but would wait for ever on one that a plugin exits. */
  private watchExits(): void {
    for (const thread of this.pool.threads) {
      if (this.watched.has(thread)) continue;
      this.watched.add(thread);
      thread.once("exit", (status) => {
        const unexpected = !this.closing && this.pool.threads.includes(thread);
        if (unexpected) thread.emit("error", new Error(`it exited with status ${status}`));
      });
    }
  }
}

/** Does one job on a thread of its own. */
export async function callOnce<Name extends keyof Tasks>(
  name: Name,
  job: Job<Name>,
): Promise<Value<Name>> {
  const thread = new Thread();
  try {
    return await thread.call(name, job);
  } finally {
    await thread.close();
  }
}
