/** Programs as the cache holds and names them. The text form would not do, since it rounds weights. */
import { createHash } from "node:crypto";
import { cloneProgram } from "../../compiler/ir/clone.ts";
import type { Block, Fn, Instr, Program } from "../../compiler/ir/ir.ts";
import type { Kind, Store } from "./store.ts";

/** Where code came from and what the compiler knew of it, none of which a run reads. */
const ANNOTATIONS: ReadonlySet<string> = new Set([
  ...["position", "weights", "noOverflow", "blockIds", "linkage"],
  ...["tag", "restrict", "fromUnion", "mayBeWild", "safe"],
]);

/** Equal for programs with the same code and data. A field that is new to the IR counts by default. */
export function codeHashOf({ functions, globals }: Program): string {
  const hash = createHash("sha256");
  for (const fn of functions) hash.update(functionText(fn));
  for (const { bytes, ...global } of globals)
    hash.update(`${text(global)}${bytes.length}:`).update(bytes);
  return hash.digest("hex");
}

function functionText({ blocks, ...fn }: Fn): string {
  // Blocks and slots go by their places, since their ids depend on how the code came about.
  const places = new Map<unknown, number>([
    ...blocks.map((block, index) => [block, index] as const),
    ...fn.slots.map((slot, index) => [slot, index] as const),
  ]);
  return (
    text(fn) +
    text(
      blocks.map(({ instrs }) => instrs),
      places,
    )
  );
}

function text(value: unknown, places?: ReadonlyMap<unknown, number>): string {
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "string") return `${value.length}'${value}`;
  if (typeof value !== "object" || value === null) return String(value);
  if (Array.isArray(value)) return `[${value.map((item) => text(item, places)).join()}]`;
  const place = places?.get(value);
  if (place !== undefined) return `#${place}`;
  let fields = "";
  for (const name in value) {
    const field = Reflect.get(value, name);
    if (!isUnset(field) && !ANNOTATIONS.has(name)) fields += `${name}:${text(field, places)},`;
  }
  return `{${fields}}`;
}

/** Stores a copy whose instructions lack their unset fields, which are most of them. */
export function putProgram(store: Store, kind: Kind, key: string, program: Program): void {
  const copy = cloneProgram(program);
  const blocks: Block[] = copy.functions.flatMap((fn) => fn.blocks);
  for (const block of blocks) block.instrs = block.instrs.map(withoutUnset);
  store.put(kind, key, copy);
}

/** Cloning gives each instruction all of its fields again. */
export function getProgram(store: Store, kind: Kind, key: string): Program | undefined {
  const stored = store.get<Program>(kind, key);
  return stored && cloneProgram(stored);
}

function withoutUnset(instr: Instr): Instr {
  const lean: Partial<Instr> = {};
  for (const name in instr) {
    const field = Reflect.get(instr, name);
    if (!isUnset(field)) Reflect.set(lean, name, field);
  }
  return lean as Instr;
}

function isUnset(field: unknown): boolean {
  return field === undefined || field === false;
}
