import { entryBlock } from "../../../compiler/ir/function.ts";
import type { Block } from "../../../compiler/ir/ir.ts";
import { must } from "../../../compiler/ir/support.ts";
import type { IssueSlot } from "../../../compiler/target/issue.ts";
import type { Routine } from "../../loader/routine.ts";
import type { Group } from "../../timing/timetable.ts";
import type { Core } from "./core.ts";

/** The slot that is being translated. */
export class Cursor {
  /** Within its group. */
  slotIndex = -1;
  private block: Block;
  private groups: readonly Group[] = [];
  private groupIndex = 0;

  constructor(
    private readonly core: Core,
    private readonly routine: Routine,
  ) {
    this.block = entryBlock(routine.fn);
  }

  get group(): Group {
    return must(this.groups[this.groupIndex], "issue group");
  }

  get slot(): IssueSlot {
    return must(this.group.slots[this.slotIndex], "issue slot");
  }

  get hot(): boolean {
    return this.block.weight > this.core.hotWeight;
  }

  get nextGroup(): Group | undefined {
    return this.firstGroupOf(this.block, this.groupIndex + 1);
  }

  /** Goes to just before the block's first slot. */
  beginBlock(block: Block): void {
    this.block = block;
    this.groups = this.core.timetable.groupsOf(this.routine.fn, block);
    this.groupIndex = 0;
    this.slotIndex = -1;
  }

  advance(): void {
    if (++this.slotIndex < this.group.slots.length) return;
    this.groupIndex++;
    this.slotIndex = 0;
  }

  /** The group that issues next from there on, passing through empty blocks. */
  firstGroupOf(block: Block, index = 0): Group | undefined {
    const group = this.core.timetable.groupsOf(this.routine.fn, block)[index];
    const next = this.routine.after(block);
    return group ?? (next && this.firstGroupOf(next));
  }
}
