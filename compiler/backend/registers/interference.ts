/** Which registers cannot share a physical one. */
import { ALWAYS, type Bdd, type Cond } from "../../analysis/predication/bdd.ts";
import type { LiveConditions } from "../../analysis/predication/live-set.ts";
import { Liveness } from "../../analysis/predication/liveness.ts";
import { checkEffort } from "../../effort.ts";
import { entryBlock, regType } from "../../ir/function.ts";
import { isReg } from "../../ir/instr.ts";
import type { Fn, Instr, Reg } from "../../ir/ir.ts";
import { fileOfType, REGISTER_FILES } from "../../target/registers.ts";
import { Crowd, type Presence } from "./crowds.ts";

/** The register that a move within one register file reads. */
export function copySource(fn: Fn, instr: Instr): Reg | undefined {
  if (instr.op !== "mov") return undefined;
  const dest = instr.dests[0];
  const source = instr.args[0];
  if (dest === undefined || !isReg(source)) return undefined;
  return fileOfType(regType(fn, dest)) === fileOfType(regType(fn, source)) ? source : undefined;
}

export interface InterferenceOptions {
  /** Whether a guarded write may spare a value that is wanted only where that guard is false. */
  readonly predicateAware?: boolean;
  /** Whether conflicts of this register are wanted. */
  tracks(reg: Reg): boolean;
}

export interface InterferenceVisitor extends InterferenceOptions {
  /** The two cannot share a physical register. A pair may come more than once. */
  conflict(a: Reg, b: Reg): void;
}

export function findInterference(
  fn: Fn,
  visitor: InterferenceVisitor,
  liveness = new Liveness(fn),
): void {
  findEndangered(fn, liveness, visitor).forEach((others, reg) => {
    if (others) for (const other of others) visitor.conflict(reg, other);
  });
}

/** Writes after which more than `maxListed` values are live go into `presences`, and into no list. */
interface Crowding {
  readonly maxListed: number;
  readonly presences: Map<Reg, Presence>;
}

/**
 * For each register, those that its writes would destroy, once for each write. By Chaitin's rule
 * these are all that are live afterwards, but a copy's source.
 */
export function findEndangered(
  fn: Fn,
  liveness: Liveness,
  options: InterferenceOptions,
  crowding?: Crowding,
): (Reg[] | undefined)[] {
  const files = trackedFiles(fn, options);
  const endangered = new Array<Reg[] | undefined>(fn.regTypes.length);
  const found: Reg[] = [];
  const crowds = new Array<Crowd | undefined>(REGISTER_FILES.length + 1);
  let total = 0;
  const record = (dest: Reg, count: number): void => {
    const known = endangered[dest];
    if (known) for (let i = 0; i < count; i++) known.push(found[i] ?? 0);
    else endangered[dest] = found.slice(0, count);
    total += count;
    checkEffort(fn, "conflicts between values", total);
  };
  const defineAmong = (dest: Reg, others: readonly Reg[]): void => {
    let count = 0;
    for (const other of others) {
      if (files[other] === files[dest] && other !== dest) found[count++] = other;
    }
    if (files[dest]) record(dest, count);
  };
  const isTracked = (reg: Reg): boolean => files[reg] !== 0;
  const writesTracked = ({ dests }: Instr): boolean => dests.some(isTracked);
  const { predicateAware } = options;
  for (const block of fn.blocks) {
    if (!block.instrs.some(writesTracked)) continue;
    const relations = liveness.relations(block);
    liveness.walkBackward(block, (instr, index, live) => {
      for (let i = 0; i < instr.dests.length; i++) {
        const dest = instr.dests[i] ?? 0;
        const file = files[dest];
        if (!file) continue;
        const writes = predicateAware ? relations.mayWrite(index) : ALWAYS;
        const source = (instr.guard === undefined ? copySource(fn, instr) : undefined) ?? dest;
        if (instr.dests.length > 1) defineAmong(dest, instr.dests);
        const { members, size } = live;
        if (crowding && size > crowding.maxListed) {
          const crowd = crowds[file] ?? new Crowd(files, file, crowding.presences);
          crowds[file] = crowd;
          crowd.moveTo(block, index, live);
          crowd.write(dest, [dest, source, ...liveOnlyOutside(writes, live, relations.bdd)]);
          checkEffort(fn, "conflicts between values", total + crowd.size);
          continue;
        }
        let count = 0;
        for (let place = 0; place < size; place++) {
          const other = members[place] ?? 0;
          if (files[other] !== file || other === dest || other === source) continue;
          if (writes === ALWAYS || !relations.bdd.disjoint(writes, live.when(other)))
            found[count++] = other;
        }
        record(dest, count);
      }
    });
  }
  for (const crowd of crowds) crowd?.finish();
  const onEntry = fn.params.concat(liveness.liveIn(entryBlock(fn)));
  for (const param of fn.params) defineAmong(param, onEntry);
  return endangered;
}

function liveOnlyOutside(condition: Cond, live: LiveConditions, bdd: Bdd): Reg[] {
  const regs: Reg[] = [];
  for (let place = 0; condition !== ALWAYS && place < live.size; place++) {
    const reg = live.members[place] ?? 0;
    if (bdd.disjoint(condition, live.when(reg))) regs.push(reg);
  }
  return regs;
}

/** A number from 1 for each tracked register's file, and 0 for the others. */
function trackedFiles({ regTypes }: Fn, options: InterferenceOptions): Uint8Array {
  const files = new Uint8Array(regTypes.length);
  regTypes.forEach((type, reg) => {
    if (options.tracks(reg)) files[reg] = 1 + REGISTER_FILES.indexOf(fileOfType(type));
  });
  return files;
}
