/** The static side of timing: where bundled code lies, and what each issue group fetches. */
import { successors } from "../../compiler/ir/cfg.ts";
import { entryBlock } from "../../compiler/ir/function.ts";
import type { Block, Fn, Instr, Program } from "../../compiler/ir/ir.ts";
import { alignUp, at, must, sum } from "../../compiler/ir/support.ts";
import {
  blockBytes,
  FUNCTION_ALIGNMENT,
  type IssueSlot,
  issueGroups,
} from "../../compiler/target/issue.ts";
import type { Machine } from "../../compiler/target/machine.ts";
import { BUNDLE_BYTES, type PortTable, portTable } from "../../compiler/target/ports.ts";
import { CODE_START } from "../loader/address-space.ts";
import type { Placement } from "../loader/placement.ts";

/** Enough to start a function anywhere in a line, without thinning the code out. */
const FUNCTION_GAPS = 128;

export interface Group {
  readonly slots: readonly IssueSlot[];
  /** Charged for what the group does as a whole: its first instruction that is no nop, if any. */
  readonly lead: Instr;
  /** Fetch reads aligned windows of `fetch.bundles` bundles. This many start in the group. */
  readonly windows: number;
  /** Whether a jump, call or return may land here, in the middle of a window. */
  readonly landsMidWindow: boolean;
  /** An address in each instruction line that the group looks up. */
  readonly lines: readonly number[];
}

export class Timetable {
  /** In the ordinary placement. */
  readonly codeBytes: number;
  /** The address past the last function, as placed. */
  readonly codeEnd: number;
  private readonly ports: PortTable;
  private readonly starts = new Map<Fn, number>();
  private readonly groups = new Map<Block, Group[]>();

  constructor(
    readonly machine: Machine,
    program: Program,
    placement: Placement,
  ) {
    this.ports = portTable(machine);
    const sizes = new Map(program.functions.map((fn) => [fn, sum(fn.blocks.map(blockBytes))]));
    let end = CODE_START;
    for (const fn of placement.order(program.functions)) {
      const start =
        alignUp(end, FUNCTION_ALIGNMENT) +
        placement.gap(fn.name, FUNCTION_ALIGNMENT, FUNCTION_GAPS);
      this.starts.set(fn, start);
      end = start + must(sizes.get(fn), "size");
    }
    this.codeEnd = end;
    this.codeBytes = [...sizes.values()].reduce(
      (bytes, size) => alignUp(bytes, FUNCTION_ALIGNMENT) + size,
      0,
    );
  }

  groupsOf(fn: Fn, block: Block): readonly Group[] {
    const known = this.groups.get(block);
    if (known) return known;
    this.cutIntoGroups(fn);
    return must(this.groups.get(block), "issue groups");
  }

  private cutIntoGroups(fn: Fn): void {
    const targets = new Set([entryBlock(fn), ...fn.blocks.flatMap(successors)]);
    let address = must(this.starts.get(fn), "function address");
    let landing = false;
    for (const block of fn.blocks) {
      landing ||= targets.has(block);
      const groups: Group[] = [];
      for (const slots of issueGroups(this.machine, this.ports, fn, block)) {
        groups.push(this.makeGroup(slots, address, landing));
        landing = slots.some(({ instr }) => instr.op === "call");
      }
      this.groups.set(block, groups);
      address += blockBytes(block);
    }
  }

  private makeGroup(slots: IssueSlot[], blockAddress: number, landing: boolean): Group {
    const { fetch, l1i } = this.machine;
    const lines: number[] = [];
    let lead: Instr | undefined;
    let windows = 0;
    let landsMidWindow = false;
    let landsHere = landing;
    for (const { instr, kind, bundle } of slots) {
      if (kind !== "nop") lead ??= instr;
      if (!instr.bundle) continue;
      const address = blockAddress + bundle * BUNDLE_BYTES;
      if ((address - CODE_START) % (fetch.bundles * BUNDLE_BYTES) === 0) windows++;
      else landsMidWindow ||= landsHere;
      if (landsHere || address % l1i.lineBytes === 0) lines.push(address);
      landsHere = false;
    }
    return { slots, lead: lead ?? at(slots, 0).instr, windows, landsMidWindow, lines };
  }
}
