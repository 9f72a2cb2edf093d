/** Finds which of a machine's knobs the compiler reads, so that the others share one compilation. */
import type { Machine } from "../../compiler/target/machine.ts";

/** A copy of `machine` that adds to `reads` the dotted name of each knob that is read from it. */
export function watchedMachine(machine: Machine, reads: Set<string>): Machine {
  return watched(machine, "", reads) as Machine;
}

export function machineKnob(machine: Machine, name: string): unknown {
  return name.split(".").reduce<unknown>((section, step) => Object(section)[step], machine);
}

function watched(section: object, prefix: string, reads: Set<string>): object {
  const view = {};
  for (const [step, value] of Object.entries(section)) {
    const name = prefix + step;
    const get = () => {
      reads.add(name);
      return value;
    };
    const isSection = typeof value === "object" && !Array.isArray(value);
    const property = isSection ? { value: watched(value, `${name}.`, reads) } : { get };
    Object.defineProperty(view, step, { ...property, enumerable: true });
  }
  return view;
}
