/**
 * Writes what alias analysis knows onto each load and store, for the passes that follow SSA. Tags
 * name objects, and the fields of globals and slots, so they hold across loop iterations.
 */

import { Aliases, type Place, ProgramAliases, rootObject } from "../../analysis/aliases.ts";
import { CONTROL_FLOW } from "../../analysis/analyses.ts";
import type { MemoryObject } from "../../analysis/origins.ts";
import { forEachInstr, instrsWhere } from "../../ir/function.ts";
import type { AliasTag, Fn, Instr, Program } from "../../ir/ir.ts";
import { changeAccess, makeTag } from "../../ir/memory.ts";
import { must } from "../../ir/support.ts";
import { choice, flag, integer } from "../../knobs.ts";
import { defineProgramPass, type PassContext } from "../../pass.ts";

/** An object with more fields than this is tagged as a whole. */
const MAX_FIELDS = 64;

export const alias = defineProgramPass({
  name: "alias",
  description: "Tags each access with the objects that it may touch.",
  knobs: {
    level: choice(
      "none",
      ["none", "local", "interprocedural"],
      "How accesses are told apart: not at all; by base object, offset, escape and restrict; or also by whole-program pointer analysis.",
    ),
    fieldSensitive: flag(true, "Whole-program analysis tells the bytes of one object apart."),
    locationSets: flag(
      false,
      "Whole-program analysis bounds indices by their loops' trip counts, and keeps nested strides apart. It needs fieldSensitive.",
    ),
    contextSensitive: flag(
      true,
      "Whole-program analysis treats each call of a small function by itself.",
    ),
    heapCloneDepth: integer(
      3,
      0,
      8,
      "How many callers, beyond the call of an allocator, name a heap object. It needs contextSensitive.",
    ),
    trustBounds: flag(
      true,
      "Whole-program analysis takes a subscript of an array inside a struct to stay in that member, and the transformations of loop nests take j in a[i][j] to stay in its row.",
    ),
    maxSteps: integer(
      5_000_000,
      1,
      1_000_000_000,
      "Limit on whole-program analysis, past which the local level is used.",
    ),
    arrayDependence: flag(
      false,
      "Tell the accesses of a loop apart by an exact test on their subscripts.",
    ),
  },
  counters: {
    known: "Accesses whose objects are all known.",
    unknown: "Accesses that may touch any escaped object.",
    safe: "Loads that cannot trap.",
  },
  keeps: CONTROL_FLOW,
  runProgram(program, context) {
    const { knobs, count } = context;
    if (knobs.level === "none") {
      for (const fn of program.functions) {
        forEachInstr(fn, (instr) => {
          instr.indexRange = undefined;
          if (instr.memory) forgetAliases(instr);
        });
      }
      return;
    }
    const analysis = analyseProgram(program, context);
    for (const fn of program.functions) {
      const aliases = new Aliases(analysis, fn);
      const accesses = instrsWhere(fn, ({ memory }) => memory !== undefined && !memory.volatile);
      const fields = fieldStarts(accesses.map((access) => aliases.placeOf(access)));
      for (const access of accesses) {
        const place = aliases.placeOf(access);
        const safe = place.safe && access.op === "load";
        const tag = tagOf(place, fields);
        access.memory = changeAccess(place.memory, safe ? { tag, safe } : { tag });
        count(place.origin.unknown ? "unknown" : "known");
        if (safe) count("safe");
      }
      // No later pass asks about calls or rows, and a stored program is the smaller without.
      forEachInstr(fn, (instr) => {
        instr.footprints = undefined;
        instr.indexRange = undefined;
      });
    }
  },
});

type Context = Pick<PassContext, "knobsOf" | "analysesOf">;

/** As precise as `alias.level` allows. */
export function analyseProgram(program: Program, { knobsOf, analysesOf }: Context): ProgramAliases {
  const orderOf = (fn: Fn) => analysesOf(fn).dominators().order;
  return new ProgramAliases(program, knobsOf(alias).level !== "none", orderOf);
}

/** Each function that is wanted, with its aliases. */
export function* analyseFunctions(
  program: Program,
  context: Context,
  isWanted: (fn: Fn) => boolean = () => true,
): Generator<[Fn, Aliases]> {
  const analysis = analyseProgram(program, context);
  for (const fn of program.functions) if (isWanted(fn)) yield [fn, new Aliases(analysis, fn)];
}

function forgetAliases(access: Instr): void {
  const memory = must(access.memory, "access");
  if (memory.restrict || memory.tag)
    access.memory = changeAccess(memory, { restrict: undefined, tag: undefined });
}

type FieldStarts = ReadonlyMap<MemoryObject, readonly number[]>;

/** Cuts each global and slot wherever an access that stays inside it begins or ends. */
function fieldStarts(places: readonly Place[]): FieldStarts {
  const cuts = new Map<MemoryObject, Set<number>>();
  for (const { extent, origin, safe } of places) {
    const object = safe && rootObject(extent, origin);
    if (!object) continue;
    const starts = cuts.get(object) ?? new Set([0]);
    cuts.set(object, starts.add(extent.low));
    if (extent.high !== (object.global ?? object.slot)?.size) starts.add(extent.high);
  }
  const few = [...cuts].filter(([, starts]) => starts.size > 1 && starts.size <= MAX_FIELDS);
  return new Map(few.map(([object, starts]) => [object, [...starts].sort((a, b) => a - b)]));
}

function tagOf({ origin, extent, memory, constant, safe }: Place, fields: FieldStarts): AliasTag {
  const footprint = memory.tag?.footprint;
  if (constant) return makeTag([], "private", footprint);
  const objects: string[] = [];
  for (const object of origin.objects) {
    const starts = fields.get(object);
    if (!starts) objects.push(object.name);
    for (const start of starts ?? []) {
      if (!safe || (extent.low <= start && start < extent.high))
        objects.push(`${object.name}+${start}`);
    }
  }
  const known = origin.objects.some((object) => object.escaped) ? "escaped" : "private";
  return makeTag(objects, origin.unknown ? "unknown" : known, footprint);
}
