/** Judges each construct by its edges, and ranks them by the share of the run that could overlap. */
import type { Position } from "../../compiler/ir/ir.ts";
import { must, sum } from "../../compiler/ir/support.ts";
import { rounded } from "../../report/wording.ts";
import { shownFile } from "../toolchain/annotate/source-text.ts";
import type { Edge, EdgeKind } from "./conflicts.ts";
import type {
  Dependence,
  DependenceProfile,
  ProfiledConstruct,
  ProfiledVariable,
  SourceLine,
  Verdict,
} from "./format.ts";
import type { Probe } from "./probe.ts";
import type { Construct } from "./timeline.ts";

const STAGGERED_OVERLAP = 0.5;
/** More is worth no more, so that an outer loop ranks above those inside it. */
const AMPLE_OVERLAP = 0.9;
/** Overlap that needs synchronisation is worth less. */
const WAITING_WEIGHT = 0.5;
const NEARLY = 0.9;
const HEAVY_SHARE = 0.1;
const MAX_HEAVY_SERIAL = 3;

export interface Selection {
  readonly top: number;
  readonly minDuration: number;
}

export function profileOf(probe: Probe, { top, minDuration }: Selection): DependenceProfile {
  const ran = probe.finish();
  const { now, records } = probe.timeline;
  const described = new Map(
    ran.map((construct) => [
      construct,
      describe(construct, probe.conflicts.edges.get(construct) ?? [], now),
    ]),
  );
  const ranked = [...described]
    .filter(([{ parent }, own]) => !(parent && isCovered(own, described.get(parent))))
    .map(([, own]) => own)
    .filter(({ meanDuration }) => meanDuration >= minDuration)
    .sort((a, b) => fitness(b) - fitness(a) || b.share - a.share);
  return {
    formatVersion: 1,
    instructions: now,
    staticConstructs: ran.length,
    dynamicConstructs: sum(ran.map(({ instances }) => instances)),
    records,
    constructs: ranked.slice(0, top),
    heavySerial: ranked
      .slice(top)
      .filter(
        ({ kind, verdict, share }) =>
          kind === "loop" && verdict === "serial" && share >= HEAVY_SHARE,
      )
      .sort((a, b) => b.share - a.share)
      .slice(0, MAX_HEAVY_SERIAL),
  };
}

function fitness({ share, overlap, verdict }: ProfiledConstruct): number {
  const waits = verdict === "staggered" || verdict === "serial";
  return share * Math.min(overlap, AMPLE_OVERLAP) * (waits ? WAITING_WEIGHT : 1);
}

/** A call that is made once in each instance of a construct that is nearly as fit adds nothing to it. */
function isCovered(inner: ProfiledConstruct, outer: ProfiledConstruct | undefined): boolean {
  if (inner.kind !== "call" || outer?.instances !== inner.instances) return false;
  const isFreeLoop = outer.kind === "loop" && outer.readAfterWrite.length === 0;
  return (
    fitness(outer) >= NEARLY * fitness(inner) || (isFreeLoop && outer.overlap >= STAGGERED_OVERLAP)
  );
}

function describe(
  construct: Construct,
  edges: readonly Edge[],
  instructions: number,
): ProfiledConstruct {
  const { position, holder, callee, instances, total, duration, delay, io } = construct;
  const of = (kind: EdgeKind) => nearestByLine(edges.filter((edge) => edge.kind === kind));
  const plain = (kind: EdgeKind) => of(kind).map(dependenceOf);
  const reductions = of("reductions");
  const readAfterWrite = plain("readAfterWrite");
  const [writeAfterRead, writeAfterWrite] = [plain("writeAfterRead"), plain("writeAfterWrite")];
  const distant = plain("distant").filter(
    (far) => !readAfterWrite.some((near) => keyOf(near) === keyOf(far)),
  );
  const overlap = rounded(1 - delay / duration);
  const reuses = reductions.length + writeAfterRead.length + writeAfterWrite.length > 0;
  return {
    kind: callee === undefined ? "loop" : "call",
    ...lineOf(position),
    function: holder,
    ...(callee !== undefined && { callee }),
    verdict: verdictOf(readAfterWrite.length + distant.length > 0, overlap, io, reuses),
    instances,
    totalDuration: total,
    share: rounded(total / instructions),
    meanDuration: Math.round(duration / instances),
    overlap,
    io,
    readAfterWrite,
    writeAfterRead,
    writeAfterWrite,
    reductions: reductions.map((edge) => {
      const { operator, rounds } = must(edge.tail.accumulation, "accumulation");
      return { ...dependenceOf(edge), operator, rounds };
    }),
    distant,
  };
}

function verdictOf(waits: boolean, overlap: number, io: boolean, reuses: boolean): Verdict {
  if (waits) return overlap >= STAGGERED_OVERLAP ? "staggered" : "serial";
  if (io) return "io";
  return reuses ? "rewrite" : "parallel";
}

/** One edge for each variable and pair of lines, the shortest first. */
function nearestByLine(edges: readonly Edge[]): Edge[] {
  const nearest = new Map<string, Edge>();
  for (const edge of edges.toSorted((a, b) => a.distance - b.distance)) {
    const key = keyOf(dependenceOf(edge));
    if (!nearest.has(key)) nearest.set(key, edge);
  }
  return [...nearest.values()];
}

function keyOf({ variable, from, to }: Dependence): string {
  return JSON.stringify([variable, from, to]);
}

function dependenceOf(edge: Edge): Dependence {
  const { head, tail, distance } = edge;
  return {
    variable: variableOf(edge),
    from: lineOf(head.position),
    to: lineOf(tail.position),
    distance,
  };
}

/** The write's spelling is preferred, so that the many readers of a block name it alike. */
function variableOf({ variable, kind, head, tail }: Edge): ProfiledVariable {
  const note = kind.startsWith("write") ? (tail.note ?? head.note) : (head.note ?? tail.note);
  const { name, storage, allocatedAt } = variable;
  if (storage === "library" && head.callee) return { name: `the state of ${head.callee}`, storage };
  if (allocatedAt)
    return { name: note?.spelling ?? name, storage, allocatedAt: lineOf(allocatedAt) };
  return storage === "temporary" ? variable : { ...variable, name: name + (note?.field ?? "") };
}

function lineOf({ file, line }: Pick<Position, "file" | "line">): SourceLine {
  return { file: shownFile(file), line };
}
