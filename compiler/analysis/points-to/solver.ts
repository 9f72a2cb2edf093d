/**
 * Whole-program pointer analysis in Sias's configuration ("A Systematic Approach to Delivering
 * Instruction-Level Parallelism in EPIC Systems", B.6): inclusion-based and flow-insensitive, with
 * byte offsets, cloned contexts and heap objects, and a call graph that grows as pointers resolve.
 */
import { forkedTask, HOST_FORK } from "../../ir/fork.ts";
import { regType } from "../../ir/function.ts";
import { isReg, isSymbol } from "../../ir/instr.ts";
import {
  ENTRY_FUNCTION,
  type Fn,
  HOST_PREFIX,
  type Instr,
  type Operand,
  type Program,
} from "../../ir/ir.ts";
import { isFloat, kindOf } from "../../ir/ops.ts";
import { at } from "../../ir/support.ts";
import { CallGraph } from "../call-graph.ts";
import { Arithmetic, type Operands } from "./arithmetic.ts";
import { Body, Context, chooseClones, librarySummary, type Site } from "./contexts.ts";
import { Differences } from "./differences.ts";
import { CROWD, GaveUp, Graph, type Pointer, PointsTo, pointerTo, type Target } from "./graph.ts";
import { Memory } from "./memory.ts";
import { Objects } from "./objects.ts";
import { ANYWHERE, exactly } from "./offsets.ts";
import { ARENA, HOST_SUMMARIES, Outside, type Summary } from "./summaries.ts";

export interface Precision {
  readonly fieldSensitive: boolean;
  readonly locationSets: boolean;
  readonly contextSensitive: boolean;
  readonly heapCloneDepth: number;
  readonly trustBounds: boolean;
  readonly maxSteps: number;
}

/** A call as its callees see it. */
interface Call {
  readonly caller: Context;
  readonly site: Site;
  readonly args: readonly (Pointer | undefined)[];
  readonly result: PointsTo;
}

export class Solver {
  /** Every function that may run, in each of its contexts, and mostly before its callees. */
  readonly contexts: Context[] = [];
  readonly graph: Graph;
  readonly memory: Memory;
  private readonly differences: Differences;
  private readonly arithmetic: Arithmetic;
  readonly objects: Objects;
  private readonly outside = new Outside();
  private readonly calls: CallGraph;
  private readonly cloned: ReadonlySet<Fn>;
  private readonly bodies = new Map<Fn, Body>();
  private readonly shared = new Map<Fn, Context>();

  /** Throws `GaveUp` if it cannot finish. */
  constructor(
    program: Program,
    private readonly precision: Precision,
  ) {
    this.graph = new Graph(precision.fieldSensitive, precision.maxSteps);
    this.memory = new Memory(this.graph);
    this.differences = new Differences(this.graph);
    this.arithmetic = new Arithmetic(this.graph, this.differences, precision.trustBounds);
    this.objects = new Objects(program, this.graph, this.memory, precision.heapCloneDepth);
    this.calls = new CallGraph(program);
    this.cloned = precision.contextSensitive ? chooseClones(this.calls) : new Set();
    const entry = this.calls.named(ENTRY_FUNCTION);
    if (!entry) throw new GaveUp("the program has no entry");
    this.sharedContext(entry);
    this.solve();
  }

  private solve(): void {
    let constrained = 0;
    do {
      while (constrained < this.contexts.length) {
        while (constrained < this.contexts.length) this.constrain(at(this.contexts, constrained++));
        this.graph.propagate();
      }
      this.differences.apply();
    } while (this.graph.propagate() || constrained < this.contexts.length);
  }

  private constrain(context: Context): void {
    const { body } = context;
    const { graph, memory, objects } = this;
    const held = new Array<Pointer | undefined>(body.fn.regTypes.length);
    const slotOf = objects.frame(body.fn);
    const pointerIn = (operand: Operand | undefined): Pointer | undefined => {
      if (isReg(operand)) return held[operand];
      return isSymbol(operand) ? objects.symbol(operand) : undefined;
    };
    const anywhere: Operands = {
      fn: body.fn,
      defs: body.defs,
      pointerIn,
      valuesOf: (index) => body.valuesOf(index),
    };
    const phis = new Map<Instr, PointsTo>();
    const nothing = new PointsTo();
    const resultOf = (instr: Instr): Pointer | undefined => {
      const { op, args, slot } = instr;
      const operands = body.walks?.narrow(anywhere, instr, context) ?? anywhere;
      const stored = body.storedValues?.get(instr);
      if (slot) return slotOf(slot, exactly(Number(args[0])));
      if (op === "alloca") return slotOf(undefined, exactly(0));
      if (kindOf(op) === "pure") return this.arithmetic.resultOf(instr, operands);
      if (op === "ret") graph.flow(pointerIn(args[0]), context.result);
      if (op !== "phi" && op !== "call" && !instr.memory) return undefined;
      const result = op === "store" ? nothing : new PointsTo();
      if (op === "phi") phis.set(instr, result);
      else {
        const site: Site = { instr, touches: [], callees: [] };
        const pointers = args.map(operands.pointerIn);
        const pointer = pointers[0];
        context.sites.push(site);
        if (instr.memory) {
          const { size } = instr.memory;
          site.touches.push({ how: op === "load" ? "reads" : "writes", pointer, size });
          if (stored !== undefined) return pointerIn(stored);
          if (op === "load") memory.load(pointer, size, result);
          else memory.store(pointer, size, pointers[1]);
        } else this.call(pointer, { caller: context, site, args: pointers.slice(1), result });
      }
      return pointerTo(result);
    };
    graph.spend(body.instrs.length);
    for (const [i, param] of body.fn.params.entries())
      held[param] = pointerTo(at(context.params, i));
    for (const instr of body.instrs) {
      const result = resultOf(instr);
      if (instr.dests.length > 0) held[at(instr.dests, 0)] = result;
    }
    for (const [{ args }, set] of phis) for (const arg of args) graph.flow(pointerIn(arg), set);
  }

