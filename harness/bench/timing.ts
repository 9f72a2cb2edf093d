import { Bench } from "tinybench";

export async function medianSeconds(samples: number, task: () => unknown): Promise<number> {
  return (await latency(samples, task)).p50 / 1000;
}

/** For times that are subtracted, where what a busy host adds would swamp the difference. */
export async function leastSeconds(samples: number, task: () => unknown): Promise<number> {
  return (await latency(samples, task)).min / 1000;
}

async function latency(samples: number, task: () => unknown) {
  const bench = new Bench({ iterations: samples, time: 0, warmup: false, throws: true });
  // Left to find out whether a task is asynchronous, tinybench would run it once more.
  const [timed] = await bench.add("task", task, { async: true }).run();
  if (timed?.result.state !== "completed") throw new Error("the measurement did not complete");
  return timed.result.latency;
}
