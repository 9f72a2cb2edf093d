/** What the probe knows of a function before it runs: its loops, its variables and their accesses. */
import { Dominators } from "../../compiler/analysis/dominators.ts";
import { type Loop, Loops } from "../../compiler/analysis/loops.ts";
import { predecessors } from "../../compiler/ir/cfg.ts";
import { frameLayout } from "../../compiler/ir/function.ts";
import { directCallee, isReg } from "../../compiler/ir/instr.ts";
import type { Block, Fn, Instr, Position, Reg, Slot } from "../../compiler/ir/ir.ts";
import { at, must } from "../../compiler/ir/support.ts";
import type { FunctionNotes, LocalNote } from "../../compiler/link/notes.ts";
import { sourceName } from "../toolchain/failure.ts";
import type { Site } from "./conflicts.ts";
import type { ProfiledVariable } from "./format.ts";
import { Recurrences } from "./recurrences.ts";
import { Construct } from "./timeline.ts";

const TEMPORARY: ProfiledVariable = { name: "a temporary", storage: "temporary" };

/** An access to a variable in a register. `index` is its place in the plan's `locals`. */
export interface RegisterAccess {
  readonly index: number;
  readonly site: Site;
}

export interface Step {
  readonly instr: Instr;
  /** For its access to memory, or the library's on its behalf. */
  readonly site: Site;
  readonly reads: readonly RegisterAccess[];
  /** A call's is made by the callee, as it returns. */
  readonly write: RegisterAccess | undefined;
}

export interface PlannedLoop {
  readonly construct: Construct;
  readonly header: Block;
  readonly body: Block;
  /** The locals that each iteration has afresh. */
  readonly fresh: readonly number[];
}

export interface PlannedBlock {
  readonly steps: readonly Step[];
  /** Those around it, outermost first. */
  readonly loops: readonly PlannedLoop[];
}

export interface PlannedLocal {
  readonly variable: ProfiledVariable;
  /** Where it lies in the frame, unless it is in a register. */
  readonly extent?: { readonly offset: number; readonly size: number };
}

export class Plan {
  readonly name: string;
  /** Those in the frame come first, in order of falling address. */
  readonly locals: PlannedLocal[] = [];
  readonly constructs: Construct[] = [];
  /** The arrays of variable length, by the register that holds their address. */
  readonly arrays = new Map<Reg, ProfiledVariable>();
  private readonly blocks = new Map<Block, PlannedBlock>();
  private readonly indices = new Map<Reg | Slot, number>();
  private readonly recurrences: Recurrences;
  private readonly loops: ReadonlyMap<Loop, PlannedLoop>;
  private readonly calls = new Map<Instr, Map<Fn, Construct>>();

  /** The library has no `notes`. Its loops and registers are not followed. */
  constructor(
    readonly fn: Fn,
    readonly notes: FunctionNotes | undefined,
  ) {
    this.name = sourceName(fn.name);
    const preds = predecessors(fn);
    const dominators = new Dominators(fn, preds);
    const loops = notes && new Loops(dominators, preds);
    this.placeLocals(loops?.all ?? []);
    this.loops = new Map(loops?.all.map((loop) => [loop, this.planLoop(loop)]));
    this.recurrences = new Recurrences(fn, notes?.locals ?? [], loops, dominators, preds);
    for (const block of fn.blocks) {
      const around: PlannedLoop[] = [];
      for (let loop = loops?.loopOf(block); loop; loop = loop.parent) {
        around.unshift(must(this.loops.get(loop), "loop"));
      }
      const steps = block.instrs.map((_, index) => this.planStep(block, index));
      this.blocks.set(block, { steps, loops: around });
    }
  }

  block(block: Block): PlannedBlock {
    return must(this.blocks.get(block), "block");
  }

  call({ instr, site }: Step, callee: Plan): Construct {
    const known = this.calls.get(instr) ?? new Map<Fn, Construct>();
    let construct = known.get(callee.fn);
    if (!construct) {
      construct = new Construct(site.position, this.name, callee.name);
      this.calls.set(instr, known.set(callee.fn, construct));
      this.constructs.push(construct);
    }
    return construct;
  }

