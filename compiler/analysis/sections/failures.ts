/**
 * The arms that end the program when an allocation has failed. A task may take one, provided that it
 * cannot see how far the other tasks have come: the run is then a sequential one in which this
 * allocation was the first to fail.
 */
import { phis, terminator } from "../../ir/cfg.ts";
import { regType } from "../../ir/function.ts";
import { directCallee, isReg, isSymbol } from "../../ir/instr.ts";
import type { Block, Fn, Instr, Operand, Program } from "../../ir/ir.ts";
import type { CallGraph } from "../call-graph.ts";
import { Definitions } from "../definitions.ts";
import { type Root, Roots, type Routines } from "./roots.ts";

/** Of the program's memory, these read only what their arguments point to. */
const PRINTERS = [
  ...["printf", "fprintf", "vprintf", "vfprintf", "perror", "fflush"],
  ...["puts", "fputs", "putchar", "putc", "fputc", "fwrite"],
];
const ENDERS = ["abort", "__assert_fail", "_Exit", "_exit"];
const STREAMS = ["stdout", "stderr"];

export class Failures {
  private readonly constants: ReadonlySet<string>;
  private readonly routines: ReadonlySet<string>;
  private readonly helpers = new Map<Fn, boolean>();

  constructor(
    { globals }: Program,
    private readonly graph: CallGraph,
  ) {
    this.constants = new Set(globals.filter(({ readOnly }) => readOnly).map(({ name }) => name));
    const hasHandlers = graph.named("atexit") !== undefined || this.constants.has("__destructors");
    this.routines = new Set([...PRINTERS, ...ENDERS, ...(hasHandlers ? [] : ["exit"])]);
  }

  /** Whether the block runs straight on to the end of the program, with at most a message. */
  isFatal(fn: Fn, arm: Block): boolean {
    if (phis(arm).length > 0 || terminator(arm).op !== "unreachable") return false;
    // The arguments of a variadic call go through a slot.
    const isOwn = ({ slot }: Root): boolean =>
      slot !== undefined &&
      fn.blocks.every((block) => block === arm || block.instrs.every((i) => i.slot !== slot));
    return this.onlyReports(fn, arm.instrs, isOwn);
  }

  /** A function of the program's, such as `die`. Its caller has vouched for its arguments. */
  private isHelper(fn: Fn): boolean {
    if (fn.attributes.includes("library")) return this.routines.has(fn.name);
    if (!this.helpers.has(fn)) {
      this.helpers.set(fn, false);
      const instrs = fn.blocks.flatMap((block) => block.instrs);
      const isOwn = ({ kind, slot }: Root): boolean => kind === "param" || slot !== undefined;
      this.helpers.set(fn, this.onlyReports(fn, instrs, isOwn));
    }
    return this.helpers.get(fn) === true;
  }

  private onlyReports(fn: Fn, instrs: readonly Instr[], isOwn: (root: Root) => boolean): boolean {
    const [defs, roots] = [new Definitions(fn), new Roots(fn, NO_ROUTINES)];
    const isFixed = (root: Root): boolean =>
      isSymbol(root.base) ? this.constants.has(root.base.symbol) : isOwn(root);
    const isHarmless = (arg: Operand): boolean =>
      !(isSymbol(arg) || (isReg(arg) && regType(fn, arg) === "ptr")) ||
      loadsStream(defs.of(arg)) ||
      roots.of(arg).every(isFixed);
    return instrs.every((instr) => {
      const { op, args, memory } = instr;
      if (memory)
        return (
          loadsStream(instr) || (roots.of(args[0] ?? 0n).every(isFixed) && args.every(isHarmless))
        );
      if (op !== "call") return !op.startsWith("region");
      const callee = this.graph.named(directCallee(instr));
      return callee !== undefined && this.isHelper(callee) && args.slice(1).every(isHarmless);
    });
  }
}

const NO_ROUTINES: Routines = { allocates: () => false, isSummarised: () => false };

function loadsStream(instr: Instr | undefined): boolean {
  const address = instr?.op === "load" ? instr.args[0] : undefined;
  return isSymbol(address) && STREAMS.includes(address.symbol);
}
