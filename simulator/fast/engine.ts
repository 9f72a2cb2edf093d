/** The fast engine: translates the program to WebAssembly, with the timing model inlined. */
import type { EngineResult, Job } from "../engine.ts";
import { runReference } from "../reference/engine.ts";
import type { Shared } from "./context.ts";
import { Execution, type Translation } from "./execution.ts";
import { Linkage } from "./linkage.ts";
import { Profiler } from "./profiler.ts";
import { Stops } from "./resumption.ts";
import { Runtime } from "./runtime.ts";
import { Core } from "./timing/core.ts";
import { translateRoutine } from "./translate.ts";
import { jumpsOf } from "./unwinder.ts";
import { DROP } from "./wasm/code.ts";
import { type Func, TooLarge } from "./wasm/module.ts";
import { i64 } from "./wasm/numeric.ts";

export function runFast(job: Job): EngineResult {
  let translation: Translation;
  try {
    translation = translate(job);
  } catch (error) {
    // The engines agree, so a function too large for WebAssembly only costs time.
    if (error instanceof TooLarge) return runReference(job);
    throw error;
  }
  return new Execution(translation).run();
}

function translate(job: Job): Translation {
  const { image, timing } = job;
  const runtime = new Runtime(image.stacks.length);
  const linkage = new Linkage(runtime.module, image);
  const core = timing && new Core(runtime, timing.timetable, image);
  const profiler = job.profiling ? new Profiler(runtime.state) : undefined;
  const stops = image.forks ? new Stops(runtime, image) : undefined;
  const shared = { job, runtime, linkage, core, profiler, stops, jumps: jumpsOf(runtime, image) };
  for (const routine of image.routines) translateRoutine(shared, routine);
  const binary = runtime.module.encode(exportsOf(shared), linkage.thunks, runtime.copies.pages);
  return { ...shared, binary };
}

function exportsOf({ job, runtime, linkage, core, stops }: Shared): Map<string, Func> {
  const { module } = runtime;
  const main = module.define({}, ["i64"], () => linkage.call(job.image.entry, [], "i64"));
  const exports = new Map([["main", main]]);
  if (!stops) return exports;
  const params = { thunk: "i32", frame: "i64", index: "i32" } as const;
  const task = module.define(params, [], ({ thunk, frame, index }) => {
    const args = [frame.get, i64.extend(index.get)].map((value) => ({
      type: "i64" as const,
      value,
    }));
    return [
      core?.branches.predictor.pushReturn(),
      linkage.callThrough(thunk.get, args, "i64"),
      DROP,
    ];
  });
  exports.set("task", task);
  for (const routine of stops.routines) {
    exports.set(`resume${routine.index}`, stops.resumer(linkage, routine));
  }
  return exports;
}
