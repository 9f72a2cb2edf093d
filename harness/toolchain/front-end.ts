/** From source files to a linked program. The compiler sees no path of this installation. */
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
import type { Machine } from "../../compiler/target/machine.ts";
import { LIBC_FOLDER, LIBRARY_FILE } from "../assets.ts";
import { isFile, readBytes, readText } from "../disk.ts";
import type { Sources } from "../jobs.ts";

/** The library's headers read as `<libc>/include/stdio.h`, and its sources as `<libc>/string.c`. */
const LIBC = "<libc>/";
const LIBC_HEADERS = `${LIBC}include`;

export interface Linked {
  readonly program: Program;
  /** The front end's warnings. */
  readonly diagnostics: readonly string[];
}

export function linkSources(sources: Sources): Linked {
  const units = sources.files.map((file) => translate(file, sources));
  const library: Library = JSON.parse(readFileSync(LIBRARY_FILE, "utf8"));
  return {
    program: link(
      units.map(({ unit }) => unit),
      library,
    ),
    diagnostics: units.flatMap(({ warnings }) => warnings),
  };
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
    throw error instanceof InvalidIr
      ? new CompileError(`${first.file}: error: ${error.message}`)
      : error;
  }
  return program;
}

export function lowerLibc(): Library {
  const files = readdirSync(join(LIBC_FOLDER, "src"), { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".c"))
    .map((file) => LIBC + file.replaceAll("\\", "/"))
    .sort();
  const sources = { folder: LIBC_FOLDER, files, includeDirs: [], defines: {}, undefines: [] };
  return buildLibrary(files.map((file) => translate(file, sources).unit));
}

export function isInLibc(file: string): boolean {
  return file.startsWith(LIBC);
}

function translate(
  file: string,
  { folder, includeDirs, defines, undefines }: Sources,
): Translation {
  return translateC(file, {
    includeDirs,
    systemIncludeDirs: [LIBC_HEADERS],
    defines,
    undefines,
    readFile(name) {
      const path = hostPath(name, folder);
      return isFile(path) ? readBytes(path, name) : undefined;
    },
  });
}

function hostPath(name: string, folder: string): string {
  if (!isInLibc(name)) return resolve(folder, name);
  return join(
    LIBC_FOLDER,
    name.startsWith(`${LIBC_HEADERS}/`) ? "" : "src",
    name.slice(LIBC.length),
  );
}
