/** Finds which knobs a compilation reads, so that it can be shared by all that differ in others. */
import type { Settings } from "./knobs.ts";
import type { Machine } from "./target/machine.ts";

/** A view of `settings` that adds to `reads` the name of each knob that is asked for, set or not. */
export function watchedSettings(settings: Settings, reads: Set<string>): Settings {
  return new Proxy(settings, {
    get(target, name) {
      reads.add(String(name));
      return Reflect.get(target, name);
    },
  });
}

/** A view of `machine` that adds to `reads` the dotted name of each knob that is read from it. */
export function watchedMachine(machine: Machine, reads: Set<string>): Machine {
  return watched(machine, "", reads) as Machine;
}

export function machineKnob(machine: Machine, name: string): unknown {
  return name.split(".").reduce<unknown>((section, step) => Object(section)[step], machine);
}

/** It reads nothing ahead of its user, since `section` may be watched too. */
function watched(section: object, prefix: string, reads: Set<string>): object {
  const view = {};
  for (const step of Object.keys(section)) {
    const get = (): unknown => {
      const name = prefix + step;
      const found: unknown = Reflect.get(section, step);
      const isSection = typeof found === "object" && found !== null && !Array.isArray(found);
      if (!isSection) reads.add(name);
      const value = isSection ? watched(found, `${name}.`, reads) : found;
      Object.defineProperty(view, step, { value });
      return value;
    };
    Object.defineProperty(view, step, { get, enumerable: true, configurable: true });
  }
  return view;
}
