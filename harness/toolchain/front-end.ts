/** From source files to a linked program. */
import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Translation } from "../../compiler/c/index.ts";
import {
  buildLibrary,
  CompileError,
  InvalidIr,
  type Library,
  link,
  type Program,
  parseProgram,
  translateC,
  verifyProgram,
} from "../../compiler/index.ts";
import type { ObjectUnit } from "../../compiler/link/unit.ts";
import type { Machine } from "../../compiler/target/machine.ts";
import { LIBC_FOLDER, LIBRARY_FILE } from "../assets.ts";
import { isFile, readText } from "../disk.ts";
import type { Sources } from "../jobs.ts";
import { LIBC, SourceFiles } from "./source-files.ts";
import { lineOfComplaint } from "./text-lines.ts";

export interface Linked {
  readonly program: Program;
  /** The front end's warnings. */
  readonly diagnostics: readonly string[];
  /** What was linked, for its notes on the source. */
  readonly units: readonly ObjectUnit[];
}

export function linkSources(sources: Sources, files = new SourceFiles(sources)): Linked {
  const translations = sources.files.map((file) => translate(file, files));
  const units = translations.map(({ unit }) => unit);
  return {
    program: link(units, library()),
    diagnostics: translations.flatMap(({ warnings }) => warnings),
    units,
  };
}

export function library(): Library {
  return JSON.parse(readFileSync(LIBRARY_FILE, "utf8"));
}

/** The program in IR or assembly text, or nothing if the sources are C. */
export function readProgramText({ files, folder }: Sources, machine: Machine): Program | undefined {
  const texts = files
    .filter((file) => !file.endsWith(".c") && isFile(resolve(folder, file)))
    .map((file) => ({ file, text: readText(resolve(folder, file)) }))
    .filter(({ file, text }) => /\.(ir|s|asm)$/.test(file) || /^(function|global) @/m.test(text));
  const [first] = texts;
  if (!first) return undefined;
  if (files.length > 1) {
    throw new CompileError(`${first.file}: error: IR is a whole program, so give no other file`);
  }
  const program = parseProgram(first.text, first.file);
  try {
    verifyProgram(program, machine);
  } catch (error) {
    if (!(error instanceof InvalidIr)) throw error;
    const line = lineOfComplaint(error.message, first.text, program);
    const place = line === undefined ? first.file : `${first.file}:${line}`;
    throw new CompileError(`${place}: error: ${error.message}`);
  }
  return program;
}

export function lowerLibc(): Library {
  const files = readdirSync(join(LIBC_FOLDER, "src"), { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".c"))
    .map((file) => LIBC + file.replaceAll("\\", "/"))
    .sort();
  const sources = new SourceFiles({
    folder: LIBC_FOLDER,
    files,
    includeDirs: [],
    defines: {},
    undefines: [],
  });
  return buildLibrary(files.map((file) => translate(file, sources).unit));
}

function translate(file: string, files: SourceFiles): Translation {
  return translateC(file, files.preprocessOptions());
}
