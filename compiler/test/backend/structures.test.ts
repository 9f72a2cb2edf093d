import { expect, test } from "vitest";
import { ALWAYS, Bdd, NEVER } from "../../analysis/predication/bdd.ts";
import { Tournament } from "../../backend/tournament.ts";

function randomBelow(seed: number) {
  let state = seed;
  return (limit: number) => {
    state = (state * 48271) % 2147483647;
    return state % limit;
  };
}

test("conditions are equal exactly when their truth tables are, as the diagram's tables grow", () => {
  const random = randomBelow(1);
  const bdd = new Bdd();
  const first = bdd.fresh();
  const variables = [first, bdd.fresh(), bdd.freshBeside(first, 1), bdd.fresh(), bdd.fresh()];
  const tables = [0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000];
  const made = [[NEVER, 0], [ALWAYS, -1], ...variables.map((cond, i) => [cond, tables[i] | 0])];
  for (let step = 0; step < 3000; step++) {
    const [[a, x], [b, y], [c, z]] = [0, 1, 2].map(() => made[random(made.length)]);
    const results = [
      [bdd.and(a, b), x & y],
      [bdd.or(a, bdd.not(b)), x | ~y],
      [bdd.choose(a, b, bdd.not(c)), (x & y) | (~x & ~z)],
      [bdd.choose(a, bdd.not(b), b), x ^ y],
    ];
    made.push(results[random(results.length)]);
  }
  const distinct = (key) => new Set(made.map(key)).size;
  expect(distinct(String)).toBeGreaterThan(1000);
  expect([distinct(([cond]) => cond), distinct(([, table]) => table)]).toEqual(
    Array(2).fill(distinct(String)),
  );
});

test.for([1, 8, 13])("a tournament of %i gives the first of the greatest scores", (places) => {
  const random = randomBelow(places);
  const tournament = new Tournament(places);
  const scores = Array(places).fill(0);
  for (let step = 0; step < 200; step++) {
    const most = Math.max(...scores);
    expect(tournament.winner()).toBe(most > 0 ? scores.indexOf(most) : undefined);
    const place = random(places);
    scores[place] = random(4) / 2;
    tournament.set(place, scores[place]);
  }
});
