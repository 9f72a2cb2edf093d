import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  clamp,
  includes,
  join,
  plus,
  strided,
  times,
  widen,
} from "../../analysis/points-to/offsets.ts";
import { nesting } from "../../analysis/points-to/windows.ts";
import { footprintsMeet, stretchesMeet } from "../../ir/footprint.ts";
import { mayAlias } from "../../ir/memory.ts";
import { parseProgram } from "../../ir/text/parse.ts";
import { printFunction } from "../../ir/text/print.ts";
import { pointsTo } from "../../passes/memory/points-to.ts";
import { optimise } from "../passes/support.ts";

/** @f ends with two accesses. %0 points to @a, and %1 to @b. */
function analyse(body, settings = {}) {
  const text = `
    global @a size(64) align(8)
    global @b size(64) align(8)
    global @table size(16) align(8) address(0, @setFirst) address(8, @same)
    function @malloc(%0:i64) -> ptr allocator library {
    b0:
      %1 = call.ptr @__host_grow_heap(i64 %0)
      ret.ptr %1
    }
    function @wrapper(%0:i64) -> ptr {
    b0:
      %1 = call.ptr @malloc(i64 %0)
      ret.ptr %1
    }
    function @same(%0:ptr) -> ptr {
    b0:
      ret.ptr %0
    }
    function @setFirst(%0:ptr) {
    b0:
      store.i64 %0, 1
      ret
    }
    function @f(%0:ptr, %1:ptr, %2:i64) -> i64 {
    b0:
      ${body.replaceAll("; ", "\n")}
      ret.i64 0
    }
    function @_start() {
    b0:
      %0 = call.i64 @f(ptr @a, ptr @b, i64 1)
      unreachable
    }`;
  const result = optimise(text, [pointsTo], {
    settings: { "alias.level": "interprocedural", ...settings },
  });
  const [first, second] = result
    .instrs("store")
    .slice(-2)
    .map(({ memory }) => memory);
  return { ...result, first, second };
}

const BOTH = "store.i64 %3, 1; store.i64 %4, 2";

describe("whole-program pointer analysis", () => {
  test.each([
    [
      "fields of an array's elements",
      "%5 = mul.i64 %2, 24; %3 = add.ptr %0, %5; %4 = add.ptr %0, 32",
      { "alias.fieldSensitive": false },
    ],
    [
      "pointers in two fields",
      "store.ptr @a+16, %0; store.ptr @a+24, %1; %3 = load.ptr @a+16; %4 = load.ptr @a+24",
      { "alias.fieldSensitive": false },
    ],
    [
      "two calls of one function",
      "%3 = call.ptr @same(ptr %0); %4 = call.ptr @same(ptr %1)",
      { "alias.contextSensitive": false },
    ],
    [
      "blocks from one wrapper",
      "%3 = call.ptr @wrapper(i64 8); %4 = call.ptr @wrapper(i64 8)",
      { "alias.heapCloneDepth": 0 },
    ],
    [
      "a member array and the next member",
      "%3 = add.ptr %0, %2 range(0, 24); %4 = add.ptr %0, 32",
      { "alias.trustBounds": false },
    ],
    ["two parameters", "%3 = mov.ptr %0; %4 = mov.ptr %1", { "alias.level": "local" }],
  ])("tells %s apart (%s), but not with %o", (_, body, coarser) => {
    const fine = analyse(`${body}; ${BOTH}`);
    expect(mayAlias(fine.first, fine.second)).toBe(false);
    const coarse = analyse(`${body}; ${BOTH}`, coarser);
    expect(mayAlias(coarse.first, coarse.second)).toBe(true);
  });

  test("an indirect call writes only what its own targets do, with its own arguments", () => {
    const body = "%5 = load.ptr @table; call %5(ptr %0); %3 = mov.ptr %0; %4 = mov.ptr %1";
    const { first, second, instrs } = analyse(`${body}; ${BOTH}`);
    const { reads, writes } = instrs("call")[0].footprints;
    expect(reads).toEqual([]);
    expect([first, second].map(({ tag }) => footprintsMeet(writes, tag.footprint))).toEqual([
      true,
      false,
    ]);
  });

  test("a set that grows too large still holds every object", () => {
    const fill = "%9 = call.ptr @malloc(i64 8); store.ptr @a, %9; ".repeat(60);
    const { first, second } = analyse(`${fill}%3 = load.ptr @a; %4 = mov.ptr %1; ${BOTH}`);
    expect(first.tag.footprint).toHaveLength(60);
    expect(mayAlias(first, second)).toBe(false);
  });

  test.each([
    ["store.ptr %8, %1; %4 = load.ptr %9"],
    ["store.ptr %9, %1; %4 = load.ptr %8"],
    ["store.ptr %8, %1; %4 = load.ptr %8"],
  ])("a pointer passes between such a set and one of its members: %s", (passing) => {
    const fill = "%9 = call.ptr @malloc(i64 8); store.ptr @a, %9; ".repeat(60);
    const { second } = analyse(`${fill}%8 = load.ptr @a; ${passing}; %3 = mov.ptr %0; ${BOTH}`);
    expect(second.tag.footprint.map(({ object }) => object)).toEqual(["@b"]);
  });

  test("margins reach the ends of the object, or of an array's element", () => {
    const blocks = "%5 = mul.i64 %2, 24; %6 = call.ptr @wrapper(i64 %5); %7 = add.ptr %6, %5";
    const { first, second } = analyse(
      `${blocks}; %3 = add.ptr %0, 16; %4 = add.ptr %7, -16; ${BOTH}`,
    );
    expect(first.tag.margins).toEqual({ before: 16, after: 40 });
    expect(second.tag.margins).toEqual({ before: 8, after: 8 });
  });

  test("past maxSteps it says so and tags nothing", () => {
    const { first, remarks } = analyse("store.i64 %0, 1; store.i64 %1, 2", {
      "alias.maxSteps": 20,
    });
    expect(first.tag).toBeUndefined();
    expect(remarks).toEqual([
      "pointer analysis falls back to the local level: it would exceed maxSteps",
    ]);
  });

  test("footprints survive the text form", () => {
    const { text, first } = analyse(
      `%5 = shl.i64 %2, 4; %3 = add.ptr %0, %5; %4 = add.ptr %1, 8; ${BOTH}`,
    );
    expect(text).toContain('within("@a" * to * by 16 at 0)');
    const [fn] = parseProgram(text).functions;
    expect(printFunction(fn)).toBe(text);
    expect(fn.blocks[0].instrs.find(({ memory }) => memory).memory.tag).toEqual(first.tag);
  });
});

