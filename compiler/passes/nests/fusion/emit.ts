/**
 * Writes a group as one loop. The original loops stay behind it, and go on from where it stopped:
 *
 *     if (there are enough iterations          only with a shift or a window
 *         and the arrays are apart) {          only with a check
 *       the first iterations of the members that run ahead
 *       while (the shortest member goes on) { an iteration of each member }
 *     }
 *     what is left of each member
 *
 * Each member thus runs no later, against those after it, than the dependence test assumed. With
 * guards, the loop goes on until the longest member stops, and nothing is left.
 */
import type { Site } from "../../../analysis/definitions.ts";
import { expectedTrips } from "../../../analysis/nests/counted.ts";
import type { Item } from "../../../analysis/nests/sequences.ts";
import { newReg } from "../../../ir/function.ts";
import type { Block, Instr, Operand, Reg } from "../../../ir/ir.ts";
import { at, must } from "../../../ir/support.ts";
import { loopPosition } from "../../loops/preheader.ts";
import type { Flow } from "../flow.ts";
import { OpenLoop } from "../open-loop.ts";
import { PASSING_SHARE, WrittenCheck } from "../overlap-check.ts";
import { type Follower, followersOf } from "./counters.ts";
import { checkOf, endOf, extremes, type Group, type Member, steadyStart } from "./group.ts";
import { longestLag, type Stream } from "./streams.ts";
import { Window } from "./window.ts";

export interface Layout {
  readonly group: Group;
  /** The members' ends differ, and the loop tests for that in each iteration. */
  readonly isGuarded: boolean;
  /** None, if it is guarded. */
  readonly streams: readonly Stream[];
  readonly contracted: readonly Stream[];
}

export class GroupWriter {
  private readonly loops: ReadonlyMap<Member, OpenLoop>;
  /** How often the group is entered, and how many iterations each member makes then. */
  private readonly entries: number;
  private readonly trips: ReadonlyMap<Member, number>;
  private readonly check: WrittenCheck | undefined;

  constructor(
    private readonly flow: Flow,
    private readonly layout: Layout,
  ) {
    const { group } = layout;
    flow.position = loopPosition(at(group, 0).counted.loop);
    const check = checkOf(group);
    this.check = check && new WrittenCheck(flow, check);
    this.entries = flow.block.weight * (check ? PASSING_SHARE : 1);
    this.trips = new Map(group.map((member) => [member, expectedTrips(member.counted)]));
    this.loops = new Map(group.map((m) => [m, new OpenLoop(flow.fn, m.counted, flow)]));
  }

  write(place: (item: Item) => void): void {
    const { flow, layout } = this;
    const { group, isGuarded, streams } = layout;
    const { shortest } = extremes(group);
    const lag = Math.max(0, ...streams.map(longestLag));
    const tests = this.check ? [this.check.passes] : [];
    if (steadyStart(group) > 0 || lag > 0) {
      const least = BigInt(this.headStart(shortest) + Math.max(1, lag));
      tests.push(flow.compare("geu", "i64", this.open(shortest).tripsLeft(flow), least));
    }
    const mayBeSkipped = tests.length > 0;
    const rest = mayBeSkipped ? flow.newBlock(flow.block.weight) : undefined;
    for (const test of tests) flow.require(test, must(rest, "block"), this.entries);
    for (const member of group) this.writeHeadStart(member);
    if (isGuarded) this.writeGuardedLoop();
    else this.writeLoop();
    if (rest) flow.goTo(rest);
    for (const member of group) {
      place(member.item);
      this.open(member).close(!mayBeSkipped && (isGuarded || endOf(member) === endOf(shortest)));
    }
  }

  private writeHeadStart(member: Member): void {
    const { flow, entries } = this;
    const [open, count] = [this.open(member), this.headStart(member)];
    if (count === 0) return;
    const round = this.counter();
    this.writeWhile(
      () => flow.compare("lt", "i64", round, BigInt(count)),
      entries * count,
      () => {
        this.iterate(open, entries * count);
        open.advance(flow);
        flow.emit("add", "i64", [round], [round, 1n], { noOverflow: true });
      },
    );
    open.seek(flow, BigInt(count));
  }

