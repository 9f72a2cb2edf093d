import { readFileSync } from "node:fs";
import { expect } from "vitest";
import * as simulator from "../../../simulator/index.ts";
import { cloneProgram } from "../../ir/clone.ts";
import { applyProfile } from "../../ir/profile.ts";
import { parseProgram } from "../../ir/text/parse.ts";
import { printFunction } from "../../ir/text/print.ts";
import { ssa } from "../../passes/ssa/construct.ts";
import { runPasses } from "../../run-passes.ts";

export const machine = JSON.parse(
  readFileSync(new URL("../../../configs/machines/itanium2.json", import.meta.url), "utf8"),
);

export const OPTIMISING = {
  "inline.enabled": true,
  "classical.enabled": true,
  "alias.level": "local",
};

const input = { args: [], stdin: new Uint8Array(), readFile: () => undefined };
const options = { input, engine: "reference", maxCycles: 1_000_000 };

/** An entry that calls @f, whose parameters and result are integers, and prints the result. */
function entry(program, args) {
  const f = program.functions.find(({ name }) => name === "f");
  const typed = args.map((arg, i) => `${f.regTypes[f.params[i]]} ${arg}`).join(", ");
  return parseProgram(`
    function @_start() {
      slot s0 size(8) align(8)
    b0:
      %0 = call.${f.returnType} @f(${typed})
      %1 = ${f.returnType === "i32" ? "sext.32" : "mov"}.i64 %0
      %2 = frame.ptr 0 slot(s0)
      store.i64 %2, %1
      call @__host_write(i32 1, ptr %2, i64 8)
      call @__host_exit(i32 0)
      unreachable
    }`).functions[0];
}

function withEntry(program, args) {
  const copy = cloneProgram(program);
  copy.functions.push(entry(program, args));
  return copy;
}

/** What @f returns, or how the run ended if it did not. */
export function call(program, args) {
  const { outcome, output } = simulator.run(withEntry(program, args), options);
  if (outcome.kind !== "exited") return outcome.kind;
  return Buffer.from(output.stdout).readBigInt64LE();
}

export function profilerFor(args) {
  return (program) => simulator.profile(withEntry(program, args), options).profile;
}

/**
 * Converts the text to SSA, weighs it by a call of @f with `train`, and runs the passes under the
 * verifier. Its `run` checks that @f gives what it gave before, and returns that.
 */
export function optimise(text, passes, { train, settings, profiler } = {}) {
  const original = parseProgram(text);
  const program = cloneProgram(original);
  if (train) applyProfile(program, profilerFor(train)(program));
  const { counters, remarks } = runPasses(program, [ssa, ...passes], {
    settings: { ...OPTIMISING, ...settings },
    machine,
    profiler,
    verify: true,
  });
  const fn = program.functions.find(({ name }) => name === "f");
  const blocksWith = (op) =>
    fn.blocks.flatMap((block) => block.instrs.filter((i) => i.op === op).map(() => block));
  return {
    program,
    fn,
    counters,
    remarks: remarks.map(({ reason }) => reason),
    text: printFunction(fn),
    instrs: (op) => fn.blocks.flatMap((block) => block.instrs.filter((i) => i.op === op)),
    /** The id of the block of each such operation in @f. */
    where: (op) => blocksWith(op).map(({ id }) => id),
    run(...args) {
      const result = call(program, args);
      expect(result).toBe(call(original, args));
      return result;
    },
  };
}

/** @f(n), which runs `body` while the counter %1 goes from 0 up to n, then returns %2. */
export function countedLoop(body, { before = "", after = "", slots = "" } = {}) {
  return `
    function @f(%0:i32, %9:i64) -> i64 {
      ${slots}
    b0:
      %1 = mov.i32 0
      %2 = mov.i64 0
      ${before}
      jump -> b1
    b1:
      ${body}
      %1 = add.nsw.i32 %1, 1
      %3 = cmp.lt.i32 %1, %0
      branch %3 -> b1, b2
    b2:
      ${after}
      ret.i64 %2
    }`;
}
