/** The program's live variables and heap blocks, by address. */
import type { Position, Program } from "../../compiler/ir/ir.ts";
import type { ObjectUnit } from "../../compiler/link/unit.ts";
import { DATA_START, HEAP_START } from "../../simulator/loader/address-space.ts";
import { Image } from "../../simulator/loader/image.ts";
import { Placement } from "../../simulator/loader/placement.ts";
import { sourceName } from "../toolchain/failure.ts";
import type { ProfiledVariable } from "./format.ts";
import type { Allocation } from "./library.ts";
import { Heap, Region, regionAt } from "./shadow.ts";

export class Objects {
  /** In order of falling address, so the innermost frame's come last. */
  readonly stack: Region[] = [];
  private readonly globals: readonly Region[];
  private readonly heap = new Heap();
  private readonly origins = new Map<Position, ProfiledVariable>();

  constructor(program: Program, units: readonly ObjectUnit[]) {
    const image = new Image(program, new Placement());
    const names = new Map(units.flatMap(({ globalNames }) => [...(globalNames ?? [])]));
    this.globals = program.globals
      .filter(({ readOnly }) => !readOnly)
      .map((global) => {
        const name = names.get(global);
        const start = Number(image.addressOf({ symbol: global.name, offset: 0 }));
        const storage = name === undefined ? "library" : "global";
        return new Region({ name: name ?? sourceName(global.name), storage }, start, global.size);
      })
      .sort((a, b) => b.start - a.start);
  }

  /** Constants, the program's arguments and the streams' buffers are in none. */
  at(address: number): Region | undefined {
    if (address >= HEAP_START) return this.heap.at(address);
    return regionAt(address >= DATA_START ? this.globals : this.stack, address);
  }

  /** A block that `realloc` moves keeps its name and its history. */
  allocate({ freed, size }: Allocation, address: number, position: Position): Region | undefined {
    const failed = size !== undefined && size !== 0 && address === 0;
    const old = freed && !failed ? this.heap.remove(freed) : undefined;
    if (size === undefined || address === 0) return undefined;
    const block = old ?? new Region(this.blocksOf(position));
    block.start = address;
    block.size = Math.max(size, 1);
    this.heap.add(block);
    return old ? undefined : block;
  }

  /** The one variable that stands for all the blocks allocated at a place. */
  blocksOf(position: Position): ProfiledVariable {
    const { file, line } = position;
    const variable = this.origins.get(position) ?? {
      name: "a block",
      storage: "heap",
      allocatedAt: { file, line },
    };
    this.origins.set(position, variable);
    return variable;
  }
}
