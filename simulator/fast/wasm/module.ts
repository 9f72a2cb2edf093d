/** Assembles functions into a binary module that imports its memory and exports functions. */
import { sum } from "../../../compiler/ir/support.ts";
import { type Code, encode, prefix, unsignedLeb, Writer } from "./bytes.ts";
import { Local, type Owner, TYPE_CODES, type ValueType } from "./code.ts";
import { i32 } from "./numeric.ts";

// The limits that the WebAssembly JavaScript interface sets.
export const MAX_LOCALS = 50_000;
const MAX_PARAMS = 1000;
const MAX_BODY_BYTES = 7_654_321;
export const MAX_BRANCH_TABLE = 65_520;

/** A function exceeds what WebAssembly allows. */
export class TooLarge extends Error {}

const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTIONS = {
  custom: 0,
  type: 1,
  import: 2,
  function: 3,
  table: 4,
  export: 7,
  element: 9,
  code: 10,
};
/** A host that does not know this section skips it. */
const BRANCH_HINTS = "metadata.code.branch_hint";
const FUNCTION_REFERENCE = 0x70;
const SHARED_LIMITS = 0x03;
const NO_BYTES = new Uint8Array();
const FUNCTION_END = Uint8Array.of(0x0b);

function vector(items: readonly Code[]): Code {
  return [unsignedLeb(items.length), items];
}

function name(text: string): Code {
  return vector([...new TextEncoder().encode(text)]);
}

export class Func {
  readonly params: readonly Local[];
  /** So far, parameters included. */
  readonly locals: Local[] = [];
  /** While a part of it is outlined. */
  diversion: (Owner["diversion"] & { readonly func: Func }) | undefined;
  private readonly writer = new Writer();
  private prologue: Uint8Array = NO_BYTES;

  constructor(
    readonly index: number,
    readonly signature: number,
    params: readonly ValueType[],
  ) {
    this.params = params.map((type) => this.local(type));
  }

  local(type: ValueType, isScratch = false): Local {
    const local = new Local(this, this.locals.length, type, isScratch);
    this.locals.push(local);
    return local;
  }

  call(...args: Code[]): Code {
    return [args, 0x10, unsignedLeb(this.index)];
  }

  /** Appends to the body. */
  emit(code: Code): void {
    (this.diversion?.func ?? this).writer.write(code);
  }

  /** Puts code that closes all its constructs before the body. */
  prepend(code: Code): void {
    this.prologue = encode(code);
  }

  encode(): Uint8Array[] {
    const locals = this.declarations();
    const { prologue } = this;
    const { bytes } = this.writer;
    const tooMany = this.locals.length > MAX_LOCALS;
    if (tooMany || locals.length + prologue.length + bytes.length >= MAX_BODY_BYTES)
      throw new TooLarge();
    return sized([locals, prologue, bytes, FUNCTION_END]);
  }

  /** Its entry among the module's branch hints, whose offsets count from the declarations. */
  encodeHints(): Code {
    const { hints } = this.writer;
    const start = this.declarations().length + this.prologue.length;
    const entries = hints.map((hint) => [unsignedLeb(start + (hint >> 1)), prefix(1, hint & 1)]);
    return [unsignedLeb(this.index), vector(entries)];
  }

  private declarations(): Uint8Array {
    const declared = this.locals.slice(this.params.length);
    return encode(vector(declared.map(({ type }) => prefix(1, TYPE_CODES[type]))));
  }
}

export class Module {
  private readonly signatures = new Map<string, { index: number; code: Code }>();
  private readonly imports: Code[] = [];
  private readonly functions: Func[] = [];

  signature(params: readonly ValueType[], results: readonly ValueType[]): number {
    if (params.length > MAX_PARAMS) throw new TooLarge();
    const key = `${params}:${results}`;
    const codes = (types: readonly ValueType[]) => vector(types.map((type) => TYPE_CODES[type]));
    const entry = this.signatures.get(key) ?? {
      index: this.signatures.size,
      code: [0x60, codes(params), codes(results)],
    };
    this.signatures.set(key, entry);
    return entry.index;
  }

  /** Imports come from the object `host`, and before any other function is declared. */
  import(field: string, params: readonly ValueType[], results: readonly ValueType[]): Func {
    const func = new Func(this.imports.length, this.signature(params, results), params);
    this.imports.push([name("host"), name(field), 0x00, unsignedLeb(func.signature)]);
    return func;
  }

  declare(params: readonly ValueType[], results: readonly ValueType[]): Func {
    const index = this.imports.length + this.functions.length;
    const func = new Func(index, this.signature(params, results), params);
    this.functions.push(func);
    return func;
  }

  /** Declares and defines a function whose parameters have names. */
  define<P extends string>(
    params: Readonly<Record<P, ValueType>>,
    results: readonly ValueType[],
    body: (params: Record<P, Local>, func: Func) => Code,
  ): Func {
    const func = this.declare(Object.values(params), results);
    const named = Object.keys(params).map((key, index) => [key, func.params[index]]);
    func.emit(body(Object.fromEntries(named), func));
    return func;
  }

  /** `table` holds the functions that `callIndirect` reaches. */
  encode(
    exports: ReadonlyMap<string, Func>,
    table: readonly Func[],
    memoryPages: number,
  ): Uint8Array<ArrayBuffer> {
    const pages = unsignedLeb(memoryPages);
    const memory = [name("host"), name("memory"), 0x02, SHARED_LIMITS, pages, pages];
    const elements = vector(table.map((func) => unsignedLeb(func.index)));
    const bodies = this.functions.flatMap((func) => func.encode());
    const hints = this.functions.map((func) => func.encodeHints());
    const signatures = [...this.signatures.values()].map(({ code }) => code);
    return concatenate([
      encode(HEADER),
      ...section(SECTIONS.type, signatures),
      ...section(SECTIONS.import, [...this.imports, memory]),
      ...section(
        SECTIONS.function,
        this.functions.map((func) => unsignedLeb(func.signature)),
      ),
      ...section(SECTIONS.table, [[FUNCTION_REFERENCE, 0x00, unsignedLeb(table.length)]]),
      ...section(
        SECTIONS.export,
        [...exports].map(([field, func]) => [name(field), 0x00, unsignedLeb(func.index)]),
      ),
      ...section(SECTIONS.element, [[0x00, i32.const(0), 0x0b, elements]]),
      encode(SECTIONS.custom),
      ...sized([encode([name(BRANCH_HINTS), vector(hints)])]),
      encode(SECTIONS.code),
      ...sized([encode(unsignedLeb(this.functions.length)), ...bodies]),
    ]);
  }
}

export function callIndirect(signature: number, index: Code, args: Code): Code {
  return [args, index, 0x11, unsignedLeb(signature), 0];
}

function section(id: number, entries: readonly Code[]): Uint8Array[] {
  return [encode(id), ...sized([encode(vector(entries))])];
}

function sized(parts: readonly Uint8Array[]): Uint8Array[] {
  return [encode(unsignedLeb(sum(parts.map((part) => part.length)))), ...parts];
}

function concatenate(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(sum(parts.map((part) => part.length)));
  let offset = 0;
  for (const part of parts) {
    bytes.set(part, offset);
    offset += part.length;
  }
  return bytes;
}
