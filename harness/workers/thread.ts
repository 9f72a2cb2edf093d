/** A worker thread, with the deep stack that a guest's recursion needs. */
import { pathToFileURL } from "node:url";
import { Tinypool } from "tinypool";
import { HOST_STACK_MB } from "../../simulator/types.ts";
import { WORKER_FILE } from "../assets.ts";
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

/** A pool of one, so that the caller chooses which thread gets a job. It outlives a thread's death. */
export class Thread {
  private readonly pool: Tinypool;

  constructor(file = WORKER_FILE) {
    this.pool = new Tinypool({
      filename: pathToFileURL(file).href,
      minThreads: 1,
      maxThreads: 1,
      // Some of the options that the calling program was started with would stop a thread.
      execArgv: [],
      resourceLimits: { stackSizeMb: HOST_STACK_MB, maxYoungGenerationSizeMb: YOUNG_HEAP_MB },
    });
  }

  /** When `signal` aborts, the call rejects and a new thread takes this one's place. */
  async call<Name extends keyof Tasks>(
    name: Name,
    job: Job<Name>,
    signal?: AbortSignal,
  ): Promise<Value<Name>> {
    const reply: worker.Reply<Value<Name>> = await this.pool.run(job, { name, signal });
    if ("refusal" in reply) throw new InputError(reply.refusal);
    return reply.value;
  }

  close(): Promise<void> {
    return this.pool.destroy();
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
