/** Passing a value through registers just as it would have passed through memory. */
import type { Builder } from "../../ir/builder.ts";
import type { Instr, MemoryAccess, Operand, Type } from "../../ir/ir.ts";
import { isFloat, sizeOf } from "../../ir/ops.ts";

/** The bits of a narrow access, as an extension names them. */
export function widthOf(size: MemoryAccess["size"]): Instr["width"] {
  return ([8, 16, 32] as const).find((bits) => bits === size * 8);
}

function integerOfSize(type: Type): Type {
  return sizeOf(type) === 4 ? "i32" : "i64";
}

/** A value of type `to` with the same low bits. */
export function reinterpret(builder: Builder, value: Operand, from: Type, to: Type): Operand {
  if (from === to) return value;
  const source = integerOfSize(from);
  const target = integerOfSize(to);
  let bits = isFloat(from) ? builder.value("bitcast", source, [value], { from }) : value;
  if (source !== target) {
    bits =
      target === "i32"
        ? builder.value("trunc", target, [bits])
        : builder.value("sext", target, [bits], { width: 32 });
  }
  return isFloat(to) ? builder.value("bitcast", to, [bits], { from: target }) : bits;
}

/** What a load of type `to` gives, when memory holds the low bits of `value`. */
export function loadedValue(
  builder: Builder,
  value: Operand,
  from: Type,
  to: Type,
  { size, signed }: MemoryAccess,
): Operand {
  const bits = reinterpret(builder, value, from, to);
  if (size === 8 || size === sizeOf(to)) return bits;
  return builder.value(signed ? "sext" : "zext", to, [bits], { width: widthOf(size) });
}
