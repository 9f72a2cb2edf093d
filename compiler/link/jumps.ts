/**
 * Gives `setjmp` and `longjmp` ordinary control flow, so that no pass knows of abnormal edges. The
 * simulator makes a `longjmp` look, to the function that called `setjmp`, like a return from the
 * call that it was making. After each call that could end so, that function tests whether a jump is
 * landing, and if so goes back to the `setjmp`. No other function changes.
 */
import { Builder } from "../ir/builder.ts";
import { successors } from "../ir/cfg.ts";
import { forEachInstr, newBlock, regType } from "../ir/function.ts";
import { directCallee, isSymbol, symbolRef } from "../ir/instr.ts";
import {
  type Block,
  type Fn,
  HOST_LONGJMP,
  HOST_SETJMP,
  type Instr,
  type Operand,
  type Program,
  type Reg,
} from "../ir/ir.ts";
import { isFloat } from "../ir/ops.ts";
import { append, at } from "../ir/support.ts";
import { splitAt } from "./edit.ts";

/** The words of a `jmp_buf`, and of `LANDING`, which is where libc's `longjmp` copies one. */
const OFFSETS = { activation: 0, site: 8, stackPointer: 16, value: 24 } as const;
const LANDING = "__landing";
const WORD = { memory: { size: 8 } } as const;

/** A function that calls `setjmp`. Its sites are numbered from 1. */
export interface Catcher {
  readonly fn: Fn;
  readonly sites: readonly { readonly result: Reg | undefined; readonly rest: Block }[];
  readonly movesStack: boolean;
}

export function isSetjmp(name: string): boolean {
  return name === "setjmp" || name === "_setjmp" || name === "sigsetjmp";
}

/** Replaces each call of `setjmp`, unless that is among the program's `own` names. */
export function expandSetjmps(fn: Fn, own: ReadonlyMap<string, unknown>): Catcher | undefined {
  const sites: Catcher["sites"][number][] = [];
  const setsJump = (instr: Instr): boolean => {
    const name = directCallee(instr);
    return name !== undefined && isSetjmp(name) && !own.has(name);
  };
  const movesStack = fn.blocks.some(({ instrs }) => instrs.some(({ op }) => op === "alloca"));
  splitAt(fn, setsJump, (code, call, rest) => {
    const [result] = call.dests;
    const save = (field: keyof typeof OFFSETS, value: Operand): void => {
      const address = code.value("add", "ptr", [call.args[1] ?? 0n, BigInt(OFFSETS[field])]);
      code.emit("store", "i64", [], [address, value], WORD);
    };
    save("activation", code.value("call", "i64", [symbolRef(HOST_SETJMP)], { argTypes: [] }));
    save("site", BigInt(sites.push({ result, rest })));
    if (movesStack) save("stackPointer", code.value("stacksave", "ptr", []));
    if (result !== undefined) code.emit("mov", call.type, [result], [0n]);
    code.jump(rest);
  });
  if (sites.length === 0) return undefined;
  if (!fn.attributes.includes("noinline")) fn.attributes.push("noinline");
  return { fn, sites, movesStack };
}

export function addLandings(program: Program, catchers: readonly Catcher[]): void {
  if (catchers.length === 0 || !program.globals.some(({ name }) => name === LANDING)) return;
  const unwinders = findUnwinders(program);
  for (const fn of program.functions) if (unwinders.has(fn.name)) fn.attributes.push("unwinds");
  for (const catcher of catchers) {
    addLanding(catcher, (instr) => instr.op === "call" && unwinders.has(directCallee(instr)));
  }
}

/** The callees that may reach a `longjmp`. `undefined` stands for any that is called by pointer. */
function findUnwinders({ functions, globals }: Program): Set<string | undefined> {
  const callers = new Map<string | undefined, (string | undefined)[]>();
  for (const { relocations } of globals) {
    for (const { target } of relocations) append(callers, target.symbol, undefined);
  }
  for (const fn of functions) {
    forEachInstr(fn, (instr) => {
      const isCall = instr.op === "call";
      if (isCall) append(callers, directCallee(instr), fn.name);
      for (const arg of instr.args.slice(isCall ? 1 : 0)) {
        if (isSymbol(arg)) append(callers, arg.symbol, undefined);
      }
    });
  }
  const unwinders = new Set<string | undefined>([HOST_LONGJMP]);
  for (const name of unwinders) for (const caller of callers.get(name) ?? []) unwinders.add(caller);
  return unwinders;
}

function addLanding(catcher: Catcher, mayUnwind: (instr: Instr) => boolean): void {
  const { fn, sites } = catcher;
  const afterSetjmp = new Set(sites.map(({ rest }) => rest));
  for (const block of afterSetjmp) for (const next of successors(block)) afterSetjmp.add(next);
  const calls = new Set([...afterSetjmp].flatMap(({ instrs }) => instrs.filter(mayUnwind)));
  if (calls.size === 0) return;
  const landing = newBlock(fn);
  splitAt(
    fn,
    (instr) => calls.has(instr),
    (code, call, rest) => {
      code.instrs.push(call);
      code.branch(code.compare("ne", "i64", landed(code, "site"), 0n), landing, rest);
    },
  );
  dispatch(catcher, landing);
  fn.attributes.push("catches");
}

function dispatch({ fn, sites, movesStack }: Catcher, landing: Block): void {
  const code = new Builder(fn, landing.instrs);
  code.position = fn.position;
  const site = landed(code, "site");
  const value = landed(code, "value");
  code.emit("store", "i64", [], [symbolRef(LANDING, OFFSETS.site), 0n], WORD);
  if (movesStack) code.emit("stackrestore", "i64", [], [landed(code, "stackPointer")]);
  const corrupt = newBlock(fn);
  const arms = sites.map(() => newBlock(fn));
  const cases = arms.map((_, index) => BigInt(index + 1));
  code.emit("switch", "i64", [], [site], { targets: [corrupt, ...arms], cases });
  sites.forEach(({ result, rest }, index) => {
    code.instrs = at(arms, index).instrs;
    if (result !== undefined) {
      const type = regType(fn, result);
      code.emit(type === "i32" ? "trunc" : "mov", type, [result], [isFloat(type) ? 0n : value]);
    }
    code.jump(rest);
  });
  code.instrs = corrupt.instrs;
  code.emit("unreachable", "i64", [], []);
  fn.blocks.push(landing, ...arms, corrupt);
}

function landed(code: Builder, field: keyof typeof OFFSETS): Reg {
  return code.value("load", "i64", [symbolRef(LANDING, OFFSETS[field])], WORD);
}
