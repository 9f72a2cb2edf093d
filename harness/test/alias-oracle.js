/**
 * A worker for alias.test.ts, which checks alias analysis against a run. Whenever two accesses touch
 * one byte and either writes, the analysis must allow a conflict between the two instructions, or the
 * calls that led to them, in the innermost activation that saw both.
 */
import { librarySummary } from "../../dist/compiler/analysis/points-to/contexts.js";
import { compile } from "../../dist/compiler/index.js";
import { footprintsMeet } from "../../dist/compiler/ir/footprint.js";
import { mayAlias } from "../../dist/compiler/ir/memory.js";
import { linkSources } from "../../dist/harness/toolchain/front-end.js";
import { benchmarkInput } from "../../dist/harness/toolchain/guest.js";
import { observe, profile } from "../../dist/simulator/index.js";
import { DATA_START } from "../../dist/simulator/loader/address-space.js";

/** How many distinct readers of a byte are remembered for the next write. */
const MAX_READERS = 6;
/** Watching is slow, so a longer run is cut short. */
const MAX_INSTRUCTIONS = 4e6;
const BLOCK_SIZES = {
  malloc: ([size]) => size,
  calloc: ([count, size]) => count * size,
  realloc: ([, size]) => size,
  aligned_alloc: ([, size]) => size,
  memalign: ([, size]) => size,
};

class Oracle {
  violations = new Set();
  /** The distinct pairs of instructions that met. */
  pairs = 0;
  #met = new Map();
  #bytes = new Map();
  #blocks = new Map();
  /** The largest block from posix_memalign, whose result cannot be seen here. */
  #unseenSize = 0;
  #top;

  calling(instr) {
    this.#top.call = instr;
  }

  entered(fn, base, args) {
    const parent = this.#top;
    const manages = librarySummary(fn) && !/^mem(cpy|move|set)$/.test(fn.name);
    if (manages && !parent.hidden && /free|realloc/.test(fn.name)) this.#release(Number(args[0]));
    if (fn.name === "posix_memalign")
      this.#unseenSize = Math.max(this.#unseenSize, Number(args[2]));
    // An allocator's own accesses are to memory that the program does not hold.
    const hidden = Boolean(manages || parent?.hidden);
    this.#top = { fn, base, args, parent, via: parent?.call, hidden, live: true };
  }

  left(result) {
    const { fn, args, parent, hidden } = this.#top;
    const size = hidden && !parent.hidden && result && BLOCK_SIZES[fn.name]?.(args);
    if (size) this.#blocks.set(Number(result), Number(size));
    this.#top.live = false;
    this.#top = parent;
  }

  accessed(instr, address) {
    const frame = this.#top;
    if (frame.hidden) return;
    const event = { instr, frame, writes: instr.op === "store" };
    const owner = this.#ownerOf(address);
    for (let at = address; at < address + instr.memory.size; at++) this.#touch(at, event, owner);
  }

  /** Freeing a block counts as writing it, and ends its history. */
  #release(block) {
    const event = { instr: this.#top.call, frame: this.#top, writes: true };
    const end = block + Math.ceil((this.#blocks.get(block) ?? this.#unseenSize) / 8) * 8;
    const isSeen = this.#blocks.delete(block);
    const few = this.#bytes.size < end - block;
    const known = few
      ? [...this.#bytes.keys()]
      : Array.from({ length: end - block }, (_, i) => block + i);
    for (const at of known.filter((address) => block <= address && address < end)) {
      if (isSeen && this.#bytes.has(at)) this.#touch(at, event, undefined);
      this.#bytes.delete(at);
    }
  }

  /** A byte of the stack has a new history in each activation that holds it. */
  #ownerOf(address) {
    if (address >= DATA_START) return undefined;
    let frame = this.#top;
    while (frame.parent && frame.parent.base <= address) frame = frame.parent;
    return frame;
  }

  #touch(at, event, owner) {
    let byte = this.#bytes.get(at);
    if (!byte || byte.owner !== owner) {
      byte = { owner, write: undefined, reads: [] };
      this.#bytes.set(at, byte);
    }
    if (byte.write) this.#check(byte.write, event);
    if (event.writes) {
      for (const read of byte.reads) this.#check(read, event);
      byte.write = event;
      byte.reads.length = 0;
    } else {
      const index = byte.reads.findIndex(({ instr }) => instr === event.instr);
      byte.reads[index < 0 ? Math.min(byte.reads.length, MAX_READERS - 1) : index] = event;
    }
  }

  #check(earlier, later) {
    let { frame, instr: first } = earlier;
    for (; !frame.live; frame = frame.parent) first = frame.via;
    const second = frame === later.frame ? later.instr : frame.call;
    if (!first.memory && !second.memory) return;
    const partners = this.#met.get(first) ?? new Map();
    const kind = 1 << (2 * earlier.writes + later.writes);
    if (partners.get(second) & kind) return;
    this.#met.set(first, partners.set(second, partners.get(second) | kind));
    this.pairs++;
    if (!allowed(first, earlier.writes, second, later.writes)) {
      this.violations.add(`${frame.fn.name}: ${describe(first)} and ${describe(second)}`);
    }
  }
}

function allowed(first, firstWrites, second, secondWrites) {
  // A promise of `restrict` or of a check holds for one run of its scope, which is not followed here.
  const unpromised = ({ memory }) => ({
    ...memory,
    restrict: undefined,
    checked: undefined,
    distances: undefined,
  });
  if (first.memory && second.memory) return mayAlias(unpromised(first), unpromised(second));
  return footprintsMeet(footprintOf(first, firstWrites), footprintOf(second, secondWrites));
}

function footprintOf({ memory, footprints }, writes) {
  return memory ? memory.tag?.footprint : footprints?.[writes ? "writes" : "reads"];
}

function describe({ op, position }) {
  return `${op} at ${position?.file}:${position?.line}`;
}

/** Makes the stores of a function claim memory that nothing else touches. */
function plantFalseTags(program, name) {
  const footprint = [{ object: "planted", low: 0, high: 0, stride: 0, phase: 0, size: 8 }];
  const { blocks } = program.functions.find((fn) => fn.name === name);
  for (const instr of blocks.flatMap(({ instrs }) => instrs)) {
    if (instr.op !== "store") continue;
    instr.memory = { ...instr.memory, tag: { objects: [], reach: "unknown", footprint } };
  }
}

/** Compiles as far as the pass `after`, and watches a run of a benchmark, or of `sources` with `args`. */
export function check({ workload, sources, args = [], settings, machine, after, plantIn }) {
  const input = workload
    ? benchmarkInput(workload, workload.input)
    : { args: ["program", ...args], stdin: new Uint8Array(), readFile: () => undefined };
  const { program, remarks } = compile(linkSources(workload?.sources ?? sources).program, {
    settings,
    machine,
    profiler: (trained) => profile(trained, { input }).profile,
    afterPass: (pass) => (pass === after ? "stop" : undefined),
  });
  if (plantIn) plantFalseTags(program, plantIn);
  const oracle = new Oracle();
  const { outcome } = observe(program, { input, maxCycles: MAX_INSTRUCTIONS }, oracle);
  const gaveUp = remarks.some(({ pass }) => pass === "pointsTo");
  return { value: { outcome, gaveUp, pairs: oracle.pairs, violations: [...oracle.violations] } };
}