test("windows survive the text form", () => {
  const { text, first } = analyse(
    `%8 = load.i64 %1; %5 = shl.i64 %8, 5; %6 = add.ptr %0, %5; %7 = and.i64 %8, 8; %3 = add.ptr %6, %7; %4 = mov.ptr %1; ${BOTH}`,
    { "alias.locationSets": true },
  );
  expect(text).toContain('within("@a" * to * by 8 at 0 and 0 to 8 in 32)');
  const [fn] = parseProgram(text).functions;
  expect(fn.blocks[0].instrs.find(({ op }) => op === "store").memory.tag).toEqual(first.tag);
});

test.for(["one stride", "nested strides"])(
  "arithmetic on sets of offsets with %s loses no member",
  (kind) => {
    const small = (min, max) => fc.integer({ min, max });
    const single = fc
      .tuple(small(-40, 40), small(0, 12), small(0, 3), small(0, 3))
      .map(([value, stride, below, above]) => {
        return {
          value,
          set: strided(value - below * stride, value + above * stride, stride, value),
        };
      });
    const nested = fc.tuple(single, single, single).map(([a, b, c]) => {
      const set = plus(plus(nesting(a.set), times(b.set, 8)), times(c.set, 64));
      return { value: a.value + 8 * b.value + 64 * c.value, set };
    });
    const sample = kind === "one stride" ? single : nested;
    const holds = (set, value) => includes(set, strided(value, value, 0, value));
    fc.assert(
      fc.property(sample, sample, small(-5, 5), small(1, 8), (a, b, factor, size) => {
        expect(holds(plus(a.set, b.set), a.value + b.value)).toBe(true);
        expect(holds(times(a.set, factor), a.value * factor)).toBe(true);
        expect(holds(clamp(a.set, a.value - size, a.value), a.value)).toBe(true);
        for (const both of [join(a.set, b.set), widen(a.set, b.set)]) {
          expect(includes(both, a.set) && includes(both, b.set)).toBe(true);
        }
        // Moved so that the two members lie within a few bytes of each other.
        const near = plus(b.set, strided(0, 0, 0, a.value - b.value + (factor % 4)));
        const touches = factor % 4 < size;
        expect(!touches || stretchesMeet({ ...a.set, size }, { ...near, size: 4 })).toBe(true);
        const overlap = a.value < b.value + 4 && b.value < a.value + size;
        expect(!overlap || stretchesMeet({ ...a.set, size }, { ...b.set, size: 4 })).toBe(true);
      }),
      { numRuns: 500, seed: 1 },
    );
  },
);
