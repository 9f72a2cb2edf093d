/**
 * A region, made to look like a whole function. The rest of the real one is reduced to stubs, which
 * read what is live where the region is left, write what may change before it is entered again, and
 * lead to the entries that can come next. So liveness, dominance and loops are as they were among the
 * region's blocks, and a pass can work on it unchanged.
 */
import { makeJump } from "../../ir/cfg.ts";
import { entryBlock, newBlock } from "../../ir/function.ts";
import { forEachUse, makeInstr } from "../../ir/instr.ts";
import type { Block, Fn, Instr, Reg } from "../../ir/ir.ts";
import { at, must } from "../../ir/support.ts";
import type { Boundaries, Region } from "./boundaries.ts";

/** Marks the last instruction of a stub. No C identifier can be this. */
const STUB = "outside the region";

/** Where stubs send what they read, and get what they write. No pass sees through it. */
const OPAQUE = { special: "b6" } as const;

export class Capsule {
  readonly fn: Fn;
  /** Each entry of the region is reached through a block that a pass may fill. */
  private readonly landings = new Map<Block, Block>();
  /** The stub for each block that the region leads to. */
  private readonly exits = new Map<Block, Block>();
  /** The stub for each set of entries, which the exits that lead to it share. */
  private readonly waysBack = new Map<string, Block>();
  private readonly stubs: ReadonlySet<Block>;
  /** The members' ids in the whole function. Here they are dense, to keep side tables small. */
  private readonly ids = new Map<Block, number>();
  private readonly named = new Set<Reg>();

  constructor(
    private readonly whole: Fn,
    private readonly region: Region,
    private readonly boundaries: Boundaries,
  ) {
    const { members, entries } = region;
    this.fn = { ...whole, blockIds: 0 };
    for (const block of members) this.adopt(block);
    for (const [entry, weight] of entries) {
      const landing = newBlock(this.fn, weight);
      landing.instrs.push(makeJump(entry, weight));
      this.landings.set(entry, landing);
    }
    for (const { instrs } of members) redirect(instrs, (target) => this.standIn(target));
    const start = entryBlock(whole);
    const prologue =
      start === members[0] ? [] : [this.stub([], [this.wayBack(region.gate ?? start)])];
    const stubs = [...this.exits.values(), ...this.waysBack.values()];
    this.stubs = new Set([...prologue, ...stubs]);
    this.fn.blocks = [...prologue, ...members, ...this.landings.values(), ...stubs];
  }

  /** Each former entry, with the block that takes its place: the landing, unless that is empty. */
  waysIn(): [Block, Block][] {
    return [...this.landings].map(([entry, landing]) => {
      const { op, guard, targets } = at(landing.instrs, 0);
      const next = op === "jump" && guard === undefined ? at(targets, 0) : landing;
      return [entry, this.stubs.has(next) ? landing : next];
    });
  }

  /** What has become of the region, with its exits led to the other regions' ways in. */
  release(waysIn: ReadonlyMap<Block, Block>): Block[] {
    const outside = new Map([...this.exits].map(([entry, stub]) => [stub, waysIn.get(entry)]));
    const members = this.fn.blocks.filter((block) => !this.stubs.has(block));
    for (const block of members) {
      if (block.instrs.some(isStubExit)) {
        throw new Error("the pass moved code across the boundary of its region");
      }
      block.id = this.ids.get(block) ?? this.whole.blockIds++;
      block.region = this.region.number;
      redirect(block.instrs, (target) => outside.get(target) ?? target);
    }
    return members;
  }

  private adopt(block: Block): void {
    this.ids.set(block, block.id);
    block.id = this.fn.blockIds++;
    const name = (reg: Reg): void => void this.named.add(reg);
    for (const instr of block.instrs) {
      forEachUse(instr, name);
      instr.dests.forEach(name);
    }
  }

  private standIn(target: Block): Block {
    if (this.boundaries.regionOf(target) === this.region) return target;
    const stub = this.exits.get(target) ?? this.exitStub(target);
    this.exits.set(target, stub);
    return stub;
  }

  private exitStub(target: Block): Block {
    const reads = this.liveIn(target).map((reg) =>
      makeInstr("tospecial", "i64", [], [reg], OPAQUE),
    );
    const stub = newBlock(this.fn);
    // It leads to itself too, since no pass copies a loop's header into the block before it.
    stub.instrs = [...reads, stubExit([this.wayBack(target), stub])];
    return stub;
  }

  private wayBack(from: Block): Block {
    const { boundaries, region } = this;
    const entries = boundaries.entriesAfter(from, region);
    const key = entries.map(({ id }) => id).join();
    const known = this.waysBack.get(key);
    if (known) return known;
    const writes = [...new Set(entries.flatMap((entry) => this.liveIn(entry)))]
      .filter((reg) => boundaries.isWrittenOutside(region, reg))
      .map((reg) => makeInstr("fromspecial", "i64", [reg], [], OPAQUE));
    const landings = entries.map((entry) => must(this.landings.get(entry), "landing"));
    const stub = this.stub(writes, landings);
    this.waysBack.set(key, stub);
    return stub;
  }

  private stub(body: readonly Instr[], targets: Block[]): Block {
    const stub = newBlock(this.fn);
    stub.instrs = [...body, stubExit(targets.length > 0 ? targets : [stub])];
    return stub;
  }

  /** Only the registers that the region names matter to it. */
  private liveIn(block: Block): Reg[] {
    return this.boundaries.liveIn(block).filter((reg) => this.named.has(reg));
  }
}

function redirect(instrs: readonly Instr[], place: (target: Block) => Block): void {
  for (const instr of instrs)
    if (instr.targets.length > 0) instr.targets = instr.targets.map(place);
}

function stubExit(targets: Block[]): Instr {
  return makeInstr("switch", "i64", [], [{ symbol: STUB, offset: 0 }], {
    targets,
    cases: targets.slice(1).map((_, index) => BigInt(index)),
    weights: targets.map(() => 0),
  });
}

function isStubExit({ op, args: [mark] }: Instr): boolean {
  return op === "switch" && typeof mark === "object" && mark.symbol === STUB;
}
