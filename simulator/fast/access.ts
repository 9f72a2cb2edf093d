/** Loads and stores of guest memory, which lies at the start of linear memory. */
import type { Instr, Reg } from "../../compiler/ir/ir.ts";
import { sizeOf } from "../../compiler/ir/ops.ts";
import { at, last, must } from "../../compiler/ir/support.ts";
import type { Context } from "./context.ts";
import { either, spillPlace } from "./poison.ts";
import { valueType } from "./registers.ts";
import { isIrregular, SPECULATIVE } from "./runtime.ts";
import type { Access } from "./timing/data-path.ts";
import { block, branch, branchIf, type Code, choose, seldom, select } from "./wasm/code.ts";
import { load, store } from "./wasm/memory.ts";
import { i32, i64, recast } from "./wasm/numeric.ts";

const BITS = { 1: 8, 2: 16, 4: 32 } as const;
const INTEGER_STORES = { 1: "i32u8", 2: "i32u16", 4: "i32", 8: "i64" } as const;

export function translateLoad(context: Context, instr: Instr): Code {
  const { registers, poison } = context;
  const { size, signed } = must(instr.memory, "memory access");
  const dest = at(instr.dests, 0);
  const { code, place } = reach(context, instr);
  const failed = instr.speculative ? i32.eqz(place) : undefined;
  const type = valueType(instr.type);
  const value =
    size === 8 || size === sizeOf(instr.type)
      ? load(type, place)
      : recast(load(`i64${signed ? "s" : "u"}${BITS[size]}`, place), "i64", type);
  return [
    code,
    instr.advanced !== undefined && context.pipeline?.alat.loaded(instr.advanced, place, size),
    postIncrement(context, instr, instr.dests[1]),
    poison.set(instr, dest, either(failed, poison.of(instr, [spillPlace(instr)]))),
    registers.write(dest, instr.type, value),
  ];
}

export function translateStore(context: Context, instr: Instr): Code {
  const { registers, poison } = context;
  const { size } = must(instr.memory, "memory access");
  const source = at(instr.args, 1);
  const spill = spillPlace(instr);
  const { code, place } = reach(context, instr);
  const stored =
    size === sizeOf(instr.type)
      ? store(valueType(instr.type), place, registers.read(source, instr.type))
      : store(INTEGER_STORES[size], place, registers.read(source, size === 8 ? "i64" : "i32"));
  return [
    spill === undefined
      ? context.consume(instr, [source])
      : poison.set(instr, spill, poison.of(instr, [source])),
    code,
    stored,
    context.pipeline?.alat.stored(place, size),
    postIncrement(context, instr, instr.dests[0]),
  ];
}

/**
 * Checks the address and, in a timed run, times the access. Afterwards `place` is the address as an
 * i32, or zero if a speculative load failed.
 */
function reach(context: Context, instr: Instr): { code: Code; place: Code } {
  const { registers, pipeline } = context;
  const pointer = at(instr.args, 0);
  const address = registers.temporary("address", "i64");
  const given = registers.read(pointer, "ptr");
  let poisoned = instr.speculative ? context.poison.of(instr, [pointer]) : undefined;
  let deferral: Code;
  if (instr.defers && pipeline) {
    // A deferred load goes on as one whose address is poison: it fails, and costs nothing.
    const deferred = registers.temporary("deferred", "i32");
    const defers = pipeline.defers(given);
    deferral = deferred.set(
      poisoned === undefined ? defers : choose("i32", poisoned, i32.const(1), defers),
    );
    poisoned = deferred.get;
  }
  const speculative = i32.const(SPECULATIVE);
  const site = instr.speculative ? speculative : context.site(instr);
  const access: Access = {
    address: address.get,
    place: registers.temporary("place", "i32"),
    size: must(instr.memory, "memory access").size,
    site: poisoned === undefined ? site : i32.sub(speculative, poisoned),
  };
  const code = [
    !instr.speculative && context.consume(instr, [pointer]),
    deferral,
    access.place.set(
      i32.wrap(address.tee(poisoned === undefined ? given : select(poisoned, i64.const(0), given))),
    ),
    pipeline ? pipeline.access(access) : checkMapped(context, access),
  ];
  return { code, place: access.place.get };
}

function checkMapped({ runtime }: Context, { address, place, size, site }: Access): Code {
  return block((done) => [
    block((unusual) => [
      branchIf(seldom(isIrregular(address, size)), unusual),
      branchIf(seldom(i32.eqz(runtime.isInMappedPage(place.get))), unusual),
      branch(done),
    ]),
    place.set(runtime.checkAccess.call(address, i32.const(size), site)),
  ]);
}

function postIncrement({ registers, poison }: Context, instr: Instr, next: Reg | undefined): Code {
  if (next === undefined) return undefined;
  const pointer = at(instr.args, 0);
  const step = last(instr.args);
  const sum = i64.add(registers.read(pointer, "ptr"), registers.read(step, "ptr"));
  return [
    poison.set(instr, next, poison.of(instr, [pointer, step])),
    registers.write(next, "ptr", sum),
  ];
}
