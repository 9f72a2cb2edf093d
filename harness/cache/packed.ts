/** A program as numbers and one list of values, which V8 serialises many times faster than objects. */
import { type InstrDetails, makeInstr } from "../../compiler/ir/instr.ts";
import {
  type Block,
  type Fn,
  type Global,
  type Instr,
  type Program,
  TYPES,
} from "../../compiler/ir/ir.ts";
import { changeAccess } from "../../compiler/ir/memory.ts";
import { at, interned, must } from "../../compiler/ir/support.ts";

export interface PackedProgram {
  readonly globals: Global[];
  readonly functions: readonly PackedFunction[];
  readonly values: readonly unknown[];
  /** For each instruction, the name and the value of each field that is set, and then `END`. */
  readonly words: Int32Array;
}

interface PackedFunction extends Omit<Fn, "blocks"> {
  readonly blocks: readonly (Omit<Block, "instrs"> & { readonly size: number })[];
}

/** A word is an index into the values, or one of these. */
const END = -1;
/** Its length and its items follow. */
const LIST = -2;
/** Its place in the function follows. */
const BLOCK = -3;

export function pack({ functions, globals }: Program): PackedProgram {
  const words: number[] = [];
  const indices = new Map<unknown, number>();
  const write = (value: unknown): void => {
    const index = indices.get(value);
    words.push(index ?? indices.size);
    if (index === undefined) indices.set(value, indices.size);
  };
  const packFunction = (fn: Fn): PackedFunction => {
    const places = new Map<unknown, number>(fn.blocks.map((block, place) => [block, place]));
    const writeList = (items: readonly unknown[]): void => {
      words.push(LIST, items.length);
      for (const item of items) {
        const place = typeof item === "object" ? places.get(item) : undefined;
        if (place === undefined) write(item);
        else words.push(BLOCK, place);
      }
    };
    for (const { instrs } of fn.blocks) {
      for (const instr of instrs) {
        for (const name in instr) {
          const field = instr[name as keyof Instr];
          if (field === undefined || field === false) continue;
          write(name);
          if (Array.isArray(field)) writeList(field);
          else write(field);
        }
        words.push(END);
      }
    }
    const blocks = fn.blocks.map(({ instrs, ...block }) => ({ ...block, size: instrs.length }));
    return { ...fn, blocks };
  };
  const packed = functions.map(packFunction);
  return { globals, functions: packed, values: [...indices.keys()], words: new Int32Array(words) };
}

/** Shares with `packed` what a clone would share with its original. */
export function unpack({ globals, functions, values, words }: PackedProgram): Program {
  const shared = values.map((value) => (typeof value === "string" ? interned(value) : value));
  let next = 0;
  const word = (): number => must(words[next++], "word");
  const unpackFunction = (fn: PackedFunction): Fn => {
    const blocks = fn.blocks.map(
      ({ id, weight, region }): Block =>
        region === undefined ? { id, instrs: [], weight } : { id, instrs: [], weight, region },
    );
    const read = (): unknown => {
      const first = word();
      if (first === BLOCK) return at(blocks, word());
      if (first !== LIST) return shared[first];
      const items: unknown[] = [];
      for (let left = word(); left > 0; left--) items.push(read());
      return items;
    };
    const readInstr = (): Instr => {
      const fields: Record<string, unknown> = {};
      while (words[next] !== END) fields[String(read())] = read();
      next++;
      const { op, type, dests, args } = fields as unknown as Instr;
      const instr = makeInstr(op, type, dests, args, fields as InstrDetails);
      instr.memory &&= changeAccess(instr.memory);
      return instr;
    };
    for (const [place, { size }] of fn.blocks.entries()) {
      const { instrs } = at(blocks, place);
      while (instrs.length < size) instrs.push(readInstr());
    }
    const { attributes, params, slots, regTypes } = fn;
    return {
      ...fn,
      attributes: attributes.slice(),
      params: params.slice(),
      blocks,
      slots: slots.slice(),
      regTypes: regTypes.map((type) => TYPES.find((each) => each === type) ?? type),
      form: interned(fn.form),
    };
  };
  return {
    functions: functions.map(unpackFunction),
    globals: globals.map((global) => ({ ...global })),
  };
}
