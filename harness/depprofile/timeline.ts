/**
 * The execution index: a tree of construct instances, searched by time. A finished instance is
 * retired once it has been over for its own duration, since no later access can violate it.
 *
 * The paper's shadow memory points at records, so that recycling a short instance hides the long
 * ones around it. Searching down from the active instances instead loses nothing.
 */
import type { Position } from "../../compiler/ir/ir.ts";
import { at, last, must } from "../../compiler/ir/support.ts";

/** A loop or a call in the source, and the sums over its instances. */
export class Construct {
  instances = 0;
  /** Of the outermost instances, so that recursion counts once. */
  total = 0;
  /** Of all instances: their time, and how much of it their continuations would have to wait for. */
  duration = 0;
  delay = 0;
  active = 0;
  io = false;
  /** The construct directly around it, or null if that is not always the same. */
  parent: Construct | null | undefined;

  constructor(
    readonly position: Position,
    readonly holder: string,
    /** A loop has none. */
    readonly callee?: string,
  ) {}
}

/** It covers the times above `entry`, up to `exit`. */
export class Instance {
  /** Absent from the root, and from a whole run of a loop, whose children are its iterations. */
  construct: Construct | undefined;
  entry = 0;
  exit = 0;
  delay = 0;
  /** In order of time. Only the last can be active. */
  children: Instance[] = [];

  get duration(): number {
    return this.exit - this.entry;
  }

  /** Notes an access that follows one of this instance's by `distance`, and must still follow it. */
  awaited(distance: number): void {
    const delay = this.duration - distance;
    if (delay <= this.delay || !this.construct) return;
    this.construct.delay += delay - this.delay;
    this.delay = delay;
  }

  /** The child that covers a time, unless it has been recycled. */
  childAt(time: number): Instance | undefined {
    const child = this.children[lastBefore(this.children, time)];
    return child && time <= child.exit ? child : undefined;
  }
}

export class Timeline {
  /** The instructions that have started. */
  now = 0;
  /** When an instance last began or ended. */
  lastChange = 0;
  records = 0;
  private lastIo = -1;
  private readonly active: Instance[] = [];
  private readonly free: Instance[] = [];

  constructor(private poolSize: number) {
    this.push(undefined);
  }

  get depth(): number {
    return this.active.length;
  }

  get innermost(): Instance {
    return last(this.active);
  }

  push(construct: Construct | undefined): void {
    const instance = this.take();
    instance.construct = construct;
    instance.entry = this.lastChange = this.now;
    instance.exit = instance.delay = 0;
    if (construct) {
      const parent = this.innermost.construct ?? this.active.at(-2)?.construct ?? null;
      construct.parent =
        construct.parent === undefined || construct.parent === parent ? parent : null;
      construct.active++;
    }
    this.active.at(-1)?.children.push(instance);
    this.active.push(instance);
  }

  popTo(depth: number): void {
    while (this.active.length > depth) {
      const instance = must(this.active.pop(), "instance");
      const { construct, entry, children } = instance;
      instance.exit = this.lastChange = this.now;
      if (construct) {
        construct.duration += instance.duration;
        if (--construct.active === 0) construct.total += instance.duration;
        construct.io ||= this.lastIo > entry;
      } else {
        // The end of a loop waits for its iterations.
        for (const child of children) child.awaited(this.now - child.exit);
      }
    }
  }

  /** Ends every instance. The end of the program waits for them all. */
  finish(): void {
    const pending = [at(this.active, 0)];
    this.popTo(0);
    for (let instance = pending.pop(); instance; instance = pending.pop()) {
      instance.awaited(this.now - instance.exit);
      for (const child of instance.children) pending.push(child);
    }
  }

  noteIo(): void {
    this.lastIo = this.now;
  }

  /** The innermost active instance that had begun by then. */
  activeAt(time: number): Instance {
    return at(this.active, lastBefore(this.active, time));
  }

  private take(): Instance {
    if (this.free.length === 0 && this.records >= this.poolSize) {
      this.recycle();
      if (this.free.length < this.records / 2) this.poolSize = 2 * this.records;
    }
    const recycled = this.free.pop();
    if (!recycled) this.records++;
    return recycled ?? new Instance();
  }

  private recycle(): void {
    const isRetired = ({ exit, duration }: Instance) => exit > 0 && this.now - exit >= duration;
    const pending = [at(this.active, 0)];
    for (let instance = pending.pop(); instance; instance = pending.pop()) {
      for (const child of instance.children) pending.push(child);
      // The children of a retired instance are retired too.
      instance.children = instance.children.filter((child) => !isRetired(child));
      if (isRetired(instance)) this.free.push(instance);
    }
  }
}

/** The index of the last instance that began before `time`, or -1. */
function lastBefore(instances: readonly Instance[], time: number): number {
  let low = -1;
  let high = instances.length - 1;
  // Most dependences are short, so the latest is tried first.
  for (let middle = high; low < high; middle = (low + high + 1) >> 1) {
    if (at(instances, middle).entry < time) low = middle;
    else high = middle - 1;
  }
  return low;
}
