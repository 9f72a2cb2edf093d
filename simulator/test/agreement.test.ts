/**
 * The engines agree on random bundled programs and random machines. The programs jump anywhere, so
 * their loops are irreducible, and they use what the compiler seldom or never emits.
 */
import fc from "fast-check";
import { expect, test } from "vitest";
import { sum } from "../../compiler/ir/support.ts";
import {
  assemble,
  EXIT,
  machineWith,
  onBothEngines,
  ordering,
  profileOnBothEngines,
} from "./support.ts";

const BLOCKS = 8;
const { constantFrom: anyOf } = fc;

/** Like a template literal, with a random value in each place. */
function text(strings, ...parts) {
  return fc.tuple(...parts).map((values) => String.raw(strings, ...values));
}

// r4 is fuel, r5 the data's address, r6 random, and r7 a safe address.
// Only r40 and r41 may be poisoned, and nothing traps on them.
const r = anyOf("r32", "r33", "r34", "r39");
const wild = anyOf("r40", "r41");
const f = anyOf("f2", "f32", "f33", "f34");
const p = anyOf("p1", "p2", "p16", "p17");
const guard = fc.oneof(fc.constant(""), text`(${p})`);
const label = fc.nat(BLOCKS - 1).map((block) => `b${block + 1}`);
const width = anyOf("u8.", "u16.", "u32.", "");

const simple = fc.oneof(
  text`${r} = add.i64 ${r}, r6`,
  text`${wild} = xor.i64 ${wild}, ${r}`,
  text`${wild} = mov.ptr r7`,
  text`${anyOf("p1, p2", "p16, p17")} = cmp.lt${anyOf("", ".unc", ".and", ".or")}.i32 ${fc.oneof(r, wild)}, r6`,
);
const memory = fc.oneof(
  simple,
  text`${r} = load.${width}i64 r7`,
  text`${r}, r7 = load.i64 r7, ${anyOf(8, 3, 64)}`,
  text`${f} = load.f64 ${anyOf("r5", "r7")}`,
  text`${wild} = load.spec.i64 ${fc.oneof(wild, r, anyOf("r7"))}`,
  text`store.${width}i64 ${anyOf("r5", "r7")}, ${r}`,
  text`store.i64 r12, ${wild} spill(0)`,
  text`${wild} = load.i64 r12 spill(0)`,
  text`${f} = mov.i64 ${r}`,
  text`${r} = mov.i64 ${f}`,
);
const integer = fc.oneof(simple, text`${r} = shr.i64 ${r}, ${r}`, text`${r} = sext.16.i64 ${r}`);
const float = fc.oneof(
  text`${f} = ${anyOf("add", "div")}.f64 ${f}, ${f}`,
  text`${p} = cmp.lt.f64 ${f}, ${f}`,
);

const calls = [
  text`${guard} ${r} = call.i64 ${anyOf("@callee", "r42")}(i64 ${r}, i64 r5)`,
  text`${guard} call @__host_clock(f64 ${f})`,
];
const returns = [text`(${p}) ret.i64 ${r}`];
const forkOf = (task) =>
  text`${guard} call @__host_fork(ptr ${anyOf(task)}, ptr r5, i64 ${fc.nat(4)}, ptr ${anyOf(0, "@order")})`;

function branchIn(others) {
  const jump = text`(${p}) jump${anyOf("", "", ".taken", ".untaken", ".rotate")} -> ${label}`;
  return fc.oneof(
    { arbitrary: jump, weight: 3 },
    ...others,
    text`(${p}) jumptable r43 -> ${label}, ${label}`,
    anyOf("regionbegin", "regionend"),
  );
}

const slot = (op) => fc.oneof({ arbitrary: text`${guard} ${op}`, weight: 5 }, anyOf(""));
const stop = anyOf("", "+");

/** Each block spends fuel and draws a new random address before its random bundles. */
function body(others) {
  const bundle = fc.oneof(
    text`mii: ${slot(memory)} | ${slot(integer)} | ${slot(integer)} ${stop}`,
    text`mmf: ${slot(memory)} | ${slot(memory)} | ${slot(float)} ${stop}`,
    text`mfb: ${slot(memory)} | ${slot(float)} | ${branchIn(others)} ${stop}`,
    text`mbb: ${slot(memory)} | ${branchIn(others)} ${stop}`,
  );
  // The weights make hot and cold blocks, and loops that the fast engine outlines.
  const block = text`${anyOf("", "weight(8)", "weight(100000)", "weight(100000)")}
    mii: r4 = add.i64 r4, -1 | r44 = shl.i64 r6, 7
    mib: p3 = cmp.lt.i64 r4, 0 | r6 = xor.i64 r6, r44 | (p3) jump -> b99
    mii: | r44 = shr.i64 r6, 9
    mii: r6 = xor.i64 r6, r44 | r43 = and.i64 r44, 1
    mii: r44 = and.i64 r6, ${anyOf(0x18, 0x3ff8, 0x3fff8, 0x3f0c0)}
    mii: r7 = add.ptr r5, r44
    ${fc.array(bundle, { maxLength: 6 }).map((bundles) => bundles.join("\n"))}`;
  return fc
    .array(block, { minLength: BLOCKS, maxLength: BLOCKS })
    .map((blocks) => blocks.map((each, index) => `b${index + 1}: ${each}`).join("\n"));
}

/** The rotating floats do not survive a call. */
const withPreservedFloats = (code) => code.replace(/\bf3(\d)/g, "f2$1");

