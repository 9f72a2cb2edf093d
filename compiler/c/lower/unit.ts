/** Lowers a checked translation unit, leaving out the private definitions that nothing uses. */
import { symbolRef } from "../../ir/instr.ts";
import type { Fn, Global, Linkage, Program, SymbolRef } from "../../ir/ir.ts";
import { flatten } from "../check/initializers.ts";
import type { ExprOf, Initializer, Static } from "../check/tree.ts";
import { alignOf, CONST, type CType, hasQualifier, sizeOf, VOLATILE } from "../check/types.ts";
import { lowerData, type Resolve, variableAlignment } from "./data.ts";
import { lowerFunction } from "./functions.ts";

export function lowerUnit(statics: readonly Static[]): Program {
  return new Unit().lower(statics);
}

export class Unit {
  /** A worklist: it grows while it is walked. */
  private readonly used = new Set<Static>();
  private readonly strings = new Map<string, SymbolRef>();
  private readonly constants: Global[] = [];

  lower(statics: readonly Static[]): Program {
    for (const entity of statics) if (linkageOf(entity) !== "internal") this.used.add(entity);
    const functions = new Map<Static, Fn>();
    const objects = new Map<Static, Global>();
    for (const entity of this.used) {
      if (entity.definition) {
        functions.set(entity, lowerFunction(this, entity, entity.definition, linkageOf(entity)));
      } else if (entity.initializer || entity.tentative) {
        objects.set(entity, this.object(entity));
      }
    }
    return {
      functions: statics.flatMap((entity) => functions.get(entity) ?? []),
      globals: [...statics.flatMap((entity) => objects.get(entity) ?? []), ...this.constants],
    };
  }

  readonly addressOf: Resolve = (target) => {
    if (target.kind === "string") return this.string(target);
    this.used.add(target);
    return symbolRef(target.symbol);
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

/**
 * Inline functions are weak, which suits both C99's rules and GNU C89's: every unit that sees one
 * has a copy, and an ordinary definition prevails.
 */
function linkageOf({ internal, inline, attributes, definition, initializer }: Static): Linkage {
  if (internal) return "internal";
  return inline || attributes.weak || !(definition || initializer) ? "weak" : "external";
}
