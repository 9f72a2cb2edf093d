/** Seeded IR programs that press on the back end: many live values, branches, calls and aliasing. */
import { parseProgram } from "../../index.ts";

function generator(seed: number) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const below = (limit: number) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
  return { below, pick: (items) => items[below(items.length)] };
}

const CONSTANTS = [0, 1, -1, 2, 3, 7, 8, 31, 127, 128, 255, -129, 1000, 8192, 65535, 1103515245];
const CONDITIONS = ["eq", "ne", "lt", "le", "gt", "ge", "ltu", "geu"];
const DATA_BYTES = 64;

export function randomProgram(seed: number) {
  const { below, pick } = generator(seed);
  const counts = { i32: pick([3, 6, 12]), i64: pick([3, 6, 130]), f64: pick([2, 4, 30]) };
  const lines: string[] = [];
  let registers = 0;
  let blocks = 1;
  const emit = (operation: string, dest = `%${registers++}`) => {
    lines.push(`${dest} = ${operation}`);
    return dest;
  };
  const variables = {};
  for (const [type, count] of Object.entries(counts)) {
    const initial = () =>
      emit(`load.volatile.${type === "f64" ? "u8.i64" : type} @data+${8 * below(8)}`);
    const make = () => (type === "f64" ? emit(`itof.i64.f64 ${initial()}`) : initial());
    variables[type] = Array.from({ length: count }, make);
  }
  const variable = (type) => pick(variables[type]);
  const operand = (type) => (below(3) ? variable(type) : pick(CONSTANTS));
  const integerType = () => pick(["i32", "i64"]);
  const address = (size) =>
    emit(`add.ptr @data, ${emit(`and.i64 ${variable("i64")}, ${DATA_BYTES - size}`)}`);
  const comparison = () => {
    if (below(8) === 0)
      return emit(`cmp.${pick(["lt", "ge"])}.f64 ${variable("f64")}, ${operand("f64")}`);
    const type = integerType();
    if (below(2))
      return emit(`cmp.${pick(CONDITIONS)}.${type} ${variable(type)}, ${operand(type)}`);
    const bits = emit(`and.${type} ${variable(type)}, ${pick([1, 3, 6, 15])}`);
    return emit(`cmp.${pick(["eq", "ne"])}.${type} ${bits}, 0`);
  };
  const assignments = [
    (type) =>
      `${pick(["add", "sub", "xor", "and", "or", "mul"])}.${type} ${variable(type)}, ${operand(type)}`,
    (type) => `${pick(["add", "xor"])}.${type} ${variable(type)}, ${variable(type)}`,
    (type) => `${pick(["shl", "shr", "sar"])}.${type} ${variable(type)}, ${operand(type)}`,
    (type) =>
      `${pick(["div", "divu", "rem", "remu"])}.${type} ${variable(type)}, ${pick([3, 8, -7, 10])}`,
    (type) =>
      `${pick(["div", "remu"])}.${type} ${variable(type)}, ${emit(`or.${type} ${emit(`and.${type} ${variable(type)}, 62`)}, 1`)}`,
    (type) => `${pick(["sext", "zext"])}.${pick([8, 16, 32])}.${type} ${variable(integerType())}`,
    (type) => (type === "i32" ? `trunc.i32 ${variable("i64")}` : `ftoi.f64.i64 ${variable("f64")}`),
    (type) => `select.${type} ${comparison()}, ${operand(type)}, ${operand(type)}`,
    (type) => `mov.${type} ${operand(type)}`,
    (type) => `load.${pick(["s8", "u8", "s16", "u32"])}.${type} ${address(4)}`,
  ];
  const label = (block) => lines.push(`b${block}:`);
  const arm = (block, depth, exits, next) => {
    label(block);
    sequence(depth - 1, exits);
    lines.push(`jump -> b${exits.length > 0 && below(6) === 0 ? pick(exits) : next}`);
  };
  const compounds = [
    (depth, exits) => {
      const [yes, no, join] = [blocks++, blocks++, blocks++];
      lines.push(`branch ${comparison()} -> b${yes}, b${no}`);
      arm(yes, depth, [...exits, no], join);
      arm(no, depth, exits, join);
      label(join);
    },
    (depth, exits) => {
      const [yes, join] = [blocks++, blocks++];
      lines.push(`branch ${comparison()} -> b${yes}, b${join}`);
      arm(yes, depth, exits, join);
      label(join);
    },
    // A load that only the test keeps from trapping.
    () => {
      const [yes, join] = [blocks++, blocks++];
      const pointer = emit(`select.ptr ${comparison()}, ${address(8)}, 0`);
      lines.push(`branch ${emit(`cmp.ne.ptr ${pointer}, 0`)} -> b${yes}, b${join}`, `b${yes}:`);
      emit(`add.i64 ${emit(`load.i64 ${pointer}`)}, ${variable("i64")}`, variable("i64"));
      lines.push(`jump -> b${join}`, `b${join}:`);
    },
    (depth, exits) => (below(3) ? loop(depth, exits, 1 + below(4)) : undefined),
    (depth, exits) => {
      if (below(3)) return;
      const arms = Array.from({ length: 3 }, () => blocks++);
      const join = blocks++;
      const cases = [0, 1, 2, 4, 5, 7, 100].slice(0, 2 + below(6));
      const targets = [join, ...cases.map(() => pick(arms))].map((block) => `b${block}`);
      lines.push(
        `switch.i32 ${emit(`and.i32 ${variable("i32")}, 7`)} -> ${targets} cases(${cases})`,
      );
      for (const block of arms) arm(block, depth - 1, exits, join);
      label(join);
    },
  ];
  function loop(depth, exits, trips, outermost = false) {
    const [head, latch, after] = [blocks++, blocks++, blocks++];
    const counter = emit(`mov.i32 ${trips}`);
    lines.push(`jump -> b${head}`);
    arm(head, depth, outermost ? [latch] : [...exits, latch, after], latch);
    label(latch);
    emit(`add.nsw.i32 ${counter}, -1`, counter);
    if (outermost)
      emit(`xor.i64 ${variable("i64")}, ${emit("call.i64 @noise()")}`, variable("i64"));
    lines.push(`branch ${emit(`cmp.gt.i32 ${counter}, 0`)} -> b${head}, b${after}`);
    label(after);
  }
  function sequence(depth, exits) {
    for (let count = below(4) + Math.max(0, depth); count > 0; count--) {
      const choice = below(24);
      const type = integerType();
      if (choice < 9 && depth > 0) pick(compounds)(depth, exits);
      else if (choice < 18) emit(pick(assignments)(type), variable(type));
      else if (choice < 21)
        lines.push(`store.${pick(["u8", "u32"])}.${type} ${address(4)}, ${operand(type)}`);
      else if (choice < 23) {
        const value = emit(`itof.i32.f64 ${variable("i32")}`);
        emit(`${pick(["add", "sub"])}.f64 ${variable("f64")}, ${value}`, variable("f64"));
      } else emit("call.i64 @noise()", variable("i64"));
    }
  }
  loop(5, [], 20, true);

  const all = Object.entries(variables).flatMap(([type, names]) =>
    names.map((name) => [type, name]),
  );
  for (const [i, [type, name]] of all.entries())
    lines.push(`store.${type} @data+${DATA_BYTES + 8 * i}, ${name}`);
  const size = DATA_BYTES + 8 * all.length;
  const bytes = Array.from({ length: 2 * DATA_BYTES }, () => below(16).toString(16)).join("");
  return parseProgram(`
    global @data size(${size}) align(8) bytes("${bytes}")
    global @state size(8) align(8)
    function @noise() -> i64 noinline {
    b0:
      %0 = load.i64 @state
      %0 = mul.i64 %0, 6364136223846793005
      %0 = add.i64 %0, 1442695040888963407
      store.i64 @state, %0
      %0 = sar.i64 %0, 20
      ret.i64 %0
    }
    function @_start() {
    b0:
      ${lines.join("\n")}
      call @__host_write(i32 1, ptr @data, i64 ${size})
      call @__host_exit(i32 0)
      unreachable
    }`);
}

/** Mostly on, with limits loose enough that every transformation fires. */
export function randomSettings(seed: number) {
  const { below, pick } = generator(seed + 1e6);
  const switches = ["classical", "superblock", "hyperblock", "expand", "unroll", "postRegion"];
  return {
    ...Object.fromEntries(switches.map((name) => [`${name}.enabled`, below(5) > 0])),
    "alias.level": pick(["none", "local"]),
    "speculation.model": pick(["none", "general", "general"]),
    "speculation.minUsefulProb": pick([0, 0.05]),
    "superblock.minWeight": 1,
    "superblock.minSuccRatio": pick([0.3, 0.7]),
    "superblock.maxGrowth": pick([1.1, 3]),
    "hyperblock.minWeight": 1,
    "hyperblock.branchCycles": pick([8, 1000]),
    "hyperblock.maxGrowth": pick([1.1, 3]),
    "expand.minWeight": 1,
    "unroll.minWeight": 1,
    "unroll.maxOps": pick([32, 400]),
    "rename.maxStubProb": pick([0, 0.2, 1]),
  };
}
