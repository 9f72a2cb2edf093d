import type { Instr, Operand } from "../../compiler/ir/ir.ts";
import type { Job } from "../engine.ts";
import type { Routine } from "../loader/routine.ts";
import type { Linkage } from "./linkage.ts";
import { Poison } from "./poison.ts";
import type { Profiler } from "./profiler.ts";
import { Registers } from "./registers.ts";
import type { Stops } from "./resumption.ts";
import { EPOCH, type Fault, type Runtime } from "./runtime.ts";
import { Time } from "./time.ts";
import type { Core } from "./timing/core.ts";
import { Pipeline } from "./timing/pipeline.ts";
import type { Jumps } from "./unwinder.ts";
import { type Code, seldom, when } from "./wasm/code.ts";
import type { Func } from "./wasm/module.ts";
import { i64 } from "./wasm/numeric.ts";

/** What the translations of all functions share. */
export interface Shared {
  readonly job: Job;
  readonly runtime: Runtime;
  readonly linkage: Linkage;
  /** In a timed run. */
  readonly core: Core | undefined;
  readonly profiler: Profiler | undefined;
  /** If the program calls `setjmp` or `longjmp`. */
  readonly jumps: Jumps | undefined;
  /** If it forks. */
  readonly stops: Stops | undefined;
}

/** What the translation of one function's instructions works with. */
export class Context {
  readonly runtime: Runtime;
  readonly func: Func;
  readonly registers: Registers;
  readonly poison: Poison;
  /** The cycle, or in an untimed run the instruction count. */
  readonly now: Time;
  readonly pipeline: Pipeline | undefined;

  constructor(
    readonly shared: Shared,
    readonly routine: Routine,
  ) {
    this.runtime = shared.runtime;
    this.func = shared.linkage.functionOf(routine);
    this.registers = new Registers(shared.job.image, routine, this.func);
    this.poison = new Poison(routine, this.func);
    this.now = new Time(this.func.local("i64"));
    this.pipeline =
      shared.core && new Pipeline(shared.core, routine, this.func, this.registers, this.now);
  }

  site(instr: Instr | undefined): Code {
    return this.runtime.site(this.routine, instr);
  }

  trap(instr: Instr | undefined, fault: Fault, detail?: Code): Code {
    return this.runtime.trap(this.site(instr), fault, detail);
  }

  /** Traps if any of these operands is poisoned. */
  consume(instr: Instr, operands: readonly (Operand | undefined)[]): Code {
    const poisoned = this.poison.of(instr, operands);
    return poisoned !== undefined && when(seldom(poisoned), this.trap(instr, "poison"));
  }

  checkBudget(site: Code): Code {
    const spent = i64.gt(this.now.get(), i64.const(BigInt(this.shared.job.budget) + BigInt(EPOCH)));
    return when(seldom(spent), this.runtime.spendBudget(site, false));
  }

  /** Hands the time on through memory, to a callee, the caller or the host. */
  suspend(): Code {
    return this.pipeline?.control.suspend() ?? this.runtime.now.set(this.now.get());
  }

  resume(): Code {
    return this.pipeline?.control.resume() ?? this.now.set(this.runtime.now.get);
  }
}
