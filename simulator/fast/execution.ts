/** One run of a module, and the host's side of its imports. */
import { HOST_FORK } from "../../compiler/ir/fork.ts";
import { directCallee } from "../../compiler/ir/instr.ts";
import { at, must } from "../../compiler/ir/support.ts";
import type { EngineResult } from "../engine.ts";
import { Host, Trap } from "../host/index.ts";
import { PAGE_BYTES } from "../loader/address-space.ts";
import { Memory } from "../loader/memory.ts";
import { reportUse } from "../loader/reservation.ts";
import type { Routine } from "../loader/routine.ts";
import {
  BudgetSpent,
  badCall,
  CAUSES,
  frameAtEntry,
  outcomeOf,
  REPORTED_FRAMES,
  unmappedAccess,
} from "../stops.ts";
import { runThreads } from "../tasks/run.ts";
import { type Fork, readFork } from "../tasks/thread.ts";
import type { Books } from "../timing/meter.ts";
import type { StackFrame } from "../types.ts";
import { Resumable, type SavedActivation } from "./activations.ts";
import type { Shared } from "./context.ts";
import { EPOCH, FAULTS, MAX_HOST_ARGUMENTS, type Runtime, type Site } from "./runtime.ts";
import { FastThread } from "./thread.ts";
import { type Cell, readCount, writeCount } from "./wasm/memory.ts";

export interface Translation extends Shared {
  readonly binary: Uint8Array<ArrayBuffer>;
}

interface Exports extends WebAssembly.Exports {
  main(): void;
  task(thunk: number, frame: bigint, index: number): void;
  [resumer: `resume${number}`]: () => void;
}

export class Execution {
  private readonly runtime: Runtime;
  private readonly memory: WebAssembly.Memory;
  private readonly view: DataView;
  private readonly bytes: Uint8Array;
  private readonly guest: Memory;
  private readonly host: Host;
  private readonly books: Books | undefined;
  private readonly exports: Exports;
  /** Of each core's own state. */
  private readonly bases: readonly number[];
  /** By the index of their routine. */
  private readonly resumables = new Map<number, Resumable>();
  private running = new FastThread(this, 0, 0);
  private entering: Routine | undefined;
  /** The fork at which the running thread is stopping, and its activations from the innermost. */
  private stop: Fork | undefined;
  private readonly stopped: SavedActivation[] = [];

  constructor(private readonly translation: Translation) {
    const { job, runtime } = translation;
    this.runtime = runtime;
    const { pages } = runtime.copies;
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
    this.memory = memory;
    const { buffer } = memory;
    this.view = new DataView(buffer);
    this.bytes = new Uint8Array(buffer);
    this.books = translation.core?.ledger.books(buffer);
    runtime.initialise(this.view, job.image.stacks);
    const mapped = this.bytes.subarray(runtime.mappedPages.address);
    const onMap = (start: number, end: number) =>
      mapped.fill(1, start / PAGE_BYTES, end / PAGE_BYTES);
    this.guest = new Memory(buffer, job.image, onMap);
    this.host = new Host(this.guest, job.input);
    this.exports = this.instantiate(memory).exports as Exports;
    this.bases = job.image.stacks.map((_, core) => runtime.copies.baseOf(core));
  }

  get isTimed(): boolean {
    return this.books !== undefined;
  }

  /** On the clock of the core that runs, or ran last. */
  get cycle(): number {
    return readCount(this.view, this.runtime.now) - EPOCH;
  }

  run(): EngineResult {
    const { job, profiler } = this.translation;
    const outcome = outcomeOf(
      () => this.runThreads(),
      () => this.callStack(),
    );
    reportUse(this.memory, this.guest.dataBytes);
    if (outcome.kind === "exited") job.timing?.meter.exit(must(this.books, "timing"));
    const profile =
      profiler?.profileOf(job.image.program, (cell) => readCount(this.view, cell)) ?? [];
    return { outcome, output: this.host.output(), profile };
  }

  runStrand(thread: FastThread, cycle: number | undefined): Fork | undefined {
    const { view, runtime } = this;
    const { job, stops } = this.translation;
    const { task, saved } = thread;
    this.switchTo(thread, cycle);
    if (saved.length > 0) this.resume(thread);
    else if (!task) this.exports.main();
    else {
      const { fork, index } = task;
      this.exports.task(job.image.pointedTo.indexOf(fork.task), fork.frame, index);
    }
    const { stop, stopped } = this;
    if (!stop || !stops) return undefined;
    thread.depth = this.read(runtime.depth);
    this.stop = undefined;
    view.setInt32(stops.stopping.address, 0, true);
    for (let outermost = stopped.pop(); outermost; outermost = stopped.pop()) saved.push(outermost);
    return stop;
  }

