/**
 * The last writer and the readers of each byte (Feng and Leiserson, "Efficient Detection of Determinacy
 * Races in Cilk Programs"). They keep one reader. A fork with an order can need one for each of its tasks.
 */
import type { Instr } from "../../compiler/ir/ir.ts";
import type { TaskTree } from "./task-tree.ts";

export interface Access {
  readonly kind: "read" | "write" | "allocation" | "free" | "hostCall";
  readonly task: number;
  /** The instruction or, if it is in the library, the program's call that led to it. */
  readonly site: Instr;
  /** The name of the function that holds the site. */
  readonly function: string;
}

interface Page {
  readonly writers: (Access | undefined)[];
  readonly readers: (readonly Access[])[];
}

const PAGE_BYTES = 512;
const NOBODY: readonly Access[] = [];

export class Shadow {
  private readonly pages = new Map<number, Page>();
  /** The one writer of each page that has had no other use, so that a large block costs little. */
  private readonly filled = new Map<number, Access>();

  constructor(
    private readonly tasks: TaskTree,
    private readonly report: (earlier: Access, later: Access, address: number) => void,
  ) {}

  read(access: Access, start: number, size: number): void {
    // Neighbouring bytes mostly have the same history, so each is worked out only where it changes.
    let writer: Access | undefined;
    let before: readonly Access[] | undefined;
    let after = NOBODY;
    this.forEachByte(start, size, ({ writers, readers }, index, address) => {
      if (writers[index] !== writer) this.check(writers[index], access, address);
      writer = writers[index];
      if (readers[index] !== before) after = this.withReader(readers[index] ?? NOBODY, access);
      before = readers[index];
      readers[index] = after;
    });
  }

  write(access: Access, start: number, size: number): void {
    let writer: Access | undefined;
    let before = NOBODY;
    this.forEachByte(start, size, ({ writers, readers }, index, address) => {
      const now = readers[index] ?? NOBODY;
      if (writers[index] !== writer) this.check(writers[index], access, address);
      if (now !== before) for (const reader of now) this.check(reader, access, address);
      writer = writers[index];
      before = now;
      writers[index] = access;
      readers[index] = NOBODY;
    });
  }

  /** The same as `write`, but quick for the pages of a large block that no task has used. */
  writeBlock(access: Access, start: number, size: number): void {
    for (let base = start - (start % PAGE_BYTES); base < start + size; base += PAGE_BYTES) {
      const from = Math.max(base, start);
      const length = Math.min(base + PAGE_BYTES, start + size) - from;
      if (length < PAGE_BYTES || this.pages.has(base)) this.write(access, from, length);
      else {
        this.check(this.filled.get(base), access, base);
        this.filled.set(base, access);
      }
    }
  }

  /** These bytes start a new life. */
  forget(start: number, size: number): void {
    for (let base = start - (start % PAGE_BYTES); base < start + size; base += PAGE_BYTES) {
      if (start <= base && base + PAGE_BYTES <= start + size) {
        this.pages.delete(base);
        this.filled.delete(base);
      }
      const page = this.filled.has(base) ? this.addPage(base) : this.pages.get(base);
      const range = [Math.max(0, start - base), start + size - base] as const;
      page?.writers.fill(undefined, ...range);
      page?.readers.fill(NOBODY, ...range);
    }
  }

  forgetAll(): void {
    this.pages.clear();
    this.filled.clear();
  }

  private check(earlier: Access | undefined, later: Access, address: number): void {
    if (earlier && this.tasks.relation(earlier.task) !== "before") {
      this.report(earlier, later, address);
    }
  }

  /** A reader is left out if any write that races with it also races with one that is kept. */
  private withReader(readers: readonly Access[], access: Access): readonly Access[] {
    const { tasks } = this;
    const covers = ({ task }: Access) => task === access.task || tasks.relation(task) === "beside";
    if (readers.some(covers)) return readers;
    return [...readers.filter(({ task }) => tasks.relation(task) !== "before"), access];
  }

  private forEachByte(
    start: number,
    size: number,
    visit: (page: Page, index: number, address: number) => void,
  ): void {
    for (let base = start - (start % PAGE_BYTES); base < start + size; base += PAGE_BYTES) {
      const page = this.pages.get(base) ?? this.addPage(base);
      const end = Math.min(PAGE_BYTES, start + size - base);
      for (let index = Math.max(0, start - base); index < end; index++) {
        visit(page, index, base + index);
      }
    }
  }

  private addPage(base: number): Page {
    const page = {
      writers: new Array<Access | undefined>(PAGE_BYTES).fill(this.filled.get(base)),
      readers: new Array<readonly Access[]>(PAGE_BYTES).fill(NOBODY),
    };
    this.filled.delete(base);
    this.pages.set(base, page);
    return page;
  }
}
