/** A run's budget, and the words for a run that did not exit. */
import type { Position } from "../../compiler/ir/ir.ts";
import { grouped } from "../../report/wording.ts";
import type { Outcome, StackFrame } from "../../simulator/index.ts";
import type { Failure } from "../records.ts";

/** Unoptimised code may take several instructions for each cycle that optimised code takes. */
const INSTRUCTIONS_PER_CYCLE = 4;
/** So that a tight cycle budget is judged by the timed run. */
const LEAST_INSTRUCTIONS = 200_000_000;

export interface Attempt {
  /** Such as "the program" or "the training run". */
  readonly subject: string;
  readonly budget: number;
  readonly unit: "cycles" | "instructions";
  /** The option or key that raises the budget. */
  readonly setting: string;
}

export function attemptOf(
  subject: string,
  timed: boolean,
  maxCycles: number,
  setting: string,
): Attempt {
  if (timed) return { subject, budget: maxCycles, unit: "cycles", setting };
  return { subject, budget: instructionBudget(maxCycles), unit: "instructions", setting };
}

/** What an untimed run may take when a timed one may take `maxCycles`. */
export function instructionBudget(maxCycles: number): number {
  const instructions = Math.max(LEAST_INSTRUCTIONS, maxCycles * INSTRUCTIONS_PER_CYCLE);
  return Math.min(instructions, Number.MAX_SAFE_INTEGER);
}

export function failureOf(outcome: Outcome, attempt: Attempt): Failure | undefined {
  const { subject, budget, unit, setting } = attempt;
  switch (outcome.kind) {
    case "exited":
      return undefined;
    case "budgetSpent":
      return {
        status: "timeout",
        error:
          `error: ${subject} spent its budget of ${grouped(budget)} ${unit}; ` +
          `if it is not in an endless loop, raise ${setting}`,
      };
    case "trapped": {
      const { cause, position, stack } = outcome;
      const headline = `${placePrefix(position)}error: ${subject} trapped: ${cause}`;
      return { status: "trap", error: [headline, ...stackLines(stack)].join("\n") };
    }
  }
}

export function placePrefix(position: Position | undefined): string {
  return position ? `${position.file}:${position.line}:${position.column}: ` : "";
}

/** A line for each call, inlined ones too. A recursion's equal lines are counted instead. */
function stackLines(stack: readonly StackFrame[]): string[] {
  const runs: { line: string; count: number }[] = [];
  for (const line of stack.flatMap((frame) => frameLines(frame.function, frame.position))) {
    const last = runs.at(-1);
    if (last?.line === line) last.count++;
    else runs.push({ line, count: 1 });
  }
  return runs.map(({ line, count }) => (count > 1 ? `${line}, repeatedly` : line));
}

function frameLines(name: string, position: Position | undefined): string[] {
  if (!position) return [`  in ${name}`];
  const { file, line, inlined } = position;
  const own = `  in ${inlined?.callee ?? name} at ${file}:${line}`;
  return inlined ? [own, ...frameLines(name, inlined.at)] : [own];
}
