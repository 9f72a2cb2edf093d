import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { run, simulate } from "../../simulator/index.ts";
import { compile, parseProgram, printFunction } from "../index.ts";
import type { Machine } from "../target/machine.ts";

export const machine: Machine = JSON.parse(
  readFileSync(new URL("../../configs/machines/itanium2.json", import.meta.url), "utf8"),
);

export const guest = {
  input: { args: ["test"], stdin: new Uint8Array(), readFile: () => undefined },
  engine: "reference",
  maxCycles: 5e6,
} as const;

/** What a program wrote to stdout, as 64-bit words. It has to exit. */
export function wordsFrom(program) {
  const timed = program.functions.every((fn) => fn.form === "bundled");
  const { outcome, output } = timed
    ? simulate(program, { ...guest, machine })
    : run(program, guest);
  expect(outcome).toEqual({ kind: "exited", status: 0 });
  return [...new BigInt64Array(output.stdout.slice().buffer)];
}

/** A program of `text` whose entry calls `@f` with each list of i64 arguments, and writes the results. */
export function callingF(text: string, calls: readonly (readonly (number | bigint | string)[])[]) {
  const body = calls.flatMap((args, i) => [
    `%${i} = call.i64 @f(${args.map((arg) => `i64 ${arg}`).join(", ")})`,
    `store.i64 @results+${8 * i}, %${i}`,
  ]);
  return parseProgram(`${text}
    global @results size(${8 * calls.length}) align(8)
    function @_start() {
    b0:
      ${body.join("\n")}
      call @__host_write(i32 1, ptr @results, i64 ${8 * calls.length})
      call @__host_exit(i32 0)
      unreachable
    }`);
}

/** Compiles with the verifier on. `after` stops at the first run of that pass. */
export function compiled(program, settings = {}, { profiler = undefined, after = "" } = {}) {
  const afterPass = (pass) => (pass === after ? "stop" : undefined);
  const result = compile(program, { settings, machine, verify: true, profiler, afterPass });
  const fn = result.program.functions.find(({ name }) => name === "f");
  return { ...result, fn, text: fn ? printFunction(fn) : "" };
}
