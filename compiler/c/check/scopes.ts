/** Nested scopes with constant-time lookup: each name maps to its innermost binding. */
import { last } from "../../ir/support.ts";

interface Binding<T> {
  readonly value: T;
  readonly depth: number;
  readonly shadowed: Binding<T> | undefined;
}

export class Scopes<T> {
  private readonly bindings = new Map<string, Binding<T> | undefined>();
  private readonly declared: string[][] = [[]];

  get atFileScope(): boolean {
    return this.declared.length === 1;
  }

  enter(): void {
    this.declared.push([]);
  }

  leave(): void {
    for (const name of this.declared.pop() ?? []) {
      this.bindings.set(name, this.bindings.get(name)?.shadowed);
    }
  }

  find(name: string): T | undefined {
    return this.bindings.get(name)?.value;
  }

  findInnermost(name: string): T | undefined {
    const binding = this.bindings.get(name);
    return binding?.depth === this.declared.length ? binding.value : undefined;
  }

  declare(name: string, value: T): void {
    const shadowed = this.bindings.get(name);
    this.bindings.set(name, { value, depth: this.declared.length, shadowed });
    last(this.declared).push(name);
  }
}
