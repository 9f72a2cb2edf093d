import type { Instr } from "../../../compiler/ir/ir.ts";
import type { Machine } from "../../../compiler/target/machine.ts";
import { INITIAL_COUNTER, trainCounter, WEAKLY_TAKEN } from "../../timing/rules.ts";
import { type Code, type Local, select } from "../wasm/code.ts";
import { Cell, type State, type Table } from "../wasm/memory.ts";
import { i32, over } from "../wasm/numeric.ts";

/** Each method that is told what a branch did learns it, and gives whether it was mispredicted. */
export class Predictor {
  /** Counters are held doubled, so that one plus the outcome indexes this table of next values. */
  private readonly trained: Table;
  private readonly returns: Cell;
  private readonly lastTargets = new Map<Instr, Cell>();

  constructor(
    private readonly state: State,
    private readonly shape: Machine["branch"],
  ) {
    const next = (index: number): number => 2 * trainCounter(index >> 1, index % 2 === 1);
    this.trained = state.filled("i32u8", [0, 1, 2, 3, 4, 5, 6, 7].map(next));
    this.returns = state.cell("i32");
  }

  /** The address of a new table for one branch: its history, and then a counter for each pattern. */
  patternTable(): Code {
    const counters = new Array<number>(2 ** this.shape.historyBits).fill(2 * INITIAL_COUNTER);
    return this.state.filled("i32u8", [0, ...counters]).pointer;
  }

  direction(
    table: Code,
    taken: Code,
    { pattern, counter }: Record<"pattern" | "counter", Local>,
  ): Code {
    const history = new Cell("i32u8", 0, table);
    const entry = new Cell("i32u8", 1, i32.add(pattern.get, table));
    const shifted = i32.add(i32.add(pattern.get, pattern.get), taken);
    return [
      pattern.set(history.get),
      entry.set(this.trained.at(i32.add(counter.tee(entry.get), taken)).get),
      history.set(i32.and(shifted, i32.const(2 ** this.shape.historyBits - 1))),
      i32.xor(over(counter.get, 2 * WEAKLY_TAKEN), taken),
    ];
  }

  /** `target` is any number from zero up that identifies it. */
  target(branch: Instr, target: Code): Code {
    const last = this.lastTargets.get(branch) ?? this.state.cell("i32", -1);
    this.lastTargets.set(branch, last);
    return [i32.ne(last.get, target), last.set(target)];
  }

  pushReturn(): Code {
    return this.returns.add(i32.ltu(this.returns.get, i32.const(this.shape.returnStack)));
  }

  forgetReturns(): Code {
    return this.returns.set(i32.const(0));
  }

  popReturn(): Code {
    const { returns } = this;
    const popped = select(returns.get, i32.sub(returns.get, i32.const(1)), i32.const(0));
    return [i32.eqz(returns.get), returns.set(popped)];
  }
}
