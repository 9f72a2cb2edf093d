/** The dotted words after an operation's name, as in `load.spec.u8.i32` and `cmp.lt.unc.i64`. */

import {
  COMPARE_MODES,
  CONDITIONS,
  type Instr,
  type MemoryAccess,
  SEQUENCES,
  SPECIAL_REGISTERS,
  TYPES,
  type Type,
} from "../ir.ts";
import { changeAccess } from "../memory.ts";
import { OPS, sizeOf } from "../ops.ts";

const FLAGS = {
  nsw: "noOverflow",
  spec: "speculative",
  defer: "defers",
  rotate: "rotates",
} as const;
const MEMORY_FLAGS = {
  volatile: "volatile",
  union: "fromUnion",
  wild: "mayBeWild",
  promoted: "promoted",
  safe: "safe",
} as const;
const FLAG_ENTRIES = Object.entries(FLAGS);
const MEMORY_FLAG_ENTRIES = Object.entries(MEMORY_FLAGS);
const SIZES = [1, 2, 4, 8] as const;

function hasType(instr: Instr): boolean {
  if (instr.op === "call") return instr.dests.length > 0;
  if (instr.op === "ret" || instr.op === "check") return instr.args.length > 0;
  return OPS[instr.op].types.length > 0;
}

export function mnemonic(instr: Instr): string {
  const { memory } = instr;
  const words: (string | number | undefined)[] = [instr.op, instr.condition, instr.mode];
  words.push(instr.hint, instr.mark, instr.special, instr.sequence, instr.width);
  for (const [word, field] of FLAG_ENTRIES) if (instr[field]) words.push(word);
  if (instr.advanced !== undefined) words.push(`adv${instr.advanced}`);
  if (memory) {
    for (const [word, field] of MEMORY_FLAG_ENTRIES) if (memory[field]) words.push(word);
    if (memory.signed || memory.size !== sizeOf(instr.type)) {
      words.push(`${memory.signed ? "s" : "u"}${memory.size * 8}`);
    }
  }
  words.push(instr.from, hasType(instr) ? instr.type : undefined);
  return words.filter((word) => word !== undefined).join(".");
}

/** Sets the fields that `words` stand for. Returns the first word that means nothing. */
export function applyModifiers(instr: Instr, words: readonly string[]): string | undefined {
  const others: string[] = [];
  let last: Type | undefined;
  for (const word of words) {
    const type = TYPES.find((each) => each === word);
    if (type) [instr.from, last] = [last, type];
    else others.push(word);
  }
  instr.type = last ?? "i64";
  if (OPS[instr.op].kind === "memory") instr.memory = changeAccess({ size: sizeOf(instr.type) });
  return others.find((word) => !apply(instr, word));
}

function apply(instr: Instr, word: string): boolean {
  const choose = <K extends keyof Instr>(field: K, options: readonly Instr[K][]): boolean => {
    const option = options.find((candidate) => String(candidate) === word);
    if (option !== undefined) instr[field] = option;
    return option !== undefined;
  };
  const flag = FLAG_ENTRIES.find(([name]) => name === word);
  if (flag) instr[flag[1]] = true;
  const tag = /^adv(\d{1,4})$/.exec(word)?.[1];
  if (tag !== undefined) instr.advanced = Number(tag);
  const access = instr.memory && modifiedAccess(instr.memory, word);
  if (access) instr.memory = access;
  return (
    flag !== undefined ||
    tag !== undefined ||
    access !== undefined ||
    choose("condition", CONDITIONS) ||
    choose("mode", COMPARE_MODES) ||
    choose("hint", ["taken", "untaken"]) ||
    choose("mark", ["entry", "iteration"]) ||
    choose("special", SPECIAL_REGISTERS) ||
    choose("sequence", SEQUENCES) ||
    choose("width", [8, 16, 32])
  );
}

function modifiedAccess(memory: MemoryAccess, word: string): MemoryAccess | undefined {
  const flag = MEMORY_FLAG_ENTRIES.find(([name]) => name === word);
  if (flag) return changeAccess(memory, { [flag[1]]: true });
  const size = SIZES.find((bytes) => word === `u${bytes * 8}` || word === `s${bytes * 8}`);
  if (size === undefined) return undefined;
  return word.startsWith("s")
    ? changeAccess(memory, { size, signed: true })
    : changeAccess(memory, { size });
}
