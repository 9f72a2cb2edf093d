/** Reads the text that `print.ts` writes. It checks syntax only; the verifier checks the rest. */
import type { Global, Program } from "../ir.ts";
import { Line } from "./line.ts";
import { FunctionParser } from "./parse-function.ts";

/** Throws a CompileError that names `file` and the line. */
export function parseProgram(text: string, file = "<text>"): Program {
  const program: Program = { functions: [], globals: [] };
  let open: FunctionParser | undefined;
  for (const [index, source] of text.split(/\r?\n/).entries()) {
    const line = new Line(source, `${file}:${index + 1}`);
    if (line.done) continue;
    if (open && line.accept("}")) {
      program.functions.push(open.finish());
      open = undefined;
    } else if (open) open.bodyLine(line);
    else if (line.accept("function")) open = new FunctionParser(line, file);
    else if (line.accept("global")) program.globals.push(parseGlobal(line));
    else line.expected("'function' or 'global'");
    line.expectEnd();
  }
  open?.header.fail("this function has no closing brace");
  return program;
}

function parseGlobal(line: Line): Global {
  const global: Global = {
    name: line.symbolName(),
    size: line.named("size"),
    align: line.named("align"),
    linkage: line.acceptOneOf(["internal", "weak"]) ?? "external",
    readOnly: line.accept("readonly"),
    bytes: line.accept("bytes") ? line.parenthesised(() => parseBytes(line)) : new Uint8Array(),
    relocations: [],
  };
  while (line.accept("address")) {
    line.parenthesised(() => {
      const at = line.number();
      line.expect(",");
      global.relocations.push({ at, target: line.symbol() });
    });
  }
  return global;
}

function parseBytes(line: Line): Uint8Array {
  const hex = line.string();
  if (hex.length % 2 !== 0 || /[^0-9a-f]/i.test(hex)) line.fail("bytes take two hex digits each");
  const bytes = new Uint8Array(hex.length / 2);
  return bytes.map((_, i) => Number.parseInt(hex.slice(2 * i, 2 * i + 2), 16));
}
