import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Analyses, CONTROL_FLOW } from "../../analysis/analyses.ts";
import { parseProgram } from "../../ir/text/parse.ts";

/** Block i leaves, by guarded jumps in mid-block, for each of `edges[i]`. */
function graph(edges) {
  const blocks = edges.map(
    (targets, i) => `b${i}:\n${targets.map((to) => `(%0) jump -> b${to}\n`).join("")}ret\n`,
  );
  const [fn] = parseProgram(`function @f(%0:pred) {\n${blocks.join("")}}`).functions;
  return { blocks: fn.blocks, analyses: new Analyses(fn) };
}

function reachable(edges, from, avoiding) {
  const seen = new Set(from === avoiding ? [] : [from]);
  for (const node of seen) for (const to of edges[node]) if (to !== avoiding) seen.add(to);
  return seen;
}

const graphs = fc.integer({ min: 2, max: 9 }).chain((size) => {
  const targets = fc.array(fc.integer({ min: 1, max: size - 1 }), { maxLength: 3 });
  return fc.array(targets, { minLength: size, maxLength: size });
});

const ids = (blocks) => blocks.map(({ id }) => id);

describe("on any graph", () => {
  test("a block dominates those that cannot be reached without it", () => {
    const property = fc.property(graphs, (edges) => {
      const { blocks, analyses } = graph(edges);
      const live = reachable(edges, 0);
      for (const a of blocks) {
        const without = reachable(edges, 0, a.id);
        const dominated = blocks.filter((b) => analyses.dominators().dominates(a, b));
        expect(dominated).toEqual(blocks.filter(({ id }) => live.has(id) && !without.has(id)));
      }
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  test("a loop holds the blocks that reach a latch without passing its header", () => {
    const property = fc.property(graphs, (edges) => {
      const { blocks, analyses } = graph(edges);
      const live = reachable(edges, 0);
      for (const loop of analyses.loops().all) {
        const inside = ({ id }) =>
          id === loop.header.id ||
          (live.has(id) &&
            loop.latches.some((l) => reachable(edges, id, loop.header.id).has(l.id)));
        expect(ids(loop.blocks).sort()).toEqual(ids(blocks.filter(inside)));
        expect(blocks.filter((b) => analyses.loops().contains(loop, b))).toEqual(
          blocks.filter(inside),
        );
      }
    });
    fc.assert(property, { seed: 2, numRuns: 200 });
  });
});

test("loops nest, and inner ones are listed first", () => {
  const { blocks, analyses } = graph([[1], [2], [2, 3], [1, 4], []]);
  const [inner, outer] = analyses.loops().all;
  expect([ids(inner.blocks), inner.depth, inner.parent]).toEqual([[2], 2, outer]);
  expect([ids(outer.blocks), outer.depth, ids(outer.latches)]).toEqual([[1, 2, 3], 1, [3]]);
  expect(analyses.loops().exits(outer)).toEqual([{ from: blocks[3], to: blocks[4] }]);
  expect(analyses.loops().loopOf(blocks[4])).toBeUndefined();
});

test("a cycle with two entries is no loop", () => {
  expect(graph([[1, 2], [2], [1]]).analyses.loops().all).toEqual([]);
});

test("a very deep graph needs no deep stack", () => {
  const size = 30_000;
  const { blocks, analyses } = graph(
    Array.from({ length: size }, (_, i) => [i + 1 < size ? i + 1 : 1]),
  );
  let visited = 0;
  analyses.dominators().walk(() => visited++);
  expect(visited).toBe(size);
  expect(analyses.loops().loopOf(blocks[size - 1]).header).toBe(blocks[1]);
});

test("invalidation drops the analyses, unless they are kept or the SSA graph is as it was", () => {
  const text = "function @f(%0:pred) {\nb0:\njump -> b1\nb1:\njump -> b2\nb2:\njump -> b1\n}";
  const [fn] = parseProgram(text).functions;
  const analyses = new Analyses(fn);
  const plain = analyses.loops();
  analyses.invalidate(CONTROL_FLOW);
  expect(analyses.loops()).toBe(plain);
  fn.form = "ssa";
  analyses.invalidate();
  const loops = analyses.loops();
  expect(loops).not.toBe(plain);
  analyses.invalidate();
  expect(analyses.loops()).toBe(loops);
  fn.blocks[2].instrs[0].targets[0] = fn.blocks[2];
  analyses.invalidate();
  expect(analyses.loops().all.map(({ header }) => header.id)).toEqual([fn.blocks[2].id]);
});
