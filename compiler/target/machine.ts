/**
 * The machine description, which drives both the scheduler and the simulator. The values are in
 * `configs/machines/`; this schema gives their meaning, their limits and their types.
 */
import {
  type Static,
  type TInteger,
  type TObject,
  type TProperties,
  Type,
} from "@sinclair/typebox";

function whole(minimum: number, maximum: number, description: string): TInteger {
  return Type.Integer({ minimum, maximum, description });
}

function cycles(description: string, minimum = 0): TInteger {
  return whole(minimum, 10_000, description);
}

function taskCost(description: string): TInteger {
  return whole(0, 1_000_000, description);
}

function latency(description: string): TInteger {
  return whole(1, 100, description);
}

function section<P extends TProperties>(properties: P): TObject<P> {
  return Type.Object(properties, { additionalProperties: false });
}

const geometry = {
  sizeKiB: whole(1, 262_144, "Capacity."),
  ways: whole(1, 32, "Associativity."),
  lineBytes: whole(32, 1024, "Line size, a power of two."),
};

const tlb = (missPenalty: string) =>
  section({
    entries: whole(1, 4096, "Entries, fully associative."),
    pageKiB: whole(4, 65_536, "Memory that an entry maps, a power of two."),
    missPenalty: cycles(missPenalty),
  });

const sequence = (what: string) =>
  section({
    cycles: whole(1, 200, `Latency of ${what}.`),
    slots: whole(1, 50, `F slots that ${what} takes.`),
  });

export const MachineSchema = section({
  name: Type.String({ minLength: 1 }),
  description: Type.Optional(Type.String()),
  cores: whole(1, 64, "Cores. Only the tasks of a parallelised program use more than one."),
  issue: section({
    bundles: whole(1, 4, "Bundles issued in a cycle."),
    loadPorts: whole(1, 4, "M ports that load."),
    storePorts: whole(1, 4, "M ports that store and move to floating registers."),
    integerPorts: whole(2, 4, "I ports."),
    floatPorts: whole(1, 4, "F ports."),
    branchPorts: whole(3, 6, "B ports."),
  }),
  latency: section({
    alu: latency("Integer arithmetic, compares, extensions and fixed shifts."),
    variableShift: latency("A variable shift to its consumer."),
    aluToShift: cycles("Added between an integer result and a variable shift."),
    loadToShift: cycles("Added between a load and a variable shift."),
    loadToAddress: cycles("Added when a loaded value is used as an address."),
    floatLoadExtra: cycles("Added to the level that serves a floating-point load."),
    float: latency("Floating add, multiply and convert, and the integer multiply itself."),
    floatCompare: latency("A floating compare; a branch sees it a cycle sooner."),
    toFloat: latency("A move from an integer to a floating register."),
    fromFloat: latency("A move from a floating to an integer register."),
  }),
  sequences: section({
    divF32: sequence("a float divide"),
    divF64: sequence("a double divide"),
    sqrtF32: sequence("a float square root"),
    sqrtF64: sequence("a double square root"),
    divI32: sequence("a 32-bit divide, with its moves in and out"),
    divI64: sequence("a 64-bit divide, with its moves in and out"),
    remainder: sequence("a remainder, beyond its divide"),
  }),
  l1i: section(geometry),
  l1d: section({ ...geometry, latency: latency("An integer load that hits.") }),
  l2: section({
    ...geometry,
    latency: latency("An integer load served here."),
    banks: whole(1, 64, "Banks, a power of two."),
    bankBytes: whole(8, 128, "Width of a bank, a power of two."),
    bankConflictPenalty: cycles("Added when two accesses of one cycle meet in a bank."),
    requestsInFlight: whole(1, 256, "Misses that may be outstanding."),
    transferLatency: cycles(
      "An integer load served by the L2 of another core, which wrote the line.",
      1,
    ),
  }),
  l3: section({ ...geometry, latency: cycles("An integer load served here.", 1) }),
  memory: section({
    latency: cycles("An integer load served by main memory, at best.", 1),
    cyclesPerLine: cycles("Time between lines that main memory delivers."),
    unalignedPenalty: cycles("Cost of an access that is not aligned to its size."),
    storeToLoad: Type.Array(cycles("Stall."), {
      maxItems: 8,
      description: "Stall of a load 0, 1, 2... cycles after a store to the same aligned 8 bytes.",
    }),
  }),
  tlb1: tlb("Added to an integer load that misses, which also goes to L2."),
  tlb2: tlb("Added to an access that misses. Integer loads come here after missing the first."),
  speculation: section({
    wildLoadCycles: cycles("Kernel time for a speculative load of an unmapped address."),
    nullPageCycles: cycles("The same within the first 4 KiB."),
    recoveryCycles: cycles("Cycles lost when a check fails and leaves for its recovery code."),
  }),
  alat: section({
    entries: whole(1, 128, "Advanced loads that may await their checks."),
    addressBits: whole(5, 30, "Low address bits by which a store is matched with an entry."),
  }),
  fetch: section({
    bundles: whole(1, 4, "Bundles fetched in a cycle."),
    bufferOps: whole(6, 384, "Operations that the instruction buffer holds."),
  }),
  branch: section({
    historyBits: whole(0, 8, "Outcomes remembered for each branch."),
    returnStack: whole(1, 64, "Entries in the return stack."),
    mispredictPenalty: cycles("Cycles lost to a misprediction."),
    hintBias: Type.Number({
      minimum: 0.5,
      maximum: 1,
      description: "Profiled bias beyond which a branch gets a static hint.",
    }),
  }),
  registerStack: section({
    physical: whole(96, 1024, "Physical stacked registers."),
    registersPerCycle: whole(1, 16, "Registers spilled or filled in a cycle."),
  }),
  host: section({ callCycles: cycles("Kernel time for a host call.") }),
  tasks: section({
    scheduler: Type.Unsafe<"steal" | "signal">({
      enum: ["steal", "signal"],
      description: "Idle cores take tasks from busy ones, or are sent them.",
    }),
    spawnCycles: taskCost("Putting one task in the core's queue."),
    stealCycles: taskCost("Taking a task from another core's queue, under `steal`."),
    signalCycles: taskCost(
      "Sending tasks to an idle core, and again receiving them, under `signal`.",
    ),
    joinCycles: taskCost("Going on after a fork whose tasks have finished."),
  }),
});

export type Machine = Static<typeof MachineSchema>;
