/** Recognises, in the front end's IR, the assignments that combine a variable with its old value. */
import { forEachInstr } from "../../compiler/ir/function.ts";
import { forEachUse, isReg, isSymbol } from "../../compiler/ir/instr.ts";
import type { Block, Fn, Instr, Operand, Reg } from "../../compiler/ir/ir.ts";
import { hasEffect, isFloat, OPS, type Op } from "../../compiler/ir/ops.ts";
import { append, at, last } from "../../compiler/ir/support.ts";
import type { Reduction } from "./format.ts";

export type Accumulation = Pick<Reduction, "operator" | "rounds">;

/** `v = v op terms`. */
export interface Update extends Accumulation {
  /** The instruction that reads the old value. */
  readonly read: Instr;
  readonly terms: readonly Operand[];
  /** Something else uses the old or the new value, as in `a[n++]`. */
  readonly observed: boolean;
}

const OPERATORS: Partial<Record<Op, Accumulation["operator"]>> = {
  add: "+",
  sub: "+",
  mul: "*",
  and: "&",
  or: "|",
  xor: "^",
};
const COPIES: readonly Op[] = ["mov", "sext", "zext", "trunc", "fconv"];
/** How deep an expression is followed. */
const MAX_DEPTH = 12;

export class Updates {
  private readonly definitions = new Map<Reg, Instr[]>();
  private readonly uses = new Map<Reg, number>();

  /** `variables` are the registers that have names. */
  constructor(
    fn: Fn,
    private readonly variables: ReadonlySet<Reg>,
  ) {
    forEachInstr(fn, (instr) => {
      for (const reg of instr.dests) append(this.definitions, reg, instr);
      forEachUse(instr, (reg) => this.uses.set(reg, (this.uses.get(reg) ?? 0) + 1));
    });
  }

  /** `write` is a store, or a move to a variable. */
  of(write: Instr): Update | undefined {
    const search = (
      user: Instr,
      operand: Operand,
      found: Partial<Update>,
      depth: number,
    ): Update | undefined => {
      const { operator, terms = [] } = found;
      const source = this.definitionOf(operand);
      const observed = found.observed || (source !== undefined && this.isShared(source));
      if (this.isOldValue(write, operand)) {
        const rounds = isFloat(write.type);
        return operator && { operator, rounds, read: source ?? user, terms, observed };
      }
      if (!source || depth > MAX_DEPTH) return undefined;
      const follow = (index: number, more: Partial<Update>) =>
        search(source, at(source.args, index), { ...found, observed, ...more }, depth + 1);
      if (COPIES.includes(source.op)) return follow(0, {});
      const own = OPERATORS[source.op];
      if (!own || (operator && operator !== own)) return undefined;
      const side = (index: number) =>
        follow(index, { operator: own, terms: [...terms, at(source.args, 1 - index)] });
      return side(0) ?? (source.op === "sub" ? undefined : side(1));
    };
    const update = search(write, assignedValue(write), {}, 0);
    return update?.terms.some((term) => this.isOldValue(write, term)) ? undefined : update;
  }

  /** `if (x > v) v = x;`, where `test` is the block that decides and `body` the one that assigns. */
  extremum(test: Block, body: Block, write: Instr): Update | undefined {
    const branch = test.instrs.at(-1);
    const compare = branch?.op === "branch" ? this.definitionOf(at(branch.args, 0)) : undefined;
    const order = compare?.condition?.[0];
    if (!compare || (order !== "l" && order !== "g") || branch?.targets[0] !== body)
      return undefined;
    const side = compare.args.findIndex((arg) => this.isOldValue(write, arg));
    if (side < 0 || !this.areSame(at(compare.args, 1 - side), assignedValue(write)))
      return undefined;
    // Anything else that the test decides would see the running value.
    const others = body.instrs.slice(0, -1).filter((instr) => instr !== write);
    const isQuiet = (instr: Instr) => !hasEffect(instr) && this.definitionOf(at(instr.dests, 0));
    const { op, targets } = last(body.instrs);
    if (op !== "jump" || targets[0] !== branch.targets[1] || !others.every(isQuiet))
      return undefined;
    const operator = (order === "l") === (side === 0) ? "max" : "min";
    const read = this.definitionOf(at(compare.args, side)) ?? compare;
    return { operator, rounds: false, read, terms: [assignedValue(write)], observed: false };
  }

  /** Whether it is computed, without memory, from constants and variables that are not `assigned`. */
  isInvariant(operand: Operand, assigned: ReadonlySet<Reg>, depth = 0): boolean {
    if (!isReg(operand) || !assigned.has(operand)) return true;
    const source = this.definitionOf(operand);
    if (!source || OPS[source.op].kind !== "pure" || depth > MAX_DEPTH) return false;
    return source.args.every((arg) => this.isInvariant(arg, assigned, depth + 1));
  }

  /** The one instruction that gives a temporary its value. */
  private definitionOf(operand: Operand): Instr | undefined {
    if (!isReg(operand) || this.variables.has(operand)) return undefined;
    const all = this.definitions.get(operand);
    return all?.length === 1 ? all[0] : undefined;
  }

  private isShared({ dests }: Instr): boolean {
    return dests.some((reg) => this.uses.get(reg) !== 1);
  }

  private isOldValue(write: Instr, operand: Operand): boolean {
    if (write.op !== "store") return operand === write.dests[0];
    const load = this.definitionOf(operand);
    return load?.op === "load" && this.areSame(at(load.args, 0), at(write.args, 0));
  }

  private areSame(a: Operand, b: Operand, depth = 0): boolean {
    if (a === b) return true;
    if (isSymbol(a) && isSymbol(b)) return a.symbol === b.symbol && a.offset === b.offset;
    const [x, y] = [this.definitionOf(a), this.definitionOf(b)];
    if (!x || !y || x.op !== y.op || x.op === "call" || x.slot !== y.slot) return false;
    return (
      depth < MAX_DEPTH && x.args.every((arg, i) => this.areSame(arg, at(y.args, i), depth + 1))
    );
  }
}

function assignedValue({ op, args }: Instr): Operand {
  return at(args, op === "store" ? 1 : 0);
}
