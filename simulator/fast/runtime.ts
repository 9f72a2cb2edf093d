/** The parts of a module that all its guest functions share. */
import type { Instr } from "../../compiler/ir/ir.ts";
import { GUEST_BYTES, MAX_DEPTH, PAGE_BYTES, STACK_BOTTOM } from "../loader/address-space.ts";
import type { StackRange } from "../loader/image.ts";
import type { Routine } from "../loader/routine.ts";
import { CAUSES } from "../stops.ts";
import { Copies } from "./copies.ts";
import { defineHelpers } from "./helpers.ts";
import { type Code, choose, RETURN, UNREACHABLE, when } from "./wasm/code.ts";
import { type Cell, State, type Table } from "./wasm/memory.ts";
import { type Func, Module } from "./wasm/module.ts";
import { i32, i64, over, plus } from "./wasm/numeric.ts";

/** The clock starts here, so that a time of zero is further back than any latency reaches. */
export const EPOCH = 2 ** 16;

/** The last two have an address as their detail. */
export const FAULTS = [
  ...(Object.keys(CAUSES) as (keyof typeof CAUSES)[]),
  "unmapped",
  "badCall",
] as const;
export type Fault = (typeof FAULTS)[number];

/** A place that can trap or call. The module knows it by its index. */
export interface Site {
  readonly routine: Routine;
  readonly instr: Instr | undefined;
  /** In the prologue, before the activation counts towards the depth. */
  readonly atEntry: boolean;
}

/** In place of a site: a speculative load. Less one, if its address is poison. */
export const SPECULATIVE = -1;

export const MAX_HOST_ARGUMENTS = 8;

/** Whether an i64 address lies outside the guest's memory, or is not aligned to `size`. */
export function isIrregular(address: Code, size: number): Code {
  return i64.ne(i64.and(address, i64.const(-GUEST_BYTES + size - 1)), i64.const(0));
}

export class Runtime {
  readonly module = new Module();
  readonly state = new State(GUEST_BYTES);
  readonly sites: Site[] = [];

  /** What `execution.ts` provides. */
  readonly imports = {
    trap: this.module.import("trap", ["i32", "i32", "i64"], []),
    /** Takes a site, and whether the loop there is endless. */
    budgetSpent: this.module.import("budgetSpent", ["i32", "i32"], []),
    hostCall: this.module.import("hostCall", ["i32"], ["i64"]),
    marker: this.module.import("marker", ["i32"], []),
    /** Takes a function's index, and the bytes of its locals. */
    saveLocals: this.module.import("saveLocals", ["i32", "i32"], []),
  };
  readonly helpers = defineHelpers(this.module);

  /** The cycle, or in an untimed run the instruction count, as it is handed over a call. */
  readonly now = this.state.cell("i64", EPOCH);
  readonly copies: Copies;
  /** The state that each core has a copy of. */
  readonly own: State;
  readonly stackPointer: Cell;
  private readonly stackBottom: Cell;
  readonly depth: Cell;
  /** By depth, the site of the call that each activation is making. */
  readonly callSites: Table;
  readonly hostArguments = this.state.table("i64", MAX_HOST_ARGUMENTS);
  readonly mappedPages = this.state.table("i32u8", GUEST_BYTES / PAGE_BYTES);

  /**
   * `(address, size, site)`: gives the address if the access is mapped. If not it traps, or for a
   * speculative load gives zero, where the null page reads as zero.
   */
  readonly checkAccess: Func = this.module.define(
    { address: "i64", size: "i32", site: "i32" },
    ["i32"],
    ({ address, size, site }) => {
      const isMapped = (byte: Code): Code =>
        choose("i32", isIrregular(byte, 1), i32.const(0), this.isInMappedPage(i32.wrap(byte)));
      const lastByte = plus(i64.add(address.get, i64.extend(size.get)), -1);
      const traps = i32.gt(site.get, i32.const(SPECULATIVE));
      return [
        when(i32.and(isMapped(address.get), isMapped(lastByte)), [i32.wrap(address.get), RETURN]),
        when(traps, this.trap(site.get, "unmapped", address.get)),
        i32.const(0),
      ];
    },
  );

  constructor(readonly cores: number) {
    this.copies = new Copies(this.state, cores);
    this.own = this.copies.own;
    this.stackPointer = this.own.cell("i32");
    this.stackBottom = this.own.cell("i32");
    this.depth = this.own.cell("i32");
    this.callSites = this.own.table("i32", MAX_DEPTH + 1);
  }

  initialise(view: DataView, stacks: readonly StackRange[]): void {
    this.copies.initialise(view);
    stacks.forEach(({ top, bottom }, core) => {
      const base = this.copies.baseOf(core);
      view.setInt32(base + this.stackPointer.address, top, true);
      view.setInt32(base + this.stackBottom.address, bottom, true);
    });
  }

  /** As an i32, the least stack pointer that leaves room for so many bytes. */
  stackLimit(bytes = 0): Code {
    const room = Math.min(bytes, GUEST_BYTES - STACK_BOTTOM);
    if (this.cores === 1) return i32.const(STACK_BOTTOM + room);
    return i32.add(this.stackBottom.get, i32.const(room));
  }

  site(routine: Routine, instr: Instr | undefined, atEntry = false): Code {
    return i32.const(this.sites.push({ routine, instr, atEntry }) - 1);
  }

  trap(site: Code, fault: Fault, detail: Code = i64.const(0)): Code {
    return [this.imports.trap.call(site, i32.const(FAULTS.indexOf(fault)), detail), UNREACHABLE];
  }

  spendBudget(site: Code, endless: boolean): Code {
    return [this.imports.budgetSpent.call(site, i32.const(Number(endless))), UNREACHABLE];
  }

  isInMappedPage(address: Code): Code {
    return this.mappedPages.at(over(address, PAGE_BYTES)).get;
  }
}
