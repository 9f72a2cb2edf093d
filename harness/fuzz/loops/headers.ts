/** The ways in which a generated loop counts. Its counter stays from 0 to `MAX_INDEX` in the body. */
import { block, type Lines } from "../own/scope.ts";
import type { Random } from "../random.ts";

export const MAX_SIZE = 20;
export const MAX_INDEX = MAX_SIZE + 2;

/** What the loops of one level mostly have in common, so that many can be fused. */
export interface Theme {
  readonly bound: string;
  readonly form: Form;
  readonly isRagged: boolean;
}

interface Range {
  readonly counter: string;
  readonly low: string;
  /** It may be negative. */
  readonly high: string;
}

type Form = (range: Range, body: Lines) => Lines;

const upwards: Form = ({ counter: i, low, high }, body) =>
  block(`for (${i} = ${low}; ${i} < ${high}; ${i}++)`, body);

/** The counter is declared outside, so that it lives on, unless the form brings one of its own. */
const FORMS: readonly Form[] = [
  ...new Array<Form>(8).fill(upwards),
  ({ counter: i, low, high }, body) =>
    block(`for (${i} = ${low}; ${i} <= ${high} - 1; ++${i})`, body),
  ({ counter: i, low, high }, body) =>
    block(`for (${i} = ${high} - 1; ${i} >= ${low}; ${i}--)`, body),
  ({ counter: i, low, high }, body) =>
    block(`for (${i} = ${low}; ${i} < ${high}; ${i} += 2)`, body),
  ({ counter: i, low, high }, body) =>
    block(`for (long ${i} = ${low}; ${i} < ${high}; ${i}++)`, body),
  ({ counter: i, low, high }, body) => [
    `${i} = ${high};`,
    ...block(`while (${i}-- > ${low})`, body),
  ],
  ({ counter: i, low, high }, body) => [
    `${i} = ${low};`,
    ...block("do", body),
    `while (++${i} < ${high});`,
  ],
  ({ counter: i, low }, body) =>
    block(`for (size_t ${i} = ${low}; ${i} < size + ${low}; ${i}++)`, body),
  ({ counter: i, low }, body) =>
    block(`for (unsigned ${i} = ${low}; ${i} < (unsigned)size; ${i}++)`, body),
  ({ counter: i }, body) =>
    block(`for (T *w = a; w != a + size; w++)`, [`long ${i} = w - a;`, "*w += 1;", ...body]),
];

export function drawTheme(random: Random): Theme {
  return {
    bound: random.pick(["n", "n", "n", "n", "n", "(n < 11 ? n : 11)", "1", "2", "9"]),
    form: random.pick(FORMS),
    isRagged: random.chance(0.5),
  };
}

/** `outer` is the counter of an enclosing loop, which now and then bounds this one. */
export function drawLoop(
  random: Random,
  theme: Theme,
  { counter, outer }: { counter: string; outer?: string },
  body: Lines,
): Lines {
  const strays = random.chance(0.06);
  const bound = strays
    ? random.pick(["n / 2", "n", "7", outer ? `(int)${outer} - 1` : "n"])
    : theme.bound;
  const form = random.chance(0.06) ? random.pick(FORMS) : theme.form;
  const low = theme.isRagged ? random.pick(["0", "0", "1", "2"]) : "0";
  const slack = theme.isRagged ? random.pick(["", "", " - 1", " - 3", " + 1"]) : "";
  return form({ counter, low, high: bound + slack }, body);
}
