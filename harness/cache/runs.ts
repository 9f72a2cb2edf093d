/** Runs as the cache holds them. Every config prints the same, so an output is stored only once. */
import type { GuestOutput, Run } from "../../simulator/index.ts";
import { digestOf, keyOf } from "./digest.ts";
import { type Kind, remembered, type Store } from "./store.ts";

export function rememberedRun<R extends Run>(
  store: Store,
  kind: Kind,
  key: string,
  compute: () => R,
): R {
  const stored = store.get<Omit<R, "output"> & { readonly output: string }>(kind, key);
  const output = stored && store.get<GuestOutput>("output", stored.output);
  if (output) return { ...stored, output } as R;
  const run = compute();
  // A stack trace has source positions, which the hash of the code leaves out.
  if (run.outcome.kind !== "exited") return run;
  const outputKey = keyOfOutput(run.output);
  remembered(store, "output", outputKey, () => run.output);
  store.put(kind, key, { ...run, output: outputKey });
  return run;
}

function keyOfOutput({ stdout, stderr, files }: GuestOutput): string {
  return keyOf([...files.keys()], [stdout, stderr, ...files.values()].map(digestOf));
}
