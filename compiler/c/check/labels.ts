/** The places that one function's jumps may go to. */
import { fail } from "../diagnostics.ts";
import type { Token } from "../preprocess/token.ts";
import type { Location } from "../source.ts";
import { Scopes } from "./scopes.ts";
import type { Label, Scoped, Statement, SwitchCase } from "./tree.ts";
import type { CType } from "./types.ts";

export interface OpenSwitch {
  readonly type: CType;
  readonly cases: SwitchCase[];
  readonly exit: Label;
  otherwise?: Label;
}

export class Labels {
  /** The variable-length arrays, and variables with a cleanup, that are now in scope. */
  scoped: Scoped | undefined;
  readonly breaks: Label[] = [];
  readonly continues: Label[] = [];
  readonly switches: OpenSwitch[] = [];
  readonly addressed = new Map<Label, number>();
  /** The labels that `__label__` confines to a block. */
  readonly local = new Scopes<Label>();
  private readonly named = new Map<string, Label>();
  private readonly defined = new Set<Label>();
  private readonly uses: { name: Token; label: Label; jumpsFrom?: Label }[] = [];

  /** A label for the place that the parser has reached. */
  here(): Label {
    return { scoped: this.scoped };
  }

  define(name: Token): Label {
    const label = this.lookUp(name);
    if (this.defined.has(label)) fail(name, `duplicate label '${name.text}'`);
    this.defined.add(label);
    label.scoped = this.scoped;
    return label;
  }

  use(name: Token): Label {
    const label = this.lookUp(name);
    this.uses.push({ name, label, jumpsFrom: this.here() });
    return label;
  }

  /** The nonzero number that stands for the label's address. */
  address(name: Token): number {
    const label = this.lookUp(name);
    this.uses.push({ name, label });
    const address = this.addressed.get(label) ?? this.addressed.size + 1;
    this.addressed.set(label, address);
    return address;
  }

  jumpTo(label: Label, at: Location): Statement {
    return { kind: "goto", at, label, scoped: this.scoped };
  }

  /** Checks the uses of named labels, at the end of the function. */
  finish(): void {
    for (const { name, label, jumpsFrom } of this.uses) {
      if (!this.defined.has(label)) fail(name, `label '${name.text}' is used but not defined`);
      if (jumpsFrom) checkJump(jumpsFrom.scoped, label, name);
    }
  }

  private lookUp({ text }: Token): Label {
    const known = this.local.find(text) ?? this.named.get(text);
    if (known) return known;
    const label = this.here();
    this.named.set(text, label);
    return label;
  }
}

export function checkJump(from: Scoped | undefined, to: Label, at: Location): void {
  if (!to.scoped) return;
  for (let open = from; open; open = open.outer) if (open === to.scoped) return;
  const { variable, cleanup } = to.scoped;
  const name = `'${variable.name}'`;
  const what = cleanup ? `${name}, which has a cleanup` : `variable-length array ${name}`;
  fail(at, `jump into the scope of ${what}`);
}

export function checkCasesDiffer(cases: readonly SwitchCase[]): void {
  let previous: SwitchCase | undefined;
  for (const next of cases.toSorted((a, b) => Number(a.low - b.low))) {
    if (previous && next.low <= previous.high) fail(next.at, `duplicate case value ${next.low}`);
    previous = next;
  }
}
