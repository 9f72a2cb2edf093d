/** Listings of the code as the last pass left it. */
import { printProgram } from "../../compiler/index.ts";
import type { Fn, Program } from "../../compiler/ir/ir.ts";
import { listed } from "../../report/wording.ts";
import { InputError } from "../errors.ts";
import { namesOf, type Removal, Removals } from "./functions.ts";
import type { Listing, Subject } from "./listing.ts";

/** `chosen` is absent unless the user named functions. */
export type CodePrinter = (program: Program, chosen: Fn[] | undefined) => string;

export function codeListing({ linked, chosen }: Subject, print: CodePrinter): Listing {
  const removals = new Removals(linked);
  return {
    afterPass: (pass, _occurrence, program) => removals.afterPass(pass, program),
    print(program) {
      if (!chosen) return print(program, undefined);
      const names = namesOf(chosen);
      for (const name of names) {
        const removal = removals.of(name);
        if (removal) throw removedError(name, removal);
      }
      const functions = program.functions.filter(({ name }) => names.includes(name));
      return print(program, functions);
    },
  };
}

/** The user's functions come first, then the library's, then the data. */
export function printCode({ functions, globals }: Program, chosen: Fn[] | undefined): string {
  if (chosen) return printProgram({ functions: chosen, globals: [] });
  const parts = [
    { functions, globals: [] },
    { functions: [], globals },
  ];
  return parts.map(printProgram).join("\n");
}

function removedError(name: string, { hosts }: Removal): InputError {
  const keep = "--set inline.enabled=false";
  const fate =
    hosts.length > 0
      ? `was inlined into ${listed(hosts)}, and removed; try --function ${hosts[0]}, or ${keep}`
      : `was removed, as no call of it was left; try ${keep}`;
  return new InputError(`--function: error: ${name} ${fate}`);
}