  switchTo(thread: FastThread, cycle: number | undefined): void {
    const { view, runtime } = this;
    const { core, jumps } = this.translation;
    this.running = thread;
    runtime.copies.select(view, this.baseOf(thread.core));
    this.guest.announceCore(thread.coreNumber);
    if (thread.saved.length === 0) thread.floor = this.read(runtime.depth);
    if (jumps) view.setInt32(jumps.floor.address, thread.floor, true);
    if (cycle === undefined || !core) return;
    writeCount(view, runtime.now, cycle + EPOCH);
    writeCount(view, core.frontEnd.delivered, cycle + EPOCH);
  }

  private resume({ saved }: FastThread): void {
    const { results } = must(this.translation.stops, "stops");
    this.view.setFloat64(results.i64.address, 0);
    this.view.setFloat64(results.f64.address, 0);
    while (!this.stop && saved.length > 0) {
      const activation = must(saved.pop(), "activation");
      activation.function.resume(activation);
    }
  }

  private runThreads(): void {
    try {
      runThreads(this.translation.job, this.running);
    } catch (error) {
      // On a thread with less stack than `HOST_STACK_MB`, the host's runs out before the guest's.
      if (error instanceof RangeError && error.message.includes("call stack")) {
        throw new Trap(CAUSES.stackOverflow);
      }
      throw error;
    }
  }

  private instantiate(memory: WebAssembly.Memory): WebAssembly.Instance {
    return new WebAssembly.Instance(new WebAssembly.Module(this.translation.binary), {
      host: {
        memory,
        trap: (site: number, fault: number, detail: bigint) => this.trap(site, fault, detail),
        budgetSpent: (site: number, endless: number) => {
          this.arriveAt(site);
          throw new BudgetSpent(endless !== 0);
        },
        hostCall: (site: number) => this.callHost(site),
        marker: (site: number) => this.mark(site),
        saveLocals: (routine: number, length: number) => this.saveLocals(routine, length),
      },
    });
  }

  private siteAt(index: number): Site {
    return must(this.runtime.sites[index], "site");
  }

  private baseOf(core: number): number {
    return this.bases[core] ?? 0;
  }

  /** An i32 of a core's own. */
  private read({ address }: Cell, core = this.running.core): number {
    return this.view.getInt32(this.baseOf(core) + address, true);
  }

  /** Notes where the running function is, for the call stack. */
  private arriveAt(site: number): void {
    const { runtime } = this;
    const { routine, atEntry } = this.siteAt(site);
    const { address } = runtime.callSites.fixed(this.read(runtime.depth));
    if (atEntry) this.entering = routine;
    else this.view.setInt32(this.baseOf(this.running.core) + address, site, true);
  }

  private trap(site: number, index: number, detail: bigint): never {
    this.arriveAt(site);
    const fault = at(FAULTS, index);
    if (fault === "badCall") throw new Trap(badCall(detail));
    if (fault !== "unmapped") throw new Trap(CAUSES[fault]);
    const { op, memory } = must(this.siteAt(site).instr, "access");
    throw new Trap(unmappedAccess(op, detail, must(memory, "memory access").size));
  }

  private callHost(site: number): bigint {
    const { job, stops } = this.translation;
    this.arriveAt(site);
    const call = must(this.siteAt(site).instr, "call");
    const { address } = this.runtime.hostArguments;
    const args: bigint[] = [];
    for (let i = 0; i < Math.min(call.args.length - 1, MAX_HOST_ARGUMENTS); i++) {
      args.push(this.view.getBigInt64(address + 8 * i, true));
    }
    const name = must(directCallee(call), "host call");
    if (name !== HOST_FORK) return this.host.call(name, args);
    this.stop = readFork(call, args, job.image, this.guest);
    this.view.setInt32(must(stops, "stops").stopping.address, 1, true);
    return 0n;
  }

  private saveLocals(index: number, length: number): void {
    let resumable = this.resumables.get(index);
    if (!resumable) {
      const { address } = must(this.translation.stops, "stops").locals;
      const resumer = must(this.exports[`resume${index}`], "resumer");
      resumable = new Resumable(this.bytes.subarray(address, address + length), resumer);
      this.resumables.set(index, resumable);
    }
    this.stopped.push(resumable.save());
  }

  private mark(site: number): void {
    const marker = must(this.siteAt(site).instr, "marker");
    this.translation.job.timing?.meter.mark(marker, must(this.books, "timing"));
  }

  /** A task's activations lead on to those of the thread that forked it. */
  private callStack(): StackFrame[] {
    const { callSites, sites } = this.runtime;
    const frames: StackFrame[] = this.entering ? [frameAtEntry(this.entering)] : [];
    this.running.depth = this.read(this.runtime.depth);
    for (let thread: FastThread | undefined = this.running; thread; thread = thread.task?.parent) {
      for (let { depth } = thread; depth > thread.floor && frames.length < REPORTED_FRAMES; ) {
        const { routine, instr } = at(sites, this.read(callSites.fixed(depth), thread.core));
        frames.push({ function: routine.fn.name, position: instr?.position });
        depth -= routine.depth;
      }
    }
    return frames;
  }
}
