/** What `bless` will write. It is held back until every input has run, so that a failure writes nothing. */
import { resolve } from "node:path";
import {
  applyEdits,
  type Edit,
  findNodeAtLocation,
  type JSONPath,
  modify,
  parseTree,
} from "jsonc-parser";
import { must } from "../../compiler/ir/support.ts";
import { isFile, readBytes, writeAtomically } from "../disk.ts";
import type { Item } from "../files/item.ts";

export interface BlessedFile {
  readonly path: string;
  /** False if the file already held these bytes. */
  readonly changed: boolean;
}

export class PendingFiles {
  private readonly contents = new Map<string, Buffer>();

  add(path: Item<string>, bytes: Uint8Array): void {
    const file = resolve(path.origin.folder, path.value);
    if (this.contents.get(file)?.equals(bytes) === false) {
      throw path.error(`"${path.value}" is expected of two runs whose outputs differ`);
    }
    this.contents.set(file, Buffer.from(bytes));
  }

  /** Changes one value of a JSON file, and keeps its comments. An object on one line stays on one. */
  edit({ origin, path }: Item, value: unknown): void {
    const file = must(origin.file, "the suite's file");
    const text = this.contents.get(file.path)?.toString() ?? file.text;
    const formattingOptions = { insertSpaces: !/^\t/m.test(text), tabSize: 2 };
    const edits = isOnOneLine(text, path.slice(0, -1))
      ? modify(text, [...path], value, {}).map((edit) => spaced(edit, value))
      : modify(text, [...path], value, { formattingOptions });
    this.contents.set(file.path, Buffer.from(applyEdits(text, edits)));
  }

  write(): BlessedFile[] {
    return [...this.contents].map(([path, bytes]) => {
      const changed = !isFile(path) || !bytes.equals(readBytes(path));
      if (changed) writeAtomically(path, bytes);
      return { path, changed };
    });
  }
}

function isOnOneLine(text: string, path: JSONPath): boolean {
  const object = findNodeAtLocation(must(parseTree(text), "the suite's JSON"), path);
  return (
    object !== undefined && !/[\r\n]/.test(text.slice(object.offset, object.offset + object.length))
  );
}

/** Left unformatted, an edit has no space after its commas and colons. */
function spaced(edit: Edit, value: unknown): Edit {
  const key = edit.content.slice(0, -JSON.stringify(value).length).replace(/^,/, ", ");
  return { ...edit, content: key + JSON.stringify(value, null, 1).replace(/\n */g, " ") };
}
