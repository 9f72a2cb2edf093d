/** What a statement may use at one place in a program, and the facts that keep its use defined. */
import type { Random } from "../random.ts";
import type { Type } from "./types.ts";

export type Lines = string[];

/** Writes one statement, or nothing if its kind does not fit here. */
export type Statement = (scope: Scope) => Lines | undefined;

/** Initialised, and free to read and write. */
export interface Place {
  readonly text: string;
  readonly type: Type;
}

/** An array or pointer with at least `length` elements, a power of two. */
export interface Vector extends Place {
  readonly length: number;
}

/** A signed variable from 0 to `most`, which only its own loop writes. */
export interface Index {
  readonly text: string;
  readonly most: number;
}

export interface Scope {
  readonly random: Random;
  /** Makes a name that the program has not used. */
  readonly fresh: (prefix: string) => string;
  /** The function's own variables. There is always an integer and a floating one. */
  readonly locals: readonly Place[];
  /** Globals, members, and what pointers lead to. */
  readonly places: readonly Place[];
  readonly vectors: readonly Vector[];
  readonly indices: readonly Index[];
  /** Jumps that are allowed from here, such as `break;`. */
  readonly exits: readonly string[];
  /** Each writes a call of an earlier function. */
  readonly calls: readonly Statement[];
  /** How often this place can run, at most, in one call of a kernel. */
  readonly trips: number;
  /** About how many lines the statement may take. */
  readonly room: number;
  /** Fills a scope's room with statements of any family. */
  readonly body: (scope: Scope) => Lines;
}

const MAX_TRIPS = 1024;

/** The most iterations that a loop here may have. */
export function affordableTrips(scope: Scope): number {
  return Math.floor(MAX_TRIPS / scope.trips);
}

type Additions = Partial<Pick<Scope, "locals" | "places" | "vectors" | "indices" | "exits">>;

/** New things are listed several times, so that the code near them tends to use them. */
export function extended(scope: Scope, more: Additions): Scope {
  const joined = <T>(old: readonly T[], added: readonly T[] = []) => [...old, ...added, ...added];
  return {
    ...scope,
    locals: joined(scope.locals, more.locals),
    places: joined(scope.places, more.places),
    vectors: joined(scope.vectors, more.vectors),
    indices: joined(scope.indices, more.indices),
    exits: joined(scope.exits, more.exits),
  };
}

export function insideLoop(scope: Scope, trips: number, more: Additions = {}): Scope {
  const inner = extended({ ...scope, trips: scope.trips * trips }, more);
  return extended(inner, { exits: ["break;", "continue;"] });
}

/** Statements for one of a compound statement's `parts`. */
export function nested(scope: Scope, parts = 1): Lines {
  return scope.body({ ...scope, room: Math.floor((scope.room - 2) / parts) });
}

export function block(head: string, lines: Lines, tail = ""): Lines {
  return [`${head} {`.trimStart(), ...lines.map((line) => `  ${line}`), `} ${tail}`.trimEnd()];
}
