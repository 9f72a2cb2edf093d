/** Shadow memory. Each object has cells of its own, which go when its frame dies or it is freed. */
import { append, at } from "../../compiler/ir/support.ts";
import type { Site } from "./conflicts.ts";
import type { ProfiledVariable } from "./format.ts";

const WIDEST_CELL = 8;
const HEAP_PAGE_BYTES = 512;

export interface Read {
  readonly site: Site;
  readonly time: number;
}

/** The last write to some bytes, and the reads since. */
export class Cell {
  writer: Site | undefined;
  writtenAt = 0;
  /** The write was a step of an induction variable. */
  stepped = false;
  reads: Read[] = [];

  copy(): Cell {
    return Object.assign(new Cell(), this, { reads: [...this.reads] });
  }
}

/** A variable or a heap block. Its cells are as wide as the narrowest access to it has been. */
export class Region {
  width = WIDEST_CELL;
  private cells: Cell[] = [];

  constructor(
    public variable: ProfiledVariable,
    public start = 0,
    public size = WIDEST_CELL,
  ) {}

  cell(index: number): Cell {
    this.cells[index] ??= new Cell();
    return this.cells[index];
  }

  /** Splits the cells until that access covers whole ones. */
  fit(offset: number, size: number): void {
    while (((offset | size) & (this.width - 1)) !== 0) {
      const halves: Cell[] = [];
      this.cells.forEach((cell, index) => {
        halves[2 * index] = cell;
        halves[2 * index + 1] = cell.copy();
      });
      this.cells = halves;
      this.width /= 2;
    }
  }

  clear(): void {
    if (this.cells.length > 0) this.cells = [];
  }

  holds(address: number): boolean {
    return address >= this.start && address < this.start + this.size;
  }
}

/** The region that holds an address, among regions in order of falling address. */
export function regionAt(regions: readonly Region[], address: number): Region | undefined {
  let low = 0;
  let high = regions.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (at(regions, middle).start > address) low = middle + 1;
    else high = middle;
  }
  return regions[low]?.holds(address) ? regions[low] : undefined;
}

/** The live heap blocks, listed under each page that they touch. */
export class Heap {
  private readonly pages = new Map<number, Region[]>();

  at(address: number): Region | undefined {
    return this.pages.get(pageOf(address))?.find((block) => block.holds(address));
  }

  add(block: Region): void {
    for (const page of pagesOf(block)) append(this.pages, page, block);
  }

  remove(address: number): Region | undefined {
    const block = this.at(address);
    for (const page of block ? pagesOf(block) : []) {
      this.pages.set(page, this.pages.get(page)?.filter((other) => other !== block) ?? []);
    }
    return block;
  }
}

function pageOf(address: number): number {
  return Math.floor(address / HEAP_PAGE_BYTES);
}

function* pagesOf({ start, size }: Region): Generator<number> {
  for (let page = pageOf(start); page <= pageOf(start + size - 1); page++) yield page;
}
