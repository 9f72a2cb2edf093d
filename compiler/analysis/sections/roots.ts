/**
 * What each pointer of a function is derived from. Unlike `Origins`, this tells parameters apart, so
 * that a callee's accesses can be restated in terms of a call's arguments.
 */
import { forEachInstr } from "../../ir/function.ts";
import { directCallee, isReg, isSymbol, symbolRef } from "../../ir/instr.ts";
import type { Fn, Instr, Operand, Slot } from "../../ir/ir.ts";
import { at } from "../../ir/support.ts";
import { Definitions } from "../definitions.ts";
import { carries } from "../origins.ts";

export interface Root {
  /** A `fresh` object is made during the activation: a slot, or a block of the heap. */
  readonly kind: "param" | "global" | "fresh" | "unknown";
  /** The parameter or the global's address. */
  readonly base?: Operand;
  readonly slot?: Slot;
}

export const UNKNOWN_ROOT: Root = { kind: "unknown" };

export interface Routines {
  allocates(call: Instr): boolean;
  /** It keeps none of the pointers that it is given. */
  isSummarised(call: Instr): boolean;
}

export class Roots {
  private readonly defs: Definitions;
  private readonly known = new Map<unknown, Root>();
  private readonly escapes = new Map<Root, Set<Instr>>();
  /** Assumed while it is tested, which is an induction on the depth of the recursion. */
  private returnsFresh = true;

  constructor(
    private readonly fn: Fn,
    private readonly routines: Routines,
  ) {
    this.defs = new Definitions(fn);
    const returned = fn.blocks.flatMap(({ instrs }) =>
      instrs.flatMap(({ op, args }) => (op === "ret" ? args : [])),
    );
    this.returnsFresh = returned.flatMap((value) => this.of(value)).every(isFresh);
    forEachInstr(fn, (instr) => this.noteEscapes(instr));
  }

  of(pointer: Operand): Root[] {
    const found = new Set<Root>();
    const sources = new Set([pointer]);
    for (const source of sources) {
      const def = this.defs.of(source);
      const carried = def?.args.filter((_, index) => carries(def, index)) ?? [];
      for (const arg of carried) sources.add(arg);
      if (carried.length === 0 && source !== 0n) found.add(this.rootAt(source, def));
    }
    return [...found];
  }

  /** The instructions through which a fresh object's address may come to be in memory. */
  escapesOf(root: Root): Instr[] {
    return [...(this.escapes.get(root) ?? [])];
  }

  mayMeet(a: Root, b: Root): boolean {
    if (a === b) return true;
    if (isFresh(a)) return b === UNKNOWN_ROOT && this.escapes.has(a);
    if (isFresh(b)) return this.mayMeet(b, a);
    return a.kind !== "global" || b.kind !== "global";
  }

  private rootAt(source: Operand, def: Instr | undefined): Root {
    if (isSymbol(source))
      return this.intern(source.symbol, { kind: "global", base: symbolRef(source.symbol) });
    if (isReg(source) && this.fn.params.includes(source))
      return this.intern(source, { kind: "param", base: source });
    if (def?.slot) return this.intern(def.slot, { kind: "fresh", slot: def.slot });
    return def && this.creates(def) ? this.intern(def, { kind: "fresh" }) : UNKNOWN_ROOT;
  }

  private creates(instr: Instr): boolean {
    if (instr.op === "alloca" || this.routines.allocates(instr)) return true;
    return this.returnsFresh && directCallee(instr) === this.fn.name;
  }

  private intern(key: unknown, root: Root): Root {
    if (!this.known.has(key)) this.known.set(key, root);
    return this.known.get(key) ?? root;
  }

  private noteEscapes(instr: Instr): void {
    const { op, args, dests, memory } = instr;
    if (op === "cmp" || op === "ret") return;
    const note = (pointer: Operand): void => {
      for (const root of this.of(pointer).filter(isFresh))
        this.escapes.set(root, (this.escapes.get(root) ?? new Set()).add(instr));
    };
    if (this.routines.isSummarised(instr)) {
      // memcpy and its like return their first argument.
      if (dests.length > 0 && this.isUsed(at(dests, 0))) note(at(args, 1));
      return;
    }
    // A callee may have kept the address of what it returns.
    if (op === "call") dests.forEach(note);
    for (const [index, arg] of args.entries())
      if (!carries(instr, index) && !(memory && index === 0)) note(arg);
  }

  private isUsed(value: Operand): boolean {
    return this.fn.blocks.some(({ instrs }) => instrs.some(({ args }) => args.includes(value)));
  }
}

export function isFresh({ kind }: Root): boolean {
  return kind === "fresh";
}
