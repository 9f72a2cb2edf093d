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
import { ANYWHERE, clamp, plus, strided, times } from "./offsets.ts";
import { StretchMap, stretchOf } from "./stretch-map.ts";

/** Further accesses to an object with this many fields are taken to touch all of it. */
const MAX_FIELDS = 400;

interface Field {
  readonly stretch: Stretch;
  readonly set: PointsTo;
}

interface Contents {
  readonly stored: StretchMap<Field>;
  readonly loaded: StretchMap<Field>;
  /** Each hears of every stored field. */
  readonly readers: Reader[];
  /** It has joined the crowd, whose stores it therefore sees. */
  crowded: boolean;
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
    const { graph } = this;
    graph.watch(address, (target, offsets) => {
      graph.spend(1);
      if (isMemory(target)) graph.flow(pointerTo(this.loaded(target, offsets, size)), into);
    });
  }

  store(address: Pointer | undefined, size: number, value: Pointer | undefined): void {
    if (!value) return;
    const { graph } = this;
    graph.watch(address, (target, offsets) => {
      graph.spend(1);
      if (isMemory(target)) graph.flow(value, this.stored(target, offsets, size));
    });
  }

  /** Copies a block, so that each pointer in it keeps its place. `size` may be infinite. */
  copy(to: Pointer | undefined, from: Pointer | undefined, size: number): void {
    this.graph.watch(from, (source, start) => {
      if (source === CROWD) {
        this.store(to, size, pointerTo(this.loaded(source, start, size)));
      }
      if (source === CROWD || !isMemory(source)) return;
      this.read(source, stretchOf(start, size), ({ stretch, set }) => {
        const inBlock = plus(stretch, times(start, -1));
        this.graph.watch(to, (target, offsets) => {
          this.graph.spend(1);
          if (!isMemory(target)) return;
          const moved = plus(clamp(inBlock, 1 - stretch.size, size - 1), offsets);
          const place = target === source ? repeated(moved, stretch) : moved;
          this.graph.flow(pointerTo(set), this.stored(target, place, stretch.size));
        });
      });
    });
  }

  /** Each object, with each set of pointers that may be stored in it. */
  *stores(): Generator<[Target, PointsTo]> {
    const inCrowd = this.contents.get(CROWD)?.stored.values ?? [];
    for (const [target, { stored, crowded }] of this.contents) {
      for (const { set } of [...stored.values, ...(crowded ? inCrowd : [])]) yield [target, set];
    }
  }

  private admit(member: Target): void {
    if (!isMemory(member)) return;
    const contents = this.of(member);
    contents.crowded = true;
    for (const reader of contents.readers.slice()) this.listen(CROWD, reader);
    this.listen(member, ({ stretch, set }) =>
      this.graph.flow(pointerTo(set), this.stored(MEMBERS, stretch, stretch.size)),
    );
  }

  private loaded(target: Target, offsets: Offsets, size: number): PointsTo {
    const { loaded } = this.of(target);
    const known = fieldAt(loaded, offsets, size);
    if (known) return known.set;
    const { stretch, set } = addField(loaded, offsets, size);
    this.read(target, stretch, (stored) => this.graph.flow(pointerTo(stored.set), set));
    return set;
  }

  private stored(target: Target, offsets: Offsets, size: number): PointsTo {
    const { stored, readers } = this.of(target);
    const known = fieldAt(stored, offsets, size);
    if (known) return known.set;
    const field = addField(stored, offsets, size);
    for (const reader of readers.slice()) reader(field);
    return field.set;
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
    for (const field of stored.values.slice()) reader(field);
  }

  private of(target: Target): Contents {
    let contents = this.contents.get(target);
    if (!contents) {
      contents = {
        stored: new StretchMap(),
        loaded: new StretchMap(),
        readers: [],
        crowded: false,
      };
      this.contents.set(target, contents);
    }
    return contents;
  }
}

function fieldAt(fields: StretchMap<Field>, offsets: Offsets, size: number): Field | undefined {
  return fields.get(offsets, size) ?? (isFull(fields) ? fields.get(ANYWHERE, 1) : undefined);
}

function addField(fields: StretchMap<Field>, offsets: Offsets, size: number): Field {
  const stretch = isFull(fields) ? stretchOf(ANYWHERE, 1) : stretchOf(offsets, size);
  const field = { stretch, set: new PointsTo() };
  fields.add(stretch, stretch.size, field);
  return field;
}

function isFull({ values }: StretchMap<Field>): boolean {
  return values.length >= MAX_FIELDS;
}

/** Where a field ends up when a copy inside its object is made any number of times. */
function repeated(moved: Offsets, field: Offsets): Offsets {
  const stride = gcd(gcd(moved.stride, field.stride), moved.phase - field.phase);
  return strided(-Infinity, Infinity, stride, field.phase);
}
