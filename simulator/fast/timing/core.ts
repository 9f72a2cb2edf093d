import { sum } from "../../../compiler/ir/support.ts";
import type { Machine } from "../../../compiler/target/machine.ts";
import { CODE_START } from "../../loader/address-space.ts";
import type { Image } from "../../loader/image.ts";
import type { Timetable } from "../../timing/timetable.ts";
import type { Runtime } from "../runtime.ts";
import type { Cell } from "../wasm/memory.ts";
import { DataPath } from "./data-path.ts";
import { FrontEnd } from "./front-end.ts";
import { Ledger } from "./ledger.ts";
import { OuterMemory } from "./outer-memory.ts";
import { Predictor } from "./predictor.ts";
import { RegisterStack } from "./register-stack.ts";

/** The share of all profiled slots that one slot must have for speed to matter more than size. */
const HOT_SHARE = 1 / 4000;

/** The state of one simulated core, and the functions that handle its rarer events. */
export class Core {
  readonly machine: Machine;
  readonly ledger: Ledger;
  readonly predictor: Predictor;
  readonly registerStack: RegisterStack;
  readonly frontEnd: FrontEnd;
  readonly data: DataPath;
  readonly mispredictions: Cell;
  /** Blocks heavier than this inline the common case of their loads and stores. */
  readonly hotWeight: number;

  constructor(
    runtime: Runtime,
    readonly timetable: Timetable,
    image: Image,
  ) {
    const { machine } = timetable;
    // The line after the last one of code is prefetched.
    const addressLimit = CODE_START + timetable.codeBytes + 2 * machine.l3.lineBytes;
    this.machine = machine;
    this.ledger = new Ledger(runtime, image.routines.length);
    this.predictor = new Predictor(runtime.state, machine.branch);
    this.registerStack = new RegisterStack(runtime.state, machine.registerStack, this.ledger);
    const outer = new OuterMemory(runtime, machine, this.ledger, addressLimit);
    this.frontEnd = new FrontEnd(runtime, machine, this.ledger, outer, addressLimit);
    this.data = new DataPath(runtime, machine, this.ledger, outer);
    const mispredictions = this.ledger.tally();
    mispredictions.add("mispredictions", 1);
    mispredictions.add("branchFlush", machine.branch.mispredictPenalty);
    this.mispredictions = mispredictions.counter;
    const blocks = image.routines.flatMap(({ fn }) => fn.blocks);
    this.hotWeight = HOT_SHARE * sum(blocks.map(({ weight, instrs }) => weight * instrs.length));
  }
}
