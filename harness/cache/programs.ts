/** Programs as the cache holds and names them. The text form would not do, since it rounds weights. */
import { createHash } from "node:crypto";
import type { Fn, Instr, Program } from "../../compiler/ir/ir.ts";
import { type PackedProgram, pack, unpack } from "./packed.ts";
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
  const known = new Map<unknown, string>([
    ...blocks.map((block, index) => [block, `#${index}`] as const),
    ...fn.slots.map((slot, index) => [slot, `#${index}`] as const),
  ]);
  const code = blocks.map(({ instrs }) => `[${instrs.map((i) => instrText(i, known)).join()}]`);
  return `${text(fn)}[${code.join()}]`;
}

/** As `text`, which would be slow on these for having met objects of every shape. */
function instrText(instr: Instr, known: Map<unknown, string>): string {
  let fields = "";
  for (const name in instr) {
    const field = instr[name as keyof Instr];
    if (!isUnset(field) && !ANNOTATIONS.has(name)) fields += `${name}:${text(field, known)},`;
  }
  return `{${fields}}`;
}

/** `known` has the text of some objects, and learns that of the others. */
function text(value: unknown, known?: Map<unknown, string>): string {
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "string") return `${value.length}'${value}`;
  if (typeof value !== "object" || value === null) return String(value);
  if (Array.isArray(value)) {
    let items = "";
    for (const item of value) items += items ? `,${text(item, known)}` : text(item, known);
    return `[${items}]`;
  }
  const met = known?.get(value);
  if (met !== undefined) return met;
  let fields = "";
  for (const name in value) {
    const field = Reflect.get(value, name);
    if (!isUnset(field) && !ANNOTATIONS.has(name)) fields += `${name}:${text(field, known)},`;
  }
  known?.set(value, `{${fields}}`);
  return `{${fields}}`;
}

export function putProgram(store: Store, kind: Kind, key: string, program: Program): void {
  store.put(kind, key, pack(program));
}

export function getProgram(store: Store, kind: Kind, key: string): Program | undefined {
  const stored = store.get<PackedProgram>(kind, key);
  return stored && unpack(stored);
}

function isUnset(field: unknown): boolean {
  return field === undefined || field === false;
}
