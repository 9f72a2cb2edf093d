import type { Machine } from "../../compiler/target/machine.ts";
import type { Cache } from "./cache.ts";
import type { Clock } from "./clock.ts";
import type { OuterMemory } from "./outer-memory.ts";
import { Tlb } from "./tlb.ts";

const WORD_BYTES = 8;

/** What loads and stores of mapped addresses cost. Loads return the cycle of their result. */
export class DataPath {
  private readonly tlb1: Tlb;
  private readonly tlb2: Tlb;
  /** The last cycle in which each L2 bank was used. */
  private readonly bankUse = new Map<number, number>();
  /** When each of the latest L2 misses ends, oldest first. */
  private readonly requests: number[] = [];
  private recentStores: { word: number; cycle: number }[] = [];

  constructor(
    private readonly machine: Machine,
    private readonly clock: Clock,
    private readonly outer: OuterMemory,
    private readonly l1d: Cache,
  ) {
    this.tlb1 = new Tlb(machine.tlb1, (start, end) => this.l1d.invalidate(start, end));
    this.tlb2 = new Tlb(machine.tlb2);
  }

  /** Whether a load would go past the last TLB that it may use. */
  needsWalk(address: number, isFloat: boolean): boolean {
    return !this.tlb2.holds(address) && (isFloat || !this.tlb1.holds(address));
  }

  loadInteger(address: number, size: number): number {
    const { clock, machine } = this;
    this.align(address, size);
    clock.count("tlb1Accesses");
    if (!this.tlb1.access(address)) {
      clock.count("tlb1Misses");
      clock.spend(machine.tlb1.missPenalty, "micropipe", "misses the first TLB");
      this.translate(address);
    }
    clock.count("l1dAccesses");
    let line = this.l1d.use(address, clock.now);
    if (!line) {
      clock.count("l1dMisses");
      const arrival = this.accessL2(address, false);
      line = this.l1d.fill(address, clock.now, arrival).line;
    }
    return Math.max(clock.now + machine.l1d.latency, line.arrival) + this.storeDelay(address);
  }

  loadFloat(address: number, size: number): number {
    this.align(address, size);
    this.translate(address);
    const served = this.accessL2(address, false);
    return served + this.machine.latency.floatLoadExtra + this.storeDelay(address);
  }

  store(address: number, size: number): void {
    this.align(address, size);
    this.translate(address);
    this.accessL2(address, true);
    const { now } = this.clock;
    const reach = this.machine.memory.storeToLoad.length;
    this.recentStores = this.recentStores.filter(({ cycle }) => now - cycle < reach);
    this.recentStores.push({ word: Math.floor(address / WORD_BYTES), cycle: now });
  }

  private align(address: number, size: number): void {
    if (address % size === 0) return;
    this.clock.spend(this.machine.memory.unalignedPenalty, "micropipe", "is unaligned");
  }

  private translate(address: number): void {
    this.clock.count("tlb2Accesses");
    if (this.tlb2.access(address)) return;
    this.clock.count("tlb2Misses");
    this.clock.spend(this.machine.tlb2.missPenalty, "micropipe", "misses the second TLB");
  }

  private accessL2(address: number, writes: boolean): number {
    const { clock, requests } = this;
    const { l2 } = this.machine;
    const misses = !this.outer.inL2(address);
    if (misses && requests.length === l2.requestsInFlight) {
      clock.waitUntil(requests.shift() ?? 0, "micropipe", "finds the request queue full");
    }
    const bank = Math.floor(address / l2.bankBytes) % l2.banks;
    if (this.bankUse.get(bank) === clock.now) {
      clock.spend(l2.bankConflictPenalty, "micropipe", "finds its L2 bank busy");
    }
    this.bankUse.set(bank, clock.now);
    const served = this.outer.access(address, clock.now, writes);
    if (misses) requests.push(served);
    return served;
  }

  /** What the latest store to the same word adds to a load's latency. */
  private storeDelay(address: number): number {
    const store = this.recentStores.findLast(
      ({ word }) => word === Math.floor(address / WORD_BYTES),
    );
    return store ? (this.machine.memory.storeToLoad[this.clock.now - store.cycle] ?? 0) : 0;
  }
}
