/** Turns what a function's lowering knew of the source into notes for a profiler. */
import type { AccessNote, FunctionNotes, LocalNote } from "../../link/notes.ts";
import type { Expr } from "../check/tree.ts";
import type { Emitter } from "./emitter.ts";
import type { Place } from "./places.ts";

export function notesOf({ homes, loops, accesses }: Emitter): FunctionNotes {
  return {
    locals: [...homes].flatMap(([{ name, loop }, place]): LocalNote[] => {
      const home = homeOf(place);
      return home && name ? [{ name, home, loop: loop && loops.get(loop)?.header }] : [];
    }),
    loops: new Map([...loops.values()].map((loop) => [loop.header, loop])),
    access(instr) {
      const place = accesses.get(instr);
      return place && describe(place);
    },
  };
}

function homeOf(place: Place): LocalNote["home"] | undefined {
  if (place.kind === "register") return { value: place.reg };
  const { base } = place;
  if (typeof base === "number") return { address: base };
  return typeof base === "object" && "size" in base ? { slot: base } : undefined;
}

function describe(expr: Expr): AccessNote {
  switch (expr.kind) {
    case "variable":
      return { spelling: expr.variable.name, field: "" };
    case "member": {
      const { object, member } = expr;
      const { spelling, field } = describe(object);
      if (member.name === undefined) return { spelling, field };
      const arrow = object.kind === "dereference" && object.operand.kind !== "arithmetic";
      const holder = arrow ? `${spelling.slice(0, -"[]".length)}->` : `${spelling}.`;
      return { spelling: holder + member.name, field: `${field}.${member.name}` };
    }
    case "dereference": {
      const { spelling, field } = describe(expr.operand);
      return { spelling: `${spelling}[]`, field };
    }
    case "address":
    case "convert":
      return describe(expr.operand);
    case "arithmetic":
      return describe(expr.left);
    // A pointer's value leads to another object.
    case "load":
      return { spelling: describe(expr.operand).spelling, field: "" };
    case "assign":
    case "update":
      return { spelling: describe(expr.target).spelling, field: "" };
    case "call":
      return { spelling: `${describe(expr.callee).spelling}()`, field: "" };
    default:
      return { spelling: "(...)", field: "" };
  }
}