  private writeLoop(): void {
    const { flow, layout } = this;
    const { shortest } = extremes(layout.group);
    const weight = this.weightOf(shortest);
    const windows = layout.streams.map(
      (s) => new Window(flow, s, this.open(s.producer), layout.contracted.includes(s)),
    );
    this.writeSteadyState(shortest, () => {
      for (const open of this.loops.values()) {
        for (const [original, copy] of this.iterate(open, weight)) {
          for (const window of windows) window.intercept(original, copy);
        }
      }
      for (const window of windows) window.slide();
    });
    for (const window of windows) window.flush();
  }

  /** As Blainey's: the common iterations share one arm, and the other repeats the longer bodies. */
  private writeGuardedLoop(): void {
    const { flow } = this;
    const { group } = this.layout;
    const { shortest, longest } = extremes(group);
    const common = this.weightOf(shortest);
    const left = new Map(group.map((member) => [member, this.open(member).tripsLeft(flow)]));
    const tripsOf = (member: Member): Reg => must(left.get(member), "trip count");
    const round = this.counter();
    const goesOn = (member: Member): Reg => flow.compare("ltu", "i64", round, tripsOf(member));
    this.writeSteadyState(longest, () => {
      const latch = flow.newBlock(flow.block.weight);
      const tail = flow.newBlock(Math.max(0, flow.block.weight - common));
      flow.require(goesOn(shortest), tail, common);
      for (const open of this.loops.values()) this.iterate(open, common);
      flow.goTo(latch, tail);
      for (const member of group.filter((each) => endOf(each) > endOf(shortest))) {
        const weight = Math.max(0, this.weightOf(member) - common);
        const iterate = () => this.iterate(this.open(member), weight);
        if (endOf(member) === endOf(longest)) iterate();
        else flow.when(goesOn(member), weight, iterate);
      }
      flow.goTo(latch);
      flow.emit("add", "i64", [round], [round, 1n], { noOverflow: true });
    });
    // Counters went on with the loop, past the ends of their own.
    for (const member of group.filter((each) => endOf(each) < endOf(longest))) {
      const total = flow.value("add", "i64", [tripsOf(member), BigInt(this.headStart(member))]);
      this.open(member).seek(flow, total);
    }
  }

  /** A loop that runs while `leader` does, and advances every member's counters. */
  private writeSteadyState(leader: Member, writeBodies: () => void): void {
    const { flow } = this;
    const followers = followersOf(this.layout.group, leader);
    const test = (): Reg => this.open(leader).continues(flow);
    // Not in the header: rotation would make each follower a phi, and no longer a plain counter.
    const followAll = (): void => {
      for (const follower of followers) this.follow(follower);
    };
    this.writeWhile(test, this.weightOf(leader), () => {
      followAll();
      writeBodies();
      for (const open of this.loops.values()) {
        const own = open.counted.counters.filter((c) => !followers.some((f) => f.counter === c));
        open.advance(flow, own);
      }
    });
    followAll();
  }

  private iterate(open: OpenLoop, weight: number): Map<Instr, Site> {
    const copies = open.iterate(this.flow, weight);
    this.check?.promise(copies);
    return copies;
  }

  private follow({ member, counter, base, offset }: Follower): void {
    const { phi, increment } = counter;
    const args = [this.open(base.member).variableOf(base.counter.phi), offset];
    const variable = this.open(member).variableOf(phi);
    this.flow.emit("add", phi.type, [variable], args, { noOverflow: increment.noOverflow });
  }

  private writeWhile(test: () => Operand, weight: number, writeBody: () => void): void {
    const { flow, entries } = this;
    const [header, exit]: [Block, Block] = [
      flow.newBlock(entries + weight),
      flow.newBlock(entries),
    ];
    flow.goTo(header);
    flow.require(test(), exit, weight);
    writeBody();
    flow.goTo(header, exit);
  }

  private counter(): Reg {
    const variable = newReg(this.flow.fn, "i64");
    this.flow.emit("mov", "i64", [variable], [0n]);
    return variable;
  }

  /** The iterations that a member makes before the last one starts. */
  private headStart({ shift }: Member): number {
    return steadyStart(this.layout.group) - shift;
  }

  /** How often a member's body runs after that. */
  private weightOf(member: Member): number {
    const trips = must(this.trips.get(member), "trips");
    return this.entries * Math.max(0, trips - this.headStart(member));
  }

  private open(member: Member): OpenLoop {
    return must(this.loops.get(member), "member");
  }
}
