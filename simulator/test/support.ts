import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { parseProgram } from "../../compiler/ir/text/parse.ts";
import { printInstr } from "../../compiler/ir/text/print.ts";
import type { Machine } from "../../compiler/target/machine.ts";
import { profile, simulate } from "../index.ts";

export const itanium2: Machine = JSON.parse(
  readFileSync(new URL("../../configs/machines/itanium2.json", import.meta.url), "utf8"),
);

/** The default machine with some parameters of some sections changed. */
export function machineWith(changes): Machine {
  const sections = Object.entries(changes).map(([name, values]) => [
    name,
    { ...itanium2[name], ...values },
  ]);
  return { ...itanium2, ...Object.fromEntries(sections) };
}

export const input = { args: ["test"], stdin: new Uint8Array(), readFile: () => undefined };

function programOf(source) {
  return typeof source === "string" ? parseProgram(source, "test.ir") : source;
}

/** Simulates on both engines, which must agree on everything. */
export function onBothEngines(source, options = {}) {
  const all = { machine: itanium2, input, maxCycles: 1e7, ...options };
  const reference = simulate(programOf(source), { ...all, engine: "reference" });
  expect(simulate(programOf(source), { ...all, engine: "fast" })).toEqual(reference);
  return reference;
}

export function profileOnBothEngines(source, maxCycles = 1e7) {
  const reference = profile(programOf(source), { input, maxCycles, engine: "reference" });
  expect(profile(programOf(source), { input, maxCycles, engine: "fast" })).toEqual(reference);
  return reference;
}

/**
 * Expands a shorthand for bundles. `mmi: a | b` is one bundle, in which empty and missing slots are
 * nops, and it ends with a stop unless the line ends with `+`.
 */
export function assemble(text: string): string {
  return text.replace(/^ *(m[mifbl][ifbx]|bbb):(.*?)(\+?)$/gm, (_, template, slots, continues) => {
    const given = slots.split("|").map((slot) => slot.trim());
    const count = template === "mlx" ? 2 : 3;
    const instrs = Array.from({ length: count }, (_, index) => given[index] || "nop");
    return `.${template} ${instrs.join("\n")}${continues ? "" : " ;;"}`;
  });
}

export const EXIT = "mib: | | call @__host_exit()";

export function startingWith(body: string, rest = "") {
  return programOf(
    assemble(`function @_start() bundled machine {\nb0:\n${body}\n${EXIT}\n}\n${rest}`),
  );
}

/** The statistics of a bundled program that starts with `body`. `charged` has its sites as text. */
export function statisticsOf(body, { rest = "", ...options } = {}) {
  const program = startingWith(body, rest);
  const { outcome, statistics } = onBothEngines(program, options);
  expect(outcome).toEqual({ kind: "exited", status: 0 });
  const charged = statistics.sites.map(({ fn, block, instr, accounting }) => {
    const owner = program.functions[fn];
    return [printInstr(owner, owner.blocks[block].instrs[instr]), accounting];
  });
  return { ...statistics, charged };
}

/**
 * Measures `body` with its code in the cache, after `setup` has run and every result of that has
 * arrived. r4 points at 1 MiB of memory that only `setup` has touched; r5, r6 and r7 point 8, 16
 * and 256 bytes into it; p2 is false. The end marker's own cycle and slots are taken off. Each
 * case runs as cold and as hot code, which the fast engine treats apart.
 */
export function measure(body, { setup = "", machine = itanium2 } = {}) {
  const [cold, hot] = ["", "weight(1)"].map((weight) =>
    statisticsOf(
      `mlx: | r4 = mov.ptr @rehearsal
      b90: ${weight}
        ${setup}
        mib: | | call @__host_clock()
        mii: r5 = add.ptr r4, 8 | r6 = add.ptr r4, 16 | r7 = add.ptr r4, 256
        mib: | | (p1) regionbegin
        ${body}
        mib: | | (p1) regionend
        mlx: | r4 = mov.ptr @data +
        mib: | | (p1) jump -> b91
        mib: p1 = mov.pred 1 | | jump -> b90
      b91:`,
      {
        machine,
        rest: "global @rehearsal size(1048576) align(16384)\nglobal @data size(1048576) align(16384)",
      },
    ),
  );
  expect(hot).toEqual(cold);
  const { useful, squashed, nop } = cold.instructions;
  const accounting = { ...cold.accounting, unstalled: cold.accounting.unstalled - 1 };
  return {
    cycles: Object.fromEntries(Object.entries(accounting).filter(([, cycles]) => cycles !== 0)),
    instructions: { useful: useful - 1, squashed, nop: nop - 2 },
    counters: cold.counters,
    charged: cold.charged.slice(0, -1),
  };
}

/** The global `@order`, with a mask below 256 for each task of a fork. */
export function ordering(masks: number[]): string {
  const bytes = masks.map((mask) => mask.toString(16).padStart(2, "0").padEnd(16, "0"));
  return `global @order size(${8 * masks.length}) align(8) bytes("${bytes.join("")}")`;
}