  /** A register can carry a dependence between constructs only if a loop or a call assigns it. */
  private placeLocals(loops: readonly Loop[]): void {
    const { fn, notes } = this;
    const named = new Map<Reg | Slot, ProfiledVariable>();
    for (const { name, home } of notes?.locals ?? []) {
      const variable = { name, storage: "local", function: this.name } as const;
      if ("address" in home) this.arrays.set(home.address, variable);
      else named.set(keyOf(home), variable);
    }
    for (const [slot, offset] of [...frameLayout(fn).offsets].reverse()) {
      const variable = named.get(slot) ?? TEMPORARY;
      this.indices.set(
        slot,
        this.locals.push({ variable, extent: { offset, size: slot.size } }) - 1,
      );
    }
    const follow = (reg: Reg | undefined, variable = reg === undefined ? reg : named.get(reg)) => {
      if (reg === undefined || !variable || this.indices.has(reg)) return;
      this.indices.set(reg, this.locals.push({ variable }) - 1);
    };
    for (const { instrs } of loops.flatMap(({ parent, blocks }) => (parent ? [] : blocks))) {
      for (const { dests } of instrs) follow(dests[0]);
    }
    for (const { instrs } of notes ? fn.blocks : []) {
      instrs.forEach((instr, index) => {
        if (instr.op !== "call") return;
        follow(resultMove(instrs, index)?.dests[0]);
        const name = `the result of ${sourceName(directCallee(instr) ?? "a call")}`;
        follow(instr.dests[0], { name, storage: "temporary" });
      });
    }
  }

  private planLoop({ header }: Loop): PlannedLoop {
    const note = this.notes?.loops.get(header);
    const construct = new Construct(note?.position ?? this.positionOf(header.instrs[0]), this.name);
    const fresh = (this.notes?.locals ?? []).flatMap(({ home, loop }) =>
      loop === header ? (this.indices.get(keyOf(home)) ?? []) : [],
    );
    this.constructs.push(construct);
    return { construct, header, body: note?.body ?? header, fresh };
  }

  private planStep({ instrs }: Block, index: number): Step {
    const instr = at(instrs, index);
    const { accumulations, readers, inductions } = this.recurrences;
    const stepped = inductions.get(instr);
    const site = (update: Instr | undefined): Site => ({
      position: this.positionOf(instr),
      note: this.notes?.access(instr),
      callee: directCallee(instr),
      accumulation: update && accumulations.get(update),
      steps: stepped && update === instr ? this.loops.get(stepped)?.construct : undefined,
    });
    const access = (reg: Reg | undefined, update?: Instr): RegisterAccess | undefined => {
      const index = reg === undefined ? reg : this.indices.get(reg);
      return index === undefined ? index : { index, site: { ...site(update), note: undefined } };
    };
    const update = readers.get(instr);
    const own = site(instr.op === "store" ? instr : instr.op === "load" ? update : undefined);
    // In `x = f()`, the call writes `x`, and nothing waits for it until `x` is read.
    const forwarded = (call: number) => {
      const move = resultMove(instrs, call);
      return move && this.indices.has(at(move.dests, 0)) ? move : undefined;
    };
    if (forwarded(index - 1)) return { instr, site: own, reads: [], write: undefined };
    const reads = instr.args
      .filter(isReg)
      .flatMap((reg) => access(reg, update?.dests[0] === reg ? update : undefined) ?? []);
    const [dest] = (forwarded(index) ?? instr).dests;
    return { instr, site: own, reads, write: access(dest, instr.op === "mov" ? instr : undefined) };
  }

  private positionOf(instr: Instr | undefined): Position {
    return instr?.position ?? this.fn.position ?? { file: this.name, line: 0, column: 0 };
  }
}

function keyOf(home: LocalNote["home"]): Reg | Slot {
  if ("slot" in home) return home.slot;
  return "value" in home ? home.value : home.address;
}

/** The move that takes the result of the call at `index`, if there is one. */
function resultMove(instrs: readonly Instr[], index: number): Instr | undefined {
  const [call, next] = [instrs[index], instrs[index + 1]];
  return call?.op === "call" && next?.op === "mov" && next.args[0] === call.dests[0]
    ? next
    : undefined;
}
