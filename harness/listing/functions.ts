/** Which functions a listing shows, and what became of those that are gone. */
import type { Fn, Program } from "../../compiler/ir/ir.ts";
import { InputError } from "../errors.ts";
import { suggestion } from "../wording.ts";
import { calleesInlinedIn } from "./positions.ts";

export function isUsers(fn: Fn): boolean {
  return !fn.attributes.includes("library");
}

/** The functions that the user named. */
export interface Choice {
  /** In the program's order. A C name stands for every static function of that name. */
  readonly linked: readonly Fn[];
  /** The names that a pass has yet to make, such as `main.task1`. */
  readonly made: readonly string[];
}

export function chooseFunctions(names: readonly string[], program: Program): Choice | undefined {
  if (names.length === 0) return undefined;
  const { functions } = program;
  const isNamed = (fn: Fn, name: string) => fn.name === name || nameInC(fn) === name;
  const made = names.filter((name) => !functions.some((fn) => isNamed(fn, name)));
  const unknown = made.find((name) => !originOf(name, program));
  if (unknown === undefined) {
    return { linked: functions.filter((fn) => names.some((name) => isNamed(fn, name))), made };
  }
  const hint = suggestion(unknown, [...new Set(functions.filter(isUsers).map(nameInC))]);
  throw new InputError(`--function: error: main reaches no function named "${unknown}"${hint}`);
}

export function namesOf({ linked, made }: Choice): string[] {
  return [...linked.map(({ name }) => name), ...made];
}

/** The linked function that a pass made this one from, whose name it extends. */
export function originOf(name: string, { functions }: Program): Fn | undefined {
  const origins = functions.filter((fn) => name.startsWith(`${fn.name}.`));
  return origins.sort((a, b) => b.name.length - a.name.length)[0];
}

/** `seen` holds the name of every function that the program has had. */
export function requireMade({ made }: Choice, seen: ReadonlySet<string>, linked: Program): void {
  const missing = made.find((name) => !seen.has(name));
  if (missing === undefined) return;
  const others = [...seen].filter((name) => !linked.functions.some((fn) => fn.name === name));
  const hint = others.length > 0 ? suggestion(missing, others) : "; those that ran made none";
  throw new InputError(`--function: error: no pass made a function named "${missing}"${hint}`);
}

/** The linker tells static functions of one name apart by a suffix. */
function nameInC({ name }: Fn): string {
  return name.replace(/(\.libc)?\.\d+$/, "");
}

export interface Removal {
  readonly pass: string;
  /** The functions that its code was inlined into. With none, nothing called it any more. */
  readonly hosts: readonly string[];
}

/** Notes each removal as it happens, since later passes may fold all trace of the function away. */
export class Removals {
  private readonly removed = new Map<string, Removal>();
  private remaining: readonly string[];

  constructor({ functions }: Program) {
    this.remaining = functions.map(({ name }) => name);
  }

  afterPass(pass: string, { functions }: Program): void {
    if (functions.length === this.remaining.length) return;
    const inlined = new Map(functions.map((fn) => [fn.name, calleesInlinedIn(fn)]));
    const remaining = [...inlined.keys()];
    for (const name of this.remaining.filter((name) => !inlined.has(name))) {
      const hosts = remaining.filter((host) => inlined.get(host)?.has(name));
      this.removed.set(name, { pass, hosts });
    }
    this.remaining = remaining;
  }

  of(name: string): Removal | undefined {
    return this.removed.get(name);
  }
}
