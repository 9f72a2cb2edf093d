import { expect, test } from "vitest";
import { Placement } from "../loader/placement.ts";
import { onBothEngines } from "./support.ts";

/** Writes the addresses of two globals, a stack slot and the first byte of its heap. */
const ADDRESSES = `
  global @first size(64) align(64)
  global @second size(32) align(8)
  function @_start() {
  b0:
    %0 = alloca.ptr 16
    %1 = call.ptr @__host_grow_heap(i64 16)
    store.i64 %0, 1
    store.i64 %1, 1
    store.ptr @second, @first
    store.ptr @second+8, @second
    store.ptr @second+16, %0
    store.ptr @second+24, %1
    call @__host_write(i32 1, ptr @second, i64 32)
    call @__host_exit(i32 0)
    unreachable
  }`;

function addresses(layout) {
  const { outcome, output } = onBothEngines(ADDRESSES, { layout });
  expect(outcome).toEqual({ kind: "exited", status: 0 });
  return [...new BigInt64Array(output.stdout.slice().buffer)].map(Number);
}

test("a layout moves the data, the stack and the heap, and keeps them aligned", () => {
  const layouts = [0, 1, 2, 3, 4, 5].map(addresses);
  expect(layouts[0]).toEqual(addresses(undefined));
  expect(layouts[3]).toEqual(addresses(3));
  [64, 8, 16, 16].forEach((alignment, index) => {
    const places = layouts.map((layout) => layout[index]);
    expect(new Set(places).size).toBe(layouts.length);
    expect(places.filter((place) => place % alignment !== 0)).toEqual([]);
  });
  expect(new Set(layouts.map(([first, second]) => first < second)).size).toBe(2);
});

test("two builds place the functions that they share in the same order", () => {
  const order = (names) => new Placement(7).order([...names].map((name) => ({ name })));
  const all = order("abcdefgh");
  expect(all).not.toEqual([..."abcdefgh"].map((name) => ({ name })));
  expect(order("hgfeda")).toEqual(all.filter(({ name }) => !"bc".includes(name)));
});
