/** The arithmetic that takes more than a few WebAssembly instructions. */
import { floatToBits } from "../../compiler/ir/bits.ts";
import { type Code, select } from "./wasm/code.ts";
import type { Func, Module } from "./wasm/module.ts";
import { constant, f32, f64, i64, recast } from "./wasm/numeric.ts";

export interface Helpers {
  readonly mulhi: Func;
  readonly mulhiu: Func;
  /** The NaN that x86-64 gives for two operands. WebAssembly leaves its bits to the host. */
  readonly nan: Readonly<Record<"f32" | "f64", Func>>;
}

export function defineHelpers(module: Module): Helpers {
  const mulhiu = defineUnsignedHigh(module);
  const mulhi = module.define({ a: "i64", b: "i64" }, ["i64"], ({ a, b }) => {
    const ifNegative = (x: Code, y: Code): Code => i64.and(i64.sar(x, i64.const(63)), y);
    const correction = i64.add(ifNegative(a.get, b.get), ifNegative(b.get, a.get));
    return i64.sub(mulhiu.call(a.get, b.get), correction);
  });
  return { mulhi, mulhiu, nan: { f32: defineNan(module, "f32"), f64: defineNan(module, "f64") } };
}

function defineUnsignedHigh(module: Module): Func {
  const low = (x: Code): Code => i64.and(x, i64.const(0xffff_ffff));
  const high = (x: Code): Code => i64.shr(x, i64.const(32));
  return module.define({ a: "i64", b: "i64" }, ["i64"], ({ a, b }, func) => {
    const middle = func.local("i64");
    const product = (ofA: typeof low, ofB: typeof low): Code => i64.mul(ofA(a.get), ofB(b.get));
    const carry = high(i64.add(low(middle.get), product(low, high)));
    return [
      middle.set(i64.add(product(high, low), high(product(low, low)))),
      i64.add(i64.add(product(high, high), high(middle.get)), carry),
    ];
  });
}

function defineNan(module: Module, type: "f32" | "f64"): Func {
  const { ne } = type === "f32" ? f32 : f64;
  const sign = constant(type, type === "f32" ? 1n << 31n : 1n << 63n);
  return module.define({ a: type, b: type }, [type], ({ a, b }) => {
    const first = select(ne(a.get, a.get), a.get, select(ne(b.get, b.get), b.get, sign));
    const quiet = i64.const(floatToBits(type, Number.NaN));
    return recast(i64.or(recast(first, type, "i64"), quiet), "i64", type);
  });
}
