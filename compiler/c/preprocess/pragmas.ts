/** The pragmas that mean something here; the rest are ignored. */
import { fail } from "../diagnostics.ts";
import { canonicalPath } from "./includes.ts";
import { stringBytes } from "./literals.ts";
import type { Macro } from "./macros.ts";
import { type Token, tokenAt } from "./token.ts";

export class Pragmas {
  /** The greatest alignment of a member that `#pragma pack` now allows. */
  packing: number | undefined;
  private readonly savedPackings: (number | undefined)[] = [];
  private readonly savedMacros = new Map<string, (Macro | undefined)[]>();
  private readonly includedOnce = new Set<string>();

  constructor(private readonly macros: Map<string, Macro>) {}

  /** Obeys a pragma, or returns the token through which the parser will. */
  run(place: Token, [name, ...operands]: readonly Token[]): Token | undefined {
    switch (name?.text) {
      case "scop":
      case "endscop":
        return tokenAt(place, "pragma", `#pragma ${name.text}`);
      case "once":
        this.includedOnce.add(canonicalPath(place.file.path));
        break;
      case "pack":
        this.pack(place, operands);
        break;
      case "push_macro":
      case "pop_macro":
        if (operands[1]?.kind !== "string") fail(place, `invalid #pragma ${name.text}`);
        this.saveOrRestore(stringBytes(operands[1]), name.text === "push_macro");
        break;
    }
    return undefined;
  }

  forbidsInclusion(path: string): boolean {
    return this.includedOnce.has(canonicalPath(path));
  }

  private pack(place: Token, operands: readonly Token[]): void {
    const action = operands[1]?.text;
    if (action === "push") this.savedPackings.push(this.packing);
    else this.packing = action === "pop" ? this.savedPackings.pop() : undefined;
    const size = operands.find((token) => token.kind === "number");
    if (!size) return;
    if (!/^(?:[01248]|16)$/.test(size.text)) fail(place, "#pragma pack takes 1, 2, 4, 8 or 16");
    this.packing = Number(size.text) || undefined;
  }

  private saveOrRestore(name: string, save: boolean): void {
    const saved = this.savedMacros.get(name) ?? [];
    this.savedMacros.set(name, saved);
    if (save) {
      saved.push(this.macros.get(name));
    } else if (saved.length > 0) {
      const macro = saved.pop();
      if (macro) this.macros.set(name, macro);
      else this.macros.delete(name);
    }
  }
}
