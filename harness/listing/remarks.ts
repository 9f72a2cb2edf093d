/** Each opportunity that a pass declined, by source line. */
import type { Remark } from "../../compiler/index.ts";
import type { Fn } from "../../compiler/ir/ir.ts";
import { compareSettings } from "../../report/key.ts";
import { placePrefix } from "../toolchain/failure.ts";
import { isInLibc } from "../toolchain/source-files.ts";
import { isUsers, namesOf } from "./functions.ts";
import type { Listing, Subject } from "./listing.ts";
import { calleesOf, holderFinder } from "./positions.ts";

/** A function's remarks are those on its own lines, wherever inlined, and on what it has inlined. */
export function remarkListing({ linked, chosen }: Subject): Listing {
  const holdersOf = holderFinder(linked);
  const showsLibrary = chosen?.linked.some((fn) => !isUsers(fn));
  const names = chosen && namesOf(chosen);
  const isShown = ({ position }: Remark, fn: Fn | undefined): boolean => {
    if (position && isInLibc(position.file) && !showsLibrary) return false;
    const concerned = [...(fn ? [fn.name] : holdersOf(position)), ...calleesOf(position)];
    return names?.some((name) => concerned.includes(name)) ?? true;
  };
  const shown: Remark[] = [];
  return {
    afterVisit({ fn, remarks }) {
      for (const remark of remarks) if (isShown(remark, fn)) shown.push(remark);
    },
    print() {
      const lines = shown
        .toSorted(byPosition)
        .map(({ pass, position, reason }) => `${placePrefix(position)}${pass}: ${reason}\n`);
      return [...new Set(lines)].join("");
    },
  };
}

export function byPosition({ position: a }: Remark, { position: b }: Remark): number {
  if (!a || !b) return Number(!a) - Number(!b);
  return compareSettings(a.file, b.file) || a.line - b.line || a.column - b.column;
}
