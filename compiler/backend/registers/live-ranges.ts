/** What colouring needs to know of each virtual register. */
import { Liveness } from "../../analysis/predication/liveness.ts";
import { regType } from "../../ir/function.ts";
import type { Fn, Instr, Reg } from "../../ir/ir.ts";
import { append, at } from "../../ir/support.ts";
import { fileOfType, type RegisterFile } from "../../target/registers.ts";
import { conflictCounter, type Presence } from "./crowds.ts";
import { copySource, findEndangered } from "./interference.ts";

/** Where more values than this are live, spans are cheaper than lists of conflicts. */
const MAX_LISTED = 100;

export interface LiveRange {
  readonly reg: Reg;
  readonly file: RegisterFile;
  /** The registers that its writes would destroy. A conflict may be listed at either end, or both. */
  endangers: readonly Reg[] | undefined;
  /** Its conflicts where many values are live, which `endangers` leaves out. */
  presence: Presence | undefined;
  /** The heaviest first. */
  copies: { other: LiveRange; weight: number }[] | undefined;
  crossesCall: boolean;
  /** How often it is read or written. */
  references: number;
  writes: number;
  colour: Reg | undefined;
}

/** Live ranges that do not know their conflicts yet, which take longest to find. */
export interface Survey {
  readonly ranges: LiveRange[];
  readonly liveness: Liveness;
}

/** Every register that the function mentions, in order of first mention. */
export function findLiveRanges(
  fn: Fn,
  predicateAware: boolean,
  { ranges, liveness }: Survey = surveyRanges(fn),
  maxListed = MAX_LISTED,
): LiveRange[] {
  const isMentioned = new Uint8Array(fn.regTypes.length);
  for (const { reg } of ranges) isMentioned[reg] = 1;
  const tracks = (reg: Reg): boolean => isMentioned[reg] === 1;
  const presences = new Map<Reg, Presence>();
  const endangered = findEndangered(
    fn,
    liveness,
    { predicateAware, tracks },
    { maxListed, presences },
  );
  for (const range of ranges) {
    range.endangers = endangered[range.reg];
    if (presences.size > 0) range.presence = presences.get(range.reg);
    if (range.copies && range.copies.length > 1) range.copies.sort((a, b) => b.weight - a.weight);
  }
  return ranges;
}

export function surveyRanges(fn: Fn): Survey {
  const liveness = new Liveness(fn);
  const table = new RangeTable(fn);
  for (const param of fn.params) table.of(param);
  const calling = fn.blocks.filter(({ instrs, weight }) => {
    let calls = false;
    for (const instr of instrs) {
      table.note(instr, weight + 1);
      calls ||= instr.op === "call";
    }
    return calls;
  });
  for (const block of calling) {
    liveness.walkBackward(block, ({ op, dests }, _, live) => {
      if (op !== "call") return;
      for (let place = 0; place < live.size; place++) {
        const reg = live.members[place] ?? 0;
        if (reg !== dests[0]) table.of(reg).crossesCall = true;
      }
    });
  }
  return { ranges: table.ranges, liveness };
}

/** By register, how many conflicts each range has. A pair counts once for each write that makes it one. */
export function countConflicts(fn: Fn, ranges: readonly LiveRange[]): Int32Array {
  const counts = new Int32Array(fn.regTypes.length);
  for (const { reg, endangers } of ranges) {
    if (!endangers) continue;
    counts[reg] = (counts[reg] ?? 0) + endangers.length;
    for (const other of endangers) counts[other] = (counts[other] ?? 0) + 1;
  }
  for (const [file, crowd] of crowdsOf(ranges)) {
    const countOf = conflictCounter(crowd);
    for (const { reg, presence, file: own } of ranges) {
      if (presence && own === file) counts[reg] = (counts[reg] ?? 0) + countOf(presence);
    }
  }
  return counts;
}

export function crowdsOf(ranges: readonly LiveRange[]): Map<RegisterFile, Presence[]> {
  const crowds = new Map<RegisterFile, Presence[]>();
  for (const { file, presence } of ranges) if (presence) append(crowds, file, presence);
  return crowds;
}

class RangeTable {
  readonly ranges: LiveRange[] = [];
  private readonly byReg: (LiveRange | undefined)[];

  constructor(private readonly fn: Fn) {
    this.byReg = new Array(fn.regTypes.length);
  }

  of(reg: Reg): LiveRange {
    return this.byReg[reg] ?? this.add(reg);
  }

  note(instr: Instr, weight: number): void {
    if (instr.guard !== undefined) this.of(instr.guard).references += weight;
    const { args, dests } = instr;
    for (let i = 0; i < args.length; i++) {
      const arg = args[i];
      if (typeof arg === "number") this.of(arg).references += weight;
    }
    for (let i = 0; i < dests.length; i++) {
      const range = this.of(dests[i] ?? 0);
      range.references += weight;
      range.writes += weight;
    }
    const source = copySource(this.fn, instr);
    if (source === undefined) return;
    const dest = this.of(at(dests, 0));
    addCopy(this.of(source), dest, weight);
    addCopy(dest, this.of(source), weight);
  }

  private add(reg: Reg): LiveRange {
    const range: LiveRange = {
      reg,
      file: fileOfType(regType(this.fn, reg)),
      endangers: undefined,
      presence: undefined,
      copies: undefined,
      crossesCall: false,
      // Unlike 0, this tells V8 from the start that the fields hold fractions.
      references: -0,
      writes: -0,
      colour: undefined,
    };
    this.byReg[reg] = range;
    this.ranges.push(range);
    return range;
  }
}

function addCopy(range: LiveRange, other: LiveRange, weight: number): void {
  if (range.copies) range.copies.push({ other, weight });
  else range.copies = [{ other, weight }];
}
