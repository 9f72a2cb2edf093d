import type { Block, Instr, Program } from "../../compiler/ir/ir.ts";
import type { Profile } from "../../compiler/ir/profile.ts";
import { collectProfile } from "../engine.ts";
import type { Code } from "./wasm/code.ts";
import type { Cell, State, Table } from "./wasm/memory.ts";

/** A counter in memory for each block and each edge. */
export class Profiler {
  private readonly counters = new Map<Block | Instr, Table>();

  constructor(private readonly state: State) {}

  entered(block: Block): Code {
    return this.tableOf(block, 1).fixed(0).increment();
  }

  took(exit: Instr, target: number): Code {
    return this.tableOf(exit, exit.targets.length).fixed(target).increment();
  }

  profileOf(program: Program, read: (cell: Cell) => number): Profile {
    return collectProfile(program, (counted, index) => {
      const table = this.counters.get(counted);
      return table ? read(table.fixed(index)) : 0;
    });
  }

  private tableOf(counted: Block | Instr, length: number): Table {
    const table = this.counters.get(counted) ?? this.state.table("i64", length);
    this.counters.set(counted, table);
    return table;
  }
}
