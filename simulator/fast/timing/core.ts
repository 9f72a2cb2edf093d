import { sum } from "../../../compiler/ir/support.ts";
import type { Machine } from "../../../compiler/target/machine.ts";
import type { Image } from "../../loader/image.ts";
import type { Timetable } from "../../timing/timetable.ts";
import type { Runtime } from "../runtime.ts";
import { BranchUnit } from "./branch-unit.ts";
import { DataPath } from "./data-path.ts";
import { FrontEnd } from "./front-end.ts";
import { Ledger } from "./ledger.ts";
import { OuterMemory } from "./outer-memory.ts";
import { Producers } from "./producers.ts";
import { RegisterStack } from "./register-stack.ts";

/** The share of all profiled slots that one slot must have for speed to matter more than size. */
const HOT_SHARE = 1 / 4000;

/** The state of a simulated core, and the functions that handle its rarer events. */
export class Core {
  readonly machine: Machine;
  readonly ledger: Ledger;
  readonly producers: Producers;
  readonly registerStack: RegisterStack;
  readonly frontEnd: FrontEnd;
  readonly data: DataPath;
  readonly branches: BranchUnit;
  /** Blocks heavier than this have the common cases of the model inlined; the rest call it. */
  readonly hotWeight: number;

  constructor(
    runtime: Runtime,
    readonly timetable: Timetable,
    image: Image,
  ) {
    const { machine } = timetable;
    // The line after the last one of code is prefetched.
    const addressLimit = timetable.codeEnd + 2 * machine.l3.lineBytes;
    this.machine = machine;
    this.producers = new Producers(machine);
    const blocks = image.routines.flatMap(({ fn }) => fn.blocks);
    this.ledger = new Ledger(runtime, sum(blocks.map(({ instrs }) => instrs.length)));
    this.registerStack = new RegisterStack(runtime.own, machine.registerStack);
    const outer = new OuterMemory(runtime, machine, this.ledger, addressLimit);
    this.frontEnd = new FrontEnd(runtime, machine, this.ledger, outer, addressLimit);
    this.data = new DataPath(runtime, machine, this.ledger, outer);
    this.branches = new BranchUnit(
      runtime,
      machine,
      this.ledger,
      this.frontEnd,
      this.registerStack,
    );
    this.hotWeight = HOT_SHARE * sum(blocks.map(({ weight, instrs }) => weight * instrs.length));
  }
}
