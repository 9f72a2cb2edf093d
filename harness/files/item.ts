/** A value from a JSON file or an option, which knows where it was written. */
import { dirname, resolve } from "node:path";
import {
  getNodeValue,
  type Node,
  type ParseError,
  parseTree,
  printParseErrorCode,
} from "jsonc-parser";
import { readBytes, readText, shownPath } from "../disk.ts";
import { InputError } from "../errors.ts";
import { spellingOf } from "../wording.ts";

interface Origin {
  /** A file's name or an option, as messages show it. */
  readonly label: string;
  /** What the paths in it are relative to. */
  readonly folder: string;
  readonly file?: { readonly path: string; readonly text: string };
}

type Step = string | number;

export class Item<T = unknown> {
  private constructor(
    readonly value: T,
    readonly origin: Origin,
    /** The keys that lead here from the top, as the file spells them. */
    readonly path: readonly Step[],
    private readonly node: Node | undefined,
  ) {}

  /** A value from the command line or a library call. */
  static option<T>(label: string, value: T): Item<T> {
    return new Item(value, { label, folder: resolve() }, [], undefined);
  }

  /** Comments, trailing commas, any line ending and a byte order mark are all accepted. */
  static read(path: string): Item {
    const text = readJsonText(path);
    const origin = { label: shownPath(path), folder: dirname(path), file: { path, text } };
    const errors: ParseError[] = [];
    const tree = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
    const [first] = errors;
    if (first) throw located(origin, first.offset, `not valid JSON: ${syntaxCause(first, text)}`);
    if (!tree) throw located(origin, undefined, "the file is empty");
    refuseRepeatedKeys(tree, origin);
    return new Item(getNodeValue(tree), origin, [], tree);
  }

  /** The same place, once its value's type is known. */
  holding<U>(value: U): Item<U> {
    return new Item(value, this.origin, this.path, this.node);
  }

  /** A key that is absent has the place of its object. */
  field<K extends keyof T & string>(key: K): Item<T[K]> {
    return this.child(key).holding(this.value[key]);
  }

  child(step: Step): Item {
    const value = Object(this.value)[step];
    const children = this.node?.children ?? [];
    const [written, node] = Array.isArray(this.value)
      ? [step, children[Number(step)]]
      : memberOf(children, String(step));
    return new Item(value, this.origin, [...this.path, written], node ?? this.node);
  }

  /** The elements of a list. One value stands for a list of one, and none for an empty list. */
  list<E>(this: Item<E | readonly E[] | undefined>): Item<E>[] {
    const { value } = this;
    if (!Array.isArray(value)) return value === undefined ? [] : [this.holding(value as E)];
    return value.map((element: E, index) => this.child(index).holding(element));
  }

  entries<V>(this: Item<Readonly<Record<string, V>> | undefined>): [string, Item<V>][] {
    return Object.entries(this.value ?? {}).map(([key, v]) => [key, this.child(key).holding(v)]);
  }

  /** As a macro's value. A plain number keeps its digits, since C tells 1.0 from 1. */
  macroText(): string {
    const { node, origin, value } = this;
    const written =
      node?.type === "number" && origin.file?.text.slice(node.offset, node.offset + node.length);
    return written && /^[-\d.]+$/.test(written) ? written : String(value);
  }

  error(cause: string): InputError {
    const parent = this.node?.parent;
    return located(this.origin, (parent?.type === "property" ? parent : this.node)?.offset, cause);
  }
}

export function isObject(value: unknown): value is Readonly<Record<string, unknown>> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** JSON starts with an ASCII character, so UTF-16 shows even without a byte order mark. */
function readJsonText(path: string): string {
  const bytes = readBytes(path);
  const encoding = ["utf-16be", "utf-16le"][bytes.subarray(0, 2).indexOf(0)];
  return encoding ? new TextDecoder(encoding).decode(bytes) : readText(path);
}

/** The key as the file spells it, which may be in another letter case, and its value's node. */
function memberOf(properties: readonly Node[], key: string): [string, Node | undefined] {
  const keys = properties.map((property) => String(property.children?.[0]?.value));
  const written = spellingOf(key, keys) ?? key;
  return [written, properties[keys.indexOf(written)]?.children?.[1]];
}

function located({ label, file }: Origin, offset: number | undefined, cause: string): InputError {
  const lines = offset === undefined ? undefined : file?.text.slice(0, offset).split(/\r\n?|\n/);
  const position = lines ? `:${lines.length}:${(lines.at(-1) ?? "").length + 1}` : "";
  return new InputError(`${label}${position}: error: ${cause}`);
}

/** `CloseBraceExpected` reads as "close brace expected". */
function syntaxCause({ error, offset, length }: ParseError, text: string): string {
  const code = printParseErrorCode(error);
  if (code === "InvalidSymbol") {
    const symbol = text.slice(offset, offset + Math.min(length, 40));
    const literal = spellingOf(symbol, ["true", "false"]);
    return `unexpected ${symbol}; ${literal ? `write ${literal}` : "keys and text need double quotes"}`;
  }
  return code.replace(/(?<=.)[A-Z]/g, " $&").toLowerCase();
}

function refuseRepeatedKeys(node: Node, origin: Origin): void {
  const seen = new Set<string>();
  for (const child of node.children ?? []) {
    if (child.type === "property") {
      const key = child.children?.[0]?.value;
      if (seen.has(key)) throw located(origin, child.offset, `"${key}" is given twice`);
      seen.add(key);
    }
    refuseRepeatedKeys(child, origin);
  }
}
