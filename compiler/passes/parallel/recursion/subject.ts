/**
 * A recursive function made ready for analysis. In a copy, its helpers are expanded, so that each is
 * judged with what its caller knows, and the variables that it only reads become parameters.
 */
import { Definitions } from "../../../analysis/definitions.ts";
import type { System } from "../../../analysis/dependence/system.ts";
import { ZERO } from "../../../analysis/evolution/algebra.ts";
import { sitesOf } from "../../../analysis/nests/sequences.ts";
import { Polynomial } from "../../../analysis/polynomial.ts";
import { integerParams } from "../../../analysis/sections/facts.ts";
import { type Section, Sections } from "../../../analysis/sections/sections.ts";
import { Siblings } from "../../../analysis/sections/siblings.ts";
import type { Touches } from "../../../analysis/sections/touches.ts";
import { atMost, below } from "../../../analysis/sections/values.ts";
import { cloneFunction } from "../../../ir/clone.ts";
import { footprintsMeet } from "../../../ir/footprint.ts";
import { instrCount, newReg } from "../../../ir/function.ts";
import { directCallee, isReg, isSymbol, rewriteInstr } from "../../../ir/instr.ts";
import type { Fn, Instr, Operand, Reg } from "../../../ir/ir.ts";
import { append, at, must } from "../../../ir/support.ts";
import { expandCall } from "../../inline/expand.ts";
import { signaturesAgree } from "../../inline/legality.ts";
import { operandKey } from "../../ssa/edit.ts";

/** Limits on the expansion. A call beyond them is known only by the objects that it touches. */
const MAX_OPS = 2000;
const MAX_NESTING = 6;
/** Limits on the variables that become parameters, and on the parameters that premises are tried on. */
const MAX_FIXED = 8;
const MAX_PREMISED = 4;

export class Subject {
  readonly sections: Sections;
  readonly siblings: Siblings;
  /** What each instruction of the function has become in the copy. */
  private readonly parts = new Map<Instr, Instr[]>();

  /** `touches` is of a copy of the program, whose accesses have their footprints. */
  constructor(
    readonly fn: Fn,
    private readonly touches: Touches,
    guessed: System = [],
  ) {
    const flat = cloneFunction(must(touches.graph.named(fn.name), "copy"));
    for (const [index, { instrs }] of fn.blocks.entries()) {
      const copies = at(flat.blocks, index).instrs;
      for (const [i, instr] of instrs.entries()) this.parts.set(instr, copies.slice(i, i + 1));
    }
    // These are shared by all statements, so they are numbered before the helpers' registers.
    const spare = Array.from({ length: MAX_FIXED }, () => newReg(flat, "i64"));
    const firstLocal = flat.regTypes.length;
    for (const [instr, [copy]] of [...this.parts]) if (copy) this.expand(flat, instr, copy, 0);
    liftFixedLoads(flat, spare);
    this.sections = new Sections(flat, touches, fn.params, guessed);
    this.siblings = new Siblings(this.sections, firstLocal);
  }

  /**
   * The same function on each premise that says that a range is not inverted, or not empty. A function
   * relies on one if its callers, and not it, test for that.
   */
  *withPremises(): Generator<Subject> {
    const params = integerParams(this.fn).slice(0, MAX_PREMISED).map(Polynomial.of);
    const ordered = params
      .slice(1)
      .flatMap((upper, i) => [atMost(at(params, i), upper), below(at(params, i), upper)]);
    for (const premise of [...ordered, ...params.map((length) => below(ZERO, length))])
      yield new Subject(this.fn, this.touches, [premise]);
  }

  /** Of a recursive call, or of any instruction that was not expanded. */
  copyOf(instr: Instr): Instr {
    return at(this.parts.get(instr) ?? [], 0);
  }

  sectionsOf(instr: Instr): Section[] {
    return this.sections.of(this.parts.get(instr) ?? []);
  }

  private expand(flat: Fn, statement: Instr, call: Instr, nesting: number): void {
    const { graph } = this.touches;
    const callee = graph.named(directCallee(call));
    if (!callee || this.touches.isSummarised(call) || graph.callees(callee).includes(callee))
      return;
    const size = instrCount(flat.blocks) + instrCount(callee.blocks);
    const returns = instrsOf(callee).some(({ op }) => op === "ret");
    if (nesting >= MAX_NESTING || size > MAX_OPS || !returns || !signaturesAgree(call, callee))
      return;
    const block = flat.blocks.find(({ instrs }) => instrs.includes(call));
    if (!block) return;
    const { body } = expandCall({ caller: flat, callee, call, block }, () => undefined);
    for (const { instr } of sitesOf(body)) {
      append(this.parts, statement, instr);
      this.expand(flat, statement, instr, nesting + 1);
    }
  }
}

export function instrsOf(fn: Fn): Instr[] {
  return fn.blocks.flatMap(({ instrs }) => instrs);
}

export function recursiveCalls(fn: Fn): Instr[] {
  return instrsOf(fn).filter((instr) => directCallee(instr) === fn.name);
}

/** A global, or a field of a parameter that is passed on unchanged, which the recursion never writes. */
function liftFixedLoads(flat: Fn, spare: Reg[]): void {
  const calls = recursiveCalls(flat);
  const defs = new Definitions(flat);
  const lifted = new Map<string, Reg>();
  const isPassedOn = (value: Operand): boolean => {
    const index = isReg(value) ? flat.params.indexOf(value) : -1;
    return index >= 0 && calls.every(({ args }) => args[index + 1] === value);
  };
  for (const load of instrsOf(flat)) {
    const { op, type, args, memory } = load;
    if (op !== "load" || !memory || !["i32", "i64", "ptr"].includes(type)) continue;
    const sum = defs.of(args[0]);
    const [base = 0n, offset = 0n] = sum?.op === "add" ? sum.args : args;
    if (typeof offset !== "bigint" || !(isSymbol(base) || isPassedOn(base))) continue;
    if (calls.some(({ footprints }) => footprintsMeet(footprints?.writes, memory.tag?.footprint)))
      continue;
    const key = [operandKey(base), offset, type, memory.size, memory.signed].join();
    const param = lifted.get(key) ?? spare.pop();
    if (param === undefined) return;
    if (!lifted.has(key)) {
      lifted.set(key, param);
      flat.regTypes[param] = type;
      flat.params.push(param);
      for (const call of calls) call.args.push(param);
    }
    rewriteInstr(load, "mov", type, [param]);
  }
}
