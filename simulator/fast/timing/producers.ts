/** Classes of operation whose results no use can tell apart share their ready times. */
import { isDeepStrictEqual } from "node:util";
import { bypassDelay, type UseRole } from "../../../compiler/target/latency.ts";
import type { Machine } from "../../../compiler/target/machine.ts";
import type { OpClass } from "../../../compiler/target/op-class.ts";
import { type OperandStall, stallFor } from "../../timing/rules.ts";

export interface Producer {
  readonly stall: OperandStall;
  readonly bypass: Readonly<Record<UseRole, number>>;
  readonly slowestBypass: number;
}

export class Producers {
  private readonly byClass = new Map<OpClass, Producer>();

  constructor(private readonly machine: Machine) {}

  of(kind: OpClass): Producer {
    const known = this.byClass.get(kind);
    if (known) return known;
    const own = this.describe(kind);
    const producer = [...this.byClass.values()].find((other) => isDeepStrictEqual(other, own));
    this.byClass.set(kind, producer ?? own);
    return producer ?? own;
  }

  private describe(kind: OpClass): Producer {
    const delay = (role: UseRole) => bypassDelay(this.machine, kind, role);
    const bypass = {
      value: delay("value"),
      address: delay("address"),
      shift: delay("shift"),
      branch: delay("branch"),
      argument: delay("argument"),
    };
    return { stall: stallFor(kind), bypass, slowestBypass: Math.max(...Object.values(bypass)) };
  }
}
