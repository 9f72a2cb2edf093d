/** Lowers a checked translation unit, leaving out the private definitions that nothing uses. */
import { symbolRef } from "../../ir/instr.ts";
import type { Fn, Global, Instr, Linkage, SymbolRef } from "../../ir/ir.ts";
import { must } from "../../ir/support.ts";
import type { Definition } from "../../ir/symbols.ts";
import type { FunctionNotes } from "../../link/notes.ts";
import type { Hook, ObjectUnit, Passing } from "../../link/unit.ts";
import { extent, flatten } from "../check/initializers.ts";
import type { ExprOf, Initializer, Static } from "../check/tree.ts";
import { alignOf, CONST, type CType, hasQualifier, sizeOf, VOLATILE } from "../check/types.ts";
import { fail } from "../diagnostics.ts";
import { LIMITS } from "../limits.ts";
import { lowerData, type Resolve, variableAlignment } from "./data.ts";
import { lowerFunction } from "./functions.ts";

export function lowerUnit(statics: readonly Static[]): ObjectUnit {
  return new Unit().lower(statics);
}

export class Unit {
  readonly externalCalls = new Map<Instr, Passing>();
  readonly notes = new Map<Fn, () => FunctionNotes>();
  /** A worklist: it grows while it is walked. */
  private readonly used = new Set<Static>();
  private readonly strings = new Map<string, SymbolRef>();
  private readonly constants: Global[] = [];
  private aliases: ReadonlyMap<Static, Static> = new Map();
  private initializedBytes = 0;

  lower(statics: readonly Static[]): ObjectUnit {
    this.aliases = resolveAliases(statics);
    for (const entity of statics.filter(isRoot)) this.used.add(this.aliases.get(entity) ?? entity);
    const functions = new Map<Static, Fn>();
    const objects = new Map<Static, Global>();
    for (const entity of this.used) {
      if (entity.definition) {
        functions.set(entity, lowerFunction(this, entity, entity.definition, linkageOf(entity)));
      } else if (entity.initializer || entity.tentative) {
        objects.set(entity, this.object(entity));
      }
    }
    const hooks = (when: "beforeMain" | "afterMain"): Hook[] =>
      statics.flatMap((entity) => {
        const [fn, priority] = [functions.get(entity), entity.attributes[when]];
        return fn && priority !== undefined ? { fn, priority } : [];
      });
    const lowered = (entity: Static): Definition =>
      must(functions.get(entity) ?? objects.get(entity), "an alias's target");
    return {
      constructors: hooks("beforeMain"),
      destructors: hooks("afterMain"),
      aliases: [...this.aliases].flatMap(([{ symbol, internal, attributes }, target]) =>
        internal ? [] : { name: symbol, weak: attributes.weak ?? false, target: lowered(target) },
      ),
      externalCalls: this.externalCalls,
      notes: this.notes,
      globalNames: new Map([...objects].map(([{ name }, global]) => [global, name])),
      functions: statics.flatMap((entity) => functions.get(entity) ?? []),
      globals: [...statics.flatMap((entity) => objects.get(entity) ?? []), ...this.constants],
    };
  }

  readonly addressOf: Resolve = (target) => {
    if (target.kind === "string") return this.string(target);
    const entity = (target.internal && this.aliases.get(target)) || target;
    this.used.add(entity);
    return symbolRef(entity.symbol);
  };

  /** Adds read-only data that has no name in the source. */
  constant(stem: string, type: CType, initializer: Initializer): SymbolRef {
    const object = { linkage: "internal", type, align: alignOf(type), readOnly: true } as const;
    const data = lowerData({ ...object, name: stem, initializer }, this.addressOf);
    data.name = `.${stem}${this.constants.length}`;
    this.constants.push(data);
    return symbolRef(data.name);
  }

  private string(literal: ExprOf<"string">): SymbolRef {
    const { type, units } = literal;
    const key = `${alignOf(type)} ${sizeOf(type)} ${units}`;
    const symbol = this.strings.get(key) ?? this.constant("str", type, flatten(type, literal));
    this.strings.set(key, symbol);
    return symbol;
  }

  private object(entity: Static): Global {
    const { symbol, type, attributes, initializer = [] } = entity;
    this.initializedBytes += extent(initializer);
    if (this.initializedBytes > LIMITS.initializedBytes) {
      const limit = LIMITS.initializedBytes / 2 ** 20;
      fail(entity.at, `initialised static data exceeds the limit of ${limit} MiB`);
    }
    return lowerData(
      {
        name: symbol,
        linkage: linkageOf(entity),
        type,
        align: variableAlignment(type, attributes.aligned),
        readOnly: hasQualifier(type, CONST) && !hasQualifier(type, VOLATILE),
        initializer,
      },
      this.addressOf,
    );
  }
}

function isRoot({ internal, attributes }: Static): boolean {
  return !internal || (attributes.beforeMain ?? attributes.afterMain) !== undefined;
}

/** The definition that each alias names. */
function resolveAliases(statics: readonly Static[]): Map<Static, Static> {
  const defined = new Map(statics.filter(isDefined).map((entity) => [entity.symbol, entity]));
  const targets = new Map<Static, Static>();
  for (const entity of statics) {
    const { name, at, attributes } = entity;
    if (attributes.alias === undefined) continue;
    if (isDefined(entity)) fail(at, `'${name}' is defined twice, once as an alias`);
    const missing = `'${name}' is an alias of '${attributes.alias}', which this file does not define`;
    targets.set(entity, defined.get(attributes.alias) ?? fail(at, missing));
  }
  return targets;
}

function isDefined({ definition, initializer, tentative }: Static): boolean {
  return definition !== undefined || initializer !== undefined || tentative;
}

/**
 * Inline functions are weak, which suits both C99's rules and GNU C89's: every unit that sees one
 * has a copy, and an ordinary definition prevails.
 */
function linkageOf({ internal, inline, attributes, definition, initializer }: Static): Linkage {
  if (internal) return "internal";
  return inline || attributes.weak || !(definition || initializer) ? "weak" : "external";
}
