/** What each name means: scopes, linkage, and the merging of repeated declarations. */
import { fail } from "../diagnostics.ts";
import type { Token } from "../preprocess/token.ts";
import type { Location } from "../source.ts";
import { compatible, composite, quoteType } from "./compatibility.ts";
import type { Constant } from "./constants.ts";
import { Scopes } from "./scopes.ts";
import type { Attributes, Local, Static, Variable } from "./tree.ts";
import { type CType, type IntegerType, isComplete, type RecordType } from "./types.ts";

type Name = Location & { readonly text: string };

export interface Typedef {
  readonly kind: "typedef";
  readonly type: CType;
}

export type Meaning = Variable | Typedef | Constant;

export interface Tag {
  readonly keyword: string;
  type: RecordType | IntegerType;
  defined: boolean;
}

export interface LinkedDeclaration {
  readonly name: Token;
  readonly type: CType;
  readonly storage: string | undefined;
  readonly inline: boolean;
  readonly attributes: Attributes;
}

export function makeLocal(name: string, type: CType, at: Location): Local {
  return { kind: "local", name, at, type, addressTaken: false, assigned: false };
}

export class Symbols {
  readonly names = new Scopes<Meaning>();
  readonly tags = new Scopes<Tag>();
  /** Every function and static object, in the order of their first declarations. */
  readonly statics: Static[] = [];
  private readonly linked = new Map<string, Static>();
  /** Functions that were only called, whose guessed type a real declaration replaces. */
  private readonly guessed = new Set<Static>();
  private readonly symbolUses = new Map<string, number>();

  inScope<T>(parse: () => T): T {
    this.names.enter();
    this.tags.enter();
    const result = parse();
    this.names.leave();
    this.tags.leave();
    return result;
  }

  /** Declares a name that has no linkage. */
  declare(name: Name, meaning: Meaning): void {
    const earlier = this.names.findInnermost(name.text);
    if (earlier?.kind === "typedef" && meaning.kind === "typedef") {
      requireCompatible(name, earlier.type, meaning.type);
    } else if (earlier) {
      fail(name, `redeclaration of '${name.text}'`);
    }
    this.names.declare(name.text, meaning);
  }

  /** Declares a function, or an object at file scope or with `extern`. */
  declareLinked(declaration: LinkedDeclaration): Static {
    const { name, type, storage, inline, attributes } = declaration;
    const earlier = this.linked.get(name.text);
    const visible = this.names.findInnermost(name.text);
    if (visible && visible !== earlier) fail(name, `redeclaration of '${name.text}'`);
    const entity = earlier ?? this.addLinked(name, type);
    const isFirst = !earlier || this.guessed.delete(earlier);
    if (isFirst) {
      entity.type = type;
      entity.internal = storage === "static";
    } else {
      checkRedeclaration(entity, declaration);
      entity.type = composite(entity.type, type);
    }
    entity.inline ||= inline;
    Object.assign(entity.attributes, attributes);
    this.names.declare(name.text, entity);
    return entity;
  }

  isLinked(name: string): boolean {
    return this.linked.has(name);
  }

  /** The function with that name, visible or not. If there is none, it is declared with `type`. */
  assumeFunction(name: Token, type: CType): Static {
    const known = this.linked.get(name.text);
    if (known) return known;
    const entity = this.addLinked(name, type);
    this.guessed.add(entity);
    return entity;
  }

  /** An object with static storage and no linkage. Its symbol has a dot, as no C name does. */
  addPrivate(owner: string, name: string, type: CType, at: Location): Static {
    const stem = `${owner}.${name}`;
    const uses = this.symbolUses.get(stem) ?? 0;
    this.symbolUses.set(stem, uses + 1);
    const entity = this.add(name, uses === 0 ? stem : `${stem}.${uses}`, type, at);
    entity.internal = true;
    entity.tentative = true;
    return entity;
  }

  /** Completes the tentative definitions, at the end of the translation unit. */
  finish(): void {
    for (const entity of this.statics) {
      const { type, tentative, name, at } = entity;
      if (!tentative || isComplete(type)) continue;
      if (type.kind !== "array") fail(at, `'${name}' has incomplete type ${quoteType(type)}`);
      entity.type = { ...type, length: 1 };
    }
  }

  private addLinked(name: Token, type: CType): Static {
    const entity = this.add(name.text, name.text, type, name);
    this.linked.set(name.text, entity);
    return entity;
  }

  private add(name: string, symbol: string, type: CType, at: Location): Static {
    const entity: Static = {
      kind: "static",
      name,
      symbol,
      at,
      type,
      internal: false,
      attributes: {},
      inline: false,
      tentative: false,
    };
    this.statics.push(entity);
    return entity;
  }
}

function checkRedeclaration(entity: Static, { name, type, storage }: LinkedDeclaration): void {
  requireCompatible(name, entity.type, type);
  if (storage === "static" && !entity.internal) {
    fail(name, `static declaration of '${name.text}' follows a non-static one`);
  }
  if (storage === undefined && entity.internal && type.kind !== "function") {
    fail(name, `non-static declaration of '${name.text}' follows a static one`);
  }
}

function requireCompatible(name: Name, old: CType, now: CType): void {
  if (compatible(old, now)) return;
  fail(name, `conflicting types for '${name.text}': ${quoteType(now)} after ${quoteType(old)}`);
}
