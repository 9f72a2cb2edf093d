/** The pointers that memory holds. A load gets whatever was stored to bytes that overlap its own. */
import { gcd, type Offsets, type Stretch, stretchesMeet } from "../../ir/footprint.ts";
import {
  CROWD,
  type Graph,
  isMemory,
  type Pointer,
  PointsTo,
  pointerTo,
  type Target,
} from "./graph.ts";
import { ANYWHERE, clamp, offsetsKey, plus, strided, times } from "./offsets.ts";

/** Further accesses to an object with this many fields are taken to touch all of it. */
const MAX_FIELDS = 400;
const WHOLE: Stretch = { ...ANYWHERE, size: 1 };

interface Field {
  readonly stretch: Stretch;
  readonly set: PointsTo;
}

interface Contents {
  readonly stored: Map<string, Field>;
  readonly loaded: Map<string, Field>;
  /** Each hears of every stored field. */
  readonly readers: Reader[];
  /** It has joined the crowd, whose stores it therefore sees. */
  crowded?: boolean;
}

type Reader = (stored: Field) => void;

/** Gathers what is stored in the crowd's members under their own names. */
const MEMBERS: Target = { name: "members" };

export class Memory {
  private readonly contents = new Map<Target, Contents>();

  constructor(private readonly graph: Graph) {
    graph.watch(pointerTo(graph.crowd), (member) => this.admit(member));
  }

  load(address: Pointer | undefined, size: number, into: PointsTo): void {
    this.connect(
      address,
      (target, offsets) => this.loaded(target, { ...offsets, size }),
      (set) => this.graph.flow(pointerTo(set), into),
    );
  }

  store(address: Pointer | undefined, size: number, value: Pointer | undefined): void {
    if (!value) return;
    this.connect(
      address,
      (target, offsets) => this.stored(target, { ...offsets, size }),
      (set) => this.graph.flow(value, set),
    );
  }

  /** Copies a block, so that each pointer in it keeps its place. `size` may be infinite. */
  copy(to: Pointer | undefined, from: Pointer | undefined, size: number): void {
    this.graph.watch(from, (source, start) => {
      if (source === CROWD) {
        this.store(to, size, pointerTo(this.loaded(source, { ...start, size })));
      }
      if (source === CROWD || !isMemory(source)) return;
      this.read(source, { ...start, size }, ({ stretch, set }) => {
        const inBlock = plus(stretch, times(start, -1));
        const find = (target: Target, offsets: Offsets): PointsTo => {
          const moved = plus(clamp(inBlock, 1 - stretch.size, size - 1), offsets);
          const place = target === source ? repeated(moved, stretch) : moved;
          return this.stored(target, { ...place, size: stretch.size });
        };
        this.connect(to, find, (copy) => this.graph.flow(pointerTo(set), copy));
      });
    });
  }

  /** Each object, with each set of pointers that may be stored in it. */
  *stores(): Generator<[Target, PointsTo]> {
    const inCrowd = [...(this.contents.get(CROWD)?.stored.values() ?? [])];
    for (const [target, { stored, crowded }] of this.contents) {
      for (const { set } of [...stored.values(), ...(crowded ? inCrowd : [])]) yield [target, set];
    }
  }

  private connect(
    address: Pointer | undefined,
    find: (target: Target, offsets: Offsets) => PointsTo,
    link: (set: PointsTo) => void,
  ): void {
    this.graph.watch(address, (target, offsets) => {
      this.graph.spend(1);
      if (isMemory(target)) link(find(target, offsets));
    });
  }

  private admit(member: Target): void {
    if (!isMemory(member)) return;
    const contents = this.of(member);
    contents.crowded = true;
    for (const reader of contents.readers.slice()) this.listen(CROWD, reader);
    this.listen(member, ({ stretch, set }) =>
      this.graph.flow(pointerTo(set), this.stored(MEMBERS, stretch)),
    );
  }

  private loaded(target: Target, stretch: Stretch): PointsTo {
    return this.field(this.of(target).loaded, stretch, ({ stretch, set }) =>
      this.read(target, stretch, (stored) => this.graph.flow(pointerTo(stored.set), set)),
    );
  }

  private stored(target: Target, stretch: Stretch): PointsTo {
    const { stored, readers } = this.of(target);
    return this.field(stored, stretch, (field) => {
      for (const reader of readers.slice()) reader(field);
    });
  }

  private read(target: Target, stretch: Stretch, visit: Reader): void {
    const reader = (field: Field): void => {
      this.graph.spend(1);
      if (stretchesMeet(stretch, field.stretch)) visit(field);
    };
    if (this.of(target).crowded) this.listen(CROWD, reader);
    this.listen(target, reader);
    if (target === CROWD) this.listen(MEMBERS, reader);
  }

  private listen(target: Target, reader: Reader): void {
    const { stored, readers } = this.of(target);
    readers.push(reader);
    for (const field of [...stored.values()]) reader(field);
  }

  private field(
    fields: Map<string, Field>,
    stretch: Stretch,
    made: (field: Field) => void,
  ): PointsTo {
    const key = `${offsetsKey(stretch)} ${stretch.size}`;
    const known = fields.get(key);
    if (known) return known.set;
    if (fields.size >= MAX_FIELDS && stretch !== WHOLE) return this.field(fields, WHOLE, made);
    const field = { stretch, set: new PointsTo() };
    fields.set(key, field);
    made(field);
    return field.set;
  }

  private of(target: Target): Contents {
    const contents = this.contents.get(target) ?? {
      stored: new Map(),
      loaded: new Map(),
      readers: [],
    };
    this.contents.set(target, contents);
    return contents;
  }
}

/** Where a field ends up when a copy inside its object is made any number of times. */
function repeated(moved: Offsets, field: Offsets): Offsets {
  const stride = gcd(gcd(moved.stride, field.stride), moved.phase - field.phase);
  return strided(-Infinity, Infinity, stride, field.phase);
}
