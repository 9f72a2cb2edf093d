/** What generated loops do, and what stands between them. All arithmetic is unsigned or floating. */
import { block, type Lines } from "../own/scope.ts";
import type { Random } from "../random.ts";
import { drawLoop, drawTheme, MAX_INDEX, type Theme } from "./headers.ts";

/** Subscripts reach this far to either side of a counter. */
const REACH = 2;
const SUMS = ["s0", "g", "s1", "s2", "s3"];
export const SIDE = MAX_INDEX + 2 * REACH + 1;

/** How freely one kernel mixes its data. The tamer it is, the more of its loops can fuse. */
export interface Temper {
  readonly vectors: readonly string[];
  readonly matrices: readonly string[];
  /** The chances of an offset in a subscript, and of something that defeats the analysis. */
  readonly offsets: number;
  readonly wildness: number;
}

export class BodyWriter {
  /** The array that the last statement wrote, which the next tends to read. */
  private latest: string | undefined;
  /** Loops that add to one variable cannot fuse, so they mostly take turns. */
  private sums = 0;

  constructor(
    private readonly random: Random,
    private readonly temper: Temper,
  ) {}

  /** Three or four loops or nests, with code between some. */
  sequence(): Lines {
    const { random } = this;
    const [outer, inner] = [drawTheme(random), drawTheme(random)];
    if (this.temper.vectors.includes("t") && random.chance(0.3)) return this.pipeline(outer);
    const nests = random.pick([0, 0, 0.5, 1, 1]);
    return random
      .several(3, 4, (index) => [
        ...(index > 0 && random.chance(0.3) ? this.between() : []),
        ...(random.chance(nests) ? this.nest(outer, inner) : this.loop(outer)),
      ])
      .flat();
  }

  /** A temporary that one loop fills and the next ones read. */
  private pipeline(theme: Theme): Lines {
    const { random } = this;
    const loop = (statement: string) => drawLoop(random, theme, { counter: "i" }, [statement]);
    const of = (array: string): string => `${array}[${this.subscript("i")}]`;
    const reader = (index: number) =>
      loop(`${of("bcd".charAt(index))} += ${of("t")} + ${of("t")};`);
    return [...loop(`${of("t")} = ${of("a")} + k;`), ...random.several(1, 3, reader).flat()];
  }

  private loop(theme: Theme): Lines {
    return drawLoop(this.random, theme, { counter: "i" }, this.statements(["i"]));
  }

  private nest(outer: Theme, inner: Theme): Lines {
    const { random } = this;
    const loop = (body: Lines) => drawLoop(random, inner, { counter: "j", outer: "i" }, body);
    const plain = (): Lines => loop(this.statements(["i", "j"]));
    const body = random.oneOf(
      plain,
      plain,
      plain,
      () => [...plain(), ...plain()],
      () => [...this.statements(["i"]), ...plain()],
      () => ["r = 0;", ...loop([`r += ${this.value(["i", "j"])};`]), `${this.target(["i"])} = r;`],
      () => [
        ...loop([`scratch[j] = ${this.value(["i", "j"])};`]),
        ...loop([`${this.target(["i", "j"])} += scratch[j];`]),
      ],
    );
    return drawLoop(random, outer, { counter: "i" }, body);
  }

  private statements(counters: readonly string[]): Lines {
    const { random } = this;
    const store = (): Lines => {
      const value = this.value(counters);
      return [`${this.target(counters)} ${random.pick(["=", "=", "+="])} ${value};`];
    };
    const sum = SUMS.at(this.isWild() ? 0 : this.sums++ % SUMS.length);
    const usual = (): Lines =>
      random.oneOf(
        store,
        store,
        store,
        store,
        () => [`${sum} += ${this.value(counters)};`],
        () => block(`if (${this.element(counters)} > ${this.element(counters)})`, store()),
        () => [`h = ${this.value(counters)};`, `${this.target(counters)} = h + h;`],
      );
    const unusual = (): Lines =>
      random.oneOf(
        () => [`if (${this.element(counters)} == 3) ${random.pick(["break;", "return;"])}`],
        () => [`port += ${this.element(counters)};`],
        () => [`bump(&${this.target(counters)});`],
        () => [`${sum} = ${this.value(counters)};`],
        () => [`${this.target(counters)} = ${sum};`],
      );
    return random.several(1, 3, () => (this.isWild() ? unusual() : usual())).flat();
  }

  private between(): Lines {
    const { random } = this;
    const fixed = () => `${random.pick(this.temper.vectors)}[${random.integer(0, 6)}]`;
    const statement = (): string =>
      random.pick([
        `k = ${random.integer(2, 9)};`,
        `u = ${fixed()};`,
        `${fixed()} = k + s0;`,
        "s1 += i;",
        "if (n & 1) k += 2;",
        "for (int e = 0; e < 3; e++) d[e] += k;",
        this.isWild() ? "mix(s2);" : "u += 1;",
      ]);
    return random.several(1, 2, statement);
  }

  private value(counters: readonly string[]): string {
    const { random } = this;
    const term = (): string =>
      random.oneOf(
        () => this.element(counters, this.latest),
        () => this.element(counters, this.latest),
        () => this.element(counters),
        () => random.pick(["k", `(T)${random.pick(counters)}`, `twice(${this.element(counters)})`]),
      );
    return random.several(1, 3, term).join(random.pick([" + ", " - ", " * 3u + "]));
  }

  private target(counters: readonly string[]): string {
    this.latest = this.random.pick(this.arrays(counters));
    return this.element(counters, this.latest);
  }

  private element(counters: readonly string[], preferred?: string): string {
    const { random, temper } = this;
    const array = preferred ?? random.pick(this.arrays(counters));
    const [first = "i", second = `${random.integer(0, 3)}`] = random.chance(0.1)
      ? counters.toReversed()
      : counters;
    if (temper.vectors.includes(array)) return `${array}[${this.subscript(random.pick(counters))}]`;
    const [row, column] = [this.subscript(first), this.subscript(second)];
    return array === "flat" ? `flat[(${row}) * pitch + ${column}]` : `${array}[${row}][${column}]`;
  }

  private subscript(counter: string): string {
    const { random } = this;
    if (this.isWild()) {
      return random.pick([`${MAX_INDEX} - ${counter}`, `${counter} / 2`, `order[${counter}]`, "3"]);
    }
    const offset = random.chance(this.temper.offsets) ? random.integer(-REACH, REACH) : 0;
    return `${counter} + ${REACH + offset}`;
  }

  private arrays(counters: readonly string[]): readonly string[] {
    const { vectors, matrices } = this.temper;
    return counters.length > 1 && this.random.chance(0.85) ? matrices : vectors;
  }

  private isWild(): boolean {
    return this.random.chance(this.temper.wildness);
  }
}