/** A function whose fuel lasts for so many blocks. `data` and `seed` name its parameters. */
function callee(name, { data, seed, fuel }, blocks) {
  return text`function @${anyOf(name)}(r32, r33) -> i64 bundled machine {
  slot s0 size(8) align(8)
  b0: weight(8)
    mii: alloc 50, 0, 8 | r5 = mov.ptr ${anyOf(data)} | r6 = or.i64 ${anyOf(seed)}, 99
    mii: r4 = mov.i64 ${anyOf(fuel)} | r12 = add.ptr r12, -16
    ${blocks}
  b99:
    mib: | | ret.i64 r32
  }`;
}

const AS_CALLEE = { data: "r33", seed: "r32", fuel: 5 };
const AS_TASK = { data: "r32", seed: "r33", fuel: 4 };
const calling = (others) => body(others).map(withPreservedFloats);

function programOf(fuel, others, ...functions) {
  return text`global @data size(270000) align(8)
  function @_start() bundled machine {
  slot s0 size(8) align(8)
  b0: weight(8)
    mlx: alloc 60, 2, 8 | r5 = mov.ptr @data
    mlx: r4 = mov.i64 ${anyOf(fuel)} | r6 = mov.i64 88172645463325252
    mlx: r12 = add.ptr r12, -16 | r42 = mov.ptr @callee
    ${calling(others)}
    mib: | | jump -> b1
  b99:
    ${anyOf(EXIT)}
  }
  ${fc.tuple(...functions).map((each) => each.join("\n"))}`.map(assemble);
}

const program = programOf(200, calls, callee("callee", AS_CALLEE, body(returns)));

/** Its tasks race, which both engines must resolve alike. */
const forkingProgram = programOf(
  30,
  [calls[0], forkOf("@task")],
  callee("callee", AS_CALLEE, calling([...returns, forkOf("@leaf")])),
  callee(
    "task",
    AS_TASK,
    calling([text`${r} = call.i64 @callee(i64 ${r}, i64 r5)`, forkOf("@leaf")]),
  ),
  callee("leaf", AS_TASK, body(returns)),
  anyOf(ordering([0, 0, 1, 3])),
);

const whole = (min, max) => fc.integer({ min, max });
const cache = (lineBytes, latency) =>
  fc.record({
    sizeKiB: anyOf(1, 3, 16),
    ways: anyOf(1, 2, 3),
    lineBytes: anyOf(...lineBytes),
    latency,
  });
const tlb = fc.record({ entries: anyOf(1, 3, 32), pageKiB: anyOf(4, 16, 65536) });

const machine = fc
  .record({
    issue: fc.record({ bundles: whole(1, 4), loadPorts: whole(1, 4), storePorts: whole(1, 4) }),
    latency: fc.record({
      alu: anyOf(1, 1, 2),
      loadToAddress: whole(0, 3),
      floatCompare: whole(1, 4),
    }),
    l1i: cache([32, 64], anyOf(1)).map(({ latency: _, ...shape }) => shape),
    l1d: cache([32, 64], whole(1, 3)),
    l2: fc
      .tuple(cache([64, 128], whole(1, 9)), anyOf(1, 16), anyOf(1, 2, 32))
      .map(([shape, banks, requestsInFlight]) => ({ ...shape, banks, requestsInFlight })),
    l3: cache([128, 256], whole(1, 20)),
    memory: fc.record({
      latency: anyOf(1, 110),
      storeToLoad: fc.array(whole(0, 20), { maxLength: 8 }),
    }),
    tlb1: tlb,
    tlb2: tlb,
    fetch: fc.record({ bundles: whole(1, 4), bufferOps: anyOf(12, 24, 48) }),
    branch: fc.record({ historyBits: anyOf(0, 4, 8), mispredictPenalty: anyOf(0, 6) }),
  })
  .map(machineWith);

const samples = fc.sample(fc.tuple(program, machine, anyOf("region", "program")), {
  numRuns: 24,
  seed: 1,
});

const placed = samples.map((sample, index) => [...sample, index % 4] as const);

test.for(placed)("random program %#", ([source, machine, measure, layout]) => {
  const { outcome, statistics } = onBothEngines(source, { machine, measure, layout });
  expect(outcome).toEqual({ kind: "exited", status: 0 });
  expect(sum(Object.values(statistics.accounting))).toBe(statistics.cycles);
  expect(sum(statistics.functions.map(({ cycles }) => cycles))).toBe(statistics.cycles);
  expect(sum(statistics.sites.map(({ cycles }) => cycles))).toBe(statistics.cycles);
  expect(profileOnBothEngines(source).outcome).toEqual(outcome);
});

const chip = fc
  .tuple(
    machine,
    anyOf(1, 2, 3, 5, 64),
    anyOf("steal", "signal"),
    anyOf(0, 7, 300),
    anyOf(0, 20, 500),
  )
  .map(([core, cores, scheduler, cost, cyclesPerLine]) => ({
    ...core,
    cores,
    memory: { ...core.memory, cyclesPerLine },
    tasks: { scheduler, spawnCycles: cost, stealCycles: 9, signalCycles: 9, joinCycles: cost },
  }));

const forking = fc.sample(fc.tuple(forkingProgram, chip, anyOf("region", "program")), {
  numRuns: Number(process.env.FORKING_PROGRAMS ?? 4),
  seed: 2,
});

test.for(forking)("random program that forks %#", ([source, machine, measure]) => {
  const { outcome, statistics } = onBothEngines(source, { machine, measure, maxCycles: 1e9 });
  const { accounting, functions, coreTotals, cycles } = statistics;
  expect(outcome).toEqual({ kind: "exited", status: 0 });
  expect(sum(Object.values(accounting))).toBe(machine.cores * cycles);
  expect(sum(functions.map((each) => each.cycles))).toBe(machine.cores * cycles);
  for (const { work, overhead, idle } of coreTotals) expect(work + overhead + idle).toBe(cycles);
  expect(profileOnBothEngines(source).outcome).toEqual(outcome);
});
