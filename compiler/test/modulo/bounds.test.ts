import fc from "fast-check";
import { expect, test } from "vitest";
import { findRecurrent, recurrenceBound } from "../../backend/modulo/bounds.ts";
import { LoopGraph } from "../../backend/modulo/graph.ts";

const SIZE = 6;

/** Every simple cycle through `start`, as its list of dependences. */
function cyclesThrough(graph, start, path = []) {
  return graph.outOf(path.at(-1)?.to ?? start).flatMap((step) => {
    if (step.to === start) return [[...path, step]];
    return path.some(({ to }) => to === step.to)
      ? []
      : cyclesThrough(graph, start, [...path, step]);
  });
}

test("the recurrences and their bound agree with a list of every cycle", () => {
  const step = fc.tuple(fc.nat(SIZE - 1), fc.nat(SIZE - 1), fc.nat(30), fc.nat(3));
  const agrees = (steps) => {
    const graph = new LoopGraph(SIZE);
    for (const [from, to, latency, distance] of steps) {
      graph.add(from, to, latency, from < to ? distance : distance + 1);
    }
    const cycles = Array.from({ length: SIZE }, (_, start) => cyclesThrough(graph, start));
    const total = (cycle, key) => cycle.reduce((sum, each) => sum + each[key], 0);
    const ratios = cycles.flat().map((cycle) => total(cycle, "latency") / total(cycle, "distance"));
    expect(recurrenceBound(graph)).toBe(Math.ceil(Math.max(1, ...ratios)));
    expect(findRecurrent(graph)).toEqual(cycles.map((list) => list.some((c) => c.length > 1)));
  };
  fc.assert(fc.property(fc.array(step, { maxLength: 14, size: "max" }), agrees), {
    seed: 1,
    numRuns: 200,
  });
});
