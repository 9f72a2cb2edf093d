import type { Fn, Reg } from "../ir/ir.ts";

/** A set of the registers that a function has now. It is emptied in one step, so blocks can share it. */
export class RegSet {
  private readonly marks: Int32Array;
  private mark = 1;

  constructor(fn: Fn) {
    this.marks = new Int32Array(fn.regTypes.length);
  }

  has(reg: Reg): boolean {
    return this.marks[reg] === this.mark;
  }

  add(reg: Reg): void {
    this.marks[reg] = this.mark;
  }

  delete(reg: Reg): void {
    this.marks[reg] = 0;
  }

  clear(): void {
    this.mark++;
  }
}
