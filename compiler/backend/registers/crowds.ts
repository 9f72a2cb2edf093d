/**
 * Conflicts where so many values are live that listing them for each write would be quadratic. Such
 * writes are numbered instead, and each register keeps the spans of numbers over which it is live.
 * Two registers conflict if a write of one lies in a span of the other.
 */
import type { LiveConditions } from "../../analysis/predication/live-set.ts";
import type { Block, Instr, Reg } from "../../ir/ir.ts";
import { isExit } from "../../ir/ops.ts";

/** A register's part in the crowd of its file. */
export interface Presence {
  readonly writes: number[];
  /** Starts and ends, in turn. A span excludes its end. */
  readonly spans: number[];
}

const CLOSED = -1;

/** Numbers the crowded writes to one register file, as backward walks come upon them. */
export class Crowd {
  private writes = 0;
  /** By register, where its open span starts. */
  private readonly starts: Int32Array;
  /** Every register with an open span, and some whose span has closed since. */
  private opened: Reg[] = [];
  private block: Block | undefined;
  private index = 0;
  /** How many spans there are. */
  size = 0;

  constructor(
    private readonly files: Uint8Array,
    private readonly file: number,
    private readonly presences: Map<Reg, Presence>,
  ) {
    this.starts = new Int32Array(files.length).fill(CLOSED);
  }

  /** Catches up with what is live after this instruction. */
  moveTo(block: Block, index: number, live: LiveConditions): void {
    let jumped = block !== this.block;
    for (let passed = this.index; !jumped && passed >= index; passed--) {
      const instr = block.instrs[passed] as Instr;
      jumped = isExit(instr);
      for (const dest of instr.dests) this.follow(dest, live);
      for (const arg of instr.args) if (typeof arg === "number") this.follow(arg, live);
      if (instr.guard !== undefined) this.follow(instr.guard, live);
    }
    if (jumped) {
      for (const reg of this.opened) if (!live.has(reg)) this.close(reg);
      for (let place = 0; place < live.size; place++) this.follow(live.members[place] ?? 0, live);
      this.opened = [...live.regs];
    }
    this.block = block;
    this.index = index;
  }

  /** Notes a write that destroys all that is live, but the `spared`. */
  write(dest: Reg, spared: readonly Reg[]): void {
    const interrupted = spared.filter((reg) => this.close(reg));
    this.presenceOf(dest).writes.push(this.writes++);
    for (const reg of interrupted) this.starts[reg] = this.writes;
  }

  finish(): void {
    for (const reg of this.opened) this.close(reg);
  }

  private follow(reg: Reg, live: LiveConditions): void {
    if (this.files[reg] !== this.file) return;
    if (!live.has(reg)) this.close(reg);
    else if (this.starts[reg] === CLOSED) {
      this.starts[reg] = this.writes;
      this.opened.push(reg);
    }
  }

  /** Returns whether the register had a span open. */
  private close(reg: Reg): boolean {
    const start = this.starts[reg] ?? CLOSED;
    if (start === CLOSED) return false;
    this.starts[reg] = CLOSED;
    if (start < this.writes) {
      this.presenceOf(reg).spans.push(start, this.writes);
      this.size++;
    }
    return true;
  }

  private presenceOf(reg: Reg): Presence {
    const presence = this.presences.get(reg) ?? { writes: [], spans: [] };
    this.presences.set(reg, presence);
    return presence;
  }
}

export function countWrites(crowd: readonly Presence[]): number {
  return crowd.reduce((count, { writes }) => count + writes.length, 0);
}

/** Gives the function that counts a member's conflicts, a pair once for each write that makes it one. */
export function conflictCounter(crowd: readonly Presence[]): (member: Presence) => number {
  const depths = new Int32Array(countWrites(crowd) + 1);
  for (const { spans } of crowd) {
    spans.forEach((bound, i) => {
      depths[bound] = (depths[bound] ?? 0) + (i % 2 === 0 ? 1 : -1);
    });
  }
  for (let i = 1; i < depths.length; i++) depths[i] = (depths[i] ?? 0) + (depths[i - 1] ?? 0);
  return ({ writes, spans }) =>
    writes.reduce((count, write) => count + (depths[write] ?? 0), 0) +
    spans.reduce((count, bound, i) => (i % 2 === 0 ? count - bound : count + bound), 0);
}
