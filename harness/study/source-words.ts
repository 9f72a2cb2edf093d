/** The words of a program's own text, found without preprocessing it. */
import { dirname, resolve } from "node:path";
import { isFile, readText } from "../disk.ts";
import type { Sources } from "../jobs.ts";

/** Of its sources, of the headers that they name under any condition, and of its macros' values. */
export function sourceWords({ folder, files, includeDirs, defines }: Sources): Set<string> {
  const texts = Object.values(defines);
  const paths = new Set(files.map((file) => resolve(folder, file)));
  for (const path of paths) {
    const text = readText(path);
    texts.push(text);
    for (const [, name = ""] of text.matchAll(/#\s*include\s*["<]([^">\n]+)/g)) {
      const places = [dirname(path), ...includeDirs].map((dir) => resolve(folder, dir, name));
      for (const header of places.filter(isFile)) paths.add(header);
    }
  }
  return new Set(texts.flatMap((text) => text.match(/\w+/g) ?? []));
}
