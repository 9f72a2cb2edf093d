/** Which functions call, and which mention, which. */
import { directCallee } from "../ir/instr.ts";
import type { Fn, Program } from "../ir/ir.ts";

export class CallGraph {
  /** Every function, after its callees except where they are recursive. */
  readonly bottomUp: readonly Fn[];
  /** The functions that an indirect call may reach. */
  readonly addressTaken = new Set<Fn>();
  private readonly byName: ReadonlyMap<string, Fn>;
  private readonly calleeSets = new Map<Fn, ReadonlySet<Fn>>();

  constructor(program: Program) {
    this.byName = new Map(program.functions.map((fn) => [fn.name, fn]));
    const noteAddress = (name: string): void => {
      const fn = this.named(name);
      if (fn) this.addressTaken.add(fn);
    };
    for (const { relocations } of program.globals) {
      for (const { target } of relocations) noteAddress(target.symbol);
    }
    for (const fn of program.functions) {
      const callees = new Set<Fn>();
      for (const { instrs } of fn.blocks) {
        for (const instr of instrs) {
          const callee = this.named(directCallee(instr));
          if (callee) callees.add(callee);
          const { args } = instr;
          for (let i = callee ? 1 : 0; i < args.length; i++) {
            const arg = args[i];
            if (typeof arg === "object") noteAddress(arg.symbol);
          }
        }
      }
      this.calleeSets.set(fn, callees);
    }
    this.bottomUp = this.postorder(program.functions);
  }

  /** Host calls have no definition. */
  named(name: string | undefined): Fn | undefined {
    return name === undefined ? undefined : this.byName.get(name);
  }

  /** The functions that it calls directly. */
  callees(fn: Fn): Fn[] {
    return [...(this.calleeSets.get(fn) ?? [])];
  }

  private postorder(functions: readonly Fn[]): Fn[] {
    const order: Fn[] = [];
    const seen = new Set<Fn>();
    const stack: { fn?: Fn; pending: Fn[] }[] = [{ pending: functions.toReversed() }];
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const next = top.pending.pop();
      if (!next) {
        if (top.fn) order.push(top.fn);
        stack.pop();
      } else if (!seen.has(next)) {
        seen.add(next);
        stack.push({ fn: next, pending: this.callees(next) });
      }
    }
    return order;
  }
}