  private call(callee: Pointer | undefined, call: Call): void {
    const [direct] = call.site.instr.args;
    call.site.args = call.args;
    if (isSymbol(direct)) {
      this.enter(direct.symbol, call, true);
      return;
    }
    const seen = new Set<Target>();
    const reach = (target: Target): void => {
      if (seen.has(target)) return;
      seen.add(target);
      if (target === CROWD) this.graph.watch(pointerTo(this.graph.crowd), reach);
      else if (target.code !== undefined) this.enter(target.code, call, false);
    };
    this.graph.watch(callee, reach);
  }

  private enter(name: string, call: Call, isDirect: boolean): void {
    const task = name === HOST_FORK ? forkedTask(call.site.instr) : undefined;
    if (task !== undefined) {
      // Only its frame is a pointer. It is not cloned, since the call graph misses cycles through it.
      this.enter(task, { ...call, args: call.args.slice(1, 2) }, false);
      return;
    }
    const fn = this.calls.named(name);
    if (!fn) call.site.entersHost = true;
    const summary = fn ? librarySummary(fn) : HOST_SUMMARIES.get(name);
    if (summary) this.summarise(summary, call);
    else if (name.startsWith(HOST_PREFIX)) throw new GaveUp(`nothing is known of ${name}`);
    if (!fn) return;
    const callee =
      isDirect && this.cloned.has(fn)
        ? this.newContext(fn, [call.site.instr, ...call.caller.callers], call.caller)
        : this.sharedContext(fn);
    call.site.callees.push(callee);
    if (!summary) this.bind(call, callee);
  }

  /** Arguments go by position within each register file. */
  private bind({ site, args, result }: Call, callee: Context): void {
    const { fn } = callee.body;
    const types = site.instr.argTypes ?? [];
    for (const floating of [false, true]) {
      const given = args.filter((_, i) => isFloat(at(types, i)) === floating);
      const params = callee.params.filter(
        (_, i) => isFloat(regType(fn, at(fn.params, i))) === floating,
      );
      for (const [i, param] of params.entries()) this.graph.flow(given[i], param);
    }
    this.graph.flow(pointerTo(callee.result), result);
  }

  private summarise(summary: Summary, { caller, site, args, result }: Call): void {
    const { graph, memory, outside } = this;
    const { instr, touches } = site;
    summary({
      graph,
      memory,
      outside,
      args,
      values: (index) =>
        instr.argTypes?.[index] === "i64" ? caller.valuesOf(at(instr.args, index + 1)) : ANYWHERE,
      fresh: (size) => this.objects.heap([instr, ...caller.callers], size),
      frees() {
        site.frees = true;
      },
      returns: (pointer) => graph.flow(pointer, result),
      reads: (pointer, size = Infinity) => touches.push({ how: "reads", pointer, size }),
      writes: (pointer, size = Infinity) => touches.push({ how: "writes", pointer, size }),
      readsEverything() {
        site.readsEverything = true;
      },
    });
  }

  private sharedContext(fn: Fn): Context {
    let context = this.shared.get(fn);
    if (context) return context;
    context = this.newContext(fn, []);
    this.shared.set(fn, context);
    // The body behind a summary still has accesses of its own, and globals that it changes.
    if (librarySummary(fn)) {
      const pointers = context.params.filter((_, i) => regType(fn, at(fn.params, i)) === "ptr");
      for (const param of pointers) this.graph.add(param, ARENA, ANYWHERE);
    }
    return context;
  }

  private newContext(fn: Fn, callers: readonly Instr[], caller?: Context): Context {
    const body = this.bodies.get(fn) ?? new Body(fn, this.precision.locationSets);
    this.bodies.set(fn, body);
    const context = new Context(body, callers, caller);
    this.contexts.push(context);
    return context;
  }
}
