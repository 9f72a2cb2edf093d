/** The pass table: every pass, in the order that it runs. */
import type { KnobGroup } from "./knobs.ts";
import type { Pass, Row } from "./pass.ts";
import { middleEnd } from "./passes/middle-end.ts";

export const pipeline: readonly Row[] = [...middleEnd];

/** Each pass once, in order of first appearance. */
export const passes: readonly Pass[] = [
  ...new Set(pipeline.flatMap((row) => ("gate" in row ? row.steps : [row]))),
];

/** Everything that a config can set. */
export const knobGroups: readonly KnobGroup[] = [
  ...new Set(pipeline.flatMap((row) => ("gate" in row ? [row.gate, ...row.steps] : [row]))),
].filter((group) => Object.keys(group.knobs).length > 0);
